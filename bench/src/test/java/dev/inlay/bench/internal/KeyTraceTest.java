package dev.inlay.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class KeyTraceTest {
    private static final int KEY_COUNT = 50_000;

    @Test
    void theMostPopularKeysTakeZipfsSharesAndAreNotNeighbours() {
        KeyTrace trace = new KeyTrace(Shape.TYPICAL, KEY_COUNT, false);
        int[] counts = counts(trace);

        List<Integer> top = IntStream.range(0, KEY_COUNT)
                .boxed()
                .sorted(Comparator.comparing(number -> -counts[number]))
                .limit(3)
                .toList();

        double total = IntStream.rangeClosed(1, KEY_COUNT)
                .mapToDouble(rank -> Math.pow(rank, -0.99))
                .sum();
        for (int rank = 1; rank <= top.size(); rank++) {
            assertThat((double) counts[top.get(rank - 1)] / trace.length())
                    .isCloseTo(Math.pow(rank, -0.99) / total, within(0.003));
        }
        assertThat(Math.abs(top.get(0) - top.get(1))).isGreaterThan(1000);
    }

    @Test
    void aUniformTraceFavoursNoKey() {
        assertThat(Arrays.stream(counts(new KeyTrace(Shape.TYPICAL, KEY_COUNT, true)))
                        .max()
                        .orElseThrow())
                .isLessThan(20);
    }

    private static int[] counts(KeyTrace trace) {
        int[] counts = new int[KEY_COUNT];
        byte[] key = new byte[Shape.TYPICAL.keyBytes()];
        for (int position = 0; position < trace.length(); position++) {
            counts[trace.copyKey(position, key)]++;
        }
        return counts;
    }
}
