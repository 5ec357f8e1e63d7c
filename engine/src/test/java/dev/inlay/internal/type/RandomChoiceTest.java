package dev.inlay.internal.type;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.config.Settings;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RandomChoiceTest {
    private static final long SEED = 1;

    private final Heap heap = Heap.create(new Settings());
    private final RandomChoice choice = new RandomChoice(new Heap(
            heap.allocator(),
            heap.settings(),
            heap.dictType(),
            heap.integers(),
            new SplittableRandom(SEED),
            heap.changes()));

    @AfterEach
    void findNoLeak() {
        heap.free();
        assertThat(heap.allocator().usedBytes()).isZero();
        heap.allocator().close();
    }

    @ParameterizedTest
    @CsvSource({"true, 2, 28", "false, 2, 28", "true, 3, 56", "true, 7, 8", "false, 1, 8"})
    void everySubsetIsEquallyLikely(boolean quick, int count, int subsetCount) {
        Map<Set<Long>, Integer> tally = new HashMap<>();
        for (int round = 0; round < 2000 * subsetCount; round++) {
            Set<Long> picks = new TreeSet<>();
            choice.show(new Range(8, quick), count, picks::add);
            tally.merge(picks, 1, Integer::sum);
        }
        assertThat(tally.keySet()).hasSize(subsetCount).allMatch(picks -> picks.size() == count);
        assertThat(tally.values()).as("seed %d", SEED).allMatch(times -> Math.abs(times - 2000) < 200);
    }

    /** Listing this many could not even be allocated. */
    @Test
    void aFewPicksOfVeryManyDoNotListThem() {
        Set<Long> picks = new TreeSet<>();
        Range huge = new Range(1L << 50, true);

        choice.show(huge, 1000, picks::add);
        choice.show(huge, -1000, picks::add);
        assertThat(picks).hasSize(2000);
    }

    private record Range(long size, boolean drawsQuickly) implements Population {
        @Override
        public long randomHandle(RandomGenerator random) {
            return random.nextLong(size);
        }

        @Override
        public void forEachHandle(LongConsumer visitor) {
            LongStream.range(0, size).forEach(visitor);
        }
    }
}
