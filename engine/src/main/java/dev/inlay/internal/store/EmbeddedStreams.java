package dev.inlay.internal.store;

import dev.inlay.api.BufferTooSmallException;
import dev.inlay.api.StreamVisitor;
import dev.inlay.api.Streams;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.operation.Claims;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.operation.StreamIds.Chosen;
import dev.inlay.internal.operation.StreamOperations;
import dev.inlay.internal.reader.KeyReads;
import dev.inlay.internal.reader.Query;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.ConsumerGroup;
import dev.inlay.internal.type.StreamEntryVisitor;
import dev.inlay.internal.type.StreamId;
import dev.inlay.internal.type.StreamValue;
import dev.inlay.memory.Slice;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.jspecify.annotations.Nullable;

final class EmbeddedStreams implements Streams {
    private final Gate gate;
    private final Database db;
    private final KeyReads reads;
    private final Deque<ParkedRead> spareReads = new ArrayDeque<>(1);

    EmbeddedStreams(Gate gate, Database db, KeyReads reads) {
        this.gate = gate;
        this.db = db;
        this.reads = reads;
    }

    @Override
    public int xadd(DirectBuffer key, DirectBuffer field, DirectBuffer value, MutableDirectBuffer out) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, add(frame, frame.key(key), Chosen.NOTHING, frame.values(field, value), out));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int xadd(DirectBuffer key, DirectBuffer id, DirectBuffer[] fieldsAndValues, MutableDirectBuffer out) {
        if (fieldsAndValues.length % 2 != 0) {
            throw Errors.wrongArgumentCount("xadd");
        }
        Frame frame = gate.enterToGrow();
        try {
            Chosen chosen = frame.ops.streams.ids.ofNewEntry(frame.field(id), frame.streams().id);
            return gate.exit(frame, add(frame, frame.key(key), chosen, frame.pairs(fieldsAndValues), out));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long xlen(DirectBuffer key) {
        long answer = reads.read(Query.XLEN, key);
        if (answer != KeyReads.DECLINED) {
            return answer;
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.streams.length(db, frame.key(key)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long xrange(DirectBuffer key, DirectBuffer start, DirectBuffer end, long count, StreamVisitor visitor) {
        return range(key, start, end, false, positive(count), visitor);
    }

    @Override
    public long xrevrange(DirectBuffer key, DirectBuffer end, DirectBuffer start, long count, StreamVisitor visitor) {
        return range(key, start, end, true, positive(count), visitor);
    }

    @Override
    public boolean xdel(DirectBuffer key, DirectBuffer id) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.streams.delete(db, frame.key(key), frame.values(id)) > 0);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long xtrim(DirectBuffer key, long maxLength) {
        if (maxLength < 0) {
            throw Errors.of(StreamOperations.NEGATIVE_LENGTH);
        }
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(
                    frame,
                    frame.ops.streams.trim(
                            db, frame.key(key), frame.streams().trim.reset().toLength(maxLength)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long xtrimBefore(DirectBuffer key, DirectBuffer minId) {
        Frame frame = gate.enterToWrite();
        try {
            StreamId id = frame.ops.streams.ids.exact(frame.field(minId), frame.streams().id);
            return gate.exit(
                    frame,
                    frame.ops.streams.trim(
                            db, frame.key(key), frame.streams().trim.reset().below(id)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long xread(DirectBuffer key, DirectBuffer afterId, long count, StreamVisitor visitor) {
        positive(count);
        Frame frame = gate.enterToRead();
        try {
            StreamOperations streams = frame.ops.streams;
            StreamEntryVisitor entries = frame.streams().entries(visitor);
            StreamValue stream = streams.read(db, frame.key(key));
            StreamId after = streams.ids.ofRead(frame.field(afterId), stream, frame.streams().id);
            return gate.exit(frame, stream == null ? 0 : streams.showAfter(stream, after, count, entries));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long xread(DirectBuffer key, DirectBuffer afterId, long count, StreamVisitor visitor, long timeoutMillis)
            throws InterruptedException {
        return await(key, afterId, null, count, visitor, timeoutMillis);
    }

    @Override
    public boolean xgroupCreate(DirectBuffer key, DirectBuffer group, DirectBuffer afterId) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(
                    frame,
                    frame.ops.streams.groups.create(
                            db, frame.key(key), frame.field(group), frame.value(afterId), ConsumerGroup.UNKNOWN, true));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean xgroupDestroy(DirectBuffer key, DirectBuffer group) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.streams.groups.destroy(db, frame.key(key), frame.field(group)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long xreadgroup(
            DirectBuffer key, DirectBuffer group, DirectBuffer consumer, long count, StreamVisitor visitor) {
        Frame frame = gate.enterToWrite();
        try {

            StreamEntryVisitor entries = frame.streams().entries(visitor);
            return gate.exit(
                    frame,
                    frame.ops.streams.groupReads.readNew(
                            db,
                            frame.key(key),
                            frame.otherKey(group),
                            frame.copyOfValue(consumer),
                            positive(count),
                            true,
                            entries));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long xreadgroup(
            DirectBuffer key,
            DirectBuffer group,
            DirectBuffer consumer,
            long count,
            StreamVisitor visitor,
            long timeoutMillis)
            throws InterruptedException {
        return await(key, group, Objects.requireNonNull(consumer, "consumer"), count, visitor, timeoutMillis);
    }

    @Override
    public long xreadgroupPending(
            DirectBuffer key,
            DirectBuffer group,
            DirectBuffer consumer,
            DirectBuffer afterId,
            long count,
            StreamVisitor visitor) {
        Frame frame = gate.enterToWrite();
        try {

            StreamId after = frame.ops.streams.ids.exact(frame.field(afterId), frame.streams().id);
            StreamEntryVisitor entries = frame.streams().entries(visitor);
            return gate.exit(
                    frame,
                    frame.ops.streams.groupReads.readPending(
                            db,
                            frame.key(key),
                            frame.otherKey(group),
                            frame.copyOfValue(consumer),
                            after,
                            positive(count),
                            entries));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean xack(DirectBuffer key, DirectBuffer group, DirectBuffer id) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(
                    frame,
                    frame.ops.streams.groups.acknowledge(db, frame.key(key), frame.field(group), frame.values(id)) > 0);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long xpending(DirectBuffer key, DirectBuffer group) {
        Frame frame = gate.enterToRead();
        try {
            ConsumerGroup found = frame.ops.streams.groups.read(db, frame.key(key), frame.field(group));
            return gate.exit(frame, found.pending().size());
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int xautoclaim(
            DirectBuffer key,
            DirectBuffer group,
            DirectBuffer consumer,
            long minIdleMillis,
            DirectBuffer start,
            long count,
            StreamVisitor visitor,
            MutableDirectBuffer out) {
        long maxCount = Math.min(positive(count), Claims.MAX_AUTO_COUNT);
        Frame frame = gate.enterToWrite();
        try {

            StreamId from = frame.ops.streams.ids.start(frame.field(start), frame.streams().id);
            Claims claims = frame.ops.streams.claims.begin(
                    db, frame.key(key), frame.otherKey(group), frame.copyOfValue(consumer), minIdleMillis);
            Slice next = fitting(claims.select(from, maxCount).text(), out);
            claims.claimSelected(db, frame.streams().entries(visitor));
            return gate.exit(frame, Frame.copy(next, out));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    /** Fills {@code out} last, since it may be one of the inputs. */
    private int add(Frame frame, Slice key, Chosen chosen, Slices fieldsAndValues, MutableDirectBuffer out) {
        StreamId id = frame.streams().id;
        long object = frame.ops.streams.prepareToAdd(db, key, chosen, id);
        if (!out.isExpandable() && out.capacity() < StreamId.MAX_TEXT_BYTES) {
            fitting(id.text(), out);
        }
        frame.ops.streams.add(
                db, key, object, id, fieldsAndValues, frame.streams().trim.reset());
        return Frame.copy(id.text(), out);
    }

    private long range(
            DirectBuffer key,
            DirectBuffer start,
            DirectBuffer end,
            boolean reverse,
            long count,
            StreamVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            StreamId low = frame.ops.streams.ids.start(frame.field(start), frame.streams().id);
            StreamId high = frame.ops.streams.ids.end(frame.value(end), frame.streams().otherId);
            StreamEntryVisitor entries = frame.streams().entries(visitor);
            StreamValue stream = frame.ops.streams.read(db, frame.key(key));
            return gate.exit(
                    frame,
                    stream == null ? 0 : StreamOperations.show(stream.range(low, high, reverse), count, entries));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    private long await(
            DirectBuffer key,
            DirectBuffer second,
            @Nullable DirectBuffer consumer,
            long count,
            StreamVisitor visitor,
            long timeoutMillis)
            throws InterruptedException {
        BlockingPops.requireTimeout(timeoutMillis);
        ParkedRead read = borrow();
        try {
            return read.run(key, second, consumer, positive(count), visitor, timeoutMillis);
        } finally {
            giveBack(read);
        }
    }

    private synchronized ParkedRead borrow() {
        return spareReads.isEmpty() ? new ParkedRead(gate, db) : spareReads.pop();
    }

    private synchronized void giveBack(ParkedRead read) {
        spareReads.push(read);
    }

    private static Slice fitting(Slice id, MutableDirectBuffer out) {
        if (!out.isExpandable() && id.length() > out.capacity()) {
            throw new BufferTooSmallException(id.length(), out.capacity());
        }
        return id;
    }

    private static long positive(long count) {
        if (count < 1) {
            throw Errors.of(Claims.BAD_AUTO_COUNT);
        }
        return count;
    }
}
