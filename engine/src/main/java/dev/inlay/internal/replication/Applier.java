package dev.inlay.internal.replication;

import static dev.inlay.internal.replication.Divergence.quote;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Arguments;
import dev.inlay.internal.command.Caller;
import dev.inlay.internal.command.Client;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.Integers;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.util.Set;

/**
 * Runs a master's commands, a batch to each hold of the store's lock, which is what makes a transaction atomic. They
 * see keys that have expired, since the master says when each goes.
 */
final class Applier {
    /** What a master may send besides commands on keys. Those before Redis 7 may send scripts as they were called. */
    private static final Set<String> HARMLESS =
            Set.of("select", "ping", "publish", "spublish", "eval", "evalsha", "script|load", "script|flush");

    /** The store knows the first two only to refuse them, and a master sends DEL for the third. */
    private static final Set<String> REFUSED = Set.of("function|load", "function|restore", "migrate");

    private final CommandTable table;
    private final Operations ops;
    private final Keyspace keyspace;
    private final History history;
    private final Client client;
    private final Slices words = new Slices();

    /** Under the lock. Its client can neither block, watch nor subscribe, so there is nothing to release. */
    Applier(CommandTable table, Operations ops, History history, String masterAddress) {
        this.table = table;
        this.ops = ops;
        this.keyspace = ops.keyspace;
        this.history = history;
        this.client = new Client(table, ops, keyspace.database(history.streamDb()));
        client.caller().comesFrom(Caller.Origin.EMBEDDED, masterAddress);
    }

    /** Returns whether the master asked for an acknowledgement. */
    boolean apply(CommandStream batch) {
        if (!history.isRecorded()) {
            throw new Divergence("a file was loaded over the data that its stream applies to");
        }
        boolean asked = false;
        boolean inTransaction = false;
        keyspace.replaying(true);
        try {
            for (int i = 0; i < batch.commandCount(); i++) {
                if (batch.is(i, "MULTI")) {
                    requireApplicableUntilExec(batch, i + 1);
                    inTransaction = true;
                } else if (batch.is(i, "REPLCONF")) {
                    asked |= batch.words(i, words).count() > 1 && Arguments.is(words.get(1), "GETACK");
                } else if (batch.is(i, "EXEC")) {
                    inTransaction = false;
                } else {
                    run(batch.words(i, words));
                }
                // What must be durable before it is read stays hidden until the batch has its sync.
                if (!inTransaction && !keyspace.syncsEachCall()) {
                    keyspace.publish();
                }
            }
        } finally {
            keyspace.replaying(false);
        }
        for (long offset = 0; offset < batch.batchBytes(); offset += Integer.MAX_VALUE) {
            history.append(batch.bytesFrom(offset));
        }
        history.applied(client.db().index());
        return asked;
    }

    /** So that what can be foreseen to fail does not leave half a transaction behind. */
    private void requireApplicableUntilExec(CommandStream batch, int first) {
        for (int i = first; !batch.is(i, "EXEC"); i++) {
            if (!batch.is(i, "REPLCONF")) {
                requireApplicable(batch.words(i, words));
            }
        }
    }

    private void requireApplicable(Slices command) {
        Command row = table.find(command);
        if (row == null
                || !row.accepts(command.count())
                || (row.access() == Command.Access.NONE
                        ? !HARMLESS.contains(row.name())
                        : REFUSED.contains(row.name()))) {
            throw new Divergence("it sent the command " + quote(command.get(0)) + ", which Inlay cannot apply");
        }
        for (int i = 1; i < command.count(); i++) {
            Slice word = command.get(i);
            if (word.length() > keyspace.heap().settings().maxValueBytes) {
                throw new Divergence("its command " + quote(command.get(0)) + " holds a value of " + word.length()
                        + " bytes: raise the setting 'proto-max-bulk-len'");
            }
            if (namesDatabase(row, command, i) && Integers.parse(word) >= keyspace.databaseCount()) {
                throw new Divergence("its command " + quote(command.get(0)) + " names the database " + quote(word)
                        + ", which the store lacks: raise the setting 'databases'");
            }
        }
    }

    private static boolean namesDatabase(Command row, Slices command, int index) {
        return switch (row.name()) {
            case "select", "swapdb" -> true;
            case "move" -> index == 2;
            case "copy" -> index > 3 && Arguments.is(command.get(index - 1), "DB");
            default -> false;
        };
    }

    private void run(Slices command) {
        requireApplicable(command);
        ByteSink reply = client.reply().bytes().clear();
        client.execute(ops, command);
        if (reply.array()[0] == '-') {
            Slice error = new Slice().wrap(reply.array(), 1, reply.length() - "-\r\n".length());
            String subject = command.count() > 1 ? " " + quote(command.get(1)) : "";
            throw new Divergence(
                    "its command " + quote(command.get(0)) + subject + " failed with " + quote(error),
                    new StoreException(error.toString()));
        }
    }
}
