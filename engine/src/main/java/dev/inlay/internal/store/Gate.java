package dev.inlay.internal.store;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Command.Access;
import dev.inlay.internal.keyspace.Failures;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.keyspace.SyncDebt;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.platform.StackRoom;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The way into a store: takes the lock or checks the owner, refuses a store that is closed or has stopped, and hands
 * out a {@link Frame}. Calls may nest. A user's call goes
 *
 * <pre>
 * Frame frame = gate.enterToRead();
 * try {
 *     return gate.exit(frame, result);
 * } catch (Throwable e) {
 *     frame.failure = e;
 *     throw gate.abort(frame, e);
 * }
 * </pre>
 *
 * <p>A {@code finally} would not do. On a stack that is nearly full its call of {@code exit} can overflow too, and the
 * lock would never be released. An assignment needs no stack, so the failure is always recorded. If {@link #abort} then
 * overflows, the next call, or a thread that waits for the lock, ends the failed one.
 */
public final class Gate {

    /** So many of the smallest frames take more stack than a sync does. */
    private static final int SYNC_FRAMES = 1024;

    private final Keyspace keyspace;
    private final Failures failures;
    private final SyncDebt syncDebt;

    private final @Nullable StoreLock lock;

    private final Frames frames;
    /** The same array as there, to be read without touching what each call writes. */
    private final @Nullable Frame[] outer;

    private final FailedCalls failedCalls;
    /** Null if the store has a lock. */
    private volatile @Nullable Thread owner;

    private boolean closed;

    @SuppressWarnings("ModifiedButNotUsed")
    private final List<Object> keptReachable = new ArrayList<>();

    Gate(Keyspace keyspace, boolean singleThreaded) {
        this.keyspace = keyspace;
        this.failures = keyspace.failures();
        this.syncDebt = keyspace.syncDebt();

        this.frames = new Frames(keyspace);
        this.outer = frames.outer;
        this.failedCalls = new FailedCalls(keyspace, frames, singleThreaded);
        this.lock = failedCalls.lock();
        this.owner = singleThreaded ? Thread.currentThread() : null;
        if (singleThreaded) {
            keyspace.readers().admitOnly(Thread.currentThread());
        }
    }

    public Frame enterToRead() {
        return enter(Access.READ);
    }

    /** For a command, which says for itself what it needs, and shows its caller nothing before it has ended. */
    Frame enterForCommand() {
        return enter(Access.NONE);
    }

    /** For a call that may change the data but adds none. */
    public Frame enterToWrite() {
        return enter(Access.WRITE);
    }

    /** For a call that may take more memory, and so may first evict. */
    public Frame enterToGrow() {
        return enter(Access.GROW);
    }

    /** For background work. Returns null, without entering, if the store is closed or has stopped. */
    public @Nullable Frame tryEnter() {
        return failures.hasStopped() ? null : enterUnlessClosed();
    }

    /** For what must go on in a store that has stopped. It must not touch the data then. */
    @SuppressWarnings("NullAway") // A check of the frame would be a call.
    public @Nullable Frame enterUnlessClosed() {
        int index = Frames.indexOfCaller();
        if (outer[index] == null) {
            frames.addOuter(index);
        }
        if (lock != null) {
            lock.lock();
        } else {
            requireOwner();
        }
        // No call may come between taking the lock and having a frame to record a failure in.
        if (frames.depth != 0) {
            return enterNested();
        }
        Frame frame = outer[index];
        frames.outerIndex = index;
        frames.depth = 1;
        try {
            return closed ? leaveUnentered() : frame.begin();
        } catch (Throwable e) {
            frame.failure = e;
            throw abort(frame, e);
        }
    }

    /** Whether the calling thread is inside a call on this store. */
    boolean isInsideCall() {
        return lock != null ? lock.isHeldByCaller() : frames.depth != 0;
    }

    /** Whether other threads use the store, so that a write had better fetch its key before it takes the lock. */
    boolean isShared() {
        return lock != null && (lock.hasBeenContended() || keyspace.readers().count() > 1);
    }

    /** For letting go of something, which closing the store has done already. */
    public void runUnlessClosed(Runnable call) {
        run(enterUnlessClosed(), call);
    }

    /** Runs the call in a frame that has just been entered, and exits. Does nothing for null. */
    public void run(@Nullable Frame frame, Runnable call) {
        if (frame != null) {
            try {
                call.run();
                exit(frame);
            } catch (Throwable e) {
                frame.failure = e;
                throw abort(frame, e);
            }
        }
    }

    /** If it throws, the call has not ended: {@link #abort} must follow. */
    public void exit(Frame frame) {
        if (frame.depth == 1 && lock != null && keyspace.journal().isAttached() && keyspace.syncsEachCall()) {
            exitAndSync(frame);
        } else {
            leave(frame);
        }
    }

    public boolean exit(Frame frame, boolean result) {
        exit(frame);
        return result;
    }

    public int exit(Frame frame, int result) {
        exit(frame);
        return result;
    }

    public long exit(Frame frame, long result) {
        exit(frame);
        return result;
    }

    public double exit(Frame frame, double result) {
        exit(frame);
        return result;
    }

    public <T extends @Nullable Object> T exit(Frame frame, T result) {
        exit(frame);
        return result;
    }

    /** Ends the innermost call, from a {@code finally}: for code that is sure of its stack, and changes no data itself. */
    public void exit() {
        failedCalls.endInner();
        Frame frame = frames.at(frames.depth);
        try {
            if (frame.depth == 1 && frame.isWrite()) {
                syncDebt.payBeforeReading();
            }
            leave(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw abort(frame, e);
        }
    }

    /** Ends a call that has failed, and returns or throws what its caller is to get. */
    public RuntimeException abort(Frame frame, Throwable failure) {
        Throwable outcome = failedCalls.end(frame, failure);
        if (outcome instanceof MemoryRefusedError refusal) {
            return new StoreException(refusal.errorText(), refusal);
        }
        return Gate.<RuntimeException>rethrow(outcome);
    }

    /** Whether this call, which has entered, is inside a visitor or an atomic block, and so cannot wait for others. */
    public boolean isNested() {
        return frames.depth > 1;
    }

    /** Whether any thread has had to wait for the lock since this was last asked. */
    public boolean wasContended() {
        return lock != null && lock.wasContended();
    }

    /** Keeps the object from being collected for as long as any part of the store's API is in use. */
    public void keepReachable(Object store) {
        keptReachable.add(store);
    }

    Keyspace keyspace() {
        return keyspace;
    }

    public boolean isSingleThreaded() {
        return lock == null;
    }

    /** Null if the store is single-threaded. */
    @Nullable
    StoreLock lock() {
        return lock;
    }

    void handOver(Thread newOwner) {
        if (lock != null) {
            throw new IllegalStateException("only a single-threaded store has an owner");
        }
        requireOwner();
        failedCalls.endOutermost();
        requireNoCall(frames.depth, "handed over");
        keyspace.readers().admitOnly(newOwner);
        owner = newOwner;
    }

    /** Runs the last call that the store will take. Returns false if it was closed already. */
    boolean close(Runnable lastCall) {
        requireNoCall(0, "closed");
        if (enterUnlessClosed() == null) {
            return false;
        }
        if (isNested()) {
            exit();
            requireNoCall(frames.depth, "closed");
        }
        try {
            lastCall.run();
            return true;
        } finally {
            closed = true;
            leaveUnentered();
        }
    }

    /** As {@link #exit(Frame)}, but waits for no sync: for upkeep, which has no caller to answer. */
    void leave(Frame frame) {
        if (frames.depth != frame.depth) {
            failedCalls.endInner();
            keyspace.countVisitors(frame.visitorDepth - keyspace.visitorDepth());
        }
        frame.end();
        if (frame.depth > 1) {
            frames.depth--;
            return;
        }
        keyspace.endCall();
        keyspace.publish();
        frames.depth = 0;
        if (lock != null) {
            lock.unlock();
        }
    }

    /** The sync comes after the lock is released, so that threads share it. If it fails, the call is under way again. */
    private void exitAndSync(Frame frame) {
        // Once the lock is released, the frame may be another thread's, and no failure may be recorded in it.
        StackRoom.require(SYNC_FRAMES);
        int index = frames.outerIndex;
        long debt;
        keyspace.journal().beginGroup();
        try {
            keyspace.endCall();
        } finally {
            debt = syncDebt.leaveGroup();
        }
        leave(frame);
        try {
            syncDebt.pay(debt);
        } catch (RuntimeException | Error e) {
            Objects.requireNonNull(lock).lock();
            outer[index] = frame.begin();
            frames.outerIndex = index;
            frames.depth = 1;
            if (!closed) {
                keyspace.journal().noteFailedSync();
            }
            throw e;
        }
    }

    private Frame enter(Access access) {
        Frame frame = enterUnlessClosed();
        if (frame == null) {
            throw new IllegalStateException("the store is closed");
        }
        try {
            failures.requireRunning();
            if (access == Access.READ) {
                syncDebt.payBeforeReading();
            } else if (access != Access.NONE) {
                keyspace.requireWritable();
                if (access == Access.GROW) {
                    keyspace.requireRoom();
                }
                frame.beginWrite();
            }
            return frame;
        } catch (Throwable e) {
            frame.failure = e;
            throw abort(frame, e);
        }
    }

    /** This thread had the lock already, so whatever goes wrong here, an outer call will release it. */
    private @Nullable Frame enterNested() {
        if (lock == null && failedCalls.endOutermost()) {
            return enterUnlessClosed();
        }
        failedCalls.endInner();
        return frames.beginInner();
    }

    private @Nullable Frame leaveUnentered() {
        frames.depth = 0;
        if (lock != null) {
            lock.unlock();
        }
        return null;
    }

    @SuppressWarnings("ReferenceEquality")
    private void requireOwner() {
        if (Thread.currentThread() != owner) {
            throw new IllegalStateException("this single-threaded store belongs to thread '"
                    + Objects.requireNonNull(owner).getName() + "', not '"
                    + Thread.currentThread().getName() + "'; its owner can call handOver");
        }
    }

    private void requireNoCall(int callsUnderWay, String what) {
        if (callsUnderWay > 0 || keyspace.readers().isCallerVisiting()) {
            throw new IllegalStateException(
                    "the store cannot be " + what + " during a call, from inside a visitor or an atomic block");
        }
    }

    /** A visitor that is written in another language may throw a checked exception. */
    @SuppressWarnings("unchecked")
    private static <E extends Throwable> RuntimeException rethrow(Throwable failure) throws E {
        throw (E) failure;
    }
}
