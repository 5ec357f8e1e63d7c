package dev.inlay.internal.command;

import dev.inlay.internal.keyspace.Waiter;
import dev.inlay.internal.keyspace.Waiters;
import dev.inlay.internal.text.PackedSlices;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A client's blocking command. It is kept while it waits, and run again when one of its keys is ready. */
final class BlockedCommand extends Waiter {
    /** What a command waits for, where that is more than for a key of its type. */
    @FunctionalInterface
    interface Condition {
        /** The call's arguments are the kept command's. */
        boolean isMet(Call call, Slice key);
    }

    private static final int NO_ANSWER = Integer.MAX_VALUE;

    private final Call call;
    private final Waiters waiters;
    private final PackedSlices keptWords = new PackedSlices();
    private final Slices words = new Slices();
    private @Nullable Command command;
    private @Nullable Condition condition;
    private @Nullable Slice readyKey;
    private long timeoutMillis;
    private volatile boolean abandoned;

    /** Where its answer starts among the replies, until the owner takes those or sends another command. */
    private int answerOffset = NO_ANSWER;

    BlockedCommand(Call call) {
        this.call = call;
        this.waiters = call.ops.keyspace.waiters();
    }

    long timeoutMillis() {
        return timeoutMillis;
    }

    /** The key that has ended the running command's wait, or null if this is its first run. */
    @Nullable
    Slice readyKey() {
        return readyKey;
    }

    /** The key that the running command is to pop, or null if it has none. */
    @Nullable
    Slice keyToPop(Slices keys, int type) {
        if (readyKey != null) {
            return readyKey;
        }
        int index = call.db.firstPresent(keys, type);
        return index < 0 ? null : keys.get(index);
    }

    /** Blocks the client on the running command, which then writes no reply. Returns false if it may not wait. */
    boolean await(Slices keys, int type, long waitMillis) {
        PackedSlices kept = await(keys, type, waitMillis, null);
        if (kept != null) {
            kept.addAll(call.args.all());
        }
        return kept != null;
    }

    /** The same, but returns where the caller puts the words to run again, or null if it may not wait. */
    @Nullable
    PackedSlices await(Slices keys, int type, long waitMillis, @Nullable Condition awaited) {
        if (!call.client.mayWait()) {
            return null;
        }
        command = call.client.commandOf(call.args.all());
        condition = awaited;
        abandoned = false;
        timeoutMillis = waitMillis;
        waiters.add(this, call.db, keys, type, waitMillis);
        return keptWords.clear();
    }

    void forgetAnswer() {
        answerOffset = NO_ANSWER;
    }

    void abandon() {
        abandoned = true;
    }

    void end(@Nullable String errorText) {
        if (isWaiting()) {
            waiters.cancel(this);
            answer(errorText);
        }
    }

    @Override
    protected boolean isReady(Slice key, long object) {
        if (abandoned) {
            return false;
        }
        if (condition == null) {
            return super.isReady(key, object);
        }
        call.args.wrap(keptWords.get(0, keptWords.count(), words), 1);
        return condition.isMet(call, key);
    }

    @Override
    protected void serve(Slice key) {
        readyKey = key;
        answerOffset = call.reply.bytes().length();
        try {
            call.resume(Objects.requireNonNull(command), keptWords.get(0, keptWords.count(), words));
        } finally {
            readyKey = null;
            call.client.signalOutput();
        }
    }

    @Override
    protected void takeBack(String errorText) {
        if (call.reply.bytes().length() > answerOffset) {
            call.reply.bytes().truncate(answerOffset);
            call.fail(Slice.of(errorText));
        }
        forgetAnswer();
    }

    @Override
    protected void timeOut() {
        answer(null);
    }

    @Override
    protected void refuse(String errorText) {
        answer(errorText);
    }

    @Override
    protected void storeClosed() {
        call.client.signalOutput();
    }

    private void answer(@Nullable String errorText) {
        Command waited = Objects.requireNonNull(command);
        call.endWait(waited, keptWords.get(0, keptWords.count(), words), 0);
        if (errorText == null) {
            call.reply.nilArray();
        } else {
            waited.stats().failedCount++;
            call.fail(Slice.of(errorText));
        }
        call.client.signalOutput();
    }
}
