package dev.inlay.internal.command;

import dev.inlay.api.StoreException;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Watches;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.text.PackedSlices;
import dev.inlay.internal.text.Slices;
import java.util.ArrayList;
import java.util.List;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/** One client's watched keys, and the commands that it has queued since MULTI. */
final class Transaction {
    private final Watches watches;
    private final Watches.Watcher watcher = new Watches.Watcher();
    private final List<Command> commands = new ArrayList<>();
    private final PackedSlices queuedWords = new PackedSlices();
    private final IntArrayList wordEnds = new IntArrayList();
    private final Slices words = new Slices();
    private Command.Access access = Command.Access.NONE;
    private @Nullable Forwarder forwarder;
    private boolean open;
    private boolean doomed;

    Transaction(Watches watches) {
        this.watches = watches;
    }

    void watchThrough(Forwarder keysForwarder) {
        forwarder = keysForwarder;
    }

    /** From MULTI until EXEC has run the last command. */
    boolean isOpen() {
        return open;
    }

    /** The most that any queued command may do. */
    Command.Access access() {
        return access;
    }

    List<Command> commands() {
        return commands;
    }

    long queuedBytes() {
        // Each command also has a place in two lists.
        return queuedWords.usedBytes() + 2L * Integer.BYTES * commands.size();
    }

    void watch(Database db, Slices keys) {
        if (open) {
            throw Errors.of("WATCH inside MULTI is not allowed");
        }
        for (int i = 0; i < keys.count(); i++) {
            watches.watch(watcher, db, keys.get(i));
        }
    }

    void unwatch() {
        watches.unwatch(watcher);
        if (forwarder != null) {
            forwarder.unwatch();
        }
    }

    boolean hasSeenChange() {
        return forwarder == null ? watches.hasSeenChange(watcher) : forwarder.hasSeenChange();
    }

    void begin() {
        if (open) {
            throw Errors.of("MULTI calls can not be nested");
        }
        open = true;
    }

    void queue(Command command, Slices commandWords) {
        if (!doomed) {
            wordEnds.addInt(queuedWords.addAll(commandWords).count());
            commands.add(command);
            access = command.access().compareTo(access) > 0 ? command.access() : access;
        }
    }

    /** Makes EXEC refuse, if a transaction is open. */
    void doom() {
        doomed = open;
    }

    /** Runs the queue, unless it is doomed or a watched key has changed. Either way the transaction is over. */
    void execute(Call call) {
        try {
            if (doomed) {
                throw new StoreException("EXECABORT Transaction discarded because of previous errors.");
            }
            if (hasSeenChange()) {
                call.reply.nilArray();
            } else {
                unwatch();
                runQueue(call);
            }
        } finally {
            discard();
        }
    }

    void discard() {
        unwatch();
        commands.clear();
        queuedWords.clear();
        wordEnds.clear();
        access = Command.Access.NONE;
        open = false;
        doomed = false;
    }

    private void runQueue(Call call) {
        long start = call.reply.open();
        for (int i = 0; i < commands.size(); i++) {
            call.run(commands.get(i), queuedWords.get(i == 0 ? 0 : wordEnds.getInt(i - 1), wordEnds.getInt(i), words));
        }
        // Counted afterwards, since SUBSCRIBE answers once for each channel.
        call.reply.closeArray(start);
    }
}
