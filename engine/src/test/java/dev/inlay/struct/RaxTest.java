package dev.inlay.struct;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.internal.format.RaxFormat;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import java.util.HexFormat;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RaxTest {
    private final Allocator allocator = new Allocator();
    private final Rax rax = new Rax(allocator).create();

    @AfterEach
    void nothingLeaks() {
        assertThat(rax.usedBytes()).isEqualTo(allocator.usedBytes());
        rax.free();
        assertThat(allocator.usedBytes()).isZero();
        allocator.close();
    }

    @Test
    void aSharedPrefixIsOneRunAboveABranch() {
        rax.put(Slice.of("tea"), 1);
        rax.put(Slice.of("ten"), 2);
        long run = Memory.getLong(rax.address() + RaxFormat.HEAD);
        long branch = RaxFormat.child(run, 0);

        assertThat(rax.nodeCount()).isEqualTo(4);
        assertThat(hexOf(run, 8)).isEqualTo("1400000074650000");
        assertThat(hexOf(branch, 8)).isEqualTo("10000000616e0000");
        assertThat(hexOf(RaxFormat.child(branch, 1), 16)).isEqualTo("01000000000000000200000000000000");
    }

    @Test
    void aValueOfZeroIsRefused() {
        assertThatThrownBy(() -> rax.put(Slice.of("k"), 0)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void verifyFindsAWrongCount() {
        rax.put(Slice.of("k"), 1);
        Memory.putLong(rax.address() + RaxFormat.NUMELE, 2);

        assertThatThrownBy(rax::verify).isInstanceOf(CorruptStructureException.class);
    }

    @ParameterizedTest
    @CsvSource({"2, 9", "3, 4", "256, 3"})
    void itAgreesWithATreeMap(int letterCount, int maxLength) {
        long seed = Long.getLong("inlay.seed", System.nanoTime());
        System.out.println("RaxTest: -Dinlay.seed=" + seed);
        Random random = new Random(seed);
        TreeMap<String, Long> model = new TreeMap<>();
        for (long step = 1; step <= 6000L * Integer.getInteger("inlay.test.scale", 1); step++) {
            String key = randomKey(random, letterCount, maxLength);
            // It fills and drains by turns, so that runs are split and joined.
            if (random.nextInt(10) < (step / 500 % 2 == 0 ? 7 : 1)) {
                assertThat(rax.put(sliceOf(key), step)).isEqualTo(orZero(model.put(key, step)));
            } else {
                String doomed = random.nextBoolean() ? key : Objects.requireNonNullElse(model.floorKey(key), key);
                assertThat(rax.remove(sliceOf(doomed))).isEqualTo(orZero(model.remove(doomed)));
            }
            compareSearches(model, randomKey(random, letterCount, maxLength));
            rax.verify();
            RaxFormat.forEachNode(rax.address(), RaxTest::assertNoRunIsSplit);
        }
    }

    private void compareSearches(NavigableMap<String, Long> model, String bound) {
        assertThat(rax.size()).isEqualTo(model.size());
        assertThat(rax.get(sliceOf(bound))).isEqualTo(orZero(model.get(bound)));
        assertFound(rax.ceiling(sliceOf(bound)), model.ceilingEntry(bound));
        assertFound(rax.higher(sliceOf(bound)), model.higherEntry(bound));
        assertFound(rax.floor(sliceOf(bound)), model.floorEntry(bound));
        assertFound(rax.lower(sliceOf(bound)), model.lowerEntry(bound));
        assertFound(rax.last(), model.lastEntry());
        assertFound(rax.first(), model.firstEntry());
        if (!model.isEmpty()) {
            assertFound(rax.higher(rax.key()), model.higherEntry(model.firstKey()));
        }
    }

    /** Only refused memory may leave one so. */
    private static void assertNoRunIsSplit(long node) {
        assertThat(RaxFormat.childCount(node) == 1
                        && !RaxFormat.isKey(RaxFormat.child(node, 0))
                        && RaxFormat.childCount(RaxFormat.child(node, 0)) == 1)
                .isFalse();
    }

    private void assertFound(long value, Map.@Nullable Entry<String, Long> expected) {
        assertThat(value == 0 ? null : Map.entry(new String(rax.key().toBytes(), ISO_8859_1), value))
                .isEqualTo(expected);
    }

    private static String randomKey(Random random, int letterCount, int maxLength) {
        StringBuilder key = new StringBuilder();
        for (int left = random.nextInt(maxLength + 1); left > 0; left--) {
            key.append((char) (random.nextInt(letterCount) * 255 / (letterCount - 1)));
        }
        return key.toString();
    }

    private static long orZero(@Nullable Long value) {
        return value == null ? 0 : value;
    }

    private static Slice sliceOf(String key) {
        return Slice.of(key.getBytes(ISO_8859_1));
    }

    private static String hexOf(long address, int lengthBytes) {
        return HexFormat.of().formatHex(new Slice().wrap(address, lengthBytes).toBytes());
    }
}
