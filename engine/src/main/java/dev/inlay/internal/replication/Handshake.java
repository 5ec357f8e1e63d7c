package dev.inlay.internal.replication;

import static dev.inlay.internal.replication.Divergence.quote;

import dev.inlay.internal.config.ReplicationSettings;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a replica tells its master, as of the moment that it connects.
 *
 * @param id of the history that it has, or "?" for none
 * @param needsMaster whether to refuse a server that is itself a replica
 */
record Handshake(String host, int port, String id, long offset, boolean needsMaster) {
    private static final Pattern FULL = Pattern.compile("\\+FULLRESYNC ([0-9a-f]{40}) ([0-9]{1,18})");
    private static final Pattern PARTIAL = Pattern.compile("\\+CONTINUE(?: ([0-9a-f]{40}))?");
    private static final String NO_HISTORY = "?";

    /** The point from which the master's stream goes on, and whether a snapshot of that point comes first. */
    record Answer(boolean isFull, String id, long offset) {}

    static Handshake of(ReplicationSettings settings, int port, History history) {
        return new Handshake(
                settings.announcedHost,
                port,
                history.isRecorded() ? history.id() : NO_HISTORY,
                history.offset(),
                settings.watchedMaster != null);
    }

    /** Comes first. */
    void greet(Wire wire, Login login) throws IOException {
        String pong = ask(wire, "PING");
        if (pong.startsWith("-NOAUTH") && login.password().isEmpty()) {
            throw new IOException("it wants a password: set masterauth");
        }
        if (!pong.startsWith("+") && !pong.startsWith("-NOAUTH") && !pong.startsWith("-NOPERM")) {
            throw new IOException("PING was answered with " + quote(pong));
        }
        login.performOn(wire);
        if (needsMaster && FlatReply.to(wire, "ROLE").indexOf("master") != 0) {
            throw new IOException("Sentinel names it, but it is not a master");
        }
    }

    /** One that cannot take over acknowledges in the same write as PSYNC: {@link Acknowledger} says why. */
    Answer askForStream(Wire wire, boolean mayTakeOver) throws IOException {
        // An older master refuses the options that it does not know, and does without them.
        ask(wire, "REPLCONF", "listening-port", Integer.toString(port));
        if (!host.isEmpty()) {
            ask(wire, "REPLCONF", "ip-address", host);
        }
        ask(wire, "REPLCONF", "capa", "eof", "capa", "psync2");
        boolean resumes = !id.equals(NO_HISTORY);
        wire.request().array(3).bulk("PSYNC").bulk(id).bulk(resumes ? offset + 1 : -1);
        if (!mayTakeOver) {
            wire.request().array(3).bulk("REPLCONF").bulk("ACK").bulk(Acknowledger.BEFORE_STREAM);
        }
        wire.flush();
        String reply = wire.readLine();
        Matcher full = FULL.matcher(reply);
        if (full.matches()) {
            return new Answer(true, full.group(1), Long.parseLong(full.group(2)));
        }
        Matcher partial = PARTIAL.matcher(reply);
        if (!resumes || !partial.matches()) {
            throw new IOException("PSYNC was answered with " + quote(reply));
        }
        return new Answer(false, partial.group(1) == null ? id : partial.group(1), offset);
    }

    private static String ask(Wire wire, String... words) throws IOException {
        wire.send(words);
        return wire.readLine();
    }
}
