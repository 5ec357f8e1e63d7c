package dev.inlay.internal.rdb;

import dev.inlay.api.End;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.rdb.RdbType.Kind;
import dev.inlay.internal.type.Values;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Ziplist;

/** Builds a collection from what a reader says, in the encoding that the settings give it. */
abstract class CollectionBuilder extends StreamBuilder {
    /** Less than this cannot hold distinct elements, save for one empty string. */
    private static final int MIN_ELEMENT_BYTES = 2;

    final Keyspace keyspace;
    private final Allocator allocator;
    private final Settings settings;
    private final Values values;
    private final Ziplist ziplist;
    private final ZiplistPacker packer;
    private Kind kind = Kind.STRING;
    private long object;

    CollectionBuilder(Keyspace keyspace, Allocator scratch) {
        super(keyspace.heap(), new RdbReader(scratch));
        this.keyspace = keyspace;
        this.allocator = keyspace.heap().allocator();
        this.settings = keyspace.heap().settings();
        this.values = new Values(keyspace.heap());
        this.ziplist = new Ziplist(allocator);
        this.packer = new ZiplistPacker(scratch);
    }

    final void begin(Kind newKind) {
        kind = newKind;
        if (kind == Kind.STREAM) {
            beforeBuilding();
            object = beginStream();
        }
    }

    final boolean isEmpty() {
        return object == 0;
    }

    /** To be read only: it stays the builder's. */
    final long collection() {
        return object;
    }

    /** Hands over the collection, an object that is a block of its own; 0 if it was no stream and had no element. */
    final long take() {
        long built = object;
        object = 0;
        return built;
    }

    /** Frees the scratch, and a collection that was not taken. */
    final void release() {
        if (object != 0) {
            keyspace.reclaimer().free(take());
        }
        abandonStream();
        packer.release();
    }

    @Override
    public void endKey(RdbKey key) {
        requireOwners();
    }

    @Override
    public final void size(long count) {
        if (count > 0) {
            create(reader.plausible(count, MIN_ELEMENT_BYTES));
        }
    }

    @Override
    public final boolean blob(Blob blob) {
        if (blob.count() == 0 || (blob.bytes().length() <= ZiplistPacker.MAX_BLOB_BYTES && takeWhole(blob))) {
            return false;
        }
        create(kind == Kind.SET ? blob.count() : blob.count() / 2);
        return true;
    }

    @Override
    public final void element(Slice value) {
        if (kind == Kind.LIST) {
            create(1);
            values.list.push(End.RIGHT, value);
        } else {
            requireNew(values.set.add(value), value);
        }
    }

    @Override
    public final void scored(Slice member, double score) {
        requireNew(values.zset.add(member, score), member);
    }

    @Override
    public final void pair(Slice field, Slice value) {
        requireNew(values.hash.put(field, value), field);
    }

    /** Comes before the builder uses the store's memory for a new collection. */
    void beforeBuilding() {}

    /** The whole collection is this ziplist, which the reader has held to every rule of its type. */
    void packed(int type, Slice contents) {
        beforeBuilding();
        long copy = ziplist.copyOf(contents).address();
        object = objectFor(type, RedisObject.ENCODING_ZIPLIST, copy, copy);
    }

    /** Takes ownership of the block that {@code ptr} points into, which it frees if it is refused memory. */
    final long objectFor(int type, int encoding, long ptr, long block) {
        try {
            return RedisObject.create(allocator, type, encoding, ptr);
        } catch (MemoryRefusedError e) {
            allocator.free(block);
            throw e;
        }
    }

    /** Returns whether the blob could be taken without going through its elements. */
    private boolean takeWhole(Blob blob) {
        int pairCount = blob.count() / 2;
        if (kind == Kind.LIST) {
            create(blob.count());
            values.list.appendZiplist(packer.pack(blob));
        } else if (blob.format() == Blob.Format.INTSET) {
            beforeBuilding();
            object = values.set.adopt(blob.bytes());
        } else if (kind == Kind.ZSET
                && pairCount <= settings.zsetMaxZiplistEntries
                && !blob.hasLongerThan(settings.zsetMaxZiplistValue, 2)) {
            packed(RedisObject.TYPE_ZSET, packer.pack(blob));
        } else if (kind == Kind.HASH
                && pairCount <= settings.hashMaxZiplistEntries
                && !blob.hasLongerThan(settings.hashMaxZiplistValue, 1)) {
            packed(RedisObject.TYPE_HASH, packer.pack(blob));
        } else {
            return false;
        }
        return true;
    }

    private void create(long expectedCount) {
        if (object == 0) {
            beforeBuilding();
            object = switch (kind) {
                case LIST -> values.list.create();
                case SET -> values.set.create(expectedCount);
                case ZSET -> values.zset.create(expectedCount, 0);
                default -> values.hash.create(expectedCount);
            };
        }
    }

    private void requireNew(boolean isNew, Slice member) {
        if (!isNew) {
            throw reader.damaged(BlobParser.repeated(member));
        }
    }
}
