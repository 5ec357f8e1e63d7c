package dev.inlay.internal.disk;

import dev.inlay.internal.platform.Threads;
import java.io.IOException;
import java.util.concurrent.locks.LockSupport;

/** A daemon thread for disk I/O. It never takes a store's lock, so it can be waited for under that. */
public final class Worker {
    private static final long POLL_NANOS = 100_000;

    private final Thread thread;

    public Worker(String name, Runnable work) {
        thread = new Thread(work, name);
        thread.setDaemon(true);
    }

    /** One turn of a caller's wait for some worker to catch up. An interrupt does not shorten it, and is kept. */
    public static void pause() {
        boolean interrupted = false;
        long endNanos = System.nanoTime() + POLL_NANOS;
        for (long leftNanos = POLL_NANOS; leftNanos > 0; leftNanos = endNanos - System.nanoTime()) {
            interrupted |= Thread.interrupted();
            LockSupport.parkNanos(leftNanos);
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Throws {@link OutOfMemoryError} if the system refuses. One that has not started may still be joined. */
    public void start() {
        Threads.start(thread);
    }

    /** For work to which a refused thread is one more way for the disk to fail. */
    public void startOrFail() throws IOException {
        try {
            start();
        } catch (OutOfMemoryError e) {
            throw new IOException("the system refused the thread " + thread.getName() + ": " + Disk.describe(e), e);
        }
    }

    public void wake() {
        LockSupport.unpark(thread);
    }

    /** An interrupt does not end the wait, and is kept for the caller. */
    public void join() {
        boolean interrupted = false;
        wake();
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
