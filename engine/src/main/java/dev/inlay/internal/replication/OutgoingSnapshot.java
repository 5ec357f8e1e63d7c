package dev.inlay.internal.replication;

import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.net.ByteQueue;
import dev.inlay.internal.platform.Threads;
import dev.inlay.internal.rdb.Snapshot;
import dev.inlay.memory.Slice;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot on its way to one replica, in either frame of an {@link IncomingSnapshot}. The snapshot's thread queues
 * it off-heap, and the server takes it from there under the store's lock.
 *
 * <p>A slow replica slows the walk, but must never hold up a writer. So once the old values that writers add begin to
 * pile up, they are queued regardless, and count against the replica's output limit. A replica that needs the length
 * first gets nothing until all is queued.
 */
final class OutgoingSnapshot implements Snapshot.Destination {
    private static final long LEAD_BYTES = 4 << 20;
    private static final long NAP_NANOS = 1_000_000;

    /** Null for the frame that has a length. */
    private final @Nullable String mark;

    private final Backlog queue = new Backlog(0);
    private final Slice chunk = new Slice();
    private volatile @Nullable Snapshot snapshot;
    private volatile boolean discarded;
    private long sentOffset;
    private boolean begun;
    private boolean whole;

    OutgoingSnapshot(boolean marked) {
        this.mark = marked ? History.randomId() : null;
    }

    void start(Keyspace keyspace, Map<String, String> aux) {
        snapshot = Snapshot.start(keyspace, this, aux);
    }

    /** Takes a slice, if there is room for one. */
    boolean advance() {
        Snapshot current = snapshot;
        return current != null && current.advance();
    }

    /** Why it will never be whole; null if it may. */
    @Nullable
    Throwable failure() {
        Snapshot current = snapshot;
        return current != null && current.isOver() ? current.close() : null;
    }

    /** Whether any of the frame has gone out, after which no newline may. */
    synchronized boolean hasBegun() {
        return begun;
    }

    /** Whether it waits for the replica, rather than the other way round. */
    synchronized boolean hasOutput() {
        return mark == null ? whole : whole || queuedBytes() > 0;
    }

    /** What is queued only because the replica is slow. */
    synchronized long excessBytes() {
        return mark == null ? 0 : Math.max(0, queuedBytes() - 2 * LEAD_BYTES);
    }

    /** Moves about this many bytes. Returns whether that was the last of the frame. */
    synchronized boolean fill(ByteQueue out, int wantedBytes) {
        if (!hasOutput()) {
            return false;
        }
        if (!begun) {
            begun = true;
            out.put(Slice.of((mark == null ? "$" + queue.endOffset() : IncomingSnapshot.MARK_PREFIX + mark) + "\r\n"));
        }
        sentOffset = queue.copyTo(out, sentOffset, wantedBytes);
        queue.trim(sentOffset);
        boolean isLast = whole && queuedBytes() == 0;
        if (isLast && mark != null) {
            out.put(Slice.of(mark));
        }
        return isLast;
    }

    void discard() {
        discarded = true;
        Snapshot current = snapshot;
        if (current != null) {
            current.close();
        }
        queue.close();
    }

    @Override
    public void write(byte[] bytes, int lengthBytes) {
        while (mayRest()) {
            Threads.nap(NAP_NANOS);
        }
        synchronized (this) {
            queue.append(chunk.wrap(bytes, 0, lengthBytes));
        }
    }

    @Override
    public synchronized void commit() {
        whole = true;
    }

    @Override
    public void close() {}

    private synchronized boolean mayRest() {
        Snapshot current = snapshot;
        return mark != null && queuedBytes() > LEAD_BYTES && !discarded && current != null && !current.isPilingUp();
    }

    private long queuedBytes() {
        return queue.endOffset() - sentOffset;
    }
}
