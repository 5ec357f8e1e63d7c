package dev.inlay.internal.command;

import dev.inlay.api.StoreException;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One source of commands, whether a session, a connection or a file being replayed, and the state between them.
 *
 * <p>It never holds up a thread. A command that has to wait leaves the client {@linkplain #isBlocked blocked}, and its
 * reply is written later, by whichever thread ends the wait; messages arrive likewise. The owner hears of both through
 * {@link #onOutput}. Every method is called under the store's lock.
 */
public final class Client {
    /** What a client can be blocked on besides keys. Its owner ends it through {@link #unblock}. */
    public interface Wait {
        /** Writes the reply. */
        void answer();

        /** It is over, however that came about. */
        void cancel();

        /** Whether it stands for a wait on keys that another store has, and counts. */
        default boolean isOnKeys() {
            return false;
        }
    }

    private final CommandTable table;
    private final Keyspace keyspace;
    private final Call call;
    private final Transaction transaction;
    private final BlockedCommand blocked;
    private final Inbox inbox;
    private final Caller caller = new Caller();
    private @Nullable Screen screen;
    private @Nullable Forwarder forwarder;
    private Runnable outputListener = () -> {};
    private Runnable resetListener = () -> {};
    private boolean sessionless;
    private boolean mayWait;
    private boolean ignoresMemoryLimit;
    private @Nullable Wait wait;
    private @Nullable Command waitingCommand;
    private long waitMillis;

    public Client(CommandTable table, Operations ops, Database db) {
        this.table = table;
        this.keyspace = ops.keyspace;
        this.call = new Call(this, table.activity(), ops, db);
        this.transaction = new Transaction(keyspace.watches());
        this.blocked = new BlockedCommand(call);
        this.inbox = new Inbox(call);
    }

    /** Replies gather here until the owner clears them. */
    public RespWriter reply() {
        return call.reply;
    }

    /** Messages gather apart from replies, since one may arrive while a reply is half written. */
    public Inbox inbox() {
        return inbox;
    }

    public Caller caller() {
        return caller;
    }

    /** Puts a check of the owner's before every command. */
    public void screenWith(Screen ownScreen) {
        screen = ownScreen;
    }

    public @Nullable Screen screen() {
        return screen;
    }

    /** Before its first command. */
    public void forwardThrough(Forwarder keysForwarder) {
        forwarder = keysForwarder;
        transaction.watchThrough(keysForwarder);
    }

    @Nullable
    Forwarder forwarder() {
        return forwarder;
    }

    /** The listener runs on RESET, for what the owner keeps of the client. */
    public void onReset(Runnable listener) {
        resetListener = listener;
    }

    /** Writes an error that answers no command which ran. */
    public void fail(Slice errorText) {
        call.fail(errorText);
    }

    public Database db() {
        return call.db;
    }

    public void select(Database db) {
        call.db = db;
    }

    /** For a script that has been admitted as a whole, and must not be cut short. */
    public void ignoreMemoryLimit(boolean ignores) {
        ignoresMemoryLimit = ignores;
    }

    /** Throws the refusal that every client would now get for this command, such as a stale replica's. */
    public void requireServed(Slices words) {
        table.screen(this, table.require(words), words);
    }

    public boolean ignoresMemoryLimit() {
        return ignoresMemoryLimit;
    }

    /**
     * The listener runs when a wait ends, a message arrives, the inbox overflows, or the store closes under a wait or a
     * subscription. It runs under the lock, on any thread and in the middle of an operation: it may only signal.
     */
    public void onOutput(Runnable listener) {
        outputListener = listener;
    }

    /** Until this is turned on, a blocking command that finds nothing answers at once, as inside a transaction. */
    public void allowWaiting(boolean allowed) {
        mayWait = allowed;
    }

    /** Refuses the commands whose effect on the client would outlast them. */
    public void refuseSessionCommands() {
        sessionless = true;
    }

    /** Runs one command and writes its reply, which may be an error, unless it blocks. Not while blocked. */
    @SuppressWarnings("ReferenceEquality")
    public void execute(Operations ops, Slices words) {
        if (isBlocked()) {
            throw new IllegalStateException("the client is blocked");
        }
        blocked.forgetAnswer();
        if (call.ops != ops) {
            call.ops = ops;
        }
        Command command;
        try {
            command = table.require(words);
            admit(command, words);
            if (wouldQueue(command)) {
                transaction.queue(command, words);
                call.reply.status("QUEUED");
                return;
            }
        } catch (StoreException refusal) {
            refuse(words, refusal);
            return;
        }
        call.run(command, words);
    }

    /** Between MULTI and its end. */
    public boolean isInTransaction() {
        return transaction.isOpen();
    }

    public boolean wouldQueue(Command command) {
        return transaction.isOpen() && !CommandRules.controlsTransaction(command);
    }

    /** Since MULTI. */
    public int queuedCount() {
        return transaction.commands().size();
    }

    public long queuedBytes() {
        return transaction.queuedBytes();
    }

    public boolean hasQueued(Predicate<Command> kind) {
        return transaction.commands().stream().anyMatch(kind);
    }

    /** The most that any queued command may do. */
    public Command.Access queuedAccess() {
        return transaction.access();
    }

    /** Whether a key that it watches has changed. */
    public boolean hasSeenChange() {
        return transaction.hasSeenChange();
    }

    /** Ends the transaction that EXEC cannot run, and returns the error to answer it with. */
    public StoreException abortTransaction(StoreException refusal) {
        transaction.discard();
        String reason = String.valueOf(refusal.getMessage()).replaceFirst("^ERR ", "");
        return new StoreException("EXECABORT Transaction discarded because of: " + reason, refusal);
    }

    /** Whether the last command still owes its reply. */
    public boolean isBlocked() {
        return blocked.isWaiting() || wait != null;
    }

    public boolean isBlockedOnKeys() {
        return blocked.isWaiting() || (wait != null && wait.isOnKeys());
    }

    /** Blocks on the running command, which then writes no reply. Only if it {@link #mayWait}. */
    public void await(Wait newWait, long timeoutMillis) {
        wait = newWait;
        waitingCommand = commandOf(call.args.all());
        waitMillis = timeoutMillis;
    }

    /** Of the command that blocked last; 0 is for ever. The store's upkeep times it out by the store's clock. */
    public long timeoutMillis() {
        return wait != null ? waitMillis : blocked.timeoutMillis();
    }

    /** Ends a wait with this error, or if null as a timeout would. Does nothing unless blocked. */
    public void unblock(@Nullable String errorText) {
        Wait ended = cancelWait();
        if (ended == null) {
            blocked.end(errorText);
            return;
        }
        if (errorText == null) {
            ended.answer();
        } else {
            Objects.requireNonNull(waitingCommand).stats().failedCount++;
            call.fail(Slice.of(errorText));
        }
        signalOutput();
    }

    /** Ends a {@link Wait} with the reply that another store's client got in its place. */
    public void endWaitWith(RespWriter answer) {
        int start = call.reply.bytes().length();
        call.reply.takeReplyOf(answer);
        call.countIfFailed(Objects.requireNonNull(waitingCommand), start);
        endWait();
    }

    /** Ends a {@link Wait} whose reply has been written. */
    public void endWait() {
        cancelWait();
        signalOutput();
    }

    /** Keeps its wait on keys from taking anything until it can be released. This alone needs no lock. */
    public void abandonWait() {
        blocked.abandon();
    }

    /** Drops its transaction, watches, subscriptions and wait. The owner must call this when the client goes. */
    public void release() {
        cancelWait();
        keyspace.waiters().cancel(blocked);
        transaction.discard();
        if (inbox.isSubscribed()) {
            keyspace.channels().unsubscribeAll(inbox);
        }
    }

    void reset() {
        release();
        resetListener.run();
    }

    Transaction transaction() {
        return transaction;
    }

    BlockedCommand blocked() {
        return blocked;
    }

    Command commandOf(Slices words) {
        return table.require(words);
    }

    public boolean mayWait() {
        return mayWait && !transaction.isOpen();
    }

    /** In RESP2 a message looks like a reply, so a subscriber may send only commands whose replies differ from one. */
    boolean isInSubscribedMode() {
        return !call.reply.isResp3() && inbox.isSubscribed();
    }

    /** Runs the {@linkplain #onOutput listener}. */
    public void signalOutput() {
        outputListener.run();
    }

    private @Nullable Wait cancelWait() {
        Wait current = wait;
        if (current != null) {
            wait = null;
            current.cancel();
        }
        return current;
    }

    private void admit(Command command, Slices words) {
        if (screen != null) {
            screen.check(this, command, words);
        }
        if (keyspace.failures().hasStopped()
                && !command.has(Flag.NO_AUTH)
                && !command.name().equals("shutdown")) {
            keyspace.failures().requireRunning();
        }
        if (command.has(Flag.PROTECTED)) {
            CommandRules.requireDebugAllowed(call);
        }
        table.screen(this, command, words);
        for (int i = 1; i < words.count(); i++) {
            if (words.get(i).length() > keyspace.heap().settings().maxValueBytes) {
                throw Errors.tooLong();
            }
        }
        if (sessionless) {
            CommandRules.requireSessionless(command);
        }
        if (transaction.isOpen()) {
            admitInTransaction(command);
        } else {
            require(command.access());
        }
        if (isInSubscribedMode()) {
            CommandRules.requireAllowedWhileSubscribed(command);
        }
        if (forwarder != null) {
            forwarder.admit(command, words);
        }
    }

    private void admitInTransaction(Command command) {
        CommandRules.requireAllowedInTransaction(command);
        if (CommandRules.isExec(command)) {
            require(transaction.access());
        } else if (!CommandRules.endsTransaction(command)) {
            require(command.access());
            // The queue itself takes memory, so over the limit even a read is refused. A visitor must not evict.
            if (keyspace.visitorDepth() == 0) {
                keyspace.requireRoom();
            }
        }
    }

    private void require(Command.Access access) {
        if (access.writes()) {
            keyspace.requireWritable();
        }
        if (access == Command.Access.GROW && !ignoresMemoryLimit) {
            keyspace.requireRoom();
        }
    }

    /** A command that is refused before it runs dooms the transaction that it was meant for. */
    private void refuse(Slices words, StoreException refusal) {
        Command command = table.find(words);
        if (command != null) {
            command.stats().rejectedCount++;
        }
        if (command != null && CommandRules.isExec(command) && !sessionless) {
            call.fail(EchoingException.textOf(abortTransaction(refusal)));
        } else {
            transaction.doom();
            call.fail(EchoingException.textOf(refusal));
        }
    }
}
