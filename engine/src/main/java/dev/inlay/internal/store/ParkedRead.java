package dev.inlay.internal.store;

import static dev.inlay.struct.RedisObject.TYPE_STREAM;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.inlay.api.StoreException;
import dev.inlay.api.StreamVisitor;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Waiter;
import dev.inlay.internal.keyspace.Waiters;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.operation.StreamOperations;
import dev.inlay.internal.text.PackedSlices;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.StreamEntryVisitor;
import dev.inlay.internal.type.StreamId;
import dev.inlay.internal.type.StreamValue;
import dev.inlay.memory.Slice;
import java.util.Objects;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * One typed read of a stream that may wait, reusable. A writer only wakes it: the caller's thread then reads for itself,
 * so that its visitor sees the store's own memory, and waits on if another consumer came first.
 */
final class ParkedRead extends Waiter {
    private final Gate gate;
    private final Database db;
    private final Parking parking = new Parking();
    private final PackedSlices copies = new PackedSlices();
    private final Slices words = new Slices();
    private final Slices keys = new Slices();
    private final StreamId after = new StreamId();
    private final Runnable withdraw = this::stopWaiting;

    private @Nullable Operations ops;
    private @Nullable String refusal;
    private boolean isForGroup;
    private volatile boolean worthRetrying;

    ParkedRead(Gate gate, Database db) {
        this.gate = gate;
        this.db = db;
    }

    /** With a consumer, the second buffer is its group; with none, it is the ID to read after. */
    long run(
            DirectBuffer key,
            DirectBuffer second,
            @Nullable DirectBuffer consumer,
            long count,
            StreamVisitor visitor,
            long timeoutMillis)
            throws InterruptedException {
        isForGroup = consumer != null;
        long startNanos = System.nanoTime();
        long leftNanos = Parking.nanosOf(timeoutMillis);
        for (boolean isFirst = true; ; isFirst = false) {
            Frame frame = isForGroup ? gate.enterToWrite() : gate.enterToRead();
            try {
                ops = frame.ops;
                if (isFirst) {
                    keep(frame, key, second, consumer);
                }
                long shownCount = read(count, frame.streams().entries(visitor));
                if (shownCount > 0 || leftNanos <= 0 || gate.isNested()) {
                    return gate.exit(frame, shownCount);
                }
                join(timeoutMillis == Waiters.FOR_EVER ? timeoutMillis : Math.max(1, NANOSECONDS.toMillis(leftNanos)));
                gate.exit(frame);
            } catch (Throwable e) {
                frame.failure = e;
                throw gate.abort(frame, e);
            }
            if (!sleep(leftNanos)) {
                return 0;
            }
            leftNanos = Parking.nanosOf(timeoutMillis) - (System.nanoTime() - startNanos);
        }
    }

    @Override
    protected boolean isReady(Slice key, long object) {
        StreamOperations streams = ops().streams;
        return isForGroup ? streams.hasNewsFor(db, key, words.get(1)) : streams.hasEntryAfter(db, key, after);
    }

    @Override
    protected void serve(Slice key) {
        retry();
    }

    @Override
    protected void timeOut() {
        parking.wake();
    }

    @Override
    protected void refuse(String errorText) {
        refusal = errorText;
        parking.wake();
    }

    /** The next attempt is refused by the gate. */
    @Override
    protected void storeClosed() {
        retry();
    }

    private void retry() {
        worthRetrying = true;
        parking.wake();
    }

    private void keep(Frame frame, DirectBuffer key, DirectBuffer second, @Nullable DirectBuffer consumer) {
        copies.clear().add(frame.key(key));
        if (consumer == null) {
            ops().streams.ids.ofRead(frame.field(second), ops().streams.peek(db, frame.key(key)), after);
        } else {
            copies.add(frame.field(second)).add(frame.copyOfValue(consumer));
        }
        keys.wrap(copies.get(0, copies.count(), words), 0, 1);
    }

    private long read(long count, StreamEntryVisitor visitor) {
        StreamOperations streams = ops().streams;
        if (isForGroup) {
            return streams.groupReads.readNew(db, words.get(0), words.get(1), words.get(2), count, true, visitor);
        }
        StreamValue stream = streams.read(db, words.get(0));
        return stream == null ? 0 : streams.showAfter(stream, after, count, visitor);
    }

    private void join(long waitMillis) {
        if (gate.isSingleThreaded() && waitMillis == Waiters.FOR_EVER) {
            throw new StoreException(Parking.ENDLESS_WAIT);
        }
        worthRetrying = false;
        refusal = null;
        parking.prepare();
        ops().keyspace.waiters().add(this, db, keys, TYPE_STREAM, waitMillis);
    }

    /** Returns whether to read again. */
    private boolean sleep(long timeoutNanos) throws InterruptedException {
        parking.sleep(timeoutNanos);
        gate.runUnlessClosed(withdraw);
        if (refusal != null) {
            throw new StoreException(refusal);
        }
        if (!worthRetrying && Thread.interrupted()) {
            throw new InterruptedException("interrupted while waiting for an entry");
        }
        return worthRetrying;
    }

    private void stopWaiting() {
        ops().keyspace.waiters().cancel(this);
    }

    private Operations ops() {
        return Objects.requireNonNull(ops);
    }
}
