package dev.inlay.tools.internal.footprint;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;
import static dev.inlay.tools.internal.footprint.Part.HEADERS;
import static dev.inlay.tools.internal.footprint.Part.PAYLOAD;
import static dev.inlay.tools.internal.footprint.Part.POINTERS;
import static dev.inlay.tools.internal.footprint.Part.ROUNDING;
import static dev.inlay.tools.internal.footprint.Part.SPARE;
import static dev.inlay.tools.internal.footprint.Part.TABLES;

import dev.inlay.internal.format.ZiplistFormat;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.type.Values;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.DictIterator;
import dev.inlay.struct.DoublyLinkedList;
import dev.inlay.struct.Intset;
import dev.inlay.struct.Quicklist;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import dev.inlay.struct.Skiplist;
import dev.inlay.struct.SkiplistNode;
import dev.inlay.struct.Ziplist;

/**
 * What a live store's keys cost. A key's total is what the allocator counts for its blocks, and whatever of that its
 * structs do not fill is rounding.
 */
final class Measurement {
    private static final Structs STRUCTS = new Structs(REDIS_5_0);
    private static final StructSize QUICKLIST = StructSize.of(REDIS_5_0, "quicklist");
    private static final StructSize QUICKLIST_NODE = StructSize.of(REDIS_5_0, "quicklistNode");
    private static final StructSize QUICKLIST_LZF = StructSize.of(REDIS_5_0, "quicklistLZF");
    private static final int ZSET_DICT = REDIS_5_0.struct("zset").offsetOf("dict");
    private static final int ZSET_SKIPLIST = REDIS_5_0.struct("zset").offsetOf("zsl");
    private static final int EXPIRES = REDIS_5_0.struct("redisDb").offsetOf("expires");
    private static final int NUL_BYTES = 1;
    private static final int REHASH_BATCH = 1024;

    private final Keyspace keyspace;
    private final Allocator allocator;
    private final Values values;
    private final Dict dict;
    private final DictIterator iterator = new DictIterator();
    private final Quicklist quicklist;
    private final Skiplist skiplist;
    private final DoublyLinkedList linkedList;
    private final Ziplist ziplist;
    private final Intset intset;
    private final StreamMeasurement streams;
    private final Slice bytes = new Slice();
    private final Cost cost = new Cost();

    Measurement(Keyspace keyspace) {
        this.keyspace = keyspace;
        allocator = keyspace.heap().allocator();
        values = new Values(keyspace.heap());
        dict = new Dict(keyspace.heap().dictType());
        quicklist = new Quicklist(allocator);
        skiplist = new Skiplist(allocator, keyspace.heap().random());
        linkedList = new DoublyLinkedList(allocator);
        ziplist = new Ziplist(allocator);
        intset = new Intset(allocator);
        streams = new StreamMeasurement(values.stream, cost, this::sds);
    }

    /** First lets the store finish the freeing and the rehashing that it would do when idle. */
    Footprint take(Census census, long emptyBytes) {
        keyspace.reclaimer().freeAll();
        while (keyspace.upkeep().rehashSomeValue()) {
            Thread.onSpinWait();
        }
        Cost keyTables = new Cost();
        long keyBytes = 0;
        for (int index = 0; index < keyspace.databaseCount(); index++) {
            Database db = keyspace.database(index);
            settleTable(db.entries().address(), keyTables);
            settleTable(Memory.getLong(db.struct().address() + EXPIRES), keyTables);
            keyBytes += measureKeys(db, census);
        }
        // Such as the record of a table that is being zeroed for a resize.
        long bookkeepingBytes = allocator.usedBytes() - emptyBytes - keyBytes - keyTables.totalBytes();
        return census.finish(keyTables.add(HEADERS, bookkeepingBytes));
    }

    private void settleTable(long address, Cost keyTables) {
        dict.wrap(address);
        while (dict.isRehashing()) {
            dict.rehash(REHASH_BATCH);
        }
        keyTables.add(TABLES, dict.overheadBytes() - allocator.usableBytes(address));
    }

    private Encoding encodingOf(long object) {
        Encoding encoding = Encoding.of(object);
        return RedisObject.type(object) == RedisObject.TYPE_STRING
                ? encoding.holding(values.string.read(object))
                : encoding;
    }

    private long measureKeys(Database db, Census census) {
        long keyBytes = 0;
        try (DictIterator entries = new DictIterator().openSafe(db.entries())) {
            for (long entry; (entry = entries.next()) != 0; ) {
                Encoding encoding = encodingOf(KeyEntry.object(entry));
                measureKey(entry);
                keyBytes += cost.totalBytes();
                census.add(db.index(), KeyEntry.key(entry, bytes), encoding, KeyEntry.expireAtMillis(entry), cost);
            }
        }
        return keyBytes;
    }

    private void measureKey(long entry) {
        long object = KeyEntry.object(entry);
        cost.clear().countKey().add(STRUCTS.dictEntry);
        if (KeyEntry.expireAtMillis(entry) != KeyEntry.NEVER) {
            cost.add(STRUCTS.dictEntry).reassign(1, POINTERS, PAYLOAD);
        }
        sds(DictEntry.key(entry));
        object(object);
        long usedBytes = KeyEntry.usedBytes(entry, allocator, values);
        cost.add(ROUNDING, usedBytes - cost.totalBytes());
    }

    private void object(long object) {
        if (RedisObject.isShared(object)) {
            return;
        }
        cost.add(STRUCTS.object);
        long ptr = RedisObject.ptr(object);
        switch (RedisObject.encoding(object)) {
            case RedisObject.ENCODING_INT -> cost.reassign(1, POINTERS, PAYLOAD);
            case RedisObject.ENCODING_EMBSTR, RedisObject.ENCODING_RAW -> sds(ptr);
            case RedisObject.ENCODING_ZIPLIST -> ziplist(ziplist.wrap(ptr).bytes(bytes));
            case RedisObject.ENCODING_INTSET ->
                cost.add(STRUCTS.intset).add(PAYLOAD, intset.wrap(ptr).sizeBytes() - STRUCTS.intset.bytes());
            case RedisObject.ENCODING_QUICKLIST -> quicklist(ptr);
            case RedisObject.ENCODING_LINKEDLIST -> linkedList(ptr);
            case RedisObject.ENCODING_HASHTABLE -> table(ptr, RedisObject.type(object));
            case RedisObject.ENCODING_SKIPLIST -> sortedSet(ptr);
            case RedisObject.ENCODING_STREAM -> streams.add(object);
            default -> throw new IllegalStateException("an object of encoding " + RedisObject.encoding(object));
        }
    }

    private void sds(long sds) {
        cost.add(HEADERS, sds - Sds.headerAddress(sds) + NUL_BYTES)
                .add(PAYLOAD, Sds.length(sds))
                .add(SPARE, Sds.alloc(sds) - Sds.length(sds));
    }

    private void ziplist(Slice blob) {
        long payloadBytes = 0;
        int end = blob.length() - 1;
        for (int entry = ZiplistFormat.HEADER_BYTES; entry < end; entry += ZiplistFormat.entryBytes(blob, entry)) {
            payloadBytes += ZiplistFormat.contentBytes(blob, ZiplistFormat.encodingOffset(blob, entry));
        }
        cost.add(PAYLOAD, payloadBytes).add(HEADERS, blob.length() - payloadBytes);
    }

    private void quicklist(long address) {
        cost.add(QUICKLIST).add(QUICKLIST_NODE, quicklist.wrap(address).nodeCount());
        for (long node = quicklist.firstNode(); node != 0; node = quicklist.nextNode(node)) {
            if (quicklist.isCompressed(node)) {
                cost.add(QUICKLIST_LZF)
                        .add(PAYLOAD, quicklist.lzfOf(node, bytes).length());
            } else {
                ziplist(quicklist.ziplistOf(node, bytes));
            }
        }
    }

    private void linkedList(long address) {
        cost.add(STRUCTS.list).add(STRUCTS.listNode, linkedList.wrap(address).length());
        for (long node = linkedList.head(); node != 0; node = linkedList.next(node)) {
            object(linkedList.value(node));
        }
    }

    private void table(long address, int type) {
        dict.wrap(address);
        cost.add(STRUCTS.dict).add(STRUCTS.dictEntry, dict.size()).add(TABLES, dict.bucketCount() * Long.BYTES);
        if (type == RedisObject.TYPE_SET) {
            cost.reassign(dict.size(), POINTERS, SPARE);
        }
        try (DictIterator entries = iterator.openSafe(dict)) {
            for (long entry; (entry = entries.next()) != 0; ) {
                sds(DictEntry.key(entry));
                if (type == RedisObject.TYPE_HASH) {
                    sds(DictEntry.value(entry));
                }
            }
        }
    }

    private void sortedSet(long address) {
        table(Memory.getLong(address + ZSET_DICT), RedisObject.TYPE_ZSET);
        skiplist.wrap(Memory.getLong(address + ZSET_SKIPLIST));
        cost.add(STRUCTS.zset)
                .add(STRUCTS.skiplist)
                .add(STRUCTS.skiplistNode, 1 + skiplist.length())
                .reassign(skiplist.length(), HEADERS, PAYLOAD)
                .add(STRUCTS.skiplistLevel, STRUCTS.maxSkiplistLevel);
        for (long node = skiplist.first(); node != 0; node = SkiplistNode.forward(node)) {
            cost.add(STRUCTS.skiplistLevel, SkiplistNode.height(node));
        }
    }
}
