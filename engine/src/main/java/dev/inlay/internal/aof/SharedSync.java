package dev.inlay.internal.aof;

import java.util.function.LongSupplier;

/**
 * Lets the threads that wait for their writes to be durable share one sync. The first to come makes it, and the others
 * sleep. Those that one sync releases tend to be back within microseconds, so the next waits for as many as there were,
 * though never for more than a part of what a sync takes.
 */
final class SharedSync {
    private static final int GATHERING_DIVISOR = 2;
    private static final long MAX_GATHERING_NANOS = 2_000_000;

    private final LongSupplier syncedOffset;
    private final Runnable sync;
    /** The threads that have come since the last sync began. */
    private volatile int gatheredCount;

    private volatile boolean isUnderWay;
    private int expectedCount;
    private long lastSyncNanos;

    SharedSync(LongSupplier syncedOffset, Runnable sync) {
        this.syncedOffset = syncedOffset;
        this.sync = sync;
    }

    boolean isUnderWay() {
        return isUnderWay;
    }

    /** Returns once the offset is synced, or a sync that began after this call has failed. It keeps an interrupt. */
    void await(long offset) {
        boolean interrupted = false;
        try {
            synchronized (this) {
                if (syncedOffset.getAsLong() >= offset) {
                    return;
                }
                gatheredCount++;
                while (isUnderWay && syncedOffset.getAsLong() < offset) {
                    try {
                        wait();
                    } catch (InterruptedException e) {
                        interrupted = true;
                    }
                }
                if (syncedOffset.getAsLong() >= offset) {
                    return;
                }
                isUnderWay = true;
            }
            gatherAndSync();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    @SuppressWarnings("ThreadPriorityCheck") // The shortest nap would take longer than the others do.
    private void gatherAndSync() {
        int servedCount = 0;
        try {
            long endNanos = System.nanoTime() + Math.min(MAX_GATHERING_NANOS, lastSyncNanos / GATHERING_DIVISOR);
            while (gatheredCount < expectedCount && System.nanoTime() - endNanos < 0) {
                Thread.yield();
            }
            synchronized (this) {
                servedCount = gatheredCount;
                gatheredCount = 0;
            }
            long startNanos = System.nanoTime();
            sync.run();
            lastSyncNanos = System.nanoTime() - startNanos;
        } finally {
            synchronized (this) {
                expectedCount = servedCount + gatheredCount;
                isUnderWay = false;
                notifyAll();
            }
        }
    }
}
