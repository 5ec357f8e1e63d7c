package dev.inlay.internal.type;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;
import static dev.inlay.struct.RedisObject.ENCODING_EMBSTR;
import static dev.inlay.struct.RedisObject.ENCODING_HASHTABLE;
import static dev.inlay.struct.RedisObject.ENCODING_INT;
import static dev.inlay.struct.RedisObject.ENCODING_LINKEDLIST;
import static dev.inlay.struct.RedisObject.ENCODING_QUICKLIST;
import static dev.inlay.struct.RedisObject.ENCODING_RAW;
import static dev.inlay.struct.RedisObject.ENCODING_SKIPLIST;
import static dev.inlay.struct.RedisObject.ENCODING_STREAM;

import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.layout.Struct;
import dev.inlay.internal.platform.Compaction;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.table.Chains;
import dev.inlay.internal.table.RehashBacklog;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import dev.inlay.struct.Skiplist;
import java.util.function.LongConsumer;

/** Moves a value's blocks out of the segments that a {@link Compaction} is draining, and mends the pointers to them. */
public final class Relocator {
    private static final int PTR = REDIS_5_0.struct("redisObject").offsetOf("ptr");
    private static final Struct DICTHT = REDIS_5_0.struct("dictht");
    private static final int FIRST_TABLE = REDIS_5_0.struct("dict").offsetOf("ht") + DICTHT.offsetOf("table");
    private static final int ZSET_DICT = REDIS_5_0.struct("zset").offsetOf("dict");
    private static final int ZSET_ZSL = REDIS_5_0.struct("zset").offsetOf("zsl");
    private static final int ZSL_HEADER = REDIS_5_0.struct("zskiplist").offsetOf("header");
    private static final Chain QUICKLIST = Chain.of("quicklist", "quicklistNode", "zl");
    private static final Chain LINKED_LIST = Chain.of("list", "listNode", "value");

    /** Moving this much takes about as long as looking at one more block. */
    private static final int BYTES_PER_EFFORT = 512;

    private final Allocator allocator;
    private final Compaction compaction;
    private final RehashBacklog rehashBacklog;
    private final Dict dict;
    private final Skiplist skiplist;
    private final StreamRelocator streams;
    private final Slice name = new Slice();
    private final LongConsumer moveElement = this::moveElement;
    private final LongConsumer moveMember = this::moveMember;
    private long effort;

    public Relocator(Heap heap, Compaction compaction) {
        this.allocator = heap.allocator();
        this.compaction = compaction;
        this.rehashBacklog = heap.rehashBacklog();
        this.dict = new Dict(heap.dictType());
        this.skiplist = Bridge.newSkiplist(allocator, heap.random(), DictEntry.BYTES);
        this.streams = new StreamRelocator(allocator, this::move);
    }

    /** A count that grows with the work done, by about one for each block looked at. */
    public long effort() {
        return effort;
    }

    /**
     * Takes one step through an object's contents, and returns the next cursor: start from 0, and stop at 0. A list's
     * cursor is a node, and is lost if the list changes; any other holds while the encoding does, and
     * a stream's until another stream is begun.
     */
    public long step(long object, long cursor) {
        int encoding = RedisObject.encoding(object);
        if (encoding == ENCODING_INT || encoding == ENCODING_EMBSTR) {
            return 0;
        }
        if (encoding == ENCODING_RAW) {
            long header = Sds.headerAddress(RedisObject.ptr(object));
            RedisObject.ptr(object, RedisObject.ptr(object) - header + move(header));
            return 0;
        }
        long contents = cursor == 0 ? moveAt(object + PTR) : RedisObject.ptr(object);
        return switch (encoding) {
            case ENCODING_HASHTABLE -> stepThroughDict(contents, cursor, moveElement);
            case ENCODING_SKIPLIST -> stepThroughSortedSet(contents, cursor);
            case ENCODING_QUICKLIST -> stepThroughList(QUICKLIST, contents, cursor, false);
            case ENCODING_LINKEDLIST -> stepThroughList(LINKED_LIST, contents, cursor, true);
            case ENCODING_STREAM -> streams.step(contents, cursor == 0) ? 1 : 0;
            default -> 0;
        };
    }

    /** Moves a dict's struct and its tables, and wraps the view where it is now. */
    public void moveDict(Dict view) {
        moveTables(view.wrap(move(view.address())).address());
    }

    /** The block's copy if it should move and can, with the old one left for the caller to free; or else 0. */
    public long copyIfDraining(long block) {
        effort++;
        if (!compaction.shouldMove(block)) {
            return 0;
        }
        effort += 1 + allocator.usableBytes(block) / BYTES_PER_EFFORT;
        try {
            return compaction.copy(block);
        } catch (MemoryRefusedError e) {
            return 0;
        }
    }

    /** Points the {@code key} and {@code v} of a copied entry at its own block, where they pointed into the old one. */
    public void rebaseEntry(long old, long copy) {
        long value = DictEntry.value(old);
        boolean inside = value > old && value < old + allocator.usableBytes(old);
        DictEntry.place(copy, DictEntry.key(old) - old + copy, inside ? value - old + copy : value);
    }

    private long stepThroughDict(long address, long cursor, LongConsumer moveEntry) {
        if (cursor == 0) {
            moveTables(address);
        }
        effort++;
        return dict.wrap(address).scan(cursor, moveEntry);
    }

    private long stepThroughSortedSet(long zset, long cursor) {
        if (cursor == 0) {
            moveAt(zset + ZSET_DICT);
            moveAt(moveAt(zset + ZSET_ZSL) + ZSL_HEADER);
        }
        skiplist.wrap(Memory.getLong(zset + ZSET_ZSL));
        return stepThroughDict(Memory.getLong(zset + ZSET_DICT), cursor, moveMember);
    }

    private long stepThroughList(Chain chain, long list, long cursor, boolean holdsObjects) {
        long old = cursor == 0 ? Memory.getLong(list + chain.head) : cursor;
        long node = move(old);
        long previous = Memory.getLong(node + chain.prev);
        long next = Memory.getLong(node + chain.next);
        if (node != old) {
            Memory.putLong(previous == 0 ? list + chain.head : previous + chain.next, node);
            Memory.putLong(next == 0 ? list + chain.tail : next + chain.prev, node);
        }
        if (holdsObjects) {
            moveStringAt(node + chain.payload);
        } else {
            moveAt(node + chain.payload);
        }
        return next;
    }

    private void moveStringAt(long pointer) {
        long old = Memory.getLong(pointer);
        if (!RedisObject.isShared(old)) {
            long object = moveAt(pointer);
            if (RedisObject.encoding(object) == ENCODING_EMBSTR) {
                RedisObject.ptr(object, RedisObject.ptr(object) - old + object);
            }
            step(object, 0);
        }
    }

    private void moveElement(long entry) {
        long copy = copyIfDraining(entry);
        if (copy != 0) {
            replaceEntry(entry, copy);
        }
    }

    private void moveMember(long entry) {
        long copy = copyIfDraining(entry);
        if (copy != 0) {
            // Finding the links to a node is a search of the list.
            effort += Long.SIZE - Long.numberOfLeadingZeros(skiplist.length());
            Bridge.replace(skiplist, entry + DictEntry.BYTES, copy + DictEntry.BYTES);
            replaceEntry(entry, copy);
        }
    }

    private void replaceEntry(long entry, long copy) {
        rebaseEntry(entry, copy);
        Chains.relink(dict.address(), entry, copy, dict.hash(Sds.read(DictEntry.key(copy), name)));
        allocator.free(entry);
    }

    private void moveTables(long dictAddress) {
        moveAt(dictAddress + FIRST_TABLE);
        moveAt(dictAddress + FIRST_TABLE + DICTHT.size());
    }

    /** Moves the block that this field points at, and returns where it is now. */
    private long moveAt(long pointer) {
        long old = Memory.getLong(pointer);
        long block = move(old);
        if (block != old) {
            Memory.putLong(pointer, block);
        }
        return block;
    }

    private long move(long block) {
        long copy = copyIfDraining(block);
        if (copy == 0) {
            return block;
        }
        rehashBacklog.moved(block, copy);
        allocator.free(block);
        return copy;
    }

    /** The offsets that a quicklist and a linked list have in common. */
    private record Chain(int head, int tail, int prev, int next, int payload) {
        static Chain of(String listStruct, String nodeStruct, String payloadField) {
            Struct list = REDIS_5_0.struct(listStruct);
            Struct node = REDIS_5_0.struct(nodeStruct);
            return new Chain(
                    list.offsetOf("head"),
                    list.offsetOf("tail"),
                    node.offsetOf("prev"),
                    node.offsetOf("next"),
                    node.offsetOf(payloadField));
        }
    }
}
