package dev.inlay.bench.internal;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Keys drawn in advance and laid out in the order of their use, so that the hardware fetches them ahead. */
final class KeyTrace {
    /** The length is a multiple of this. */
    static final int STRIDE = 256;

    private static final int MAX_LENGTH = 1 << 22;
    private static final int DRAWS_PER_KEY = 4;
    private static final double EXPONENT = 0.99;

    /** A prime above any key count, so that multiplying by it permutes the keys. */
    private static final long SCATTER = 2_654_435_761L;

    private final int[] numbers;
    private final byte[] keys;

    /** Popular keys are scattered, so that they are not neighbours in the order of loading. */
    KeyTrace(Shape shape, int keyCount, boolean isUniform) {
        int length = (int) Math.min(MAX_LENGTH, ((long) keyCount * DRAWS_PER_KEY / STRIDE + 1) * STRIDE);
        numbers = isUniform
                ? new SplittableRandom(1).ints(length, 0, keyCount).toArray()
                : zipfRanks(keyCount, EXPONENT, length);
        keys = new byte[length * shape.keyBytes()];
        Operands operands = new Operands(shape);
        for (int i = 0; i < length; i++) {
            numbers[i] = (int) (numbers[i] * SCATTER % keyCount);
            operands.chooseKey(numbers[i]);
            System.arraycopy(operands.key, 0, keys, i * shape.keyBytes(), shape.keyBytes());
        }
    }

    /** Rank 0 is the most frequent. */
    static int[] zipfRanks(int keyCount, double exponent, int length) {
        double[] cumulative = new double[keyCount];
        Arrays.setAll(cumulative, rank -> Math.pow(rank + 1, -exponent) + (rank == 0 ? 0 : cumulative[rank - 1]));
        return new SplittableRandom(1)
                .doubles(length, 0, cumulative[keyCount - 1])
                .mapToInt(point -> Arrays.binarySearch(cumulative, point))
                .map(place -> place < 0 ? -place - 1 : place)
                .toArray();
    }

    static long maxBytes(Shape shape) {
        return (long) MAX_LENGTH * (shape.keyBytes() + Integer.BYTES);
    }

    int length() {
        return numbers.length;
    }

    /** Returns the key's number. */
    int copyKey(int position, byte[] key) {
        System.arraycopy(keys, position * key.length, key, 0, key.length);
        return numbers[position];
    }
}
