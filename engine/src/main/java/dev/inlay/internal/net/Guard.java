package dev.inlay.internal.net;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Arguments;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.Flag;
import dev.inlay.internal.config.DefaultUser;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.store.Busy;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;

/** Decides who may connect, and what a connection may run. */
final class Guard {
    static final String PROTECTED = "DENIED Inlay is in protected mode: it has no password, so it serves only this"
            + " machine. Set requirepass, or if nobody untrusted can reach this port, set protected-mode to no.";

    private final Settings settings;
    private final DefaultUser user;
    private final Busy busy;

    Guard(Settings settings, Busy busy) {
        this.settings = settings;
        this.user = new DefaultUser(settings.server);
        this.busy = busy;
    }

    /** A web page can make a browser post to any port, and the lines of its body would run as inline commands. */
    static boolean isHttp(Slices words) {
        Slice first = words.get(0);
        return Arguments.is(first, "POST") || Arguments.is(first, "HOST:") || isRequestLine(words);
    }

    private static boolean isRequestLine(Slices words) {
        return words.count() == 3
                && words.get(2).length() == "HTTP/1.1".length()
                && (Arguments.is(words.get(2), "HTTP/1.1") || Arguments.is(words.get(2), "HTTP/1.0"))
                && (Arguments.is(words.get(0), "PUT") || Arguments.is(words.get(0), "GET"));
    }

    boolean needsPassword() {
        return user.hasPassword();
    }

    boolean turnsAway(Peer peer) {
        return settings.server.protectedMode && !needsPassword() && !peer.isLocal();
    }

    boolean trusts(Connection connection) {
        return connection.authenticated || !needsPassword();
    }

    void authenticate(Connection connection, Slice name, Slice password) {
        if (!user.accepts(password) || !DefaultUser.isNamed(name)) {
            throw new StoreException("WRONGPASS invalid username-password pair or user is disabled.");
        }
        connection.authenticated = true;
    }

    void check(Connection connection, Command command) {
        if (!trusts(connection) && !command.has(Flag.NO_AUTH)) {
            throw new StoreException("NOAUTH Authentication required.");
        }
        if (busy.isOn() && !command.has(Flag.ALLOW_BUSY)) {
            throw new StoreException(Busy.REFUSAL);
        }
        if ((connection.isMonitor() || connection.isReplica()) && command.access() != Command.Access.NONE) {
            throw Errors.of("Replica can't interact with the keyspace");
        }
    }
}
