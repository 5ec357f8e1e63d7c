package dev.inlay.internal.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.Inlay;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import dev.inlay.internal.command.Caller;
import dev.inlay.testing.Allocations;
import dev.inlay.testing.Node;
import dev.inlay.testing.Resp;
import dev.inlay.testing.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DebugCommandsTest {
    @ParameterizedTest
    @Tag("unchecked")
    @ValueSource(strings = {"DEBUG DIGEST", "DEBUG DIGEST-VALUE key", "DEBUG OBJECT key", "MEMORY USAGE key"})
    void aLargeStringIsNotCopiedToTheHeap(String command) {
        try (TestStore test = new TestStore()) {
            test.call("SETRANGE", "key", "8000000", "x");

            assertThat(Allocations.bytesPerCall(1, () -> assertThat(
                                    test.call(command.split(" ", -1)).isError())
                            .isFalse()))
                    .isLessThan(1_000_000);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "no, EMBEDDED, true",
        "no, LOCAL, false",
        "local, LOCAL, true",
        "local, REMOTE, false",
        "yes, REMOTE, true"
    })
    void debugAndFileNamesNeedPermission(String permission, Caller.Origin origin, boolean allowed) {
        try (TestStore test =
                new TestStore("enable-debug-command", permission, "enable-protected-configs", permission)) {
            test.session.client().caller().comesFrom(origin, "somewhere");

            assertThat(test.call("DEBUG", "SLEEP", "0").text())
                    .startsWith(allowed ? "OK" : "ERR DEBUG command not allowed");
            assertThat(test.call("CONFIG", "SET", "dbfilename", "b.rdb").text())
                    .endsWith(allowed ? "OK" : "can't set protected config");
            assertThat(test.call("CONFIG", "SET", "enable-debug-command", "yes").isError())
                    .isTrue();
        }
    }

    @Test
    void objectAndSdslenDescribeTheRealStructs() {
        try (TestStore test = new TestStore("list-max-ziplist-size", "2")) {
            test.call("RPUSH", "list", "a", "b", "c");
            test.call("SET", "text", "hello");
            test.call("CONFIG", "SET", "list-max-ziplist-size", "9");

            assertThat(test.call("DEBUG", "OBJECT", "text").text())
                    .matches(
                            "Value at:0x\\p{XDigit}+ refcount:1 encoding:embstr serializedlength:6 lru:\\d+ lru_seconds_idle:0");
            assertThat(test.call("DEBUG", "OBJECT", "list").text())
                    .endsWith("ql_nodes:2 ql_avg_node:1.50 ql_listpack_max:2 ql_compressed:0 ql_uncompressed_size:31");
            test.call("APPEND", "text", "!");
            assertThat(test.call("DEBUG", "SDSLEN", "text").text())
                    .startsWith("key_sds_len:4, key_sds_avail:0, key_zmalloc: ")
                    .contains("val_sds_len:6, val_sds_avail:6, val_zmalloc: 16");
            assertThat(test.store.stats().hits()).isZero();
        }
    }

    @Test
    void activeExpiryCanBeTurnedOff() {
        try (TestStore test = new TestStore()) {
            test.call("DEBUG", "SET-ACTIVE-EXPIRE", "0");
            test.call("SET", "k", "v", "PX", "1");
            test.clock.advance(10);
            test.settle();
            assertThat(test.call("DBSIZE").asLong()).isOne();

            test.call("DEBUG", "SET-ACTIVE-EXPIRE", "1");
            test.clock.advance(10);
            test.settle();
            assertThat(test.call("DBSIZE").asLong()).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"RELOAD", "LOADAOF"})
    void loadingBackKeepsTheDataAndLogsNothingTwice(String subcommand, @TempDir Path folder) {
        String[] settings = {"dir", folder.toString(), "appendonly", "yes", "hash-max-ziplist-entries", "1"};
        Resp digest;
        try (TestStore test = new TestStore(settings)) {
            test.call("HSET", "hash", "a", "1", "b", "2");
            test.call("HDEL", "hash", "b");
            test.call("RPUSH", "list", "a");
            test.call("CONFIG", "SET", "hash-max-ziplist-entries", "9");
            Resp before = test.call("DEBUG", "DIGEST");

            assertThat(test.call("DEBUG", subcommand).text()).isEqualTo("OK");

            assertThat(test.call("DEBUG", "DIGEST")).isEqualTo(before);
            assertThat(test.call("OBJECT", "ENCODING", "hash").text()).isEqualTo("ziplist");
            test.call("RPUSH", "list", "b");
            digest = test.call("DEBUG", "DIGEST");
        }
        try (TestStore reopened = new TestStore(settings)) {
            assertThat(reopened.call("DEBUG", "DIGEST")).isEqualTo(digest);
        }
    }

    @Test
    void aReloadWithoutFlushAddsTheSnapshotsKeysAndReplacesOnlyOnMerge(@TempDir Path folder) {
        try (TestStore test = new TestStore("dir", folder.toString())) {
            test.call("SET", "both", "saved", "EX", "100");
            test.call("RPUSH", "deleted", "a");
            test.call("SAVE");
            test.call("DEL", "deleted");
            test.call("MSET", "both", "newer", "unsaved", "v");

            assertThat(test.call("DEBUG", "RELOAD", "NOSAVE", "NOFLUSH").text()).startsWith("BUSYKEY");
            assertThat(test.call("DBSIZE").asLong()).isEqualTo(2);

            assertThat(test.call("DEBUG", "RELOAD", "MERGE", "NOFLUSH", "NOSAVE")
                            .text())
                    .isEqualTo("OK");
            assertThat(test.call("MGET", "both", "unsaved").texts()).containsExactly("saved", "v");
            assertThat(test.call("TTL", "both").asLong()).isEqualTo(100);
            assertThat(test.call("LLEN", "deleted").asLong()).isEqualTo(1);
        }
    }

    @Test
    void aDamagedSnapshotIsRefusedAndLosesNothing(@TempDir Path folder) throws IOException {
        try (TestStore test = new TestStore("dir", folder.toString())) {
            test.call("SET", "saved", "1");
            test.call("SAVE");
            test.call("SET", "later", "2");
            byte[] sound = Files.readAllBytes(folder.resolve("dump.rdb"));
            Files.write(folder.resolve("dump.rdb"), Arrays.copyOf(sound, sound.length - 12));

            assertThat(test.call("DEBUG", "RELOAD", "NOSAVE").text()).startsWith("ERR cannot reload");
            assertThat(test.call("DEBUG", "LOADAOF").text()).contains("appendonly is off");
            assertThat(test.call("DBSIZE").asLong()).isEqualTo(2);

            Files.write(folder.resolve("dump.rdb"), sound);
            test.call("DEBUG", "RELOAD", "NOSAVE");
            assertThat(test.call("KEYS", "*").texts()).containsExactly("saved");
        }
    }

    @Test
    void aReplicaStaysACopyOfAMasterThatReloads(@TempDir Path folder) {
        try (Node master = Node.Kind.INLAY.start("dir", folder.toString(), "save", "");
                Node replica = Node.Kind.INLAY.start()) {
            replica.follow(master);
            replica.catchUpWith(master);
            master.run("DEBUG", "SET-ACTIVE-EXPIRE", "0");
            master.run("SET", "gone", "v", "PX", "1");
            master.run("DEBUG", "SLEEP", "0.005");

            master.run("DEBUG", "RELOAD");
            assertThat(master.run("GET", "gone").isNull()).isTrue();
            replica.catchUpWith(master);
            assertThat(replica.run("DBSIZE").asLong()).isZero();

            master.run("SAVE");
            master.run("SET", "unsaved", "v");
            replica.catchUpWith(master);
            master.run("DEBUG", "RELOAD", "NOSAVE");
            Node.awaitThat("a second full sync", () -> replica.run("DBSIZE").asLong() == 0);

            String id = master.info("master_replid");
            master.run("DEBUG", "CHANGE-REPL-ID");
            assertThat(master.info("master_replid")).isNotEqualTo(id);
        }
    }

    @Test
    void inspectShowsOnePageOfALiveKey() {
        try (TestStore test = new TestStore()) {
            IntStream.range(0, 5000).forEach(i -> test.call("RPUSH", "list", "element-" + i));

            assertThat(test.call("INLAY", "INSPECT", "list", "SKIP", "40", "LIMIT", "2")
                            .text())
                    .contains("list as quicklist", "element-40", "element-41")
                    .doesNotContain("element-42")
                    .hasSizeLessThan(20_000);
            assertThat(test.call("INLAY", "INSPECT", "none").isNull()).isTrue();
            assertThat(test.call("INLAY", "INSPECT", "list", "LIMIT", "1001").text())
                    .isEqualTo("ERR LIMIT must be from 1 to 1000");
        }
    }

    @Test
    void aPartitionedStoreRefusesWhatOnlyOnePartitionCouldAnswer() {
        try (Store store = Inlay.open(StoreOptions.builder().partitions(2).build())) {
            store.db(0).call("SET", "k", "v");

            assertThatThrownBy(() -> store.db(0).call("DEBUG", "DIGEST")).hasMessageContaining("partitioned");
            assertThat(store.db(0).call("MEMORY", "USAGE", "k").asLong()).isPositive();
            assertThat(store.db(0).call("INLAY", "INSPECT", "k").asString()).contains("embstr");
            assertThat(store.db(0).call("INFO", "all").asString())
                    .contains("run_id")
                    .doesNotContain("cmdstat_");
        }
    }
}
