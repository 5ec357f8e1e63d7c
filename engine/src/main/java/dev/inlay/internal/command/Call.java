package dev.inlay.internal.command;

import dev.inlay.api.StoreException;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.util.Locale;

/** What a command's handler works with. Each client reuses one. */
public final class Call {
    public final Client client;
    public final Arguments args = new Arguments();
    public final RespWriter reply = new RespWriter();
    public Operations ops;
    public Database db;

    private final Activity activity;
    private boolean errorCounted;

    Call(Client client, Activity activity, Operations ops, Database db) {
        this.activity = activity;
        this.client = client;
        this.ops = ops;
        this.db = db;
    }

    public Settings settings() {
        return ops.keyspace.heap().settings();
    }

    /** For a subcommand whose words are too many, though the table's arity allows them. */
    public StoreException badSubcommand() {
        String family = args.all().get(0).toString().toUpperCase(Locale.ROOT);
        return EchoingException.of(
                "unknown subcommand or wrong number of arguments for '",
                args.all().get(1),
                "'. Try " + family + " HELP.");
    }

    /** Says that the error which this command replies with is that of a command it ran, and so is counted already. */
    public void passOnError() {
        errorCounted = true;
    }

    /** Runs a command that has been admitted, and records it. */
    void run(Command command, Slices words) {
        if (!client.caller().isRecorded()) {
            handle(command, words);
            return;
        }
        long startNanos = activity.begin(this, command, words);
        handleAndCount(command, words);
        activity.end(this, command, words, startNanos);
    }

    /** Runs a command that was counted when it blocked. */
    void resume(Command command, Slices words) {
        long startNanos = System.nanoTime();
        handleAndCount(command, words);
        endWait(command, words, System.nanoTime() - startNanos);
    }

    void endWait(Command command, Slices words, long nanos) {
        command.stats().totalNanos += nanos;
        // Only the store that a forwarded command waited in knows of this, and it shares the other's slow log.
        if (client.caller().origin() != Caller.Origin.REPLAY) {
            activity.logIfSlow(this, command, words, nanos);
        }
    }

    private void handleAndCount(Command command, Slices words) {
        int start = reply.bytes().length();
        handle(command, words);
        countIfFailed(command, start);
    }

    /** By the command's reply, which starts here. */
    void countIfFailed(Command command, int start) {
        if (reply.bytes().length() > start && reply.bytes().array()[start] == '-') {
            command.stats().failedCount++;
            if (!errorCounted) {
                activity.countError(reply.bytes(), start);
            }
            errorCounted = false;
        }
    }

    /** Answers with an error in place of running a command, or of letting it wait on. */
    void fail(Slice text) {
        int start = reply.bytes().length();
        activity.countError(reply.error(text).bytes(), start);
    }

    /** A refusal replaces whatever the handler had written. */
    private void handle(Command command, Slices words) {
        long start = reply.open();
        Keyspace keyspace = ops.keyspace;
        long begunCount = keyspace.writePath().begunCount();
        try {
            if (command.access().writes()) {
                keyspace.writePath().beginChange();
                keyspace.journal().expectOperation();
                keyspace.journal().expectArguments(words);
            }
            args.wrap(words, command.isSubcommand() ? 2 : 1);
            Forwarder forwarder = client.forwarder();
            if (forwarder == null) {
                command.handler().run(this);
            } else {
                forwarder.run(this, command, words);
            }
        } catch (StoreException refusal) {
            reply.rewind(start).error(EchoingException.textOf(refusal));
        } catch (MemoryRefusedError e) {
            reply.rewind(start)
                    .error(EchoingException.textOf(keyspace.failures().refuse(e)));
        } catch (Error e) {
            keyspace.failures().stopIfChanging(e, begunCount);
            throw e;
        }
    }
}
