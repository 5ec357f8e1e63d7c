package dev.inlay.internal.table;

/**
 * The arithmetic of the default hash, which multiplies pairs of words and folds the 128-bit product. From
 * {@link #start}, each pair of a key's words is absorbed until at most 16 bytes are left, and its last 16 finish.
 */
public final class FoldHash {
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    private final long secret0;
    private final long secret1;
    private final long secret2;

    public FoldHash(long secret0, long secret1) {
        this.secret0 = secret0;
        this.secret1 = secret1;
        this.secret2 = multiplyAndFold(secret0 ^ GOLDEN_RATIO, secret1 | 1);
    }

    public long start() {
        return secret1;
    }

    public long absorb(long state, long first, long second) {
        return multiplyAndFold(first ^ secret2, second ^ state);
    }

    /** The two words of a key under 16 bytes overlap. */
    public long finish(long state, long first, long last, int length) {
        return multiplyAndFold(multiplyAndFold(first ^ secret0, last ^ state) ^ length, GOLDEN_RATIO);
    }

    private static long multiplyAndFold(long a, long b) {
        return (a * b) ^ Math.multiplyHigh(a, b);
    }
}
