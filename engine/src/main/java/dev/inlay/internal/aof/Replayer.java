package dev.inlay.internal.aof;

import dev.inlay.internal.command.Caller;
import dev.inlay.internal.command.Client;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs the commands of one log of writes, from database 0. Used under the store's lock. */
public final class Replayer implements AutoCloseable {
    /** What a log may hold besides commands on keys. Any other could be CONFIG SET or SAVE. */
    private static final Set<String> HARMLESS = Set.of("select", "ping", "publish", "spublish");

    private static final Slice OOM = Slice.of("-OOM ");

    private final Operations ops;
    private final Client client;
    private final Function<Slice, String> quote;

    public Replayer(CommandTable commands, Operations ops, Function<Slice, String> quote) {
        this.ops = ops;
        this.client = new Client(commands, ops, ops.keyspace.database(0));
        this.quote = quote;
        client.caller().comesFrom(Caller.Origin.REPLAY, "");
    }

    /** Returns null, or a sentence on why the command did not run. */
    public @Nullable String run(Command command, Slices words) {
        if (command.access() == Command.Access.NONE && !HARMLESS.contains(command.name())) {
            return "the command " + quote.apply(words.get(0)) + " has no place in a log of writes";
        }
        ByteSink reply = client.reply().bytes().clear();
        client.execute(ops, words);
        ops.keyspace.reclaimer().freeAll();
        if (reply.array()[0] != '-') {
            return null;
        }
        Slice error = new Slice().wrap(reply.array(), 1, reply.length() - "-\r\n".length());
        return "the command " + quote.apply(words.get(0)) + " failed with " + quote.apply(error);
    }

    /** Whether the last command that was run failed for want of memory, which is no fault of the log's. */
    public boolean wasRefusedMemory() {
        ByteSink reply = client.reply().bytes();
        return reply.length() >= OOM.length()
                && new Slice().wrap(reply.array(), 0, OOM.length()).matches(OOM);
    }

    @Override
    public void close() {
        client.release();
    }
}
