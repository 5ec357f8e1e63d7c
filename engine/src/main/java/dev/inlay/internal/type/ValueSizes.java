package dev.inlay.internal.type;

import dev.inlay.struct.Dict;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;

/** Judges how large a value is in bounded time. Its views are its own, so it can run in the middle of an operation. */
public final class ValueSizes {
    private static final int SAMPLE_COUNT = 64;

    private final Values values;
    private final Dict dict;
    private final SampledUsage usage;

    public ValueSizes(Heap heap) {
        this.values = new Values(heap);
        this.dict = new Dict(heap.dictType());
        this.usage = new SampledUsage(heap, values);
    }

    /**
     * Whether it has more elements, nodes or bytes than this, in an encoding that tells a {@link ValueObserver} of its
     * changes.
     */
    public boolean exceeds(long object, int mostParts, int mostBytes) {
        return switch (RedisObject.encoding(object)) {
            case RedisObject.ENCODING_RAW -> Sds.length(RedisObject.ptr(object)) > mostBytes;
            case RedisObject.ENCODING_HASHTABLE, RedisObject.ENCODING_SKIPLIST ->
                dictOf(object).size() > mostParts
                        || dict.bucketCount() > 16L * mostParts
                        || usage.of(object, mostParts) > mostBytes;
            case RedisObject.ENCODING_QUICKLIST ->
                values.list.wrap(object).quicklist().nodeCount() > mostParts || usage.of(object, mostParts) > mostBytes;
            case RedisObject.ENCODING_LINKEDLIST ->
                values.list.length(object) > mostParts || usage.of(object, mostParts) > mostBytes;
            case RedisObject.ENCODING_STREAM ->
                values.stream.wrap(object).nodes().size() + values.stream.groupCount() > mostParts
                        || usage.of(object, mostParts) > mostBytes;
            default -> false;
        };
    }

    /** About what the allocator counts for its contents, judged from a few of its parts. */
    public long estimatedBytes(long object) {
        return usage.of(object, SAMPLE_COUNT);
    }

    private Dict dictOf(long object) {
        long ofSortedSet = SortedSetValue.dictOf(object);
        return dict.wrap(ofSortedSet != 0 ? ofSortedSet : RedisObject.ptr(object));
    }
}
