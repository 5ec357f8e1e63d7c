package dev.inlay.internal.store;

import dev.inlay.internal.platform.CacheLinePadding;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The threads that sleep until a lock is released, virtual ones too. It makes no garbage. Threads that find it full only
 * nap, and try again.
 */
final class Sleepers extends CacheLinePadding {
    private static final int CAPACITY = 256;
    private static final int NO_PLACE = -1;

    private final AtomicReferenceArray<@Nullable Thread> threads = new AtomicReferenceArray<>(CAPACITY);
    private final AtomicInteger count = new AtomicInteger();
    /** The place of the thread that has been woken and has not run yet. It will try the lock, so nobody else need. */
    private volatile int wokenPlace = NO_PLACE;

    private int nextPlace;

    /** A pending interrupt would end every nap at once, so it is put aside meanwhile. */
    static void nap(long nanos) {
        boolean interrupted = Thread.interrupted();
        LockSupport.parkNanos(Sleepers.class, nanos);
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns the place to {@link #leave}. */
    int join() {
        Thread thread = Thread.currentThread();
        for (int i = 0; i < CAPACITY && count.get() < CAPACITY; i++) {
            int place = ((int) thread.getId() + i) & (CAPACITY - 1);
            if (threads.get(place) == null && threads.compareAndSet(place, null, thread)) {
                count.incrementAndGet();
                return place;
            }
        }
        return NO_PLACE;
    }

    void leave(int place) {
        if (place != NO_PLACE && threads.compareAndSet(place, Thread.currentThread(), null)) {
            count.decrementAndGet();
        }
        if (wokenPlace == place) {
            wokenPlace = NO_PLACE;
        }
    }

    /** Wakes the thread with this id, or for 0 each in turn. */
    void wakeOne(long threadId) {
        if (count.get() != 0 && (threadId != 0 || wokenPlace == NO_PLACE)) {
            wake(threadId);
        }
    }

    private void wake(long threadId) {
        int first = threadId != 0 ? (int) threadId : nextPlace;
        for (int i = 0; i < CAPACITY; i++) {
            int place = (first + i) & (CAPACITY - 1);
            Thread thread = threads.get(place);
            if (thread != null && (threadId == 0 || thread.getId() == threadId)) {
                nextPlace = place + 1;
                wokenPlace = place;
                if (threads.compareAndSet(place, thread, null)) {
                    count.decrementAndGet();
                    LockSupport.unpark(thread);
                    return;
                }
                wokenPlace = NO_PLACE;
            }
        }
    }
}
