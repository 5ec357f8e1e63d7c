package dev.inlay.internal.store;

import dev.inlay.internal.keyspace.Failures;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.platform.MemoryRefusedError;
import org.jspecify.annotations.Nullable;

/** Ends the calls that have recorded a failure in their frames: their makers do, or else whoever comes next. */
final class FailedCalls {
    /** In place of a frame's failure, while the thread that has claimed it takes over the lock. */
    @SuppressWarnings("StaticAssignmentOfThrowable") // It is never thrown.
    private static final Throwable CLAIMED = new Throwable();

    private final Keyspace keyspace;
    private final Failures failures;
    private final Frames frames;
    /** Null if the store is single-threaded. */
    private final @Nullable StoreLock lock;

    FailedCalls(Keyspace keyspace, Frames frames, boolean singleThreaded) {
        this.keyspace = keyspace;
        this.failures = keyspace.failures();
        this.frames = frames;
        this.lock = singleThreaded ? null : new StoreLock(this::endOutermost);
    }

    /** The store's lock, whose waiters end a failed call that has kept it. */
    @Nullable
    StoreLock lock() {
        return lock;
    }

    /** From any thread. Returns whether the outermost call had failed and was not ended yet. */
    boolean endOutermost() {
        Frame frame = frames.outer[frames.outerIndex];
        Throwable failure = frame == null ? null : frame.failure;
        if (frame != null && failure != null) {
            end(frame, failure);
        }
        return failure != null;
    }

    void endInner() {
        for (Throwable failure; frames.depth > 1 && (failure = frames.at(frames.depth).failure) != null; ) {
            end(frames.at(frames.depth), failure);
        }
    }

    /** Does nothing if another thread has claimed the failure. Returns it, or a later one that outranks it. */
    @SuppressWarnings({"ReferenceEquality", "NullAway"})
    Throwable end(Frame frame, Throwable failure) {
        if (failure == CLAIMED || !frame.claim(failure, CLAIMED)) {
            return failure;
        }
        try {
            if (lock != null) {
                lock.takeOver();
            }
            frame.failure = null;
            Throwable outcome = clearUp(frame, failure);
            frames.depth = frame.depth - 1;
            if (frames.depth == 0) {
                keyspace.publish();
                if (lock != null) {
                    lock.unlock();
                }
            }
            return outcome;
        } catch (StackOverflowError e) {
            frames.depth = frame.depth;
            (frame.depth == 1 ? frames.outer[frames.outerIndex] : frame).failure = failure;
            throw e;
        }
    }

    private Throwable clearUp(Frame frame, Throwable failure) {
        try {
            if (frames.depth > frame.depth) {
                endInner();
            }
            keyspace.countVisitors(frame.visitorDepth - keyspace.visitorDepth());
            if (failure instanceof MemoryRefusedError refusal) {
                failures.refuse(refusal);
            } else if (failure instanceof Error error) {
                failures.stopIfChanging(error, frame.begunCount);
            }
            // Only now, since a refusal reads the frame's copy of the key.
            frame.end();
            if (frame.depth == 1 && !keyspace.isClosed()) {
                keyspace.endCall();
                keyspace.syncDebt().payBeforeReading();
            }
            if (failure instanceof StackOverflowError) {
                frames.replace(frame);
            }
            if (frame.depth == 1) {
                failures.thrownByUser = null;
            }
            return failure;
        } catch (StackOverflowError e) {
            throw e;
        } catch (RuntimeException notDurable) {
            return notDurable;
        } catch (Error e) {
            failures.stop(e);
            return e;
        }
    }
}
