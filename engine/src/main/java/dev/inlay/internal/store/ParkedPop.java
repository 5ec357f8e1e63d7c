package dev.inlay.internal.store;

import static dev.inlay.struct.RedisObject.TYPE_LIST;
import static dev.inlay.struct.RedisObject.TYPE_ZSET;

import dev.inlay.api.BufferTooSmallException;
import dev.inlay.api.End;
import dev.inlay.api.ScoreEnd;
import dev.inlay.api.ScoreVisitor;
import dev.inlay.api.StoreException;
import dev.inlay.api.ValueVisitor;
import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Waiter;
import dev.inlay.internal.keyspace.Waiters;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.operation.ListOperations;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.PackedSlices;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.memory.Slice;
import java.util.Objects;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.collections.LongArrayList;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * One typed blocking call, reusable. Whichever thread finds its key ready pops into this object's own arrays, so that
 * only the caller's thread ever touches the caller's buffer or visitor.
 */
final class ParkedPop extends Waiter implements SliceVisitor, SliceVisitor.Scored {
    static final int NO_KEY = -1;

    private final Gate gate;
    private final Database db;
    private final Parking parking = new Parking();
    private final PackedSlices keptKeys = new PackedSlices();
    private final PackedSlices elements = new PackedSlices();
    private final LongArrayList scoreBits = new LongArrayList();
    private final Slice scratch = new Slice();
    private final Slice destination = new Slice();
    private final Slices keys = new Slices();
    private final DirectBuffer view = new UnsafeBuffer();
    private final Runnable withdraw = this::stopWaiting;

    private @Nullable Operations ops;
    private End from = End.LEFT;
    private @Nullable End to;
    private @Nullable ScoreEnd scoreEnd;
    private long maxCount;
    private int roomBytes;

    private int keyIndex;
    private @Nullable RuntimeException failure;

    ParkedPop(Gate gate, Database db) {
        this.gate = gate;
        this.db = db;
    }

    /** Forgets the last call. */
    void clear() {
        keptKeys.release();
        elements.release();
        view.wrap(0, 0);
        Bridge.forget(scratch);
        scoreBits.clear();
        to = null;
        scoreEnd = null;
        roomBytes = Integer.MAX_VALUE;
        keyIndex = NO_KEY;
        failure = null;
    }

    ParkedPop key(DirectBuffer key) {
        keptKeys.add(scratch.wrap(key));
        return this;
    }

    ParkedPop keys(DirectBuffer[] many) {
        if (many.length == 0) {
            throw Errors.of("wrong number of arguments: at least one key is needed");
        }
        for (DirectBuffer key : many) {
            key(key);
        }
        return this;
    }

    ParkedPop fromList(End end, long count) {
        from = Objects.requireNonNull(end, "end");
        return upTo(count);
    }

    ParkedPop fromSortedSet(ScoreEnd end, long count) {
        scoreEnd = Objects.requireNonNull(end, "end");
        return upTo(count);
    }

    /** Comes after the source key. */
    ParkedPop toList(DirectBuffer key, End end) {
        to = Objects.requireNonNull(end, "to");
        return key(key);
    }

    /** An element that would not fit stays where it is. */
    ParkedPop fitting(MutableDirectBuffer out) {
        roomBytes = out.isExpandable() ? Integer.MAX_VALUE : out.capacity();
        return this;
    }

    /** Pops, waiting if it must and may. Returns the index of the key that it popped, or {@link #NO_KEY}. */
    int run(long timeoutMillis) throws InterruptedException {
        keptKeys.get(0, keptKeys.count() - (to == null ? 0 : 1), keys);
        boolean waited = false;
        try {
            waited = start(timeoutMillis);
            if (waited) {
                parking.sleep(Parking.nanosOf(timeoutMillis));
            }
        } finally {
            // Takes the lock even when served, so that the writer's call has ended, and is as durable as it will be.
            if (waited || isWaiting()) {
                gate.runUnlessClosed(withdraw);
            }
        }
        if (failure != null) {
            // It was made on the writer's thread, whose stack would mislead.
            failure.fillInStackTrace();
            throw failure;
        }
        if (waited && keyIndex == NO_KEY && Thread.interrupted()) {
            throw new InterruptedException("interrupted while waiting for an element");
        }
        return keyIndex;
    }

    /** Returns the length of the one element, or -1 for none. */
    int copyTo(MutableDirectBuffer out) {
        return Frame.copy(keyIndex == NO_KEY ? null : elements.get(0, scratch), out);
    }

    void showElements(ValueVisitor visitor) {
        for (int i = 0; i < elements.count(); i++) {
            visitor.visit(viewOf(i));
        }
    }

    void showMembers(ScoreVisitor visitor) {
        for (int i = 0; i < elements.count(); i++) {
            visitor.visit(viewOf(i), Double.longBitsToDouble(scoreBits.getLong(i)));
        }
    }

    @Override
    public void visit(Slice element) {
        if (element.length() > roomBytes) {
            throw new BufferTooSmallException(element.length(), roomBytes);
        }
        elements.add(element);
    }

    @Override
    public void visit(Slice member, double score) {
        visit(member);
        scoreBits.addLong(Double.doubleToRawLongBits(score));
    }

    @Override
    protected void serve(Slice key) {
        int index = 0;
        while (!keys.get(index).matches(key)) {
            index++;
        }
        try {
            pop(index);
        } catch (StoreException | BufferTooSmallException refusal) {
            failure = refusal;
        } catch (MemoryRefusedError e) {
            failure = gate.keyspace().failures().refuse(e);
        } catch (Error e) {
            failure = new StoreException("ERR the call that served this one failed: " + e, e);
            throw e;
        } finally {
            parking.wake();
        }
    }

    @Override
    protected void takeBack(String errorText) {
        failure = new StoreException(errorText);
    }

    @Override
    protected void timeOut() {
        parking.wake();
    }

    @Override
    protected void refuse(String errorText) {
        failure = new StoreException(errorText);
        parking.wake();
    }

    @Override
    protected void storeClosed() {
        failure = new IllegalStateException("the store is closed");
        parking.wake();
    }

    private ParkedPop upTo(long count) {
        if (count < 1) {
            throw Errors.of(ListOperations.COUNT_BELOW_ONE);
        }
        maxCount = count;
        return this;
    }

    /** Returns whether it has to wait. */
    private boolean start(long timeoutMillis) {
        Frame frame = to == null ? gate.enterToWrite() : gate.enterToGrow();
        try {
            ops = frame.ops;
            int type = scoreEnd == null ? TYPE_LIST : TYPE_ZSET;
            int index = db.firstPresent(keys, type);
            if (index >= 0) {
                pop(index);
            } else if (!gate.isNested()) {
                if (gate.isSingleThreaded() && timeoutMillis == Waiters.FOR_EVER) {
                    throw new StoreException(Parking.ENDLESS_WAIT);
                }
                parking.prepare();
                frame.ops.keyspace.waiters().add(this, db, keys, type, timeoutMillis);
            }
            return gate.exit(frame, isWaiting());
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    private void pop(int index) {
        Operations operations = ops();
        Slice key = keys.get(index);
        operations.keyspace.journal().expectOperation();
        db.expectInJournal(keptKeys.usedBytes());
        if (scoreEnd != null) {
            operations.sortedSets.ranges.pop(db, key, scoreEnd, maxCount, this);
        } else if (to != null) {
            operations.lists.move(db, key, keptKeys.get(1, destination), from, to, this);
        } else {
            operations.lists.pop(db, key, from, maxCount, this);
        }
        keyIndex = index;
    }

    private void stopWaiting() {
        ops().keyspace.waiters().cancel(this);
    }

    private Operations ops() {
        return Objects.requireNonNull(ops);
    }

    private DirectBuffer viewOf(int index) {
        elements.get(index, scratch).lendTo(view);
        return view;
    }
}
