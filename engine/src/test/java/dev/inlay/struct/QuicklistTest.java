package dev.inlay.struct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Random;
import java.util.function.LongFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QuicklistTest extends StructureTest {
    private final Quicklist list = new Quicklist(allocator);
    private final QuicklistCursor cursor = new QuicklistCursor(allocator);
    private final List<String> model = new ArrayList<>();

    @AfterEach
    void free() {
        list.free();
    }

    /** The first entry leaves a node of 11 + 103 bytes, and the estimate for the second is its length + 7. */
    @ParameterizedTest
    @CsvSource({
        "-1, 3975, 1",
        "-1, 3976, 2",
        "-2, 8071, 1",
        "-2, 8072, 2",
        "9, 8071, 1",
        "9, 8072, 2",
        "-9, 65412, 1",
        "-9, 65413, 2",
        "0, 1, 2"
    })
    void aPushStartsANodeOnceItsEstimatePassesTheCap(int fill, int length, int nodeCount) {
        list.create(fill, 0);
        push("x".repeat(100), 1);
        push("y".repeat(length), 1);
        assertThat(list.nodeCount()).isEqualTo(nodeCount);
    }

    @ParameterizedTest
    @CsvSource({"-5", "100000"})
    void theSmallestEntriesNeverOverflowANodesCount(int fill) {
        list.create(fill, 0);
        Ziplist huge = new Ziplist(allocator).create();
        for (int i = 0; i < 70_000; i++) {
            huge.pushTail(1);
        }
        list.appendZiplist(huge.bytes(new Slice()));
        huge.free();
        list.verify();
        assertThat(list.count()).isEqualTo(70_000);
    }

    @Test
    void aLoadedZiplistThatFitsKeepsItsBytes() {
        list.create(-2, 0);
        list.appendZiplist(hex("0b000000 0a000000 0000 ff"));
        list.appendZiplist(hex("0f000000 0a000000 0100 00 c00100 ff"));
        assertThat(list.nodeCount()).isOne();
        assertBytes(list.ziplistOf(list.firstNode(), new Slice()), "0f000000 0a000000 0100 00 c00100 ff");
    }

    @Test
    void editsThatFitANodeLeaveTheBytesOfAPlainZiplist() {
        list.create(-5, 0);
        ZiplistModel plain = new ZiplistModel();
        push("a", 1);
        plain.insert(0, "a");
        Random random = new Random(1);
        for (int step = 0; step < 150; step++) {
            int index = random.nextInt(plain.values.size());
            String value = randomValue(random);
            cursor.seek(list, index);
            switch (step % 3) {
                case 0 -> cursor.insertBefore(Slice.of(value));
                case 1 -> cursor.insertAfter(Slice.of(value));
                default -> {
                    cursor.replace(Slice.of(value));
                    plain.delete(index, 1);
                }
            }
            plain.insert(step % 3 == 1 ? index + 1 : index, value);
            assertThat(list.ziplistOf(list.firstNode(), new Slice()).toBytes()).isEqualTo(plain.toBytes());
        }
    }

    @ParameterizedTest(name = "seed {0}")
    @CsvSource({"1", "2"})
    void insertsInTheMiddleKeepEveryNodeWithinTheCap(long seed) {
        Random random = new Random(seed);
        list.create(-1, 0);
        push("a", 1);
        for (int step = 0; step < 500; step++) {
            cursor.seek(list, random.nextLong(list.count()));
            cursor.insertAfter(Slice.of(randomValue(random)));
            assertThat(eachNode(list::ziplistBytes)).allMatch(sizeBytes -> sizeBytes <= 4096);
        }
    }

    @Test
    void anOversizedEntryInTheMiddleGetsANodeOfItsOwn() {
        list.create(-1, 0);
        push("small", 100);
        cursor.seek(list, 30);
        cursor.replace(Slice.of("x".repeat(50_000)));
        assertThat(eachNode(QuicklistNode::count)).containsExactly(30, 1, 69);
    }

    @Test
    void readingCompressedNodesChangesNothing() {
        list.create(2, 1);
        push("x".repeat(100), 4);
        push("y".repeat(100), 4);
        assertThat(eachNode(list::isCompressed)).containsExactly(false, true, true, false);
        long usedBytes = allocator.usedBytes();
        QuicklistCursor other = new QuicklistCursor(allocator);
        cursor.seek(list, 2);
        other.seek(list, 4);
        assertThat(cursor.read(element)).hasToString("x".repeat(100));
        assertThat(other.read(element)).hasToString("y".repeat(100));
        assertThat(eachNode(list::isCompressed)).containsExactly(false, true, true, false);
        assertThat(allocator.usedBytes()).isEqualTo(usedBytes);
        long inner = list.nextNode(list.firstNode());
        assertThat(list.lzfOf(inner, new Slice()).length()).isLessThan(list.ziplistBytes(inner) / 2);
    }

    @Test
    void nodesThatWouldGainNothingOrAreHugeStayRaw() {
        list.create(1, 1);
        byte[] noise = new byte[500];
        new Random(1).nextBytes(noise);
        push("1", 2);
        list.pushTail(Slice.of(noise));
        push("x".repeat(2 << 20), 1);
        push("1", 1);
        assertThat(eachNode(list::isCompressed)).hasSize(5).containsOnly(false);
    }

    @Test
    void aCopyOutlivesAnOriginalThatIsFreedInSlices() {
        list.create(2, 1);
        push("x".repeat(100), 10);
        Quicklist original = new Quicklist(allocator).wrap(list.address());
        list.copyOf(original.address());
        assertThat(List.of(original.freeSome(2), original.freeSome(2), original.freeSome(2)))
                .containsExactly(false, false, true);
        assertAgreesWithModel(1);
    }

    @Test
    void anEmptyListHasNothingToReadOrRemove() {
        list.create(-2, 0);
        assertThat(cursor.seek(list, 0)).isFalse();
        assertThat(list.deleteRange(-1, 1)).isZero();
        assertThatThrownBy(list::removeTail).isInstanceOf(NoSuchElementException.class);
        assertThatThrownBy(() -> list.peekHead(element)).isInstanceOf(NoSuchElementException.class);
        assertThatThrownBy(cursor::deleteAndNext).isInstanceOf(NoSuchElementException.class);
    }

    @Test
    void verifyNoticesAWrongCount() {
        list.create(-2, 0);
        push("a", 2);
        Memory.putShort(list.firstNode() + QuicklistNode.COUNT, 3);
        assertCorrupt(list::verify, QuicklistNode.COUNT, "count");
    }

    @ParameterizedTest(name = "seed {0}, fill {1}, depth {2}")
    @CsvSource({"1, -1, 0", "2, -1, 1", "3, 1, 2", "4, 4, 0", "5, 4, 1", "6, 7, 3", "7, 0, 1", "8, 100, 1"})
    void randomEditsAgreeWithAnArrayList(long seed, int fill, int depth) {
        Random random = new Random(seed);
        list.create(fill, depth);
        for (int step = 0; step < 1200 * SCALE; step++) {
            String value = random.nextInt(60) == 0 ? "z".repeat(random.nextInt(10_000)) : randomValue(random);
            if (model.size() <= random.nextInt(120)) {
                grow(random, value);
            } else {
                shrinkOrReplace(random, value);
            }
            assertAgreesWithModel(depth);
        }
    }

    private void grow(Random random, String value) {
        int choice = random.nextInt(model.isEmpty() ? 2 : 4);
        if (choice == 0) {
            list.pushHead(Slice.of(value));
            model.add(0, value);
        } else if (choice == 1) {
            push(value, 1);
        } else {
            int index = seekAnywhere(random);
            if (choice == 2) {
                cursor.insertBefore(Slice.of(value));
            } else {
                cursor.insertAfter(Slice.of(value));
            }
            assertThat(cursor.read(element)).hasToString(model.get(index));
            model.add(choice == 2 ? index : index + 1, value);
        }
    }

    private void shrinkOrReplace(Random random, String value) {
        int index = seekAnywhere(random);
        switch (random.nextInt(7)) {
            case 0 -> {
                assertThat(list.peekHead(element)).hasToString(model.remove(0));
                list.removeHead();
            }
            case 1 -> {
                assertThat(list.peekTail(element)).hasToString(model.remove(model.size() - 1));
                list.removeTail();
            }
            case 2 -> {
                int count = random.nextInt(1 << random.nextInt(7));
                List<String> range = model.subList(index, Math.min(model.size(), index + count));
                assertThat(list.deleteRange(index, count)).isEqualTo(range.size());
                range.clear();
            }
            case 3 -> deleteWhileWalking(random, index);
            default -> {
                cursor.replace(Slice.of(value));
                model.set(index, value);
                assertThat(cursor.matches(Slice.of(value))).isTrue();
            }
        }
    }

    private void deleteWhileWalking(Random random, int start) {
        int index = start;
        boolean more = true;
        for (int steps = random.nextInt(12); more && steps > 0; steps--) {
            assertThat(cursor.read(element)).hasToString(model.get(index));
            boolean forwards = random.nextBoolean();
            if (random.nextBoolean()) {
                model.remove(index);
                more = forwards ? cursor.deleteAndNext() : cursor.deleteAndPrevious();
                index -= forwards ? 0 : 1;
            } else {
                more = forwards ? cursor.next() : cursor.previous();
                index += forwards ? 1 : -1;
            }
            assertThat(more).isEqualTo(index >= 0 && index < model.size());
            list.verify();
        }
        cursor.finish();
    }

    private int seekAnywhere(Random random) {
        int index = random.nextInt(model.size());
        assertThat(cursor.seek(list, random.nextBoolean() ? index : index - model.size()))
                .isTrue();
        return index;
    }

    private void assertAgreesWithModel(int depth) {
        list.verify();
        List<String> values = new ArrayList<>();
        for (boolean more = cursor.seek(list, 0); more; more = cursor.next()) {
            values.add(cursor.read(element).toString());
        }
        assertThat(values).isEqualTo(model);
        List<Boolean> compressed = eachNode(list::isCompressed);
        int endCount = Math.min(depth, compressed.size());
        assertThat(compressed.subList(0, endCount)).doesNotContain(true);
        assertThat(compressed.subList(compressed.size() - endCount, compressed.size()))
                .doesNotContain(true);
        // Nodes of this size are mostly one repeated letter, so compression is sure to gain.
        List<Boolean> wasteful = eachNode(node -> !list.isCompressed(node) && list.ziplistBytes(node) > 250);
        if (depth > 0 && wasteful.size() > 2 * depth) {
            assertThat(wasteful.subList(depth, wasteful.size() - depth)).containsOnly(false);
        }
    }

    private <T> List<T> eachNode(LongFunction<T> property) {
        List<T> properties = new ArrayList<>();
        for (long node = list.firstNode(); node != 0; node = list.nextNode(node)) {
            properties.add(property.apply(node));
        }
        return properties;
    }

    private void push(String value, int times) {
        for (int i = 0; i < times; i++) {
            list.pushTail(Slice.of(value));
            model.add(value);
        }
    }
}
