package dev.inlay.internal.table;

import dev.inlay.internal.platform.Raw;
import dev.inlay.memory.Slice;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The arithmetic of the three keyed hashes, over bytes in an array or in native memory. One final class rather than
 * three, so that a call is never virtual.
 */
public final class HashFunction {
    public static final int FOLD = 1;
    public static final int SIPHASH = 2;
    public static final int MURMUR2 = 3;

    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;
    private static final int MURMUR_MULTIPLIER = 0x5BD1E995;
    private static final int PAIR_BYTES = 2 * Long.BYTES;
    private static final VarHandle SLICE_ARRAY = fieldOfSlice("array", byte[].class);
    private static final VarHandle SLICE_OFFSET = fieldOfSlice("offset", long.class);

    private final int id;
    private final long secret0;
    private final long secret1;
    private final long secret2;

    public HashFunction(int id, long secret0, long secret1) {
        this.id = id;
        this.secret0 = secret0;
        this.secret1 = secret1;
        this.secret2 = multiplyAndFold(secret0 ^ GOLDEN_RATIO, secret1 | 1);
    }

    public int id() {
        return id;
    }

    public long of(Slice key) {
        return of((byte[]) SLICE_ARRAY.get(key), (long) SLICE_OFFSET.get(key), key.length());
    }

    /** The bytes are given as to {@link Raw}. */
    public long of(byte @Nullable [] array, long offset, int length) {
        if (id == FOLD) {
            return foldOf(array, offset, length);
        }
        return id == SIPHASH
                ? sipHashOf(array, offset, length)
                : Integer.toUnsignedLong(murmur2Of(array, offset, length));
    }

    /** Multiplies pairs of words and folds the 128-bit product. The last pair is the last 16 bytes, or overlaps itself. */
    private long foldOf(byte @Nullable [] array, long offset, int length) {
        long state = secret1;
        long first;
        long last;
        if (length > PAIR_BYTES) {
            long lastPair = offset + length - PAIR_BYTES;
            long pair = offset;
            do {
                state = multiplyAndFold(
                        Raw.getLong(array, pair) ^ secret2, Raw.getLong(array, pair + Long.BYTES) ^ state);
                pair += PAIR_BYTES;
            } while (pair < lastPair);
            first = Raw.getLong(array, lastPair);
            last = Raw.getLong(array, lastPair + Long.BYTES);
        } else if (length >= Long.BYTES) {
            first = Raw.getLong(array, offset);
            last = Raw.getLong(array, offset + length - Long.BYTES);
        } else {
            first = tailOf(array, offset, length, 0);
            last = first;
        }
        return multiplyAndFold(multiplyAndFold(first ^ secret0, last ^ state) ^ length, GOLDEN_RATIO);
    }

    private static long multiplyAndFold(long a, long b) {
        return (a * b) ^ Math.multiplyHigh(a, b);
    }

    private long sipHashOf(byte @Nullable [] array, long offset, int length) {
        long v0 = secret0 ^ 0x736F6D6570736575L;
        long v1 = secret1 ^ 0x646F72616E646F6DL;
        long v2 = secret0 ^ 0x6C7967656E657261L;
        long v3 = secret1 ^ 0x7465646279746573L;
        int wholeWords = length / Long.BYTES;
        // One round for each word, the last of which carries the length; then two rounds with no input.
        for (int round = 0; round < wholeWords + 3; round++) {
            long word = 0;
            if (round < wholeWords) {
                word = Raw.getLong(array, offset + (long) round * Long.BYTES);
            } else if (round == wholeWords) {
                word = tailOf(array, offset, length, round * Long.BYTES) | (long) length << 56;
            } else if (round == wholeWords + 1) {
                v2 ^= 0xFF;
            }
            v3 ^= word;
            v0 += v1;
            v2 += v3;
            v1 = Long.rotateLeft(v1, 13) ^ v0;
            v3 = Long.rotateLeft(v3, 16) ^ v2;
            v0 = Long.rotateLeft(v0, 32) + v3;
            v2 += v1;
            v1 = Long.rotateLeft(v1, 17) ^ v2;
            v3 = Long.rotateLeft(v3, 21) ^ v0;
            v2 = Long.rotateLeft(v2, 32);
            v0 ^= word;
        }
        return v0 ^ v1 ^ v2 ^ v3;
    }

    private int murmur2Of(byte @Nullable [] array, long offset, int length) {
        int hash = (int) secret0 ^ length;
        int i = 0;
        for (; i <= length - Integer.BYTES; i += Integer.BYTES) {
            int word = Raw.getInt(array, offset + i) * MURMUR_MULTIPLIER;
            hash = (hash * MURMUR_MULTIPLIER) ^ ((word ^ word >>> 24) * MURMUR_MULTIPLIER);
        }
        if (i < length) {
            hash = (hash ^ (int) tailOf(array, offset, length, i)) * MURMUR_MULTIPLIER;
        }
        hash = (hash ^ hash >>> 13) * MURMUR_MULTIPLIER;
        return hash ^ hash >>> 15;
    }

    /** The fewer than eight bytes from this index on, as a little-endian number. */
    private static long tailOf(byte @Nullable [] array, long offset, int length, int from) {
        int count = length - from;
        if (count >= Integer.BYTES) {
            long high = Integer.toUnsignedLong(Raw.getInt(array, offset + from + count - Integer.BYTES));
            return Integer.toUnsignedLong(Raw.getInt(array, offset + from))
                    | high << (Byte.SIZE * (count - Integer.BYTES));
        }
        long word = 0;
        for (int i = 0; i < count; i++) {
            word |= Byte.toUnsignedLong(Raw.getByte(array, offset + from + i)) << (Byte.SIZE * i);
        }
        return word;
    }

    /** A public way to them would be a promise for good. */
    private static VarHandle fieldOfSlice(String name, Class<?> type) {
        try {
            return MethodHandles.privateLookupIn(Slice.class, MethodHandles.lookup())
                    .findVarHandle(Slice.class, name, type);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("no field " + name, e);
        }
    }
}
