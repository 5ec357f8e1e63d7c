package dev.inlay.bench.internal;

import java.util.concurrent.locks.LockSupport;

/** Waiting that leaves the core to others. */
final class Pacing {
    private Pacing() {}

    static void parkUntil(long dueNanos) {
        for (long left = dueNanos - System.nanoTime(); left > 0; left = dueNanos - System.nanoTime()) {
            LockSupport.parkNanos(left);
        }
    }
}
