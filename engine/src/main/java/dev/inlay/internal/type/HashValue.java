package dev.inlay.internal.type;

import static dev.inlay.internal.type.HashEncoding.ABSENT;
import static dev.inlay.struct.RedisObject.ENCODING_HASHTABLE;
import static dev.inlay.struct.RedisObject.ENCODING_ZIPLIST;
import static dev.inlay.struct.RedisObject.TYPE_HASH;
import static dev.inlay.struct.RedisObject.ptr;

import dev.inlay.internal.config.Settings;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A hash: a ziplist, until it has too many pairs or too long a field or value, and from then on a dict. A slice that it
 * returns is valid until the hash changes or this view reads another; one that it is given must not lie in the hash.
 */
public final class HashValue extends UnorderedValue {
    /** Whatever the settings allow, a ziplist stays well clear of the 2 GiB that it can address. */
    private static final long MAX_ZIPLIST_BYTES = 1L << 30;

    /** Up to here, comparing every two fields is a quicker search for repeats than hashing them. */
    private static final int MAX_PAIRS_TO_COMPARE = 32;

    private final Allocator allocator;
    private final Settings settings;
    private final ZiplistHash packed;
    private final DictHash table;
    private final LongConsumer copyToTable = this::copyToTable;
    private final LongConsumer showPair = this::showPair;
    private SliceVisitor.Pairs pairVisitor = (field, value) -> {};

    public HashValue(Heap heap) {
        this.allocator = heap.allocator();
        this.settings = heap.settings();
        this.packed = new ZiplistHash(allocator);
        this.table = new DictHash(heap);
    }

    /** Makes an empty hash, wraps it and returns its object, which is a block of its own. */
    public long create() {
        return create(0);
    }

    /** The same, in the encoding and with the room for this many pairs. */
    public long create(long pairCount) {
        if (pairCount > settings.hashMaxZiplistEntries) {
            table.create(pairCount);
            object = table.intoObject(allocator, TYPE_HASH, ENCODING_HASHTABLE);
        } else {
            packed.create();
            object = packed.intoObject(allocator, TYPE_HASH, ENCODING_ZIPLIST);
        }
        return object;
    }

    /**
     * As {@link #create()}, from a copy of a ziplist. As when Redis loads one, only the number of pairs can convert it.
     * Returns 0, and keeps nothing, if a field lacks its value or is there twice.
     */
    public long adopt(Slice validatedZiplist) {
        packed.copyOf(validatedZiplist);
        object = packed.intoObject(allocator, TYPE_HASH, ENCODING_ZIPLIST);
        try {
            if (!packed.isPaired() || repeatsAField()) {
                free(allocator);
                return 0;
            }
            if (packed.size() > settings.hashMaxZiplistEntries) {
                convert(packed.size());
            }
        } catch (MemoryRefusedError e) {
            free(allocator);
            throw e;
        }
        return object;
    }

    public HashValue wrap(long hashObject) {
        object = hashObject;
        return this;
    }

    public @Nullable Slice get(Slice field) {
        HashEncoding encoding = encoding();
        long handle = encoding.find(field);
        return handle == ABSENT ? null : encoding.value(handle);
    }

    public boolean contains(Slice field) {
        return encoding().find(field) != ABSENT;
    }

    /** Returns whether the field is new. */
    public boolean put(Slice field, Slice value) {
        if (isPacked()) {
            convertUnlessItFits(field, value);
        }
        HashEncoding encoding = encoding();
        try {
            return encoding.put(field, value);
        } finally {
            ptr(object, encoding.address());
        }
    }

    public boolean remove(Slice field) {
        HashEncoding encoding = encoding();
        boolean removed = encoding.remove(field);
        ptr(object, encoding.address());
        return removed;
    }

    public Slice field(long handle) {
        return encoding().field(handle);
    }

    public Slice value(long handle) {
        return encoding().value(handle);
    }

    public void forEach(SliceVisitor.Pairs visitor) {
        pairVisitor = visitor;
        forEachHandle(showPair);
    }

    @Override
    HashEncoding encoding() {
        return isPacked() ? packed.wrap(ptr(object)) : table.wrap(ptr(object));
    }

    private boolean isPacked() {
        return RedisObject.encoding(object) == ENCODING_ZIPLIST;
    }

    private boolean fitsZiplist(Slice field, Slice value) {
        return Math.max(field.length(), value.length()) <= settings.hashMaxZiplistValue
                && (long) packed.sizeBytes() + field.length() + value.length() <= MAX_ZIPLIST_BYTES;
    }

    private boolean repeatsAField() {
        if (packed.size() <= MAX_PAIRS_TO_COMPARE) {
            return packed.repeatsAField();
        }
        table.createFrom(packed, packed.size(), copyToTable);
        boolean repeats = table.size() < packed.size();
        table.dict.free();
        return repeats;
    }

    private void convertUnlessItFits(Slice field, Slice value) {
        long size = packed.wrap(ptr(object)).size();
        if (!fitsZiplist(field, value)) {
            convert(size);
        } else if (size >= settings.hashMaxZiplistEntries) {
            long sizeAfter = packed.find(field) == ABSENT ? size + 1 : size;
            if (sizeAfter > settings.hashMaxZiplistEntries) {
                convert(sizeAfter);
            }
        }
    }

    private void convert(long pairCount) {
        RedisObject.recode(object, ENCODING_HASHTABLE, table.createFrom(packed, pairCount, copyToTable));
        packed.free();
    }

    private void copyToTable(long handle) {
        table.put(packed.field(handle), packed.value(handle));
    }

    private void showPair(long handle) {
        pairVisitor.visit(field(handle), value(handle));
    }
}
