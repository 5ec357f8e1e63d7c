package dev.inlay.internal.store;

import dev.inlay.api.StoreException;
import dev.inlay.internal.platform.Threads;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The daemon threads that run listeners, outside the store's lock.
 *
 * <p>A courier that is about to run a listener first makes sure that another is free. So there is always one more than
 * there are listeners running, and one that never returns holds up only its own mailbox. Those no longer needed end.
 */
final class Couriers {
    private static final long SURPLUS_IDLE_MILLIS = 2000;
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final Queue<Mailbox> due = new ArrayDeque<>();
    private int freeCount;
    private boolean closed;
    private boolean runningHere;
    private volatile boolean lacksSpare;

    /**
     * Makes sure that a thread is free, before a listener is attached. A single-threaded store never calls this, and uses
     * {@link #runHere}.
     *
     * @throws StoreException if the system refuses the thread
     */
    void hire() {
        synchronized (this) {
            if (freeCount > 0) {
                return;
            }
            freeCount++;
        }
        try {
            Thread thread = new Thread(null, this::run, "inlay-listeners", 0, false);
            thread.setDaemon(true);
            Threads.start(thread);
        } catch (OutOfMemoryError noMoreThreads) {
            countFree(-1);
            throw new StoreException(
                    "ERR cannot start a thread for listeners: " + noMoreThreads.getMessage(), noMoreThreads);
        }
    }

    synchronized void schedule(Mailbox mailbox) {
        due.add(mailbox);
        notify();
    }

    /** The threads end once they have delivered what is queued. */
    synchronized void close() {
        closed = true;
        notifyAll();
    }

    synchronized boolean isClosed() {
        return closed;
    }

    /** Gives each mailbox that is due one turn on this thread, unless a listener is calling. Returns how many. */
    int runHere() {
        if (runningHere) {
            return 0;
        }
        runningHere = true;
        try {
            int count = due.size();
            for (int i = 0; i < count; i++) {
                due.remove().takeTurn();
            }
            return count;
        } finally {
            runningHere = false;
        }
    }

    /** An interrupt that a listener leaves on one of these threads must not reach the next. */
    void listenerReturned() {
        if (!runningHere) {
            Thread.interrupted();
        }
    }

    private void run() {
        for (Mailbox mailbox; (mailbox = awaitDue()) != null; ) {
            try {
                hireSpare();
                mailbox.takeTurn();
            } catch (RuntimeException | Error e) {
                // Not the listener's, which the mailbox catches. Nobody else would give the mailbox its next turn.
                if (!isClosed()) {
                    Threads.nap(RETRY_NANOS);
                    schedule(mailbox);
                }
            }
            countFree(1);
        }
    }

    /** Without one, the other mailboxes wait until this thread's listener returns. */
    private void hireSpare() {
        try {
            hire();
            lacksSpare = false;
        } catch (StoreException refused) {
            if (!lacksSpare) {
                lacksSpare = true;
                System.getLogger("dev.inlay").log(System.Logger.Level.WARNING, "listeners share a thread", refused);
            }
        }
    }

    private synchronized void countFree(int change) {
        freeCount += change;
    }

    /** Returns null when this thread is to end. Either way it no longer counts as free. */
    private synchronized @Nullable Mailbox awaitDue() {
        long startNanos = System.nanoTime();
        while (due.isEmpty() && !closed && !isSurplus(startNanos)) {
            try {
                wait(freeCount > 1 ? SURPLUS_IDLE_MILLIS : 0);
            } catch (InterruptedException leftByListener) {
                // Only closing the store ends a courier.
            }
        }
        freeCount--;
        return due.poll();
    }

    private boolean isSurplus(long idleSinceNanos) {
        return freeCount > 1
                && TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - idleSinceNanos) >= SURPLUS_IDLE_MILLIS;
    }
}
