package dev.inlay.internal.rdb;

import dev.inlay.internal.disk.Worker;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.platform.Threads;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;

/**
 * Puts one {@link KeyBatch} into the store on a second thread while the first parses the next: page faults and cache
 * misses take about as long as parsing does. The two never use the store at once, so long as the parser calls {@link
 * #awaitStore} before it does. A file that fills no batch starts no thread, and if the system refuses the
 * thread the first does all the work.
 */
final class KeyFeed {
    /** With more than one, neither thread waits each time that the other is a little slow. */
    private static final int MAX_HANDED_OVER = 4;

    private static final long IDLE_NAP_NANOS = TimeUnit.SECONDS.toNanos(1);

    private record Handed(KeyBatch batch, CompletableFuture<?> flushed) {}

    private final Keyspace keyspace;
    private final Allocator scratch;
    private final Worker worker = new Worker("inlay-load", this::keepFlushing);
    private final Queue<Runnable> flushes = new ConcurrentLinkedQueue<>();
    /** Oldest first. Each starts after the one before, and fails if that has. */
    private final Deque<Handed> handedOver = new ArrayDeque<>();

    private KeyBatch filling;
    private boolean hasWorker;
    private boolean workerWasRefused;
    private volatile boolean closing;

    KeyFeed(Keyspace keyspace, Allocator scratch) {
        this.keyspace = keyspace;
        this.scratch = scratch;
        this.filling = new KeyBatch(keyspace, scratch);
        // The call's time is read once and then stands still, so from here both threads may ask for it.
        keyspace.clock().nowMillis();
    }

    /** As {@link KeyBatch#add}. Afterwards the store may be in use. */
    void add(RdbKey key, long object, int type, Slice bytes) {
        filling.add(key, object, type, bytes);
        if (!filling.isFull()) {
            return;
        }
        // Observers count on running in the thread that holds the lock.
        if (keyspace.writePath().isObserved() || !startWorker()) {
            flush();
            return;
        }
        KeyBatch full = filling;
        CompletableFuture<?> before =
                handedOver.isEmpty() ? CompletableFuture.completedFuture(null) : handedOver.getLast().flushed;
        if (handedOver.size() < MAX_HANDED_OVER) {
            filling = new KeyBatch(keyspace, scratch);
        } else {
            await(handedOver.getFirst());
            filling = handedOver.removeFirst().batch;
        }
        handedOver.addLast(new Handed(full, before.thenRunAsync(full::flush, this::submit)));
    }

    /** Returns once the store is the caller's, until the next {@link #add}. Throws what the other thread threw. */
    void awaitStore() {
        if (!handedOver.isEmpty()) {
            await(handedOver.getLast());
        }
    }

    void flush() {
        awaitStore();
        filling.flush();
    }

    /** Ends the thread, and frees whatever was not flushed. */
    void close() {
        // Only a load that has failed already has any under way, and one failure is enough to report.
        handedOver.forEach(
                handed -> handed.flushed.exceptionally(failure -> null).join());
        closing = true;
        worker.join();
        handedOver.forEach(handed -> handed.batch.discard());
        filling.discard();
    }

    private static void await(Handed handed) {
        try {
            handed.flushed.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Returns whether it runs. */
    private boolean startWorker() {
        if (!hasWorker && !workerWasRefused) {
            try {
                worker.start();
                hasWorker = true;
            } catch (OutOfMemoryError e) {
                workerWasRefused = true;
            }
        }
        return hasWorker;
    }

    private void submit(Runnable flush) {
        flushes.add(flush);
        worker.wake();
    }

    /** A flush that throws only fails its future. */
    private void keepFlushing() {
        while (!closing) {
            Runnable flush = flushes.poll();
            if (flush == null) {
                Threads.nap(IDLE_NAP_NANOS);
            } else {
                flush.run();
            }
        }
    }
}
