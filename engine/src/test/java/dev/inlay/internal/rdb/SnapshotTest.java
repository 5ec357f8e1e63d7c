package dev.inlay.internal.rdb;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.api.OnUnsupported;
import dev.inlay.internal.disk.Worker;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.memory.Slice;
import dev.inlay.testing.Contents;
import dev.inlay.testing.TestStore;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SnapshotTest {
    private static final List<String> LARGE_TYPES = List.of("list", "set", "hash", "zset");

    @TempDir
    Path folder;

    static LongStream seeds() {
        long first = Long.getLong("inlay.seed", 1);
        return LongStream.range(first, first + 12L * Integer.getInteger("inlay.test.scale", 1));
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void eachOfSeveralOverlappingSnapshotsHoldsTheDataAsOfItsStart(long seed) {
        Random random = new Random(seed * 7919);
        String hash = List.of("fold", "siphash", "murmur2").get((int) (seed % 3));
        try (TestStore test =
                new TestStore("dict-hash", hash, "list-max-ziplist-size", "4", "list-compress-depth", "1")) {
            fill(test, random);
            List<Taking> takings = new ArrayList<>();
            for (int i = 0; i < 2; i++) {
                takings.add(new Taking(test));
                if (seed % 2 == 0) {
                    test.store.configSet("maxmemory-policy", "allkeys-random");
                    test.store.configSet("maxmemory", Long.toString(test.usedBytes() * 19 / 20));
                }
                IntStream.range(0, 300).forEach(step -> disturb(test, random, takings));
            }
            IntStream.range(0, 3000).forEach(step -> disturb(test, random, takings));
            takings.forEach(Taking::finishAndCompare);
            assertThat(test.store.stats().expiredKeys()).isPositive();
            assertThat(test.store.stats().evictedKeys() > 0).isEqualTo(seed % 2 == 0);
        }
    }

    @Test
    void aTableThatGrowsManyfoldOrEmptiesMeanwhileGivesEachKeyOnce() {
        try (TestStore test = new TestStore()) {
            IntStream.range(0, 4000).forEach(i -> test.store.db(i % 2).strings().set("old" + i, "v"));
            Taking taking = new Taking(test);
            long buckets = test.store.keyspace().database(0).entries().bucketCount();
            taking.snapshot.advance();
            for (int round = 0; round < 20; round++) {
                int first = round * 200;
                test.store.atomically(() -> IntStream.range(first, first + 200).forEach(i -> {
                    IntStream.range(0, 5).forEach(j -> test.db.strings().set("new" + i + ":" + j, "v"));
                    test.store.db(1).call("DEL", "old" + i);
                }));
                test.settle();
                taking.advanceIf(round % 2 == 0);
            }
            assertThat(test.store.keyspace().database(0).entries().bucketCount())
                    .isGreaterThan(4 * buckets);
            taking.finishAndCompare();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"list", "set", "hash", "zset"})
    void aLargeCollectionTakesManySlicesWhetherOrNotItIsWrittenTo(String type) {
        try (TestStore test = new TestStore("list-max-ziplist-size", "4")) {
            addLarge(test, type, 20_000);
            Taking undisturbed = new Taking(test);
            assertThat(undisturbed.finishAndCompare()).isGreaterThan(4);

            Taking disturbed = new Taking(test);
            disturbed.snapshot.advance();
            test.call(adder(type), type, "-1", "new");
            test.call("PEXPIRE", type, "100000");
            test.call("RENAME", type, "other");
            test.call("MOVE", "other", "1");
            test.store.db(1).strings().set("other", "v");
            assertThat(disturbed.finishAndCompare()).isGreaterThan(4);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"list", "set", "hash", "zset"})
    void aLargeValueThatIsEvictedGoesToTheSnapshotsAndMakesRoomAtOnce(String type) {
        try (TestStore test = new TestStore("maxmemory-policy", "volatile-ttl")) {
            long emptyBytes = test.usedBytes();
            addLarge(test, type, 40_000);
            test.call("EXPIRE", type, "100");
            test.settle();
            long fullBytes = test.usedBytes();
            List<Taking> takings = List.of(new Taking(test), new Taking(test));
            test.store.configSet("maxmemory", Long.toString((emptyBytes + fullBytes) / 2));
            test.settle();
            assertThat(test.call("EXISTS", type).asLong()).isZero();
            for (Taking taking : takings) {
                assertThat(test.call("SET", "k0", "w").isError()).isFalse();
                assertThat(test.usedBytes()).isGreaterThan(fullBytes * 9 / 10);
                assertThat(taking.finishAndCompare()).isGreaterThan(4);
            }
            test.settle();
            assertThat(test.usedBytes()).isLessThan((emptyBytes + fullBytes) / 2);
        }
    }

    /** Of each 64 bytes, so many are random. The longest outgrow what is held back while they are compressed. */
    @ParameterizedTest
    @CsvSource({"65537,0,10", "300001,16,50", "300001,64,101", "18000001,64,101", "40000001,32,80"})
    void aLongStringIsCompressedIfThatPays(int lengthBytes, int randomBytes, long mostPercent) {
        byte[] value = new byte[lengthBytes];
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < lengthBytes; i++) {
            value[i] = (byte) (i % 64 < randomBytes ? random.nextInt() : 0);
        }
        try (TestStore test = new TestStore();
                TestStore loaded = new TestStore()) {
            test.db.strings().set(TestStore.buffer("k"), new UnsafeBuffer(value));
            Path file = folder.resolve("export.rdb");
            test.store.persistence().export(file);
            assertThat(file.toFile().length()).isLessThan(lengthBytes * mostPercent / 100);
            loaded.store.persistence().load(file, OnUnsupported.REFUSE);
            assertThat(Arrays.mismatch(loaded.call("GET", "k").bytes(), value)).isEqualTo(-1);
        }
    }

    @Test
    void writersDoNotWaitForADestinationThatHasStalled() {
        try (TestStore test = new TestStore("rdbcompression", "no")) {
            IntStream.range(0, 1000).forEach(i -> test.db.strings().set("k" + i, "x".repeat(20_000)));
            Taking taking = new Taking(test, 0);
            IntStream.range(0, 1000).forEach(i -> test.db.strings().set("k" + i, "y"));
            taking.permits.release(Integer.MAX_VALUE);
            taking.finishAndCompare();
        }
    }

    @Test
    void aRoundOfDefragmentingStopsForASnapshotAndAnotherCanFollow() throws Exception {
        try (TestStore test = new TestStore("activedefrag", "no")) {
            String value = "v".repeat(1000);
            IntStream.range(0, 30_000).forEach(i -> test.db.strings().set("k" + i, value));
            addLarge(test, "list", 20_000);
            test.store.db(1).strings().set("k", value);
            IntStream.range(0, 30_000).forEach(i -> test.db.keys().del(i % 10 == 0 ? "absent" : "k" + i));
            test.settle();
            test.store.keyspace().defragmenter().request();
            for (int i = 0; i < 10; i++) {
                test.store.upkeep().doWork();
            }

            Taking taking = new Taking(test);
            long reservedBytes = test.store.stats().reservedBytes();
            test.store.defragment();
            assertThat(test.store.stats().reservedBytes()).isGreaterThan(reservedBytes * 3 / 4);
            taking.finishAndCompare();

            test.store.defragment();
            assertThat(test.store.stats().reservedBytes()).isLessThan(reservedBytes / 2);
        }
    }

    @Test
    void writersFinishASnapshotThatNobodyElseAdvances() {
        try (TestStore test = new TestStore()) {
            IntStream.range(0, 5000).forEach(i -> test.db.strings().set("k" + i, "v"));
            Taking taking = new Taking(test);
            IntStream.range(0, 10_000).forEach(i -> test.db.strings().set("other", "v"));
            assertThat(taking.finishAndCompare()).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void keysThatAFlushLeftToASnapshotDoNotKeepNewOnesOut(boolean othersStay) {
        try (TestStore test = new TestStore()) {
            IntStream.range(0, 5000).forEach(i -> test.db.strings().set("k" + i, "v"));
            test.store.db(othersStay ? 1 : 0).strings().set("other", "v");
            test.store.configSet("maxmemory", Long.toString(test.usedBytes()));
            Taking taking = new Taking(test);
            test.call("FLUSHDB");
            IntStream.range(0, 2000).forEach(i -> test.db.strings().set("k" + i, "w"));
            assertThat(taking.snapshot.advance()).as("the walk goes on").isEqualTo(!othersStay);
            taking.finishAndCompare();
        }
    }

    @Test
    void theWalkRestsWhileTheDestinationIsBehindAndTakesNoneOfTheStoresMemory() {
        try (TestStore test = new TestStore("rdbcompression", "no")) {
            IntStream.range(0, 200).forEach(i -> test.db.strings().set("k" + i, "x".repeat(50_000)));
            test.settle();
            long usedBytes = test.usedBytes();
            Taking taking = new Taking(test, 0);
            int slices = 0;
            while (taking.snapshot.advance()) {
                slices++;
            }
            assertThat(test.usedBytes()).isEqualTo(usedBytes);
            taking.permits.release(Integer.MAX_VALUE);
            assertThat(List.of(slices, taking.finishAndCompare())).allMatch(count -> count > 20);
        }
    }

    private static void fill(TestStore test, Random random) {
        for (int i = 0; i < 6000; i++) {
            test.call("SELECT", Integer.toString(random.nextInt(3)));
            write(test, random);
        }
        for (String type : LARGE_TYPES) {
            test.call("SELECT", Integer.toString(random.nextInt(3)));
            addLarge(test, type, 1100 + random.nextInt(2000));
        }
    }

    private static void addLarge(TestStore test, String type, int count) {
        List<String> words = new ArrayList<>(List.of(adder(type), type));
        for (int i = 0; i < count; i++) {
            words.addAll(type.equals("hash") || type.equals("zset") ? List.of("" + i, "m" + i) : List.of("m" + i));
        }
        assertThat(test.call(words.toArray(String[]::new)).isError()).isFalse();
    }

    private static String adder(String type) {
        return Map.of("list", "RPUSH", "set", "SADD", "hash", "HSET", "zset", "ZADD")
                .get(type);
    }

    private static void write(TestStore test, Random random) {
        String key = "k" + random.nextInt(3000);
        String value = Long.toString(random.nextLong(), 36).repeat(1 + random.nextInt(6));
        switch (random.nextInt(5)) {
            case 0 -> test.call("SET", key, value);
            case 1 -> test.call("SET", key, value, "PX", Integer.toString(1 + random.nextInt(400)));
            case 2 -> test.call("APPEND", key, value);
            case 3 -> test.call("INCR", key);
            default -> test.call(adder(LARGE_TYPES.get(random.nextInt(4))), key, "1", value);
        }
    }

    private static void disturb(TestStore test, Random random, List<Taking> takings) {
        String type = LARGE_TYPES.get(random.nextInt(4));
        String key = random.nextInt(100) == 0 ? type : "k" + random.nextInt(3000);
        String db = Integer.toString(random.nextInt(4));
        switch (random.nextInt(16)) {
            case 0 -> test.call("SELECT", db);
            case 1 -> test.call("RENAME", key, "k" + random.nextInt(6000));
            case 2 -> test.call("MOVE", key, db);
            case 3 -> test.call("DEL", key);
            case 4 -> test.call(random.nextBoolean() ? "PEXPIRE" : "EXPIRE", key, "5");
            case 5 -> test.call(adder(type), key, "-1", "new");
            case 6 -> test.call("SWAPDB", db, Integer.toString(random.nextInt(4)));
            case 7 -> test.call(random.nextInt(50) > 0 ? "DBSIZE" : random.nextBoolean() ? "FLUSHDB" : "FLUSHALL");
            case 8 ->
                test.call(
                        Map.of("list", "LINDEX", "set", "SISMEMBER", "hash", "HGET", "zset", "ZSCORE")
                                .get(type),
                        type,
                        "700");
            case 9 -> {
                test.clock.advance(3);
                test.settle();
            }
            case 10 -> takings.get(random.nextInt(takings.size())).advanceIf(random.nextBoolean());
            default -> write(test, random);
        }
    }

    /** A snapshot into memory, and what it should hold. */
    private static final class Taking implements Snapshot.Destination {
        private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        private final Semaphore permits;
        private final Map<String, List<String>> expected;
        private final long startMillis;
        private final Snapshot snapshot;

        Taking(TestStore test) {
            this(test, Integer.MAX_VALUE);
        }

        Taking(TestStore test, int writesAllowed) {
            permits = new Semaphore(writesAllowed);
            expected = Contents.of(test);
            startMillis = test.clock.time();
            snapshot = Snapshot.start(test.store.keyspace(), this, Map.of());
        }

        void advanceIf(boolean chosen) {
            if (chosen) {
                snapshot.advance();
            }
        }

        /** Returns how many slices were left. */
        int finishAndCompare() {
            int slices = 0;
            while (!snapshot.isOver()) {
                slices += snapshot.advance() ? 1 : 0;
                Worker.pause();
            }
            assertThat(snapshot.close()).isNull();
            try (TestStore loaded = new TestStore()) {
                loaded.clock.update(startMillis);
                Keyspace keyspace = loaded.store.keyspace();
                loaded.store.locked(
                        frame -> RdbLoader.load(keyspace, RdbSource.of(Slice.of(bytes.toByteArray())), false));
                Map<String, List<String>> found = Contents.of(loaded);
                assertThat(found.keySet()).isEqualTo(expected.keySet());
                expected.forEach(
                        (key, facts) -> assertThat(found.get(key)).as(key).isEqualTo(facts));
            }
            return slices;
        }

        @Override
        public void write(byte[] chunk, int lengthBytes) {
            permits.acquireUninterruptibly();
            bytes.write(chunk, 0, lengthBytes);
        }

        @Override
        public void commit() {}

        @Override
        public void close() {}
    }
}
