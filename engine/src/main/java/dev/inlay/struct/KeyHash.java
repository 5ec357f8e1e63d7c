package dev.inlay.struct;

import dev.inlay.internal.table.HashFunction;
import dev.inlay.memory.Slice;

/** A keyed hash function for a {@link Dict}.  */
public final class KeyHash {

    private final HashFunction function;

    private KeyHash(int id, long secret0, long secret1) {
        this.function = new HashFunction(id, secret0, secret1);
    }

    /**
     * The fastest: multiplies pairs of words and folds the 128-bit product. The secrets should be random. It resists
     * accidents, but is not proven against someone who chooses keys and can time the lookups. Its values may change
     * between releases, so do not store them.
     */
    public static KeyHash fold(long secret0, long secret1) {
        return new KeyHash(HashFunction.FOLD, secret0, secret1);
    }

    /** SipHash-1-2, as in Redis 5.0, for keys that strangers choose. The key's halves are little-endian. */
    public static KeyHash sipHash(long key0, long key1) {
        return new KeyHash(HashFunction.SIPHASH, key0, key1);
    }

    /** 32-bit MurmurHash2, as in Redis 3.0. */
    public static KeyHash murmur2(int seed) {
        return new KeyHash(HashFunction.MURMUR2, seed, 0);
    }

    public long of(Slice key) {
        return function.of(key);
    }

    HashFunction function() {
        return function;
    }
}
