package dev.inlay.internal.replication;

import static dev.inlay.internal.replication.Divergence.quote;

import dev.inlay.internal.text.ByteSink;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/**
 * What a master's INFO said. It is dated by the question, so a slow answer cannot make it look more recent.
 *
 * @param isCutOff whether the master is itself a replica whose link is down
 */
record MasterStatus(long askedAtNanos, String id, long offset, boolean isCutOff, boolean isShuttingDown) {
    /** The master answered, but not with its offset: INFO is forbidden or renamed, or the master is busy. */
    static final class RefusedException extends IOException {
        private static final long serialVersionUID = 1;

        RefusedException(String reason) {
            super(reason);
        }

        /** Whether asking again will not help until someone changes the master's settings. */
        boolean isLasting() {
            return !String.valueOf(getMessage()).matches(".*\"-(BUSY|LOADING) .*");
        }
    }

    private static final int MAX_REPLY_BYTES = 16 << 20;

    /** A refusal leaves the connection fit for use. Before Redis 7, INFO takes one section at a time. */
    static MasterStatus ask(Wire wire) throws IOException {
        long askedAtNanos = System.nanoTime();
        wire.restartTimeout();
        Map<String, String> fields = new HashMap<>();
        readSection(wire, "server", fields);
        readSection(wire, "replication", fields);
        String offset = fields.getOrDefault("master_repl_offset", "");
        if (!offset.matches("[0-9]{1,18}")) {
            throw new RefusedException("INFO gives no master_repl_offset");
        }
        return new MasterStatus(
                askedAtNanos,
                fields.getOrDefault("master_replid", ""),
                Long.parseLong(offset),
                "down".equals(fields.get("master_link_status")),
                fields.containsKey("shutdown_in_milliseconds"));
    }

    private static void readSection(Wire wire, String section, Map<String, String> fields) throws IOException {
        wire.send("INFO", section);
        String header = wire.readLine();
        if (header.startsWith("-")) {
            throw new RefusedException("INFO was answered with " + quote(header));
        }
        int lengthBytes = header.matches("\\$[0-9]{1,9}") ? Integer.parseInt(header.substring(1)) : -1;
        if (lengthBytes < 0 || lengthBytes > MAX_REPLY_BYTES) {
            throw new IOException("INFO was answered with " + quote(header));
        }
        ByteSink text = new ByteSink();
        int framedBytes = lengthBytes + "\r\n".length();
        while (text.length() < framedBytes) {
            text.put(wire.take(framedBytes - text.length()));
        }
        text.slice().toString().lines().forEach(line -> {
            int colon = line.indexOf(':');
            if (colon > 0) {
                fields.put(line.substring(0, colon), line.substring(colon + 1));
            }
        });
    }
}
