package dev.inlay.internal.keyspace;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;

import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.jit.Prefetch;
import dev.inlay.internal.table.Chains;
import dev.inlay.internal.table.DictTable;
import dev.inlay.internal.table.FoldHash;
import dev.inlay.memory.Memory;
import dev.inlay.struct.DictEntry;
import java.lang.ref.Reference;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Finds a key of 8 to 31 bytes in a dict that uses the {@link FoldHash}. Such a key is two or four words, which stay in
 * registers, and its sds has a header of one byte that holds its length.
 *
 * <p>It exists for its length. A lookup mostly waits for memory, and the processor spends that wait on the caller's
 * next lookup only if few instructions, and few loads above all, lie between them.
 */
final class ShortKeys {
    /** No entry's address, and not 0. */
    static final int DECLINED = -2;

    private static final int MAX_LENGTH = 31;
    private static final int PAIR_BYTES = 2 * Long.BYTES;
    private static final int SDS_FLAGS = -REDIS_5_0.struct("sdshdr5").size();
    private static final int SDS_TYPE_BITS = 3;
    private static final int SECOND_LINE = 64;

    private ShortKeys() {}

    static boolean isShort(DirectBuffer key) {
        return key.capacity() >= Long.BYTES && key.capacity() <= MAX_LENGTH;
    }

    /** For a key that {@link #isShort}: its entry, 0, or {@link #DECLINED} unless the dict has exactly one table. */
    static long find(long dict, FoldHash hash, DirectBuffer key) {
        try {
            return find(dict, hash, key.byteArray(), key.addressOffset(), key.capacity());
        } finally {
            Reference.reachabilityFence(key);
        }
    }

    private static long find(long dict, FoldHash hash, byte @Nullable [] array, long offset, int length) {
        long table = DictTable.table(Chains.ht0(dict));
        if (table == 0 || DictTable.table(Chains.ht1(dict)) != 0) {
            return DECLINED;
        }
        // The buffer's own getters would check the bounds again for each word.
        long first = Bridge.rawLong(array, offset);
        long last = Bridge.rawLong(array, offset + length - Long.BYTES);
        if (length > PAIR_BYTES) {
            long second = Bridge.rawLong(array, offset + Long.BYTES);
            long nextToLast = Bridge.rawLong(array, offset + length - PAIR_BYTES);
            return findLong(dict, hash, length, first, second, nextToLast, last);
        }
        long index = hash.finish(hash.start(), first, last, length) & DictTable.sizemask(Chains.ht0(dict));
        long entry = Memory.getLong(table + index * DictTable.BUCKET_BYTES);
        while (entry != 0 && !endsMatch(keyOf(entry), length, first, last)) {
            entry = DictEntry.next(entry);
        }
        return entry;
    }

    private static long findLong(
            long dict, FoldHash hash, int length, long first, long second, long nextToLast, long last) {
        long state = hash.absorb(hash.start(), first, second);
        long entry = DictTable.firstEntry(Chains.ht0(dict), hash.finish(state, nextToLast, last, length));
        for (; entry != 0; entry = DictEntry.next(entry)) {
            long sds = keyOf(entry);
            if (endsMatch(sds, length, first, last)
                    && Memory.getLong(sds + Long.BYTES) == second
                    && Memory.getLong(sds + length - PAIR_BYTES) == nextToLast) {
                break;
            }
        }
        return entry;
    }

    private static long keyOf(long entry) {
        // The key and value usually follow the entry: fetch their cache line with its own, not after it.
        Prefetch.lineAlone(entry + SECOND_LINE);
        return DictEntry.key(entry);
    }

    private static boolean endsMatch(long sds, int length, long first, long last) {
        return Memory.getUnsignedByte(sds + SDS_FLAGS) == length << SDS_TYPE_BITS
                && ((Memory.getLong(sds) ^ first) | (Memory.getLong(sds + length - Long.BYTES) ^ last)) == 0;
    }
}
