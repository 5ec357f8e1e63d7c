package dev.inlay.internal.rdb;

import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.DictType;
import dev.inlay.struct.KeyHash;
import java.nio.ByteBuffer;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** An off-heap map from pairs of numbers to addresses. It takes no memory until its first entry, nor to read or remove. */
final class LongMap {
    private final Allocator allocator;
    private final ByteBuffer pair = ByteBuffer.allocate(2 * Long.BYTES);
    private final Slice key = Slice.of(pair.array());
    private @Nullable Dict dict;

    /** Its memory goes with the allocator. */
    LongMap(Allocator allocator) {
        this.allocator = allocator;
    }

    /** 0 for none. */
    long get(long first, long second) {
        long entry = dict == null || dict.size() == 0 ? 0 : dict.find(keyOf(first, second));
        return entry == 0 ? 0 : DictEntry.value(entry);
    }

    /** The pair must be new. */
    void add(long first, long second, long address) {
        if (dict == null) {
            ThreadLocalRandom secrets = ThreadLocalRandom.current();
            dict = new Dict(new DictType(allocator, KeyHash.fold(secrets.nextLong(), secrets.nextLong()))).create();
        }
        DictEntry.value(dict.add(keyOf(first, second)), address);
    }

    /** Returns what the pair had, or 0. */
    long remove(long first, long second) {
        long address = get(first, second);
        if (dict != null && address != 0) {
            dict.remove(key);
        }
        return address;
    }

    private Slice keyOf(long first, long second) {
        pair.putLong(0, first).putLong(Long.BYTES, second);
        return key;
    }
}
