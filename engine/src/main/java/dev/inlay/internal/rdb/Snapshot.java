package dev.inlay.internal.rdb;

import dev.inlay.internal.disk.Worker;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.keyspace.WriteObserver;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One point-in-time RDB on its way to a {@link Destination}. The {@link SnapshotWalk} runs in slices under the store's
 * lock, and only copies; encoding, compression, the checksum and all I/O are on a thread of its own. Any number may be under way.
 *
 * <p>Its owner calls {@link #advance} until it {@link #isOver}, and then {@link #close}, all under the lock. The walk
 * rests while the destination is behind, and a writer does not wait for it.
 *
 * <p>It fails alone: refused memory or a refused thread ends it, and the write that was feeding it goes on. Once the
 * journal is abandoned it reads no more of the data, and so fails unless its walk had ended.
 */
public final class Snapshot implements WriteObserver {
    /** Called on one thread, as a rule the snapshot's. It is always closed, and without a commit keeps nothing. */
    public interface Destination extends Closeable {
        void write(byte[] bytes, int lengthBytes) throws IOException;

        void commit() throws IOException;
    }

    @FunctionalInterface
    private interface Writing {
        void run() throws IOException;
    }

    private static final String STOPPED = "the store has stopped, and its data may hold half a call";
    private static final long MAX_LEAD_BYTES = 4 << 20;

    /** Writers take a slice themselves if the owner takes none for this long, so that they cannot outrun the walk. */
    private static final int DEBT_PER_SLICE = 1024;

    /** A new key leaves the snapshot nothing to keep, so it owes less. */
    private static final int DEBT_OF_NEW_KEY = 1;

    private static final int DEBT_OF_CHANGE = 4;

    private final Keyspace keyspace;
    private final Destination destination;
    private final boolean checksums;
    private final boolean compresses;
    private final long changeCount;
    private final DraftQueue queue = new DraftQueue(this::isWanted);
    private final Allocator keptParts = new Allocator();
    private final DestinationOutput output;
    private final Worker worker = new Worker("inlay-snapshot", this::drain);
    private final SnapshotWalk walk;
    private int debt;
    private boolean walking = true;
    private boolean startRefused;
    private boolean closed;
    private volatile boolean walked;
    private volatile boolean over;
    private volatile boolean committed;
    private volatile @Nullable Throwable failure;

    private Snapshot(Keyspace keyspace, Destination destination, Map<String, String> aux, PartSizes sizes) {
        this.keyspace = keyspace;
        this.destination = destination;
        this.checksums = keyspace.heap().settings().rdbChecksum;
        this.compresses = keyspace.heap().settings().rdbCompression;
        this.output = new DestinationOutput(destination, this::isWanted);
        this.changeCount = keyspace.writePath().changeCount();
        this.walk = new SnapshotWalk(keyspace, queue, keptParts, aux, sizes, this::fail);
    }

    /**
     * No operation may be under way, nor a transaction half done. One that cannot start is returned all the same, and
     * has {@linkplain #wasStartRefused failed}.
     */
    public static Snapshot start(Keyspace keyspace, Destination destination, Map<String, String> aux) {
        return start(keyspace, destination, aux, PartSizes.USUAL);
    }

    public static Snapshot start(Keyspace keyspace, Destination destination, Map<String, String> aux, PartSizes sizes) {
        Snapshot snapshot = new Snapshot(keyspace, destination, aux, sizes);
        Throwable refusal = snapshot.tryToStart();
        if (refusal != null) {
            snapshot.fail(refusal);
            snapshot.startRefused = true;
            snapshot.deliver(() -> {});
        }
        return snapshot;
    }

    /** As {@link #start} and {@link #complete}, but it does without memory or a thread that it is refused. */
    public static Snapshot writeNow(Keyspace keyspace, Destination destination, Map<String, String> aux) {
        Snapshot snapshot = new Snapshot(keyspace, destination, aux, PartSizes.USUAL);
        if (snapshot.tryToStart() != null) {
            snapshot.deliver(() -> snapshot.writeDirectly(aux));
        }
        snapshot.complete();
        return snapshot;
    }

    /** Whether it was over before {@link #start} returned it. */
    public boolean wasStartRefused() {
        return startRefused;
    }

    /** The store's count of changes at the moment that this holds. */
    public long changeCount() {
        return changeCount;
    }

    public long writtenBytes() {
        return output.writtenBytes();
    }

    /** Whether writers are adding old values faster than the destination takes them. From any thread. */
    public boolean isPilingUp() {
        return queue.backlogBytes() > 2 * MAX_LEAD_BYTES;
    }

    /** Takes one slice. Returns false if there was none to take, or no room for it. */
    public boolean advance() {
        if (!isWalking() || queue.backlogBytes() > MAX_LEAD_BYTES) {
            return false;
        }
        slice();
        return true;
    }

    /** Keeps the lock until it is over. It needs no more memory, since it can wait for the destination instead. */
    public void complete() {
        queue.waitForRoom();
        walk.expectNoWrites();
        try {
            while (!over) {
                if (!advance()) {
                    Worker.pause();
                }
            }
        } catch (Error e) {
            close();
            throw e;
        }
    }

    /** Whether it has been committed or has failed. */
    public boolean isOver() {
        return over;
    }

    /** Gives it up unless it is over, and frees it. Returns, each time, null if it was committed or else why not. */
    public @Nullable Throwable close() {
        if (!closed) {
            closed = true;
            fail(new IOException("the snapshot was cancelled"));
            stopWalking();
            worker.join();
            freeMemory();
        }
        return committed ? null : failure;
    }

    @Override
    public void beforeWrite(Database db, Slice key, long entry) {
        debt += entry == 0 ? DEBT_OF_NEW_KEY : DEBT_OF_CHANGE;
        try {
            if (entry != 0 && isWalking()) {
                walk.beforeWrite(db, key, entry);
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            fail(e);
        } catch (Error e) {
            // Half a key may be written. There may be no stack left for a call.
            failure = e;
            throw e;
        }
    }

    @Override
    public void beforeFlush(Database db) {
        if (isWalking()) {
            walk.beforeFlush(db);
        }
    }

    @Override
    public void afterSwap(Database one, Database other) {
        walk.afterSwap(one, other);
    }

    @Override
    public void afterCall() {
        if (debt >= DEBT_PER_SLICE) {
            advance();
        }
        while (isWalking() && walk.isInTheWay()) {
            if (queue.backlogBytes() > 4 * MAX_LEAD_BYTES) {
                Worker.pause();
            } else {
                slice();
            }
        }
    }

    /** Returns null, or else why not, with nothing attached or running. */
    private @Nullable Throwable tryToStart() {
        try {
            requireWhole();
            queue.reserve();
            keyspace.writePath().attach(this);
            worker.startOrFail();
            return null;
        } catch (IOException | Error e) {
            stopWalking();
            freeMemory();
            return e;
        }
    }

    private void requireWhole() throws IOException {
        if (keyspace.journal().isAbandoned()) {
            throw new IOException(STOPPED);
        }
    }

    private boolean isWalking() {
        if (walking && failure == null && keyspace.journal().isAbandoned()) {
            fail(new IOException(STOPPED));
        }
        if (failure != null) {
            stopWalking();
        }
        return walking;
    }

    private void slice() {
        debt = 0;
        try {
            if (!walk.slice()) {
                stopWalking();
                walked = true;
                worker.wake();
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            fail(e);
        } catch (Error e) {
            failure = e;
            throw e;
        }
    }

    private void stopWalking() {
        if (walking) {
            walking = false;
            keyspace.writePath().detach(this);
            walk.close();
        }
    }

    private synchronized void fail(Throwable cause) {
        if (failure == null) {
            failure = cause;
        }
    }

    private boolean isWanted() {
        return failure == null;
    }

    /** In one go under the store's lock, with no thread and no native memory. */
    private void writeDirectly(Map<String, String> aux) throws IOException {
        requireWhole();
        RdbWriter writer = new RdbWriter(keyspace, output).begin();
        aux.forEach(writer::aux);
        writer.allKeys().end();
        output.flush();
    }

    private void drain() {
        deliver(() -> {
            try (Allocator scratch = new Allocator()) {
                new DraftEncoder(scratch, compresses, output)
                        .encode(queue.readMain(() -> walked || !isWanted()), queue.readAside(), checksums);
            }
            if (walked) {
                // Here, since giving much back takes too long to do under the lock.
                freeMemory();
            }
            output.flush();
        });
    }

    private void freeMemory() {
        queue.close();
        keptParts.close();
    }

    /** Commits what is written unless anything has failed, and is then over. */
    private void deliver(Writing writing) {
        try (destination) {
            writing.run();
            if (failure == null) {
                destination.commit();
                committed = true;
            }
        } catch (UncheckedIOException e) {
            fail(Objects.requireNonNull(e.getCause()));
        } catch (IOException | RuntimeException | Error e) {
            fail(e);
        } finally {
            over = true;
        }
    }
}
