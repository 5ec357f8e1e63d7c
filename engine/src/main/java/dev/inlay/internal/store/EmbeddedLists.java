package dev.inlay.internal.store;

import dev.inlay.api.End;
import dev.inlay.api.Lists;
import dev.inlay.api.ValueVisitor;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.operation.ListOperations;
import dev.inlay.internal.reader.KeyReads;
import dev.inlay.internal.reader.Query;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.memory.Slice;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;

final class EmbeddedLists implements Lists {
    private final Gate gate;
    private final Database db;
    private final KeyReads reads;
    private final BlockingPops blocking;
    private final Match match = new Match();

    EmbeddedLists(Gate gate, Database db, KeyReads reads) {
        this.gate = gate;
        this.db = db;
        this.reads = reads;
        this.blocking = new BlockingPops(gate, db);
    }

    @Override
    public long lpush(DirectBuffer key, DirectBuffer element) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.lists.push(db, frame.key(key), End.LEFT, frame.elements(element), false));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long rpush(DirectBuffer key, DirectBuffer element) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(
                    frame, frame.ops.lists.push(db, frame.key(key), End.RIGHT, frame.elements(element), false));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int lmpop(DirectBuffer[] keys, End end, long count, ValueVisitor visitor) {
        Frame frame = gate.enterToWrite();
        try {
            Objects.requireNonNull(end, "end");
            if (count < 1) {
                throw Errors.of(ListOperations.COUNT_BELOW_ONE);
            }
            int place = frame.ops.lists.firstPresent(db, frame.keys(keys));
            if (place >= 0) {
                frame.ops.lists.pop(db, frame.key(keys[place]), end, count, frame.visitors.values(visitor));
            }
            return gate.exit(frame, place);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int lmove(DirectBuffer source, DirectBuffer destination, End from, End to, MutableDirectBuffer out) {
        Frame frame = gate.enterToGrow();
        try {
            Objects.requireNonNull(from, "from");
            Objects.requireNonNull(to, "to");
            Frame.Output output = frame.into(out);
            frame.ops.lists.move(db, frame.key(source), frame.otherKey(destination), from, to, output);
            return gate.exit(frame, output.length());
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int blpop(DirectBuffer key, MutableDirectBuffer out, long timeoutMillis) throws InterruptedException {
        return popOrWait(key, End.LEFT, out, timeoutMillis);
    }

    @Override
    public int brpop(DirectBuffer key, MutableDirectBuffer out, long timeoutMillis) throws InterruptedException {
        return popOrWait(key, End.RIGHT, out, timeoutMillis);
    }

    @Override
    public int blmpop(DirectBuffer[] keys, End end, long count, ValueVisitor visitor, long timeoutMillis)
            throws InterruptedException {
        return blocking.popElements(keys, end, count, visitor, timeoutMillis);
    }

    @Override
    public int blmove(
            DirectBuffer source,
            DirectBuffer destination,
            End from,
            End to,
            MutableDirectBuffer out,
            long timeoutMillis)
            throws InterruptedException {
        return blocking.move(source, destination, from, to, out, timeoutMillis);
    }

    @Override
    public long llen(DirectBuffer key) {
        long answer = reads.read(Query.LLEN, key);
        if (answer != KeyReads.DECLINED) {
            return answer;
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.lists.length(db, frame.key(key)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int lindex(DirectBuffer key, long index, MutableDirectBuffer out) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, Frame.copy(frame.ops.lists.index(db, frame.key(key), index), out));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long lrange(DirectBuffer key, long start, long stop, ValueVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(
                    frame, frame.ops.lists.range(db, frame.key(key), start, stop, frame.visitors.values(visitor)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long lpos(DirectBuffer key, DirectBuffer element) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(
                    frame,
                    frame.ops.lists.positions(db, frame.key(key), frame.value(element), 1, 1, 0, match) == 0
                            ? -1
                            : match.index);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long lpos(
            DirectBuffer key, DirectBuffer element, long rank, long count, long maxLength, LongConsumer indexes) {
        Frame frame = gate.enterToRead();
        try {
            Slice wanted = frame.otherKey(element);
            return gate.exit(
                    frame,
                    frame.ops.lists.positions(
                            db, frame.key(key), wanted, rank, count, maxLength, frame.visitors.integers(indexes)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void lset(DirectBuffer key, long index, DirectBuffer element) {
        Frame frame = gate.enterToGrow();
        try {
            frame.ops.lists.set(db, frame.key(key), index, frame.value(element));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long linsert(DirectBuffer key, End side, DirectBuffer pivot, DirectBuffer element) {
        Frame frame = gate.enterToGrow();
        try {
            Objects.requireNonNull(side, "side");
            return gate.exit(
                    frame, frame.ops.lists.insert(db, frame.key(key), side, frame.field(pivot), frame.value(element)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long lrem(DirectBuffer key, long count, DirectBuffer element) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.lists.remove(db, frame.key(key), count, frame.value(element)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void ltrim(DirectBuffer key, long start, long stop) {
        Frame frame = gate.enterToWrite();
        try {
            frame.ops.lists.trim(db, frame.key(key), start, stop);
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long lpush(DirectBuffer key, DirectBuffer... elements) {
        return push(key, End.LEFT, elements, false);
    }

    @Override
    public long lpushx(DirectBuffer key, DirectBuffer... elements) {
        return push(key, End.LEFT, elements, true);
    }

    @Override
    public int lpop(DirectBuffer key, MutableDirectBuffer out) {
        return pop(key, End.LEFT, out);
    }

    @Override
    public long lpop(DirectBuffer key, long count, ValueVisitor visitor) {
        return pop(key, End.LEFT, count, visitor);
    }

    @Override
    public long rpush(DirectBuffer key, DirectBuffer... elements) {
        return push(key, End.RIGHT, elements, false);
    }

    @Override
    public long rpushx(DirectBuffer key, DirectBuffer... elements) {
        return push(key, End.RIGHT, elements, true);
    }

    @Override
    public int rpop(DirectBuffer key, MutableDirectBuffer out) {
        return pop(key, End.RIGHT, out);
    }

    @Override
    public long rpop(DirectBuffer key, long count, ValueVisitor visitor) {
        return pop(key, End.RIGHT, count, visitor);
    }

    private long push(DirectBuffer key, End end, DirectBuffer[] elements, boolean onlyIfPresent) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(
                    frame, frame.ops.lists.push(db, frame.key(key), end, frame.elements(elements), onlyIfPresent));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    /** An element that is there already costs no more than a plain pop. */
    private int popOrWait(DirectBuffer key, End end, MutableDirectBuffer out, long timeoutMillis)
            throws InterruptedException {
        BlockingPops.requireTimeout(timeoutMillis);
        int length = pop(key, end, out);
        return length >= 0 ? length : blocking.popElement(key, end, out, timeoutMillis);
    }

    private int pop(DirectBuffer key, End end, MutableDirectBuffer out) {
        Frame frame = gate.enterToWrite();
        try {
            Frame.Output output = frame.into(out);
            frame.ops.lists.pop(db, frame.key(key), end, 1, output);
            return gate.exit(frame, output.length());
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    private long pop(DirectBuffer key, End end, long count, ValueVisitor visitor) {
        Frame frame = gate.enterToWrite();
        try {
            SliceVisitor lender = frame.visitors.values(visitor);
            return gate.exit(frame, Math.max(0, frame.ops.lists.pop(db, frame.key(key), end, count, lender)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    private static final class Match implements LongConsumer {
        private long index;

        @Override
        public void accept(long found) {
            index = found;
        }
    }
}
