package dev.inlay.internal.store;

import static dev.inlay.testing.TestStore.buffer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.Inlay;
import dev.inlay.api.BufferTooSmallException;
import dev.inlay.api.Db;
import dev.inlay.api.SortedSets;
import dev.inlay.api.Store;
import dev.inlay.api.StoreException;
import dev.inlay.api.StoreOptions;
import dev.inlay.api.Strings;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.table.ChainFetcher;
import dev.inlay.memory.Slice;
import dev.inlay.testing.Allocations;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.agrona.DirectBuffer;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.ExpandableDirectByteBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads without the lock, on the system's clock, which most other tests lack. */
class UnlockedReadsTest {
    private static final int KEY_COUNT = 2 * ChainFetcher.MIN_BUCKETS;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void runsOfSetsAmongOtherCallsBehaveLikeAMap(boolean singleThreaded) {
        long seed = Long.getLong("inlay.seed", System.nanoTime());
        System.out.println("UnlockedReadsTest: -Dinlay.seed=" + seed);
        Random random = new Random(seed);
        EmbeddedStore store = open(StoreOptions.builder().singleThreaded(singleThreaded));
        List<Map<String, String>> models = List.of(new HashMap<>(), new HashMap<>());
        long hitCount = 0;
        for (int round = 0; round < 4000; round++) {
            int index = random.nextInt(2);
            Db db = store.db(index);
            Map<String, String> model = models.get(index);
            String key = "";
            for (int left = 1 + random.nextInt(40); left > 0; left--) {
                key = random.nextInt(4) == 0 ? key : "k".repeat(random.nextInt(40)) + random.nextInt(2000);
                String value = random.nextInt(9) == 0 ? "" + left : "v".repeat(random.nextInt(300)) + round;
                if (random.nextBoolean()) {
                    db.strings().set(key, value);
                } else {
                    db.strings().psetex(key, 3_600_000, value);
                }
                model.put(key, value);
            }
            switch (random.nextInt(4)) {
                case 0 -> assertThat(db.keys().del(key)).isEqualTo(model.remove(key) != null);
                case 1 -> {
                    UnsafeBuffer out = new UnsafeBuffer(new byte[400]);
                    assertThat(out.getStringWithoutLengthAscii(0, db.strings().get(buffer(key), out)))
                            .isEqualTo(model.get(key));
                    assertThat(db.strings().get(buffer("absent key"), out)).isEqualTo(-1);
                    hitCount++;
                }
                default -> {}
            }
        }
        assertThat(store.stats().hits()).isEqualTo(hitCount);
        assertThat(store.stats().misses()).isEqualTo(hitCount);
        assertThat(store.stats().keys())
                .isEqualTo(models.get(0).size() + models.get(1).size());
        for (int index = 0; index < 2; index++) {
            Strings strings = store.db(index).strings();
            models.get(index)
                    .forEach((key, value) -> assertThat(strings.get(key)).isEqualTo(value));
        }
        store.verify();
        assertThat(store.closeAndCountLeakedBytes()).isZero();
    }

    @Test
    void getMeetsExpiryAndErrors() throws InterruptedException {
        try (Store store = open(StoreOptions.builder())) {
            Db db = store.db(0);
            UnsafeBuffer out = new UnsafeBuffer(new byte[4]);
            db.strings().psetex("a brief key", 1, "v");
            db.strings().set("a long value", "too long");
            db.lists().rpush("a list of one", "v");
            Thread.sleep(5);
            assertThat(db.strings().get(buffer("a brief key"), out)).isEqualTo(-1);
            assertThat(store.stats().expiredKeys()).isOne();
            assertThatThrownBy(() -> db.strings().get(buffer("a long value"), out))
                    .isInstanceOf(BufferTooSmallException.class);
            assertThatThrownBy(() -> db.strings().get(buffer("a list of one"), out))
                    .isInstanceOf(StoreException.class);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void keysOfEveryLengthAreReadFromAnyBufferAndDifferInAnyByte(boolean singleThreaded) {
        try (Store store = open(StoreOptions.builder().singleThreaded(singleThreaded))) {
            Db db = store.db(0);
            List<String> keys = new ArrayList<>();
            for (int length = 1; length <= 40; length++) {
                for (int odd = 0; odd < length; odd++) {
                    keys.add("k".repeat(odd) + "x" + "k".repeat(length - odd - 1));
                }
            }
            for (int i = 0; i < keys.size(); i++) {
                db.strings().set(keys.get(i), keys.get(i).toUpperCase(Locale.ROOT));
                db.sortedSets().zadd("leaderboard", i, keys.get(i));
            }
            for (ByteBuffer backing : List.of(ByteBuffer.allocate(200), ByteBuffer.allocateDirect(200))) {
                UnsafeBuffer out = new UnsafeBuffer(backing, 101, 40);
                for (int i = 0; i < keys.size(); i++) {
                    UnsafeBuffer key = new UnsafeBuffer(backing, 3, keys.get(i).length());
                    key.putStringWithoutLengthAscii(0, keys.get(i));
                    assertThat(out.getStringWithoutLengthAscii(0, db.strings().get(key, out)))
                            .isEqualTo(keys.get(i).toUpperCase(Locale.ROOT));
                    assertThat(db.sortedSets().zscore(buffer("leaderboard"), key))
                            .isEqualTo(i);
                }
            }
            assertThat(store.stats().hits()).isEqualTo(4L * keys.size());
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void zscoreMeetsStrangersExpiryAndOtherTypes(boolean singleThreaded) throws InterruptedException {
        SortedSets sortedSets;
        try (Store store = open(StoreOptions.builder().singleThreaded(singleThreaded))) {
            Db db = store.db(0);
            sortedSets = db.sortedSets();
            for (String key : List.of("a large set", "an expired set")) {
                sortedSets.zadd(key, 1.5, "a member");
                sortedSets.zadd(key, 2, "m".repeat(100));
            }
            sortedSets.zadd("a small set", 7, "a member");
            db.keys().pexpire("an expired set", 1);
            Thread.sleep(5);
            assertThat(sortedSets.zscore(buffer("a large set"), buffer("a member")))
                    .isEqualTo(1.5);
            assertThat(sortedSets.zscore(buffer("a large set"), buffer("no member")))
                    .isNaN();
            assertThat(sortedSets.zscore(buffer("a small set"), buffer("a member")))
                    .isEqualTo(7);
            assertThat(sortedSets.zscore(buffer("an expired set"), buffer("a member")))
                    .isNaN();
            assertThat(List.of(store.stats().hits(), store.stats().misses())).containsExactly(3L, 1L);
            db.hashes().hset("a large hash", "a member", "v".repeat(100));
            assertThatThrownBy(() -> sortedSets.zscore(buffer("a large hash"), buffer("a member")))
                    .hasMessageStartingWith("WRONGTYPE");
        }
        assertThatThrownBy(() -> sortedSets.zscore(buffer("a large set"), buffer("a member")))
                .hasMessageContaining("closed");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aReadCountsAsOneUse(boolean singleThreaded) {
        try (Store store = open(StoreOptions.builder()
                .singleThreaded(singleThreaded)
                .set("maxmemory-policy", "allkeys-lfu")
                .set("lfu-log-factor", "0")
                .set("lfu-decay-time", "0"))) {
            Db db = store.db(0);
            db.strings().set("a string", "v");
            db.sortedSets().zadd("a large set", 1, "a member");
            db.sortedSets().zadd("a large set", 2, "m".repeat(100));
            int stringCount = frequency(store, "a string");
            int setCount = frequency(store, "a large set");
            for (int i = 0; i < 10; i++) {
                db.strings().get(buffer("a string"), new UnsafeBuffer(new byte[1]));
                db.sortedSets().zscore(buffer("a large set"), buffer("a member"));
                db.sortedSets().zscore(buffer("a large set"), buffer("no member"));
            }
            assertThat(frequency(store, "a string")).isEqualTo(stringCount + 10);
            assertThat(frequency(store, "a large set")).isEqualTo(setCount + 20);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void getTakesExpandableBuffersAndRefusesAViewThatHasEnded(boolean singleThreaded) {
        try (Store store = open(StoreOptions.builder().singleThreaded(singleThreaded))) {
            Strings strings = store.db(0).strings();
            strings.set("a long value", "v".repeat(100));
            for (MutableDirectBuffer key : List.of(new ExpandableArrayBuffer(12), new ExpandableDirectByteBuffer(12))) {
                key.putStringWithoutLengthAscii(0, "a long value");
                for (MutableDirectBuffer out :
                        List.of(new ExpandableArrayBuffer(1), new ExpandableDirectByteBuffer(1))) {
                    assertThat(strings.get(key, out)).isEqualTo(100);
                    out.setMemory(0, 100, (byte) 0);
                    assertThat(out.getStringWithoutLengthAscii(0, strings.get(key, out)))
                            .isEqualTo("v".repeat(100));
                }
            }
            strings.set("a name", "a long value");
            UnsafeBuffer out = new UnsafeBuffer(new byte[100]);
            List<DirectBuffer> kept = new ArrayList<>();
            strings.get(buffer("a name"), view -> {
                assertThat(strings.get(view, out)).isEqualTo(100);
                kept.add(view);
            });
            assertThatThrownBy(() -> strings.get(kept.get(0), out)).hasMessageContaining("this view ended");
            assertThat(strings.get(buffer("a name"), out)).isEqualTo(12);
        }
    }

    @Test
    void getRefusesAThreadThatIsNotTheOwner() {
        try (Store store = open(StoreOptions.builder().singleThreaded(true))) {
            Strings strings = store.db(0).strings();
            strings.set("a present key", "v");
            assertThatThrownBy(CompletableFuture.supplyAsync(
                            () -> strings.get(buffer("a present key"), new UnsafeBuffer(new byte[4])))::join)
                    .hasMessageContaining("belongs to thread");
        }
    }

    @Test
    @Tag("unchecked")
    void neitherMakesGarbage() {
        try (Store store = open(StoreOptions.builder())) {
            Strings strings = fill(store);
            UnsafeBuffer key = new UnsafeBuffer(new byte[16]);
            UnsafeBuffer value = new UnsafeBuffer(new byte[32]);
            assertThat(Allocations.bytesPerCall(() -> strings.set(key, value))).isZero();
            assertThat(Allocations.bytesPerCall(() -> strings.get(key, value))).isZero();
        }
    }

    private static EmbeddedStore open(StoreOptions.Builder options) {
        return (EmbeddedStore) Inlay.open(options.manualUpkeep(true).build());
    }

    private static int frequency(Store store, String key) {
        EmbeddedStore embedded = (EmbeddedStore) store;
        Keyspace keyspace = embedded.keyspace();
        return embedded.locked(frame ->
                keyspace.usage().frequency(KeyEntry.object(keyspace.database(0).peekEntry(Slice.of(key)))));
    }

    private static Strings fill(Store store) {
        Strings strings = store.db(0).strings();
        for (int i = 0; i < KEY_COUNT; i++) {
            strings.set("key:" + i, "value");
        }
        return strings;
    }
}
