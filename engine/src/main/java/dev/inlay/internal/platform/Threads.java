package dev.inlay.internal.platform;

import java.util.concurrent.locks.LockSupport;

/** The starting and the sleeping of a store's own threads. */
public final class Threads {
    private Threads() {}

    /** Throws {@link OutOfMemoryError} if the system refuses, as under a container's limit on processes. */
    public static void start(Thread thread) {
        Faults.reach(Faults.Point.THREAD_START);
        thread.start();
    }

    /**
     * Sleeps for at most this long, or until unparked. A store's own threads are stopped by flags, so an interrupt means
     * nothing to them, and is dropped: left pending, it would end every later sleep at once.
     */
    public static void nap(long nanos) {
        LockSupport.parkNanos(nanos);
        Thread.interrupted();
    }
}
