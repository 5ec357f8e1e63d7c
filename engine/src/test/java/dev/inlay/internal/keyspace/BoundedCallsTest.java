package dev.inlay.internal.keyspace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.inlay.testing.EveryEncoding;
import dev.inlay.testing.Resp;
import dev.inlay.testing.TestStore;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls that meet a large value or a large table, and do only a part of the work that it could take. */
class BoundedCallsTest {
    @ParameterizedTest
    @ValueSource(strings = {"quicklist", "classic"})
    void memoryUsageEstimatesALargeValueUnlessAskedForAllOfIt(String listEncoding) {
        try (TestStore test = new TestStore(
                "list-encoding", listEncoding, "list-max-ziplist-size", "2", "stream-node-max-entries", "2")) {
            for (int i = 1; i <= 10_000; i++) {
                String element = "e".repeat(i * 7 % 41) + i;
                test.call("HSET", "hash", element, element);
                test.call("SADD", "set", element);
                test.call("ZADD", "zset", "" + i, element);
                test.call("RPUSH", "list", element);
                test.call("XADD", "stream", i + "-0", "field", element);
            }
            test.call("SET", "so that the table of keys does not shrink", "v");
            test.call("XGROUP", "CREATE", "stream", "group", "0");
            test.call("XREADGROUP", "GROUP", "group", "consumer", "STREAMS", "stream", ">");
            for (String key : new String[] {"hash", "set", "zset", "list", "stream"}) {
                long estimate = test.call("MEMORY", "USAGE", key).asLong();
                long exact = test.db.keys().memoryUsage(key);
                assertThat(estimate).as(key).isCloseTo(exact, withinPercentage(10));
                assertThat(test.call("MEMORY", "USAGE", key, "SAMPLES", "0").asLong())
                        .isEqualTo(exact);
                long usedBytes = test.usedBytes();
                test.db.keys().del(key);
                test.store.keyspace().reclaimer().freeAll();
                assertThat(usedBytes - test.usedBytes()).as(key).isEqualTo(exact);
            }
        }
    }

    @Test
    void memoryUsageLooksNoFurtherThanItsSamples() {
        try (TestStore test = new TestStore("list-max-ziplist-size", "1")) {
            for (int i = 0; i < 5000; i++) {
                test.call("RPUSH", "list", i < 4999 ? "e" : "e".repeat(1 << 20));
            }
            assertThat(test.call("MEMORY", "USAGE", "list").asLong()).isLessThan(1 << 20);
            assertThat(test.call("MEMORY", "USAGE", "list", "SAMPLES", "5000").asLong())
                    .isEqualTo(test.db.keys().memoryUsage("list"))
                    .isGreaterThan(1 << 20);
        }
    }

    @Test
    void memoryUsageOfASmallValueIsExactWhateverTheSamples() {
        try (TestStore test = new TestStore()) {
            EveryEncoding.fill(test::call);
            for (String key : test.call("KEYS", "*").texts()) {
                assertThat(test.call("MEMORY", "USAGE", key, "SAMPLES", "1").asLong())
                        .as(key)
                        .isEqualTo(test.db.keys().memoryUsage(key));
            }
        }
    }

    @Test
    void amongExpiredKeysTheTypedCallFindsTheLiveOneAndTheCommandMayGiveUp() {
        try (TestStore test = new TestStore()) {
            for (int i = 0; i < 60_000; i++) {
                test.db.strings().psetex("k" + i, 10, "v");
            }
            test.db.strings().set("live", "v");
            test.clock.advance(11);
            int missCount = 0;
            for (int i = 0; i < 20; i++) {
                assertThat(test.db.keys().randomkey()).isEqualTo("live");
                Resp reply = test.call("RANDOMKEY");
                assertThat(reply.isNull() || reply.text().equals("live")).isTrue();
                missCount += reply.isNull() ? 1 : 0;
            }
            assertThat(missCount).isPositive();
            test.settle();
            assertThat(test.call("RANDOMKEY").text()).isEqualTo("live");
        }
    }

    @Test
    void aHugeBlockGoesBackInSlices() {
        try (TestStore test = new TestStore()) {
            long emptyBytes = test.store.stats().reservedBytes();
            UnsafeBuffer huge = new UnsafeBuffer(new byte[40 << 20]);
            for (int i = 0; i < 4; i++) {
                test.db.strings().set(TestStore.buffer("k"), huge);
                test.db.keys().del("k");
                assertThat(test.store.stats().reservedBytes() - emptyBytes).isBetween(16L << 20, 40L << 20);
            }
            test.settle();
            assertThat(test.store.stats().reservedBytes()).isEqualTo(emptyBytes);
        }
    }

    @Test
    void noOneWriteEvictsForAWholeNewTable() {
        // The limit is reached with one table, which then overfills until it has to grow.
        try (TestStore test = new TestStore("maxmemory", "64mb", "maxmemory-policy", "allkeys-random")) {
            for (int i = 0; i < 60_000; i++) {
                test.db.strings().set("k" + i, "v".repeat(160));
            }
            test.settle();
            test.store.configSet("maxmemory", Long.toString(test.usedBytes()));
            long mostEvicted = 0;
            for (int i = 0; i < 250_000; i++) {
                long evicted = test.store.stats().evictedKeys();
                test.db.strings().set("n" + i, "v");
                mostEvicted = Math.max(mostEvicted, test.store.stats().evictedKeys() - evicted);
            }
            assertThat(mostEvicted).isBetween(100L, 2000L);
        }
    }
}
