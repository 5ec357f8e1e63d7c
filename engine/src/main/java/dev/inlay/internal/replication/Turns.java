package dev.inlay.internal.replication;

import dev.inlay.internal.platform.Threads;
import dev.inlay.internal.store.Frame;
import dev.inlay.internal.store.Gate;
import java.io.IOException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * How a link's thread gets work done inside the store. It takes the lock; or if the store is single-threaded and so has
 * none, it waits until the owner's upkeep has done the work for it. Makes no garbage.
 */
final class Turns {
    private final Gate gate;
    private final Thread taker;
    private volatile @Nullable Runnable pending;
    private volatile boolean ended;
    private @Nullable Throwable failure;

    Turns(Gate gate, Thread taker) {
        this.gate = gate;
        this.taker = taker;
    }

    /** Returns when the work is done, and throws what it threw. Once the turns have ended, it throws and does none. */
    void take(Runnable work) throws IOException {
        if (!(gate.isSingleThreaded() ? handOver(work) : runLocked(work))) {
            throw new IOException("the link was ended");
        }
    }

    /** From upkeep. Returns how much work there was. */
    int serve() {
        Runnable work = pending;
        if (work == null || ended) {
            return 0;
        }
        try {
            work.run();
        } catch (RuntimeException | Error e) {
            failure = e;
        }
        pending = null;
        LockSupport.unpark(taker);
        return 1;
    }

    /** Under the lock, so no turn is under way, and none follows. */
    void end() {
        ended = true;
        LockSupport.unpark(taker);
    }

    boolean haveEnded() {
        return ended;
    }

    private boolean runLocked(Runnable work) {
        // An interrupt means nothing to this thread, and would close a file that the work writes to.
        Thread.interrupted();
        Frame frame = gate.tryEnter();
        if (frame == null) {
            return false;
        }
        try {
            if (!ended) {
                work.run();
            }
            return gate.exit(frame, !ended);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    private boolean handOver(Runnable work) {
        failure = null;
        pending = work;
        while (pending != null && !ended) {
            Threads.nap(Long.MAX_VALUE);
        }
        if (failure instanceof Error error) {
            throw error;
        }
        if (failure instanceof RuntimeException exception) {
            throw exception;
        }
        return pending == null;
    }
}
