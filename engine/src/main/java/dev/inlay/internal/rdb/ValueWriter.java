package dev.inlay.internal.rdb;

import static dev.inlay.struct.RedisObject.ENCODING_INTSET;
import static dev.inlay.struct.RedisObject.ENCODING_QUICKLIST;
import static dev.inlay.struct.RedisObject.ENCODING_ZIPLIST;

import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.internal.type.Values;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Intset;
import dev.inlay.struct.Quicklist;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Ziplist;

/** Writes a value as Redis 5.0 does, or a stream as 7.0: packed encodings as their very bytes, others by the element. */
final class ValueWriter {
    private final FieldSink out;
    private final Values values;
    private final StreamWriter streams;
    private final Ziplist ziplist;
    private final Intset intset;
    private final Slice bytes = new Slice();
    private final SliceVisitor putElement;
    private final SliceVisitor.Pairs putPair = this::putPair;
    private final SliceVisitor.Scored putScored;

    /** Its views are its own, so it can run in the middle of any operation. */
    ValueWriter(Heap heap, FieldSink out) {
        this.out = out;
        this.values = new Values(heap);
        this.streams = new StreamWriter(heap, out, null);
        this.ziplist = new Ziplist(heap.allocator());
        this.intset = new Intset(heap.allocator());
        this.putElement = out::putString;
        this.putScored = out::putScored;
    }

    static RdbType typeOf(long object) {
        int encoding = RedisObject.encoding(object);
        boolean isZiplist = encoding == ENCODING_ZIPLIST;
        return switch (RedisObject.type(object)) {
            case RedisObject.TYPE_STRING -> RdbType.STRING;
            case RedisObject.TYPE_LIST ->
                encoding == ENCODING_QUICKLIST
                        ? RdbType.LIST_QUICKLIST
                        : isZiplist ? RdbType.LIST_ZIPLIST : RdbType.LIST;
            case RedisObject.TYPE_SET -> encoding == ENCODING_INTSET ? RdbType.SET_INTSET : RdbType.SET;
            case RedisObject.TYPE_ZSET -> isZiplist ? RdbType.ZSET_ZIPLIST : RdbType.ZSET_2;
            case RedisObject.TYPE_HASH -> isZiplist ? RdbType.HASH_ZIPLIST : RdbType.HASH;
            case RedisObject.TYPE_STREAM -> RdbType.STREAM_LISTPACKS_2;
            default -> throw new IllegalStateException("an object of type " + RedisObject.type(object));
        };
    }

    /** Without its type byte. */
    void write(long object) {
        long ptr = RedisObject.ptr(object);
        switch (typeOf(object)) {
            case STRING -> out.putString(values.string.read(object));
            case LIST_ZIPLIST, ZSET_ZIPLIST, HASH_ZIPLIST ->
                out.putString(ziplist.wrap(ptr).bytes(bytes));
            case SET_INTSET -> out.putString(intset.wrap(ptr).bytes(bytes));
            case LIST_QUICKLIST -> writeNodes(values.list.wrap(object).quicklist());
            case STREAM_LISTPACKS_2 -> streams.write(object);
            default -> writeElements(object);
        }
    }

    private void writeElements(long object) {
        out.putLength(values.of(object).length(object));
        switch (RedisObject.type(object)) {
            case RedisObject.TYPE_LIST -> values.list.wrap(object).forEach(putElement);
            case RedisObject.TYPE_SET -> values.set.wrap(object).forEach(putElement);
            case RedisObject.TYPE_HASH -> values.hash.wrap(object).forEach(putPair);
            // From the tail, so that whoever loads it always inserts at the head, with no search.
            default -> values.zset.wrap(object).forEach(true, putScored);
        }
    }

    private void writeNodes(Quicklist list) {
        out.putLength(list.nodeCount());
        for (long node = list.firstNode(); node != 0; node = list.nextNode(node)) {
            if (list.isCompressed(node)) {
                out.putCompressed(list.lzfOf(node, bytes), list.ziplistBytes(node));
            } else {
                out.putString(list.ziplistOf(node, bytes));
            }
        }
    }

    private void putPair(Slice field, Slice value) {
        out.putString(field);
        out.putString(value);
    }
}
