package dev.inlay.internal.command;

import static dev.inlay.internal.command.Command.Access.GROW;
import static dev.inlay.internal.command.Command.Access.READ;
import static dev.inlay.internal.command.Command.KeyPositions.ONE_KEY;
import static dev.inlay.internal.rdb.RdbKey.ABSENT;

import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.rdb.Dumps;
import dev.inlay.memory.Slice;
import org.jspecify.annotations.Nullable;

final class DumpCommands {
    private static final int MAX_FREQUENCY = 255;

    /** One for all of a store's clients, made on first use: it holds a compressor's tables. */
    private @Nullable Dumps dumps;

    private DumpCommands() {}

    static void addTo(CommandTable table) {
        DumpCommands commands = new DumpCommands();
        CommandTable.Group group = table.group("generic");
        group.add("dump", 2, READ, ONE_KEY, "key", commands::dump);
        String usage = "key ttl payload [REPLACE] [ABSTTL] [IDLETIME seconds | FREQ frequency]";
        group.add("restore", -4, GROW, ONE_KEY, usage, commands::restore);
        table.group("server").add("restore-asking", -4, GROW, ONE_KEY, usage, commands::restore);
    }

    private void dump(Call call) {
        try {
            call.reply.bulk(dumps(call).dump(call.db, call.args.next()));
        } finally {
            dumps(call).release();
        }
    }

    private void restore(Call call) {
        Arguments args = call.args;
        Slice key = args.next();
        Slice ttl = args.next();
        Slice payload = args.next();
        boolean replace = false;
        boolean isAbsolute = false;
        long idleSeconds = ABSENT;
        int frequency = ABSENT;
        while (args.hasNext()) {
            if (args.accept("REPLACE")) {
                replace = true;
            } else if (args.accept("ABSTTL")) {
                isAbsolute = true;
            } else if (frequency == ABSENT && args.accept("IDLETIME", 1)) {
                idleSeconds = upTo(Long.MAX_VALUE, args.nextLong(), "Invalid IDLETIME value, must be >= 0");
            } else if (idleSeconds == ABSENT && args.accept("FREQ", 1)) {
                frequency = (int) upTo(MAX_FREQUENCY, args.nextLong(), "Invalid FREQ value, must be >= 0 and <= 255");
            } else {
                throw Errors.syntax();
            }
        }
        if (!replace) {
            Dumps.requireAbsent(call.db, key);
        }
        long expireAtMillis = dumps(call).expiryOf(Arguments.toLong(ttl), isAbsolute, payload);
        try {
            dumps(call).restore(call.db, key, payload, expireAtMillis, idleSeconds, frequency);
        } finally {
            dumps(call).release();
        }
        call.reply.ok();
    }

    private static long upTo(long max, long value, String errorText) {
        if (value < 0 || value > max) {
            throw Errors.of(errorText);
        }
        return value;
    }

    private Dumps dumps(Call call) {
        if (dumps == null) {
            dumps = new Dumps(call.ops.keyspace);
        }
        return dumps;
    }
}
