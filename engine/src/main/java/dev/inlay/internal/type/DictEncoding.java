package dev.inlay.internal.type;

import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DictIterator;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;

/** The {@code hashtable} encoding of a hash or a set. An element is one block, and its handle is its entry's address. */
abstract class DictEncoding implements UnorderedEncoding {
    /** A count may come from a damaged file, so a table beyond this has to be earned by real elements. */
    private static final long MAX_RESERVED_ENTRIES = 1 << 22;

    final Allocator allocator;
    final Dict dict;
    final ValueChanges changes;
    private final DictIterator iterator = new DictIterator();

    DictEncoding(Heap heap) {
        this.allocator = heap.allocator();
        this.dict = new Dict(heap.dictType());
        this.changes = heap.changes();
    }

    /** Adds the element of another dict's entry. */
    abstract void addCopyOf(long entry);

    /** Makes an empty dict, wraps it and returns its address. */
    final long create(long expectedCount) {
        dict.create();
        try {
            dict.reserve(Math.min(expectedCount, MAX_RESERVED_ENTRIES));
        } catch (MemoryRefusedError e) {
            dict.free();
            throw e;
        }
        return dict.address();
    }

    /** Makes a dict of another encoding's elements, which the action adds by their handles, and returns its address. */
    final long createFrom(Population elements, long expectedCount, LongConsumer addElement) {
        create(expectedCount);
        try {
            elements.forEachHandle(addElement);
        } catch (MemoryRefusedError e) {
            dict.free();
            throw e;
        }
        return dict.address();
    }

    final boolean removeKey(Slice key) {
        if (changes.isObserved()) {
            beforeRemoving(key);
        }
        boolean removed = dict.remove(key);
        if (removed) {
            dict.shrinkIfSparse();
        }
        return removed;
    }

    @Override
    public final long address() {
        return dict.address();
    }

    @Override
    public final long size() {
        return dict.size();
    }

    @Override
    public final boolean drawsQuickly() {
        return true;
    }

    @Override
    public final long randomHandle(RandomGenerator random) {
        // A dict that is only ever drawn from must still finish shrinking, or its draws would stay slow.
        dict.rehash(1);
        return dict.randomEntry(random);
    }

    @Override
    public final void forEachHandle(LongConsumer visitor) {
        try (DictIterator entries = iterator.openSafe(dict)) {
            for (long entry; (entry = entries.next()) != 0; ) {
                visitor.accept(entry);
            }
        }
    }

    @Override
    public final long scan(long cursor, LongConsumer handleVisitor) {
        return dict.scan(cursor, handleVisitor);
    }

    @Override
    public final long usedBytes() {
        long bytes = dict.overheadBytes();
        try (DictIterator entries = iterator.openSafe(dict)) {
            for (long entry; (entry = entries.next()) != 0; ) {
                bytes += allocator.usableBytes(entry);
            }
        }
        return bytes;
    }

    @Override
    public final long copy() {
        try (DictIterator entries = iterator.openSafe(dict)) {
            create(size());
            try {
                for (long entry; (entry = entries.next()) != 0; ) {
                    addCopyOf(entry);
                }
            } catch (MemoryRefusedError e) {
                dict.free();
                throw e;
            }
        }
        return address();
    }

    @Override
    public final boolean freeSome(int blockCount) {
        return dict.freeSome(blockCount);
    }

    @Override
    public void verify() {
        dict.verify();
    }

    private void beforeRemoving(Slice key) {
        long hash = dict.hash(key);
        long entry = dict.find(key, hash);
        if (entry != 0) {
            changes.beforeElement(dict.address(), entry, hash);
        }
    }
}
