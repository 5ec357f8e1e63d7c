package dev.inlay.internal.rdb;

import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.SortedSetValue;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import dev.inlay.struct.SkiplistNode;
import java.util.function.LongConsumer;

/**
 * A hash, set or sorted set, by the element. A file may have these in any order, so the old ones that are kept go on a
 * stack, which is written first; the walk skips each live element that is new, or that has been kept.
 *
 * <pre>
 * | next | score | first's length:u32 | second's length:u32 | field or member | a hash's value |
 * </pre>
 *
 * <p>A hash's or a set's cursor is that of a scan. A sorted set's is the next skiplist node, from the top down, so that
 * whoever loads it nearly always inserts at the head.
 */
final class OldElements implements OldForm {
    private static final int SCORE = Long.BYTES;
    private static final int FIRST_LENGTH = SCORE + Double.BYTES;
    private static final int SECOND_LENGTH = FIRST_LENGTH + Integer.BYTES;
    private static final int BYTES = SECOND_LENGTH + Integer.BYTES;

    private final Allocator allocator;
    private final AddressSet settled;
    private final DraftWriter out;
    private final Dict dict;
    private final SortedSetValue sortedSet;
    private final Slice first = new Slice();
    private final Slice second = new Slice();
    private final LongConsumer visit = this::visit;
    private double score;
    private long current;

    OldElements(Heap heap, Allocator allocator, AddressSet settled, DraftWriter out) {
        this.allocator = allocator;
        this.settled = settled;
        this.out = out;
        this.dict = new Dict(heap.dictType());
        this.sortedSet = new SortedSetValue(heap);
    }

    @Override
    public void track(long value) {
        if (typeOf(value) == RedisObject.TYPE_ZSET) {
            long size = sortedSet.length(OwedValue.object(value));
            OwedValue.leftCount(value, size);
            OwedValue.cursor(value, SortedSetValue.nodeOf(sortedSet.handleAt(size - 1)));
        } else {
            OwedValue.leftCount(value, dict.wrap(OwedValue.contents(value)).size());
        }
    }

    void keep(long value, long entry, long hash) {
        boolean isSorted = typeOf(value) == RedisObject.TYPE_ZSET;
        long cursor = OwedValue.cursor(value);
        boolean isPassed = isSorted
                ? cursor == 0 || isAbove(SortedSetValue.nodeOf(entry), cursor)
                : Long.compareUnsigned(Long.reverse(hash), Long.reverse(cursor)) < 0;
        if (!isPassed && !settled.contains(entry)) {
            settled.add(entry);
            readLive(value, entry);
            push(value);
        }
        if (isSorted && cursor == SortedSetValue.nodeOf(entry)) {
            OwedValue.cursor(value, SkiplistNode.backward(cursor));
        }
    }

    @Override
    public void begin(long value) {
        current = value;
        out.putLength(OwedValue.leftCount(value));
    }

    @Override
    public boolean writePart(long value) {
        long kept = OwedValue.kept(value);
        long cursor = OwedValue.cursor(value);
        if (kept != 0) {
            OwedValue.kept(value, Memory.getLong(kept));
            score = Memory.getDouble(kept + SCORE);
            first.wrap(kept + BYTES, Memory.getInt(kept + FIRST_LENGTH));
            second.wrap(kept + BYTES + first.length(), Memory.getInt(kept + SECOND_LENGTH));
            put();
            allocator.free(kept);
        } else if (typeOf(value) == RedisObject.TYPE_ZSET) {
            visit(SortedSetValue.entryOf(cursor));
            OwedValue.cursor(value, SkiplistNode.backward(cursor));
        } else {
            OwedValue.cursor(value, dict.wrap(OwedValue.contents(value)).scan(cursor, visit));
        }
        boolean more = OwedValue.leftCount(value) > 0;
        if (more && kept == 0 && OwedValue.cursor(value) == 0) {
            throw new IllegalStateException("a collection has lost an element that the snapshot needs");
        }
        return more;
    }

    private void visit(long entry) {
        if (!settled.contains(entry)) {
            readLive(current, entry);
            put();
        }
    }

    private void readLive(long value, long entry) {
        Sds.read(DictEntry.key(entry), first);
        if (typeOf(value) == RedisObject.TYPE_HASH) {
            Sds.read(DictEntry.value(entry), second);
        } else {
            second.wrap(first, 0, 0);
            score = typeOf(value) == RedisObject.TYPE_ZSET ? SkiplistNode.score(SortedSetValue.nodeOf(entry)) : 0;
        }
    }

    private void push(long value) {
        long kept = allocator.allocate((long) BYTES + first.length() + second.length());
        Memory.putLong(kept, OwedValue.kept(value));
        Memory.putDouble(kept + SCORE, score);
        Memory.putInt(kept + FIRST_LENGTH, first.length());
        Memory.putInt(kept + SECOND_LENGTH, second.length());
        first.copyTo(kept + BYTES);
        second.copyTo(kept + BYTES + first.length());
        OwedValue.kept(value, kept);
    }

    private void put() {
        if (typeOf(current) == RedisObject.TYPE_ZSET) {
            out.putScored(first, score);
        } else {
            out.putString(first);
        }
        if (typeOf(current) == RedisObject.TYPE_HASH) {
            out.putString(second);
        }
        OwedValue.countDown(current, 1);
    }

    private boolean isAbove(long node, long other) {
        if (SkiplistNode.score(node) != SkiplistNode.score(other)) {
            return SkiplistNode.score(node) > SkiplistNode.score(other);
        }
        return Sds.read(SkiplistNode.ele(node), first).compareTo(Sds.read(SkiplistNode.ele(other), second)) > 0;
    }

    private static int typeOf(long value) {
        return RedisObject.type(OwedValue.object(value));
    }
}
