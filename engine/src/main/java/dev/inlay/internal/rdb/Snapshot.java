package dev.inlay.internal.rdb;

import dev.inlay.internal.disk.Spool;
import dev.inlay.internal.disk.Worker;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.keyspace.WriteObserver;
import dev.inlay.internal.text.Crc64;
import dev.inlay.memory.Slice;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * One point-in-time RDB on its way to a {@link Destination}. The {@link SnapshotWalk} runs in slices under the store's
 * lock; the checksum and all I/O are on a thread of its own. Any number may be under way.
 *
 * <p>Its owner calls {@link #advance} until it {@link #isOver}, and then {@link #close}, all under the lock. The walk
 * rests while the destination is a little behind, and a writer waits only once it is far behind.
 */
public final class Snapshot implements WriteObserver {
    /** Called on the snapshot's thread only. It is always closed, and without a commit keeps nothing. */
    public interface Destination extends Closeable {
        void write(byte[] bytes, int lengthBytes) throws IOException;

        void commit() throws IOException;
    }

    private static final long MAX_LEAD_BYTES = 4 << 20;
    private static final int CHUNK_BYTES = 128 * 1024;
    private static final long IDLE_NAP_NANOS = 500_000;

    /** Writers take a slice themselves if the owner takes none for this long, so that they cannot outrun the walk. */
    private static final int WRITES_PER_SLICE = 256;

    private final Keyspace keyspace;
    private final Destination destination;
    private final boolean checksums;
    private final long changeCount;
    private final Spool spool = new Spool();
    private final Worker worker = new Worker("inlay-snapshot", this::drain);
    private final Slice part = new Slice();
    private final SnapshotWalk walk;
    private int writesSinceSlice;
    private boolean walking = true;
    private boolean closed;
    private volatile boolean walked;
    private volatile boolean over;
    private volatile boolean committed;
    private volatile @Nullable Throwable failure;

    private Snapshot(Keyspace keyspace, Destination destination, Map<String, String> aux) {
        this.keyspace = keyspace;
        this.destination = destination;
        this.checksums = keyspace.heap().settings().rdbChecksum;
        this.changeCount = keyspace.writePath().changeCount();
        this.walk = new SnapshotWalk(keyspace, this::enqueue, aux);
    }

    /** No operation may be under way, nor a transaction half done. */
    public static Snapshot start(Keyspace keyspace, Destination destination, Map<String, String> aux) {
        Snapshot snapshot = new Snapshot(keyspace, destination, aux);
        keyspace.writePath().attach(snapshot);
        snapshot.worker.start();
        return snapshot;
    }

    /** The store's count of changes at the moment that this holds. */
    public long changeCount() {
        return changeCount;
    }

    public long writtenBytes() {
        return spool.consumedOffset();
    }

    /** Whether writers are adding old values faster than the destination takes them. From any thread. */
    public boolean isPilingUp() {
        return spool.backlogBytes() > 2 * MAX_LEAD_BYTES;
    }

    /** Takes one slice. Returns false if there was none to take, or no room for it. */
    public boolean advance() {
        if (!isWalking() || spool.backlogBytes() > MAX_LEAD_BYTES) {
            return false;
        }
        slice();
        return true;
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
            spool.close();
        }
        return committed ? null : failure;
    }

    @Override
    public void beforeWrite(Database db, Slice key, long entry) {
        writesSinceSlice++;
        try {
            if (isWalking()) {
                walk.beforeWrite(db, key, entry);
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            fail(e);
        }
    }

    @Override
    public void beforeFlush(Database db) {
        walk.beforeFlush(db);
    }

    @Override
    public void afterSwap(Database one, Database other) {
        walk.afterSwap(one, other);
    }

    @Override
    public void afterCall() {
        if (writesSinceSlice >= WRITES_PER_SLICE) {
            advance();
        }
        // Flushed keys still count as used memory, and would have new ones refused or evicted.
        while (isWalking() && walk.holdsDicts() && keyspace.isOverLimit(0)) {
            slice();
        }
    }

    private boolean isWalking() {
        if (failure != null) {
            stopWalking();
        }
        return walking;
    }

    private void slice() {
        writesSinceSlice = 0;
        try {
            if (!walk.slice()) {
                stopWalking();
                walked = true;
                worker.wake();
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            fail(e);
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

    private void enqueue(Slice bytes) {
        for (int doneBytes = 0; doneBytes < bytes.length() && failure == null; ) {
            if (spool.isFull()) {
                Worker.pause();
                continue;
            }
            spool.append(part.wrap(bytes, doneBytes, Math.min(CHUNK_BYTES, bytes.length() - doneBytes)));
            spool.publish();
            doneBytes += part.length();
        }
    }

    private void drain() {
        try (destination) {
            long crc = copyAll();
            if (failure == null) {
                ByteBuffer checksum = ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
                destination.write(checksum.putLong(crc).array(), Long.BYTES);
                destination.commit();
                committed = true;
            }
        } catch (IOException | RuntimeException | Error e) {
            fail(e);
        } finally {
            over = true;
        }
    }

    /** Returns the checksum, or 0, which stands for none. */
    private long copyAll() throws IOException {
        byte[] chunk = new byte[CHUNK_BYTES];
        long crc = 0;
        while (failure == null && !(walked && spool.backlogBytes() == 0)) {
            long offset = spool.consumedOffset();
            long endOffset = spool.take();
            if (offset == endOffset) {
                LockSupport.parkNanos(IDLE_NAP_NANOS);
                continue;
            }
            int lengthBytes = spool.read(offset, endOffset, chunk);
            crc = checksums ? Crc64.update(crc, chunk, 0, lengthBytes) : 0;
            destination.write(chunk, lengthBytes);
            spool.consumeUpTo(offset + lengthBytes);
        }
        return crc;
    }
}
