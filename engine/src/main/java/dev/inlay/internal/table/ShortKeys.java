package dev.inlay.internal.table;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;

import dev.inlay.internal.jit.Prefetch;
import dev.inlay.memory.Memory;
import org.agrona.DirectBuffer;

/**
 * Finds a key of 8 to 31 bytes in a dict that uses the {@link FoldHash}. Such a key is two or four words, which stay in
 * registers, and its sds has a header of one byte that holds its length.
 *
 * <p>It exists for its length. A lookup mostly waits for memory, and the processor spends that wait on the caller's
 * next lookup only if that lies within about two hundred instructions.
 */
public final class ShortKeys {
    /** No entry's address, and not 0. */
    public static final long DECLINED = -1;

    private static final int MAX_LENGTH = 31;
    private static final int PAIR_BYTES = 2 * Long.BYTES;
    private static final int SDS_FLAGS = -REDIS_5_0.struct("sdshdr5").size();
    private static final int SDS_TYPE_BITS = 3;
    private static final int KEY = REDIS_5_0.struct("dictEntry").offsetOf("key");
    private static final int SECOND_LINE = 64;

    private final FoldHash hash;
    private final int maxLength;

    @SuppressWarnings("UnusedVariable")
    private int prefetched;

    /** Where the dicts use another hash, it takes no key. */
    public ShortKeys(FoldHash hash, boolean isInUse) {
        this.hash = hash;
        this.maxLength = isInUse ? MAX_LENGTH : 0;
    }

    public boolean takes(DirectBuffer key) {
        return key.capacity() >= Long.BYTES && key.capacity() <= maxLength;
    }

    /** For a key that it {@link #takes}: its entry, 0, or {@link #DECLINED} if the dict is rehashing or has no table. */
    public long find(long dict, DirectBuffer key) {
        int length = key.capacity();
        if (length > PAIR_BYTES) {
            return findLong(dict, key, length);
        }
        long first = key.getLong(0);
        long last = key.getLong(length - Long.BYTES);
        if (!isAtRest(dict)) {
            return DECLINED;
        }
        long entry = DictTable.firstEntry(Chains.ht0(dict), hash.finish(hash.start(), first, last, length));
        while (entry != 0 && !endsMatch(keyOf(entry), length, first, last)) {
            entry = Memory.getLong(entry + DictTable.NEXT);
        }
        return entry;
    }

    private long findLong(long dict, DirectBuffer key, int length) {
        long first = key.getLong(0);
        long second = key.getLong(Long.BYTES);
        long nextToLast = key.getLong(length - PAIR_BYTES);
        long last = key.getLong(length - Long.BYTES);
        if (!isAtRest(dict)) {
            return DECLINED;
        }
        long state = hash.absorb(hash.start(), first, second);
        long entry = DictTable.firstEntry(Chains.ht0(dict), hash.finish(state, nextToLast, last, length));
        for (; entry != 0; entry = Memory.getLong(entry + DictTable.NEXT)) {
            long sds = keyOf(entry);
            if (endsMatch(sds, length, first, last)
                    && Memory.getLong(sds + Long.BYTES) == second
                    && Memory.getLong(sds + length - PAIR_BYTES) == nextToLast) {
                break;
            }
        }
        return entry;
    }

    private long keyOf(long entry) {
        // The key and value usually follow the entry: fetch their cache line with its own, not after it.
        prefetched = Prefetch.line(entry + SECOND_LINE);
        return Memory.getLong(entry + KEY);
    }

    private static boolean isAtRest(long dict) {
        return DictTable.table(Chains.ht1(dict)) == 0 && DictTable.table(Chains.ht0(dict)) != 0;
    }

    private static boolean endsMatch(long sds, int length, long first, long last) {
        return Memory.getUnsignedByte(sds + SDS_FLAGS) == length << SDS_TYPE_BITS
                && ((Memory.getLong(sds) ^ first) | (Memory.getLong(sds + length - Long.BYTES) ^ last)) == 0;
    }
}
