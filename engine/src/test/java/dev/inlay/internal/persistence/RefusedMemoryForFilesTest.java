package dev.inlay.internal.persistence;

import static dev.inlay.api.OnUnsupported.REFUSE;
import static dev.inlay.internal.persistence.Folders.files;
import static dev.inlay.internal.persistence.Folders.finishBackgroundWork;
import static dev.inlay.internal.persistence.Folders.info;
import static dev.inlay.internal.platform.Faults.Point.ALLOCATION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.Inlay;
import dev.inlay.api.Fsync;
import dev.inlay.api.Store;
import dev.inlay.api.StoreException;
import dev.inlay.api.StoreOptions;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.memory.Slice;
import dev.inlay.testing.Contents;
import dev.inlay.testing.EveryEncoding;
import dev.inlay.testing.TestStore;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Closing a {@link TestStore} verifies it and fails on a leak, so every trial here checks both. */
class RefusedMemoryForFilesTest {
    /** Small limits give every encoding with few elements, and so few allocations to refuse. */
    private static final List<String> SETTINGS = List.of(
            "save",
            "",
            "hash-max-ziplist-entries",
            "2",
            "zset-max-ziplist-entries",
            "2",
            "list-max-ziplist-size",
            "2",
            "list-compress-depth",
            "1",
            "databases",
            "6");

    private static final String[] COMMANDS = {
        "SET integer 123456",
        "SET embstr text PXAT " + EveryEncoding.EXPIRY_MILLIS,
        "SET raw " + "compressible".repeat(1000),
        "RPUSH list a b " + "c".repeat(100) + " d e",
        "SADD intset 1 70000",
        "SADD set a b c d e",
        "HSET packedHash f v",
        "HSET hash a 1 b 2 c 3",
        "ZADD packedZset 1 a",
        "ZADD zset 1 a 2 b 3 c",
        "XADD stream 1-1 f v",
        "XADD stream 2-1 f v",
        "XGROUP CREATE stream group 0",
        "XCLAIM stream group consumer 0 1-1 TIME 5 FORCE JUSTID",
        "SELECT 1",
        "SET other 1",
        "SELECT 0"
    };

    @AutoClose
    final Warnings warnings = new Warnings();

    private final FaultyDisk disk = new FaultyDisk();
    private int folderCount;

    @TempDir
    Path root;

    @ParameterizedTest
    @CsvSource({"no,no,false", "no,no,true", "yes,yes,false", "yes,yes,true", "no,yes,true"})
    void aRefusedOpeningSaysOomAndChangesNoFile(String logged, String logs, boolean lasts) {
        Path original = newFolder();
        Map<String, List<String>> expected;
        try (TestStore test = filled(original, logged)) {
            test.call("SAVE");
            expected = Contents.of(test);
        }
        Map<String, String> files = files(original);
        // A torn end, which only an opening that succeeds may cut.
        files.computeIfPresent("appendonlydir/appendonly.aof.1.incr.aof", (name, text) -> text + "*2\r\n$3\r\nDE");

        int trialCount = Refusal.sweep(ALLOCATION, lasts, refusal -> {
            Path folder = Folders.write(newFolder(), files);
            List<TestStore> opened = new ArrayList<>();
            StoreException refused = refusal.during(() -> opened.add(new TestStore(settings(folder, logs))));
            if (refused != null) {
                assertThat(refused.code()).as(refused.getMessage()).isEqualTo("OOM");
                assertThat(files(folder)).isEqualTo(files);
                opened.add(open(folder, logs));
            }
            try (TestStore test = opened.get(0)) {
                assertThat(Contents.of(test)).isEqualTo(expected);
            }
        });
        assertThat(trialCount).isGreaterThan(50);
    }

    @Test
    void aRefusedOpeningOfPartitionsSaysOomAndChangesNoFile() {
        StoreOptions options = StoreOptions.builder()
                .dir(root)
                .partitions(2)
                .set("databases", "1")
                .appendOnly(Fsync.NO)
                .build();
        try (Store store = Inlay.open(options)) {
            store.db(0).call("MSET", "a", "1", "b", "2");
        }
        int trialCount = Refusal.sweep(ALLOCATION, true, refusal -> {
            Map<String, String> files = files(root);
            List<Store> opened = new ArrayList<>();
            StoreException refused = refusal.during(() -> opened.add(Inlay.open(options)));
            if (refused == null) {
                try (Store store = opened.get(0)) {
                    assertThat(store.db(0).dbsize()).isEqualTo(2);
                }
            } else {
                assertThat(refused.code()).isEqualTo("OOM");
                assertThat(files(root)).isEqualTo(files);
            }
        });
        assertThat(trialCount).isGreaterThan(10);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRefusedLoadLeavesTheStoreEmpty(boolean lasts) {
        Path file = root.resolve("export.rdb");
        Map<String, List<String>> expected;
        try (TestStore test = filled(newFolder(), "no")) {
            test.call("SET", "unstaged", "x".repeat(600_000));
            test.store.persistence().export(file);
            expected = Contents.of(test);
        }
        int trialCount = Refusal.sweep(ALLOCATION, lasts, refusal -> {
            Path folder = newFolder();
            Map<String, List<String>> held;
            try (TestStore test = open(folder, "yes")) {
                StoreException refused =
                        refusal.during(() -> test.store.persistence().load(file, REFUSE));
                requireOomIfAny(refused);
                held = Contents.of(test);
                assertThat(held).isEqualTo(refused == null ? expected : Map.of());
            }
            assertThat(reopened(folder, "yes")).isEqualTo(held);
        });
        assertThat(trialCount).isGreaterThan(50);
    }

    @Test
    void aRefusalOnTheLoadersSecondThreadLeavesTheStoreEmpty() {
        Path file = root.resolve("export.rdb");
        try (TestStore test = new TestStore()) {
            // Two of these fill a batch.
            IntStream.range(0, 14).forEach(i -> test.call("SET", "k" + i, "x".repeat(270_000)));
            test.store.persistence().export(file);
        }
        int trialCount = Refusal.sweep(ALLOCATION, false, refusal -> {
            try (TestStore test = new TestStore()) {
                StoreException refused =
                        refusal.during(() -> test.store.persistence().load(file, REFUSE));
                requireOomIfAny(refused);
                assertThat(test.db.dbsize()).isEqualTo(refused == null ? 14 : 0);
            }
        });
        assertThat(trialCount).isGreaterThan(28);
    }

    @ParameterizedTest
    @CsvSource({"RELOAD,false", "RELOAD,true", "LOADAOF,false", "LOADAOF,true"})
    void aRefusedReloadKeepsTheData(String subcommand, boolean lasts) {
        Path folder = newFolder();
        try (TestStore test = filled(folder, "yes")) {
            test.store.configSet("appendfsync", "always");
            test.call("SET", "synced", "1");
            Map<String, List<String>> expected = Contents.of(test);
            String aof = files(folder.resolve("appendonlydir")).toString();
            int trialCount = Refusal.sweep(ALLOCATION, lasts, refusal -> {
                requireOomIfAny(refusal.during(() -> test.db.call("DEBUG", subcommand)));
                test.store.verify();
                assertThat(Contents.of(test)).isEqualTo(expected);
                assertThat(files(folder.resolve("appendonlydir")).toString()).isEqualTo(aof);
            });
            assertThat(trialCount).isGreaterThan(50);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRefusedRestoreKeepsTheOldValue(boolean lasts) {
        Path folder = newFolder();
        Map<String, List<String>> held;
        try (TestStore test = filled(folder, "yes")) {
            for (String key : keysOf(test)) {
                byte[] payload = test.db.keys().dump(key);
                int trialCount = Refusal.sweep(ALLOCATION, lasts, refusal -> {
                    test.call("SET", "target", "old");
                    StoreException refused = refusal.during(() -> test.db.keys().restore("target", 0, payload, true));
                    requireOomIfAny(refused);
                    test.store.verify();
                    Map<String, List<String>> contents = Contents.of(test);
                    assertThat(contents.get("0:target").get(0))
                            .isEqualTo(
                                    refused == null ? contents.get("0:" + key).get(0) : "string");
                    assertThat(contents.get("0:target").contains("old")).as(key).isEqualTo(refused != null);
                });
                assertThat(trialCount).isPositive();
            }
            held = Contents.of(test);
        }
        assertThat(reopened(folder, "yes").get("0:target")).isEqualTo(held.get("0:target"));
    }

    @ParameterizedTest
    @CsvSource({"BGSAVE,false", "BGSAVE,true", "BGREWRITEAOF,false", "BGREWRITEAOF,true"})
    void aRefusedSnapshotOrRewriteFailsAlone(String command, boolean lasts) {
        int trialCount = Refusal.sweep(ALLOCATION, lasts, refusal -> {
            Path folder = newFolder();
            Map<String, List<String>> held;
            try (TestStore test = filled(folder, "yes")) {
                test.store.configSet("save", "3600 1");
                test.call("SAVE");
                Map<String, List<String>> saved = Contents.of(test);
                test.call("SET", "later", "1");
                Map<String, List<String>> atStart = Contents.of(test);
                List<String> keys = keysOf(test);

                StoreException refused = refusal.during(() -> test.db.call(command));
                requireOomIfAny(refused);
                // A delete takes no memory of its own, so it could fail only through the snapshot.
                assertThat(refusal.during(() -> {
                            keys.stream().skip(2).forEach(key -> test.db.call("DEL", key));
                            finishBackgroundWork(test);
                            test.db.call("DEL", keys.get(0));
                        }))
                        .isNull();

                boolean savedAgain = command.equals("BGSAVE")
                        && refused == null
                        && info(test, "rdb_last_bgsave_status").equals("ok");
                Path copy = Folders.write(
                        newFolder(), Map.of("dump.rdb", files(folder).get("dump.rdb")));
                assertThat(reopened(copy, "no")).isEqualTo(savedAgain ? atStart : saved);
                held = Contents.of(test);
            }
            assertThat(held).hasSize(2).isEqualTo(reopened(folder, "yes")).isEqualTo(reopened(folder, "no"));
        });
        assertThat(trialCount).isGreaterThan(10);
    }

    @ParameterizedTest
    @CsvSource({"no,no", "yes,yes", "no,yes"})
    void closingNeedsNoMemory(String logsAtFirst, String logsAtLast) {
        int trialCount = Refusal.sweep(ALLOCATION, true, refusal -> {
            Path folder = newFolder();
            TestStore test = filled(folder, logsAtFirst);
            test.store.configSet("rdbcompression", "no");
            test.store.atomically(() -> {
                test.db.strings().set("large", "x".repeat(1_500_000));
                // After a write, so that the first rewrite is left to the closing.
                test.store.configSet("appendonly", logsAtLast);
            });
            test.store.configSet("save", "3600 1");
            Map<String, List<String>> held = Contents.of(test);
            assertThat(refusal.during(test.store::close)).isNull();
            assertThat(reopened(folder, "no")).isEqualTo(held);
            assertThat(reopened(folder, logsAtLast)).isEqualTo(held);
        });
        assertThat(trialCount).isPositive();
    }

    @Test
    void aReloadThatAddsKeysTakesRoomInTheJournalForEach() {
        Map<String, List<String>> held;
        try (TestStore test = filled(root, "yes")) {
            test.store.configSet("rdbcompression", "no");
            test.call("SET", "large", "x".repeat(100_000));
            held = Contents.of(test);
            test.call("SAVE");
            test.store.flushall();
            test.db.call("DEBUG", "RELOAD", "NOSAVE", "NOFLUSH");
        }
        assertThat(reopened(root, "yes")).isEqualTo(held);
    }

    @Test
    void everyEncodingIsSavedWithNoMemoryAtAll() {
        TestStore test = Folders.open(root);
        EveryEncoding.fill(test::call);
        Map<String, List<String>> held = Contents.of(test);
        assertThat(Refusal.ofAll(ALLOCATION).during(test.store::close)).isNull();
        try (TestStore again = Folders.open(root)) {
            assertThat(Contents.of(again)).isEqualTo(held);
        }
    }

    @Test
    void theAofTakesAnyNumberOfSmallCallsWithNoNewMemory() {
        try (TestStore test = open(root, "yes")) {
            Slice value = Slice.of(new byte[60_000]);
            logAppend(test, value);
            assertThat(Refusal.ofAll(ALLOCATION)
                            .during(() -> IntStream.range(1, 100).forEach(i -> logAppend(test, value))))
                    .isNull();
            assertThat(info(test, "aof_last_write_status")).isEqualTo("ok");
        }
        try (TestStore test = open(root, "yes")) {
            assertThat(test.call("STRLEN", "k").asLong()).isEqualTo(100 * 60_000);
        }
    }

    @Test
    void aCallThatFitsNeitherMemoryNorAFailingDiskStaysOutOfTheFileUntilARewrite() {
        try (TestStore test = open(root, "yes")) {
            test.call("SET", "kept", "1");
            Slice value = Slice.of(new byte[60_000]);
            disk.fails = "write"::equals;
            Refusal.ofAll(ALLOCATION).during(() -> IntStream.range(0, 30).forEach(i -> logAppend(test, value)));
            assertThat(info(test, "aof_last_write_status")).isEqualTo("err");
            assertThat(files(root).values()).noneMatch(text -> text.contains("APPEND"));
            disk.fails = step -> false;
            Folders.upkeepUntil(test, () -> info(test, "aof_last_write_status").equals("ok"));
            test.call("SET", "later", "2");
        }
        assertThat(reopened(root, "yes")).containsOnlyKeys("0:kept", "0:later");
    }

    /** Only describes the write, so that nothing but the journal and its sink could want memory. */
    private static void logAppend(TestStore test, Slice value) {
        test.store.atomically(() -> {
            Journal journal = test.store.keyspace().journal();
            journal.expectOperation();
            journal.expectArgument(value.length());
            journal.begin(0, "APPEND").add("k").add(value).commit();
        });
    }

    private static List<String> keysOf(TestStore test) {
        return test.call("KEYS", "*").items().stream()
                .map(key -> key.text())
                .sorted()
                .toList();
    }

    private static void requireOomIfAny(@Nullable StoreException refused) {
        if (refused != null) {
            assertThat(refused.code()).as(refused.getMessage()).isEqualTo("OOM");
        }
    }

    private Path newFolder() {
        return root.resolve("data" + folderCount++);
    }

    private TestStore open(Path folder, String appendOnly) {
        return new TestStore(disk, settings(folder, appendOnly));
    }

    private static String[] settings(Path folder, String appendOnly) {
        return Stream.concat(SETTINGS.stream(), Stream.of("dir", folder.toString(), "appendonly", appendOnly))
                .toArray(String[]::new);
    }

    private TestStore filled(Path folder, String appendOnly) {
        TestStore test = open(folder, appendOnly);
        for (String command : COMMANDS) {
            assertThat(test.call(command.split(" ", -1)).isError()).as(command).isFalse();
        }
        return test;
    }

    private Map<String, List<String>> reopened(Path folder, String appendOnly) {
        try (TestStore test = open(folder, appendOnly)) {
            return Contents.of(test);
        }
    }
}
