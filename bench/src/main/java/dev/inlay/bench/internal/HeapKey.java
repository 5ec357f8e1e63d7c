package dev.inlay.bench.internal;

import org.jspecify.annotations.Nullable;

/**
 * A key of 16 bytes for a map on the Java heap. Its bytes are inline, which spares the map the cache miss of an array or
 * a String. One is reused for lookups, and must not change once a map has kept it.
 */
sealed class HeapKey implements Comparable<HeapKey> {
    private static final long GOLDEN_RATIO = 0x9e37_79b9_7f4a_7c15L;

    private long first;
    private long second;

    static HeapKey forLengthOf(byte[] bytes) {
        return bytes.length == 2 * Long.BYTES ? new HeapKey() : new Wide();
    }

    HeapKey read(byte[] bytes) {
        first = Operands.wordAt(bytes, 0);
        second = Operands.wordAt(bytes, Long.BYTES);
        return this;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof HeapKey key && first == key.first && second == key.second;
    }

    @Override
    public int hashCode() {
        return Long.hashCode((first ^ second) * GOLDEN_RATIO);
    }

    /** It only orders a crowded bucket, where a tie is allowed. */
    @Override
    public int compareTo(HeapKey other) {
        return first != other.first ? Long.compare(first, other.first) : Long.compare(second, other.second);
    }

    /** One of 41 to 48 bytes. The keys of a map all have one length. */
    private static final class Wide extends HeapKey {
        private long third;
        private long fourth;
        private long fifth;
        private long last;

        @Override
        HeapKey read(byte[] bytes) {
            third = Operands.wordAt(bytes, 2 * Long.BYTES);
            fourth = Operands.wordAt(bytes, 3 * Long.BYTES);
            fifth = Operands.wordAt(bytes, 4 * Long.BYTES);
            last = Operands.wordAt(bytes, bytes.length - Long.BYTES);
            return super.read(bytes);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Wide key
                    && super.equals(key)
                    && third == key.third
                    && fourth == key.fourth
                    && fifth == key.fifth
                    && last == key.last;
        }

        @Override
        public int hashCode() {
            return super.hashCode() ^ Long.hashCode((third + 3 * fourth + 5 * fifth + 7 * last) * GOLDEN_RATIO);
        }
    }
}
