package dev.inlay.internal.keyspace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.testing.Resp;
import dev.inlay.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DefragmenterTest {
    private static final int KEYS = 400;

    @Test
    void upkeepGivesBackWhatDeletingMostKeysLeftScattered() {
        try (TestStore test = new TestStore()) {
            String value = "v".repeat(1000);
            for (int i = 0; i < 40_000; i++) {
                test.db.strings().set("k" + i, value);
            }
            for (int i = 0; i < 40_000; i++) {
                test.db.keys().del(i % 10 == 0 ? "absent" : "k" + i);
            }
            assertThat(test.store.stats().reservedBytes()).isGreaterThan(40 << 20);
            assertThat(test.settle()).isGreaterThan(100);
            assertThat(test.store.stats().reservedBytes()).isLessThanOrEqualTo(12 << 20);
            assertThat(test.db.strings().mget("k0", "k1", "k39990")).containsExactly(value, null, value);
        }
    }

    /** The first round chooses its segments when little is wasted, and ends when much is and the writes are over. */
    @ParameterizedTest(name = "by expiry: {0}")
    @ValueSource(booleans = {false, true})
    void aRoundThatBeganDuringAMassRemovalIsNotTheLast(boolean byExpiry) throws Exception {
        try (TestStore test = new TestStore("active-defrag-ignore-bytes", "8mb")) {
            Random random = new Random(1);
            String value = "v".repeat(2000);
            List<String> doomed = new ArrayList<>();
            for (int i = 0; i < 30_000; i++) {
                test.db.strings().set("k" + i, value);
                if (random.nextInt(20) > 0) {
                    doomed.add("k" + i);
                }
            }
            test.settle();
            for (int i = 0; i < doomed.size(); i++) {
                if (byExpiry) {
                    test.call("PEXPIRE", doomed.get(i), "10");
                } else {
                    test.db.keys().del(doomed.get(i));
                }
                if (i % 500 == 0) {
                    test.store.upkeep().doWork();
                }
            }
            for (int i = 0; i < 100; i++) {
                test.clock.advance(11);
                test.settle();
            }
            assertThat(test.store.stats().reservedBytes()).isLessThanOrEqualTo(16 << 20);
        }
    }

    /** The twin has the same commands, and is never defragmented. */
    @ParameterizedTest(name = "{0}")
    @ValueSource(strings = {"quicklist", "classic"})
    void everyEncodingMovesIntactWhileWritesGoOn(String listEncoding) throws Exception {
        String[] settings = {
            "list-encoding",
            listEncoding,
            "list-max-ziplist-size",
            "4",
            "list-compress-depth",
            "1",
            "activedefrag",
            "no"
        };
        try (TestStore test = new TestStore(settings);
                TestStore twin = new TestStore(settings)) {
            Random random = new Random(listEncoding.hashCode());
            for (int i = 0; i < 30_000; i++) {
                write(random, test, twin);
                test.db.strings().set("padding" + i, "p".repeat(1500));
            }
            for (int i = 0; i < 30_000; i++) {
                test.db.keys().del("padding" + i);
            }
            test.settle();
            long scatteredBytes = test.store.stats().reservedBytes();
            assertThat(scatteredBytes).isGreaterThan(32 << 20);

            Defragmenter defragmenter = test.store.keyspace().defragmenter();
            defragmenter.request();
            while (defragmenter.isRequested()) {
                test.store.upkeep().doWork();
                write(random, test, twin);
            }
            test.store.verify();
            test.store.defragment();
            assertThat(test.store.stats().reservedBytes()).isLessThanOrEqualTo(12 << 20);
            assertThat(contents(test)).isEqualTo(contents(twin));
        }
    }

    private static void write(Random random, TestStore test, TestStore twin) {
        // A few keys of each type get most of the writes, and grow large.
        int key = random.nextInt(random.nextBoolean() ? 10 : KEYS);
        String element = random.nextInt(3) == 0 || key > KEYS / 2
                ? Integer.toString(random.nextInt(50_000))
                : "e".repeat(random.nextInt(key % 2 == 0 ? 100 : 30)) + random.nextInt(1000);
        String[] command =
                switch (random.nextInt(50) == 0 ? -1 : key % 5) {
                    case 0 -> new String[] {"SET", "k" + key, element};
                    case 1 -> new String[] {"RPUSH", "k" + key, element};
                    case 2 -> new String[] {"SADD", "k" + key, element};
                    case 3 -> new String[] {"HSET", "k" + key, element, element};
                    case 4 -> new String[] {"ZADD", "k" + key, "" + random.nextInt(100), element};
                    default -> new String[] {"PEXPIREAT", "k" + key, "4000000000000"};
                };
        assertThat(test.call(command)).isEqualTo(twin.call(command));
    }

    private static List<Object> contents(TestStore test) {
        List<Object> contents = new ArrayList<>();
        for (int i = 0; i < KEYS; i++) {
            String key = "k" + i;
            Resp value =
                    switch (i % 5) {
                        case 0 -> test.call("MGET", key);
                        case 1 -> test.call("LRANGE", key, "0", "-1");
                        case 2 -> test.call("SMEMBERS", key);
                        case 3 -> test.call("HGETALL", key);
                        default -> test.call("ZRANGE", key, "0", "-1", "WITHSCORES");
                    };
            contents.add(
                    i % 5 == 2 || i % 5 == 3 ? value.texts().stream().sorted().toList() : value);
            contents.add(test.db.keys().pexpiretime(key));
        }
        return contents;
    }
}
