package dev.inlay.internal.store;

import dev.inlay.internal.jit.OutOfLine;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Keyspace;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The way into a store: takes the lock or checks the owner, refuses a closed store, and hands out a {@link Frame}.
 * Calls may nest. Every use is
 *
 * <pre>
 * Frame frame = gate.enterToRead();
 * try { ... } finally { gate.exit(); }
 * </pre>
 */
public final class Gate {
    private static final int LONG_SET_RUN = 8;

    private final Keyspace keyspace;
    private final @Nullable StoreLock lock;
    private final Frame outermost;
    private final SetBatch heldSets;
    private final List<Frame> insideVisitors = new ArrayList<>();
    /** Null if the store has a lock. */
    private volatile @Nullable Thread owner;

    private int depth;
    private boolean closed;
    /** How many plain SETs have come in a row, counted up to the length at which they go to the batch. */
    private int setRunLength;

    Gate(Keyspace keyspace, boolean singleThreaded) {
        this.keyspace = keyspace;
        this.lock = singleThreaded ? null : new StoreLock();
        this.owner = singleThreaded ? Thread.currentThread() : null;
        this.outermost = new Frame(keyspace);
        this.heldSets = new SetBatch(keyspace, outermost.ops.strings);
    }

    public Frame enterToRead() {
        if (!tryEnter()) {
            throw new IllegalStateException("the store is closed");
        }
        return frame();
    }

    Frame frame() {
        return keyspace.visitorDepth() == 0 ? outermost : frameInsideVisitor();
    }

    /** For a call that may change the data but takes no more memory. */
    public Frame enterToWrite() {
        return enterToChange(false);
    }

    /** For a call that may take more memory, and so may first evict. */
    public Frame enterToGrow() {
        return enterToChange(true);
    }

    /** Returns false, without entering, if the store is closed. */
    public boolean tryEnter() {
        if (lock != null) {
            lock.lock();
        } else {
            requireOwner();
        }
        return enterLocked();
    }

    /** The same once the lock is held. */
    boolean enterLocked() {
        if (closed) {
            unlock();
            return false;
        }
        if (setRunLength != 0) {
            endSetRun();
        }
        depth++;
        return true;
    }

    /**
     * Whether the caller owns this single-threaded store, and may make a brief read with no more ado: one that calls no
     * visitor and leaves nothing to follow up.
     */
    @SuppressWarnings("ReferenceEquality")
    boolean isIdleAndOwned() {
        return Thread.currentThread() == owner && setRunLength < LONG_SET_RUN && depth == 0;
    }

    /** The same for a store with a lock, which it takes if the answer is yes. Leave by {@link #exitBriefly}. */
    boolean tryLockIfIdle() {
        if (lock == null || !lock.tryLock()) {
            return false;
        }
        if (setRunLength < LONG_SET_RUN) {
            return true;
        }
        lock.unlock();
        return false;
    }

    void exitBriefly() {
        unlock();
    }

    /**
     * Enters for a plain SET, and returns the batch to offer it to, if it continues a long run. Leave by
     * {@link #exitBriefly}. Returns null, without entering, for any other.
     */
    @SuppressWarnings("ReferenceEquality")
    @Nullable
    SetBatch tryEnterSetRun() {
        // This first look is unlocked, and so only a hint.
        if (setRunLength < LONG_SET_RUN || (lock != null ? !lock.tryLock() : Thread.currentThread() != owner)) {
            return null;
        }
        if (setRunLength >= LONG_SET_RUN && depth == 0 && !closed) {
            return heldSets;
        }
        unlock();
        return null;
    }

    /** As {@link #enterToGrow}, for a plain SET that is made at once. */
    Frame enterToSet(Database db) {
        int runLength = setRunLength;
        Frame frame = enterToGrow();
        if (depth == 1 && heldSets.isWorthStarting(db)) {
            setRunLength = Math.min(runLength + 1, LONG_SET_RUN);
        }
        return frame;
    }

    /** For letting go of something, which closing the store has done already. */
    public void runUnlessClosed(Runnable call) {
        if (tryEnter()) {
            try {
                call.run();
            } finally {
                exit();
            }
        }
    }

    public void exit() {
        if (depth > 1) {
            depth--;
            return;
        }
        try {
            keyspace.endCall();
        } finally {
            depth = 0;
            unlock();
        }
    }

    /** Whether this call, which has entered, is inside a visitor or an atomic block, and so cannot wait for others. */
    public boolean isNested() {
        return depth > 1;
    }

    /** Whether any thread has had to wait for the lock since this was last asked. */
    public boolean wasContended() {
        return lock != null && lock.wasContended();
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
        requireNoCall(depth, "handed over");
        owner = newOwner;
    }

    /** Runs the last call that the store will take. Returns false if it was closed already. */
    boolean close(Runnable lastCall) {
        if (!tryEnter()) {
            return false;
        }
        int callsUnderWay = --depth;
        requireNoCall(callsUnderWay, "closed");
        depth++;
        try {
            lastCall.run();
            return true;
        } finally {
            closed = true;
            // Turns brief reads away, which saves each of them a look at the flag.
            setRunLength = LONG_SET_RUN;
            depth = 0;
            unlock();
        }
    }

    private void endSetRun() {
        if (!heldSets.isEmpty()) {
            OutOfLine.run(Gate::applyHeldSets, this);
        }
        setRunLength = 0;
    }

    private void applyHeldSets() {
        try {
            heldSets.apply();
        } catch (RuntimeException | Error e) {
            unlock();
            throw e;
        }
    }

    private Frame enterToChange(boolean mayGrow) {
        Frame frame = enterToRead();
        try {
            keyspace.requireWritable();
            if (mayGrow) {
                keyspace.requireRoom();
            }
            return frame;
        } catch (RuntimeException | Error e) {
            exit();
            throw e;
        }
    }

    private Frame frameInsideVisitor() {
        while (insideVisitors.size() < keyspace.visitorDepth()) {
            insideVisitors.add(new Frame(keyspace));
        }
        return insideVisitors.get(keyspace.visitorDepth() - 1);
    }

    private void unlock() {
        if (lock != null) {
            lock.unlock();
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private void requireOwner() {
        if (Thread.currentThread() != owner) {
            throw new IllegalStateException("this single-threaded store belongs to thread '"
                    + Objects.requireNonNull(owner).getName() + "', not '"
                    + Thread.currentThread().getName()
                    + "'; its owner can call handOver");
        }
    }

    private static void requireNoCall(int callsUnderWay, String what) {
        if (callsUnderWay > 0) {
            throw new IllegalStateException(
                    "the store cannot be " + what + " during a call, from inside a visitor or an atomic block");
        }
    }
}
