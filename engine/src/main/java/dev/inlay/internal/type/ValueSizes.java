package dev.inlay.internal.type;

import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DoublyLinkedList;
import dev.inlay.struct.Quicklist;
import dev.inlay.struct.Rax;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import java.util.function.LongConsumer;

/** Judges how large a value is in bounded time. Its views are its own, so it can run in the middle of an operation. */
public final class ValueSizes {
    private static final int SAMPLE_COUNT = 64;
    private static final int LINKED_ELEMENT_BYTES = 40;

    /** A {@code streamNACK} and its places in two trees. */
    private static final int PENDING_ENTRY_BYTES = 64;

    private static final int CONSUMER_BYTES = 128;

    private final Heap heap;
    private final Allocator allocator;
    private final Values values;
    private final Dict dict;
    private final Slice bytes = new Slice();
    private final LongConsumer addEntry = this::addEntry;
    private long entryBytes;

    public ValueSizes(Heap heap) {
        this.heap = heap;
        this.allocator = heap.allocator();
        this.values = new Values(heap);
        this.dict = new Dict(heap.dictType());
    }

    /**
     * Whether it has more elements, nodes or bytes than this, in an encoding that tells a {@link ValueObserver} of its
     * changes.
     */
    public boolean exceeds(long object, int mostParts, int mostBytes) {
        return switch (RedisObject.encoding(object)) {
            case RedisObject.ENCODING_RAW -> Sds.length(RedisObject.ptr(object)) > mostBytes;
            case RedisObject.ENCODING_HASHTABLE, RedisObject.ENCODING_SKIPLIST ->
                dictOf(object).size() > mostParts || dict.bucketCount() > 16L * mostParts || sumOfEntries() > mostBytes;
            case RedisObject.ENCODING_QUICKLIST ->
                values.list.wrap(object).quicklist().nodeCount() > mostParts
                        || quicklistBytes(object, mostParts) > mostBytes;
            case RedisObject.ENCODING_LINKEDLIST ->
                values.list.length(object) > mostParts || linkedListBytes(object, mostParts) > mostBytes;
            case RedisObject.ENCODING_STREAM ->
                values.stream.wrap(object).nodes().size() + values.stream.groupCount() > mostParts
                        || streamBytes(object, mostParts) > mostBytes;
            default -> false;
        };
    }

    /** About what the allocator counts for its contents, judged from a few of its parts. */
    public long estimatedBytes(long object) {
        return switch (RedisObject.encoding(object)) {
            case RedisObject.ENCODING_HASHTABLE, RedisObject.ENCODING_SKIPLIST ->
                dictOf(object).overheadBytes() + estimateOfEntries();
            case RedisObject.ENCODING_QUICKLIST -> quicklistBytes(object, SAMPLE_COUNT);
            case RedisObject.ENCODING_LINKEDLIST -> linkedListBytes(object, SAMPLE_COUNT);
            case RedisObject.ENCODING_STREAM -> streamBytes(object, SAMPLE_COUNT);
            default -> values.of(object).usedBytes(object);
        };
    }

    private Dict dictOf(long object) {
        long ofSortedSet = SortedSetValue.dictOf(object);
        return dict.wrap(ofSortedSet != 0 ? ofSortedSet : RedisObject.ptr(object));
    }

    private long sumOfEntries() {
        entryBytes = 0;
        long cursor = 0;
        do {
            cursor = dict.scan(cursor, addEntry);
        } while (cursor != 0);
        return entryBytes;
    }

    private long estimateOfEntries() {
        entryBytes = 0;
        for (int i = 0; i < SAMPLE_COUNT && dict.size() > 0; i++) {
            addEntry(dict.randomEntry(heap.random()));
        }
        return scaled(entryBytes, SAMPLE_COUNT, dict.size());
    }

    private void addEntry(long entry) {
        entryBytes += allocator.usableBytes(entry);
    }

    private long quicklistBytes(long object, int mostNodes) {
        Quicklist list = values.list.wrap(object).quicklist();
        long sumBytes = 0;
        int count = 0;
        for (long node = list.firstNode(); node != 0 && count < mostNodes; node = list.nextNode(node), count++) {
            sumBytes += list.isCompressed(node) ? list.lzfOf(node, bytes).length() : list.ziplistBytes(node);
        }
        return scaled(sumBytes, count, list.nodeCount());
    }

    private long linkedListBytes(long object, int mostNodes) {
        DoublyLinkedList list = values.list.wrap(object).linkedList();
        long sumBytes = 0;
        int count = 0;
        for (long node = list.head(); node != 0 && count < mostNodes; node = list.next(node), count++) {
            sumBytes += LINKED_ELEMENT_BYTES + values.string.length(list.value(node));
        }
        return scaled(sumBytes, count, list.length());
    }

    private long streamBytes(long object, int mostParts) {
        StreamValue stream = values.stream.wrap(object);
        Rax nodes = stream.nodes();
        long nodeBytes = 0;
        int nodeCount = 0;
        for (long node = nodes.first(); node != 0 && nodeCount < mostParts; node = nodes.higher(nodes.key())) {
            nodeBytes += allocator.usableBytes(node);
            nodeCount++;
        }
        long groupBytes = 0;
        int groupCount = 0;
        for (boolean found = stream.firstGroup(); found && groupCount < mostParts; found = stream.nextGroup()) {
            groupBytes += PENDING_ENTRY_BYTES * stream.group().pending().size()
                    + CONSUMER_BYTES * (1 + stream.group().consumers().size());
            groupCount++;
        }
        return scaled(nodeBytes, nodeCount, nodes.size()) + scaled(groupBytes, groupCount, stream.groupCount());
    }

    private static long scaled(long sampleBytes, int sampleCount, long count) {
        return sampleCount == 0 ? 0 : (long) ((double) sampleBytes * count / sampleCount);
    }
}
