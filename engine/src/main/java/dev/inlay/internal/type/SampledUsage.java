package dev.inlay.internal.type;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;

import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DoublyLinkedList;
import dev.inlay.struct.Quicklist;
import dev.inlay.struct.Rax;
import dev.inlay.struct.RedisObject;
import java.util.function.LongConsumer;

/** What the allocator counts for a value's contents, judged from a bounded number of its elements or nodes. */
public final class SampledUsage {
    private static final int NODE_PAYLOAD = REDIS_5_0.struct("quicklistNode").offsetOf("zl");
    private static final int BUCKETS_PER_SAMPLE = 16;

    /** A leaf of a radix tree, and its parent's link to it. */
    private static final int RAX_NODE_BYTES = 26;

    /** A consumer's struct, name and tree, and its place in the group's. */
    private static final int CONSUMER_BYTES = 128;

    private final Heap heap;
    private final Allocator allocator;
    private final Values values;
    private final Dict dict;
    private final LongConsumer addEntry = this::addEntry;
    private long sampledBytes;
    private long sampledCount;

    public SampledUsage(Heap heap, Values values) {
        this.heap = heap;
        this.allocator = heap.allocator();
        this.values = values;
        this.dict = new Dict(heap.dictType());
    }

    /** The same as {@link ValueType#usedBytes} for a value that has no more parts than this. */
    public long of(long object, long maxCount) {
        sampledBytes = 0;
        sampledCount = 0;
        return switch (RedisObject.encoding(object)) {
            case RedisObject.ENCODING_HASHTABLE -> ofDict(object, RedisObject.ptr(object), maxCount);
            case RedisObject.ENCODING_SKIPLIST -> ofDict(object, SortedSetValue.dictOf(object), maxCount);
            case RedisObject.ENCODING_QUICKLIST ->
                ofQuicklist(values.list.wrap(object).quicklist(), maxCount);
            case RedisObject.ENCODING_LINKEDLIST ->
                ofLinkedList(values.list.wrap(object).linkedList(), maxCount);
            case RedisObject.ENCODING_STREAM -> ofStream(object, maxCount);
            default -> values.of(object).usedBytes(object);
        };
    }

    /** A scan's order is that of the hashes, so its first entries are a fair sample. */
    private long ofDict(long object, long address, long maxCount) {
        if (dict.wrap(address).size() <= maxCount) {
            return values.of(object).usedBytes(object);
        }
        long cursor = 0;
        for (long step = 0; sampledCount < maxCount && step / BUCKETS_PER_SAMPLE < maxCount; step++) {
            cursor = dict.scan(cursor, addEntry);
        }
        if (sampledCount == 0) {
            addEntry(dict.randomEntry(heap.random()));
        }
        return dict.overheadBytes() + scaledTo(dict.size());
    }

    private long ofQuicklist(Quicklist list, long maxCount) {
        for (long node = list.firstNode(); node != 0 && sampledCount < maxCount; node = list.nextNode(node)) {
            add(allocator.usableBytes(node) + allocator.usableBytes(Memory.getLong(node + NODE_PAYLOAD)));
        }
        return allocator.usableBytes(list.address()) + scaledTo(list.nodeCount());
    }

    private long ofLinkedList(DoublyLinkedList list, long maxCount) {
        for (long node = list.head(); node != 0 && sampledCount < maxCount; node = list.next(node)) {
            long value = list.value(node);
            add(allocator.usableBytes(node)
                    + (RedisObject.isShared(value)
                            ? 0
                            : allocator.usableBytes(value) + values.string.usedBytes(value)));
        }
        return allocator.usableBytes(list.address()) + scaledTo(list.length());
    }

    private long ofStream(long object, long maxCount) {
        StreamValue stream = values.stream.wrap(object);
        Rax nodes = stream.nodes();
        long partsLeft = maxCount - nodes.size();
        for (boolean found = stream.firstGroup(); found && partsLeft >= 0; found = stream.nextGroup()) {
            partsLeft -= partCountOf(stream.group());
        }
        if (partsLeft >= 0) {
            return stream.usedBytes(object);
        }
        for (long node = nodes.first(); node != 0 && sampledCount < maxCount; node = nodes.higher(nodes.key())) {
            add(allocator.usableBytes(node));
        }
        long nodeBytes = scaledTo(nodes.size()) + nodes.nodeCount() * RAX_NODE_BYTES;
        sampledBytes = 0;
        sampledCount = 0;
        for (boolean found = stream.firstGroup(); found && sampledCount < maxCount; found = stream.nextGroup()) {
            add(estimateOf(stream.group()));
        }
        return nodeBytes + scaledTo(stream.groupCount());
    }

    private static long partCountOf(ConsumerGroup group) {
        return 1 + group.consumers().size() + group.pending().size();
    }

    /** Each pending entry is in the group's tree and in a consumer's. The group itself takes about what a consumer does. */
    private long estimateOf(ConsumerGroup group) {
        Rax pending = group.pending();
        long entryBytes = pending.size() == 0 ? 0 : pending.size() * allocator.usableBytes(pending.first());
        return entryBytes
                + 2 * pending.nodeCount() * RAX_NODE_BYTES
                + (1 + group.consumers().size()) * CONSUMER_BYTES;
    }

    private void addEntry(long entry) {
        add(allocator.usableBytes(entry));
    }

    private void add(long partBytes) {
        sampledBytes += partBytes;
        sampledCount++;
    }

    private long scaledTo(long count) {
        return sampledCount == count ? sampledBytes : (long) ((double) sampledBytes * count / sampledCount);
    }
}
