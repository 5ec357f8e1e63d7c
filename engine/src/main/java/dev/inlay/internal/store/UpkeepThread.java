package dev.inlay.internal.store;

import dev.inlay.api.StoreException;
import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.platform.PageToucher;
import dev.inlay.internal.platform.Threads;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.agrona.concurrent.Agent;

/** The daemon that drives a store's upkeep, unless its user does. */
public final class UpkeepThread {
    /** Even with work waiting it naps between slices, so that callers get the lock. */
    private static final long BUSY_NAP_NANOS = 20_000;

    private static final long IDLE_NAP_NANOS = 10_000_000;
    private static final long TOUCH_SLICE_NANOS = 300_000;
    /** While callers want the lock, upkeep has it for a tenth of the time. Writers take slices of their own. */
    private static final int CONTENDED_NAP_RATIO = 9;

    private final Agent agent;
    private final BooleanSupplier wasContended;
    private final Thread thread;
    private final PageToucher toucher = new PageToucher();
    private volatile boolean stopping;
    private boolean failing;

    public UpkeepThread(Agent agent, BooleanSupplier wasContended) {
        this.wasContended = wasContended;
        this.agent = agent;
        this.thread = new Thread(this::run, agent.roleName());
        thread.setDaemon(true);
    }

    /** Spends its naps on the store's page faults, if there is another core to take them on. */
    public void touchPagesOf(EmbeddedStore store) {
        if (Runtime.getRuntime().availableProcessors() > 1) {
            store.atomically(() -> Bridge.touchAheadWith(store.keyspace().heap().allocator(), toucher));
        }
    }

    /** Throws {@link StoreException} if the system refuses the thread. */
    public void start() {
        try {
            Threads.start(thread);
        } catch (OutOfMemoryError e) {
            throw new StoreException(
                    "ERR the system refused the thread " + thread.getName() + ": " + e.getMessage(), e);
        }
    }

    /** Does not wait: all that the thread can still do is find the store closed. */
    public void stop() {
        stopping = true;
        LockSupport.unpark(thread);
    }

    private void run() {
        while (!stopping) {
            long startNanos = System.nanoTime();
            if (doWork() > 0) {
                nap(busyNapNanos(System.nanoTime() - startNanos));
            } else if (!touchSome(TOUCH_SLICE_NANOS)) {
                Threads.nap(IDLE_NAP_NANOS);
            }
        }
    }

    private void nap(long nanos) {
        long endNanos = System.nanoTime() + nanos;
        long leftNanos = nanos;
        while (leftNanos > 0 && touchSome(leftNanos)) {
            leftNanos = endNanos - System.nanoTime();
        }
        Threads.nap(leftNanos);
    }

    /** Sleeps afterwards, since the thread may be sharing a core with the writer that it means to help. */
    private boolean touchSome(long maxNanos) {
        boolean touched = toucher.touchFor(Math.min(maxNanos, TOUCH_SLICE_NANOS));
        if (touched) {
            Threads.nap(BUSY_NAP_NANOS);
        }
        return touched;
    }

    private long busyNapNanos(long workedNanos) {
        return wasContended.getAsBoolean()
                ? Math.min(IDLE_NAP_NANOS, CONTENDED_NAP_RATIO * workedNanos)
                : BUSY_NAP_NANOS;
    }

    /** The thread outlives any failure, since saves depend on it. Of a run of failures only the first is logged. */
    private int doWork() {
        try {
            int workCount = agent.doWork();
            failing = false;
            return workCount;
        } catch (Exception | Error e) {
            if (!failing) {
                failing = true;
                System.getLogger("dev.inlay").log(System.Logger.Level.ERROR, "upkeep failed", e);
            }
            return 0;
        }
    }
}
