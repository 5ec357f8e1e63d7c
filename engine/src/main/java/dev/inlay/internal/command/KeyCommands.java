package dev.inlay.internal.command;

import static dev.inlay.internal.command.Command.Access.GROW;
import static dev.inlay.internal.command.Command.Access.READ;
import static dev.inlay.internal.command.Command.Access.WRITE;
import static dev.inlay.internal.command.Command.KeyPositions.ALL_KEYS;
import static dev.inlay.internal.command.Command.KeyPositions.NO_KEYS;
import static dev.inlay.internal.command.Command.KeyPositions.ONE_KEY;
import static dev.inlay.internal.command.Command.KeyPositions.TWO_KEYS;

import dev.inlay.internal.command.Command.KeyPositions;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.operation.KeySearch;
import dev.inlay.internal.operation.ScanFilter;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import java.util.Locale;
import java.util.function.ObjLongConsumer;
import java.util.stream.IntStream;

final class KeyCommands {
    /** For MEMORY USAGE, which is thus exact for all but large values. */
    private static final int MIN_SAMPLES = 4096;

    private static final KeyPositions SUBJECT = new KeyPositions(2, 2, 1, 0);
    private static final String[] TYPE_WORDS = IntStream.rangeClosed(0, RedisObject.TYPE_STREAM)
            .mapToObj(type -> RedisObject.typeName(type).toUpperCase(Locale.ROOT))
            .toArray(String[]::new);

    private KeyCommands() {}

    static void addTo(CommandTable table) {
        CommandTable.Group group = table.group("generic");
        group.add("del", -2, WRITE, ALL_KEYS, "key [key ...]", KeyCommands::del);
        group.add("unlink", -2, WRITE, ALL_KEYS, "key [key ...]", KeyCommands::del);
        group.add("exists", -2, READ, ALL_KEYS, "key [key ...]", KeyCommands::exists);
        group.add("touch", -2, READ, ALL_KEYS, "key [key ...]", KeyCommands::touch);
        group.add("type", 2, READ, ONE_KEY, "key", KeyCommands::type);
        group.add("rename", 3, WRITE, TWO_KEYS, "key new-key", KeyCommands::rename);
        group.add("renamenx", 3, WRITE, TWO_KEYS, "key new-key", KeyCommands::renameNx);
        group.add("move", 3, WRITE, ONE_KEY, "key db", KeyCommands::move);
        group.add("copy", -3, GROW, TWO_KEYS, "key new-key [DB db] [REPLACE]", KeyCommands::copy);
        group.add("keys", 2, READ, NO_KEYS, "pattern", KeyCommands::keys);
        group.add("scan", -2, READ, NO_KEYS, "cursor [MATCH pattern] [COUNT count] [TYPE type]", KeyCommands::scan);
        group.add("randomkey", 1, READ, NO_KEYS, "", KeyCommands::randomKey);
        describe(group, "encoding", (call, object) -> call.reply.bulk(encodingName(object)));
        describe(group, "refcount", (call, object) -> call.reply.integer(RedisObject.refcount(object)));
        describe(group, "idletime", (call, object) -> call.reply.integer(call.ops.keys.idleSeconds(object)));
        describe(group, "freq", (call, object) -> call.reply.integer(call.ops.keys.frequency(object)));
        table.group("server").add("memory|usage", -3, READ, SUBJECT, "key [SAMPLES count]", KeyCommands::memoryUsage);
    }

    private static void del(Call call) {
        call.reply.integer(call.ops.keys.del(call.db, call.args.rest()));
    }

    private static void exists(Call call) {
        call.reply.integer(call.ops.keys.exists(call.db, call.args.rest()));
    }

    private static void touch(Call call) {
        call.reply.integer(call.ops.keys.touch(call.db, call.args.rest()));
    }

    private static void type(Call call) {
        call.reply.status(call.ops.keys.type(call.db, call.args.next()));
    }

    private static void rename(Call call) {
        call.ops.keys.rename(call.db, call.args.next(), call.args.next(), true);
        call.reply.ok();
    }

    private static void renameNx(Call call) {
        call.reply.flag(call.ops.keys.rename(call.db, call.args.next(), call.args.next(), false));
    }

    private static void move(Call call) {
        Slice key = call.args.next();
        call.reply.flag(call.ops.keys.move(call.db, key, call.ops.keyspace.database(call.args.nextInt())));
    }

    private static void copy(Call call) {
        Arguments args = call.args;
        Slice key = args.next();
        Slice newKey = args.next();
        Database target = call.db;
        boolean replace = false;
        while (args.hasNext()) {
            if (args.accept("REPLACE")) {
                replace = true;
            } else if (args.accept("DB", 1)) {
                target = call.ops.keyspace.database(args.nextInt());
            } else {
                throw Errors.syntax();
            }
        }
        call.reply.flag(call.ops.keys.copy(call.db, key, target, newKey, replace));
    }

    private static void keys(Call call) {
        long start = call.reply.open();
        call.ops.search.keys(call.db, call.args.next(), call.reply);
        call.reply.closeArray(start);
    }

    private static void scan(Call call) {
        Arguments args = call.args;
        long cursor = args.nextCursor();
        ScanFilter filter = args.freshScanFilter();
        int type = KeySearch.ANY_TYPE;
        while (args.hasNext()) {
            if (args.accept("TYPE", 1)) {
                type = typeNamed(args.next());
            } else if (!args.acceptScanOption(filter)) {
                throw Errors.syntax();
            }
        }
        long start = call.reply.open();
        call.reply.closeScan(start, call.ops.search.scan(call.db, cursor, filter, type, call.reply));
    }

    /** An unknown name gives a type that no key has. */
    private static int typeNamed(Slice name) {
        for (int type = 0; type < TYPE_WORDS.length; type++) {
            if (Arguments.is(name, TYPE_WORDS[type])) {
                return type;
            }
        }
        return Integer.MAX_VALUE;
    }

    private static void randomKey(Call call) {
        call.reply.bulk(call.ops.search.randomKey(call.db));
    }

    private static void describe(CommandTable.Group group, String aspect, ObjLongConsumer<Call> answer) {
        group.add("object|" + aspect, 3, READ, SUBJECT, "key", call -> {
            long object = call.ops.keys.object(call.db, call.args.next());
            if (object == 0) {
                call.reply.nil();
            } else {
                answer.accept(call, object);
            }
        });
    }

    private static String encodingName(long object) {
        return RedisObject.encodingName(RedisObject.encoding(object));
    }

    /** SAMPLES is checked and then ignored: the answer is always exact. */
    private static void memoryUsage(Call call) {
        Slice key = call.args.next();
        long sampleCount = MIN_SAMPLES;
        while (call.args.hasNext()) {
            long asked = call.args.accept("SAMPLES", 1) ? call.args.nextLong() : -1;
            if (asked < 0) {
                throw Errors.syntax();
            }
            sampleCount = asked == 0 ? Long.MAX_VALUE : Math.max(MIN_SAMPLES, asked);
        }
        long usedBytes = call.ops.keys.memoryUsage(call.db, key, sampleCount);
        if (usedBytes < 0) {
            call.reply.nil();
        } else {
            call.reply.integer(usedBytes);
        }
    }
}
