package dev.inlay.internal.type;

import dev.inlay.memory.Slice;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.Sds;

/**
 * A hash as a dict. A pair is one block, so that a lookup misses the cache once for all of it.
 *
 * <pre>
 * | dictEntry | field's sds | value's sds |
 * </pre>
 */
final class DictHash extends DictEncoding implements HashEncoding {
    private final Slice fieldBytes = new Slice();
    private final Slice valueBytes = new Slice();

    DictHash(Heap heap) {
        super(heap);
    }

    DictHash wrap(long address) {
        dict.wrap(address);
        return this;
    }

    @Override
    public long find(Slice field) {
        return dict.find(field);
    }

    @Override
    public Slice field(long handle) {
        return Sds.read(DictEntry.key(handle), fieldBytes);
    }

    @Override
    public Slice value(long handle) {
        return Sds.read(DictEntry.value(handle), valueBytes);
    }

    @Override
    public boolean put(Slice field, Slice value) {
        long hash = dict.hash(field);
        long entry = dict.find(field, hash);
        if (entry == 0) {
            long block = place(allocator.allocate(blockBytes(field, value)), field, value);
            dict.link(block, hash);
            changes.added(block);
            return true;
        }
        changes.beforeElement(dict.address(), entry, hash);
        if (Sds.length(DictEntry.value(entry)) == value.length()) {
            value.copyTo(DictEntry.value(entry));
        } else {
            // The block mostly stays where it is, but must be out of its chain in case it does not.
            dict.unlink(entry, hash);
            long block = entry;
            try {
                block = place(allocator.reallocate(entry, blockBytes(field, value)), field, value);
            } finally {
                dict.link(block, hash);
            }
            changes.added(block);
        }
        return false;
    }

    @Override
    public boolean remove(Slice field) {
        return removeKey(field);
    }

    @Override
    public void verify() {
        super.verify();
        forEachHandle(entry -> Sds.verify(DictEntry.value(entry)));
    }

    @Override
    void addCopyOf(long entry) {
        put(field(entry), value(entry));
    }

    private static long blockBytes(Slice field, Slice value) {
        return DictEntry.BYTES + Sds.sizeFor(field.length()) + Sds.sizeFor(value.length());
    }

    private static long place(long block, Slice field, Slice value) {
        long fieldAddress = block + DictEntry.BYTES;
        long valueAddress = fieldAddress + Sds.sizeFor(field.length());
        return DictEntry.place(block, Sds.place(fieldAddress, field), Sds.place(valueAddress, value));
    }
}
