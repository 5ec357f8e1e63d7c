package dev.inlay.internal.keyspace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import dev.inlay.testing.TestStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A value's dict is left in mid-rehash by one element more than a power of two. */
class IdleRehashTest {
    private static final int BUCKETS = 1024;
    private static final int OLD_TABLE_BYTES = BUCKETS * Long.BYTES;

    @ParameterizedTest
    @ValueSource(strings = {"SADD", "HSET", "ZADD"})
    void upkeepFreesTheOldTableOfAValueThatNobodyTouches(String command) {
        try (TestStore test = new TestStore()) {
            fill(test, command, "key", BUCKETS + 1);
            assertThat(bytesFreedByUpkeep(test)).isEqualTo(OLD_TABLE_BYTES);
        }
    }

    @Test
    void theOldTableStaysWhileActiveRehashingIsOff() {
        try (TestStore test = new TestStore("activerehashing", "no")) {
            fill(test, "SADD", "key", BUCKETS + 1);
            assertThat(bytesFreedByUpkeep(test)).isZero();
            test.store.configSet("activerehashing", "yes");
            assertThat(bytesFreedByUpkeep(test)).isEqualTo(OLD_TABLE_BYTES);
        }
    }

    /** Checked mode throws if upkeep reads a member that is freed. */
    @ParameterizedTest
    @ValueSource(strings = {"SADD", "HSET", "ZADD"})
    void aValueThatIsDeletedInMidRehashIsLeftAlone(String command) {
        try (TestStore test = new TestStore()) {
            fill(test, command, "kept", 1);
            long keptBytes = test.usedBytes();
            fill(test, command, "deleted", BUCKETS + 1);
            test.call("DEL", "deleted");
            test.settle();
            assertThat(test.usedBytes()).isEqualTo(keptBytes);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"SADD", "HSET", "ZADD"})
    void aDatabaseThatIsFlushedInMidRehashIsLeftAlone(String command) {
        try (TestStore test = new TestStore()) {
            long emptyBytes = test.usedBytes();
            fill(test, command, "key", BUCKETS + 1);
            for (int i = 0; i < BUCKETS + 1; i++) {
                test.db.strings().psetex("brief" + i, 60_000, "v");
            }
            assertThat(test.store.keyspace().database(0).entries().isRehashing())
                    .isTrue();
            test.call("FLUSHALL", "ASYNC");
            test.settle();
            assertThat(test.store.keyspace().heap().rehashBacklog().isEmpty()).isTrue();
            assertThat(test.usedBytes()).isEqualTo(emptyBytes);
        }
    }

    @Test
    void aValueThatIsDefragmentedInMidRehashIsFinishedWhereItLands() {
        try (TestStore test = new TestStore("activerehashing", "no", "activedefrag", "no")) {
            for (int i = 0; i < 400; i++) {
                test.db.strings().set("padding" + i, "p".repeat(60_000));
                // Enough dicts to need fresh slabs, which lie among the padding.
                for (int j = 0; j < 4; j++) {
                    fill(test, "SADD", "small" + i + ":" + j, 1);
                }
            }
            fill(test, "SADD", "key", BUCKETS + 1);
            for (int i = 0; i < 400; i++) {
                test.call("DEL", "padding" + i);
            }
            long oldDict = contentsOf(test, "key");
            test.store.defragment();
            assertThat(contentsOf(test, "key")).isNotEqualTo(oldDict);

            test.store.configSet("activerehashing", "yes");
            assertThat(bytesFreedByUpkeep(test)).isGreaterThanOrEqualTo(OLD_TABLE_BYTES);
        }
    }

    private static long contentsOf(TestStore test, String key) {
        return test.store.locked(
                frame -> RedisObject.ptr(test.store.keyspace().database(0).read(Slice.of(key))));
    }

    private static long bytesFreedByUpkeep(TestStore test) {
        long usedBytes = test.usedBytes();
        test.settle();
        return usedBytes - test.usedBytes();
    }

    private static void fill(TestStore test, String command, String key, int count) {
        for (int i = 0; i < count; i++) {
            switch (command) {
                case "SADD" -> test.db.sets().sadd(key, "m" + i);
                case "HSET" -> test.db.hashes().hset(key, "m" + i, "v");
                default -> test.db.sortedSets().zadd(key, i, "m" + i);
            }
        }
    }
}
