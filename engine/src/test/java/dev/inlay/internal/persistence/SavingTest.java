package dev.inlay.internal.persistence;

import static dev.inlay.api.OnUnsupported.REFUSE;
import static dev.inlay.api.OnUnsupported.SKIP;
import static dev.inlay.internal.persistence.Folders.files;
import static dev.inlay.internal.persistence.Folders.finishBackgroundWork;
import static dev.inlay.internal.persistence.Folders.info;
import static dev.inlay.internal.persistence.Folders.open;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.Inlay;
import dev.inlay.api.Fsync;
import dev.inlay.api.LoadResult;
import dev.inlay.api.Persistence;
import dev.inlay.api.Store;
import dev.inlay.api.StoreException;
import dev.inlay.api.StoreOptions;
import dev.inlay.testing.Contents;
import dev.inlay.testing.RedisServer;
import dev.inlay.testing.RespClient;
import dev.inlay.testing.TestStore;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SavingTest {
    @AutoClose
    final Warnings warnings = new Warnings();

    @TempDir
    Path folder;

    @Test
    void closingSavesOnlyIfThereAreRulesAndChanges() {
        open(folder).close();
        try (TestStore test = open(folder, "save", "")) {
            test.call("SET", "k", "lost");
        }
        assertThat(files(folder)).isEmpty();
        try (TestStore test = open(folder)) {
            test.call("SET", "k", "kept");
        }
        try (TestStore test = open(folder)) {
            assertThat(test.db.strings().get("k")).isEqualTo("kept");
            assertThat(test.store.stats().unsavedChanges()).isZero();
            assertThat(info(test, "rdb_last_load_keys_loaded")).isEqualTo("1");
        }
    }

    @Test
    void aRuleSavesOnceBothItsTimeAndItsChangesAreReached() {
        try (TestStore test = open(folder, "save", "10 2")) {
            test.call("MSET", "a", "1", "b", "2");
            test.clock.advance(9_999);
            finishBackgroundWork(test);
            assertThat(files(folder)).isEmpty();

            test.clock.advance(1);
            finishBackgroundWork(test);
            assertThat(files(folder)).containsOnlyKeys("dump.rdb");
            assertThat(test.store.persistence().lastsave()).isEqualTo(Instant.ofEpochMilli(test.clock.time()));
            assertThat(test.call("LASTSAVE").asLong()).isEqualTo(test.clock.time() / 1000);

            test.call("SET", "a", "3");
            test.clock.advance(60_000);
            finishBackgroundWork(test);
            assertThat(info(test, "rdb_saves")).isEqualTo("1");
        }
    }

    @Test
    void rulesAndRetriesKeepTheirIntervalsAfterTheClockStepsBack() {
        FaultyDisk disk = new FaultyDisk();
        try (TestStore test = open(disk, folder, "save", "10 1")) {
            test.call("SET", "k", "v");
            test.clock.advance(4_000);
            test.settle();
            disk.fails = "write"::equals;
            stepBackAndWait(test, 6_000, "0", "1");
            disk.fails = step -> false;
            stepBackAndWait(test, 5_000, "1", "2");
            assertThat(files(folder)).containsOnlyKeys("dump.rdb");
        }
    }

    private static void stepBackAndWait(TestStore test, long waitMillis, String savesBefore, String savesAfter) {
        test.clock.advance(-3_600_000);
        test.settle();
        test.clock.advance(waitMillis - 1);
        finishBackgroundWork(test);
        assertThat(info(test, "rdb_saves")).isEqualTo(savesBefore);
        test.clock.advance(1);
        finishBackgroundWork(test);
        assertThat(info(test, "rdb_saves")).isEqualTo(savesAfter);
    }

    @Test
    void writesDuringASaveStayUnsaved() {
        try (TestStore test = open(folder, "save", "")) {
            test.call("SET", "k", "before");
            test.store.persistence().bgsave();
            test.call("SET", "k", "after");
            finishBackgroundWork(test);
            assertThat(info(test, "rdb_changes_since_last_save")).isEqualTo("1");
        }
        try (TestStore test = open(folder)) {
            assertThat(test.db.strings().get("k")).isEqualTo("before");
        }
    }

    @Test
    void closingCompletesASaveThatWasAskedFor() {
        try (TestStore test = open(folder, "save", "")) {
            test.call("SET", "k", "v");
            test.store.persistence().bgsave();
        }
        try (TestStore test = open(folder)) {
            assertThat(test.db.strings().get("k")).isEqualTo("v");
        }
    }

    @Test
    void theCommandsAnswerAsRedisDoes() {
        String[] script = {
            "SET k v",
            "SAVE",
            "BGSAVE x",
            "BGSAVE SCHEDULE x",
            "MULTI",
            "SAVE",
            "DISCARD",
            "BGSAVE",
            "BGSAVE",
            "SAVE",
            "BGSAVE SCHEDULE",
            "BGREWRITEAOF",
            "",
            "BGREWRITEAOF",
            "BGREWRITEAOF",
            "BGSAVE",
            "bgsave schedule",
            "",
            "MULTI",
            "BGSAVE",
            "BGREWRITEAOF",
            "EXEC"
        };
        try (RedisServer server = RedisServer.start("--rdb-key-save-delay", "300000");
                RespClient redis = server.connect();
                TestStore test = open(folder)) {
            for (String line : script) {
                if (line.isEmpty()) {
                    Folders.upkeepUntil(
                            test, () -> !redis.call("INFO").text().matches("(?s).*(in_progress|scheduled):1.*"));
                    finishBackgroundWork(test);
                } else {
                    String[] words = line.split(" ", -1);
                    assertThat(test.call(words)).as(line).isEqualTo(redis.call(words));
                }
            }
        }
    }

    @Test
    void aSnapshotNeverSplitsAnAtomicBlock() {
        try (TestStore test = open(folder, "save", "")) {
            Persistence persistence = test.store.persistence();
            test.store.atomically(() -> {
                test.db.strings().set("first", "1");
                assertThatThrownBy(persistence::save).hasMessageContaining("inside a transaction");
                persistence.bgsave();
                test.db.strings().set("second", "2");
            });
            finishBackgroundWork(test);
        }
        try (TestStore test = open(folder)) {
            assertThat(Contents.of(test)).containsOnlyKeys("0:first", "0:second");
        }
    }

    @Test
    void savesAndExportsFromSeveralThreadsEachHoldOneMomentOfAWritersWork() throws Exception {
        ExecutorService threads = Executors.newCachedThreadPool();
        try (Store store = Inlay.open(
                StoreOptions.builder().dir(folder).appendOnly(Fsync.NO).build())) {
            LongStream.rangeClosed(1, CrashingWriter.SLOTS).forEach(step -> CrashingWriter.takeStep(store, step));
            List<Future<?>> savers = new ArrayList<>();
            for (String name : List.of("one.rdb", "two.rdb")) {
                savers.add(threads.submit(() -> IntStream.range(0, 5).forEach(i -> {
                    store.persistence().bgrewriteaof();
                    store.persistence().save();
                    store.persistence().export(folder.resolve(name));
                    CrashingWriter.checkedSteps(folder.resolve(name));
                    CrashingWriter.checkedSteps(folder.resolve("dump.rdb"));
                })));
            }
            for (long step = CrashingWriter.SLOTS + 1; !savers.stream().allMatch(Future::isDone); step++) {
                CrashingWriter.takeStep(store, step);
            }
            for (Future<?> saver : savers) {
                saver.get();
            }
        } finally {
            threads.shutdown();
        }
        try (TestStore replayed = Folders.openLogging(folder)) {
            assertThat(CrashingWriter.checkedSteps(replayed.store))
                    .isEqualTo(CrashingWriter.checkedSteps(folder.resolve("dump.rdb")));
        }
    }

    @Test
    void aSaveSyncsTheFileRenamesItAndSyncsTheFolder() {
        FaultyDisk disk = new FaultyDisk();
        try (TestStore test = open(disk, folder)) {
            test.store.persistence().save();
            assertThat(disk.steps).endsWith("write", "sync", "rename", "syncFolder");
        }
    }

    @Test
    void aFullDiskKeepsTheLastSnapshotAndStopsWritesUntilASaveSucceeds() {
        FaultyDisk disk = new FaultyDisk();
        try (TestStore test = open(disk, folder)) {
            test.call("SET", "k", "1");
            test.call("SAVE");
            Map<String, String> good = files(folder);
            test.call("SET", "k", "2");
            disk.fails = "write"::equals;
            assertThatThrownBy(test.store.persistence()::save).hasMessageContaining(FaultyDisk.NO_SPACE);
            assertThat(test.call("SET", "k", "3").isError()).isFalse();

            test.call("BGSAVE");
            finishBackgroundWork(test);
            assertThat(info(test, "rdb_last_bgsave_status")).isEqualTo("err");
            assertThat(warnings.messages).singleElement().asString().contains(FaultyDisk.NO_SPACE);
            assertThatThrownBy(() -> test.db.strings().set("k", "4")).hasMessageStartingWith("MISCONF ");
            assertThat(test.db.strings().get("k")).isEqualTo("3");
            assertThat(files(folder)).isEqualTo(good);

            test.store.configSet("stop-writes-on-bgsave-error", "no");
            test.db.strings().set("k", "5");
            test.store.configSet("stop-writes-on-bgsave-error", "yes");
            assertThat(test.call("DEL", "k").isError()).isTrue();

            disk.fails = step -> false;
            test.clock.advance(5000);
            finishBackgroundWork(test);
            test.db.strings().set("k", "6");
        }
    }

    @Test
    void aCloseThatCannotSaveSaysSoAndFreesTheFolder() {
        FaultyDisk disk = new FaultyDisk();
        TestStore test = open(disk, folder);
        test.call("SET", "k", "1");
        disk.fails = "write"::equals;
        assertThatThrownBy(test::close).isInstanceOf(StoreException.class).hasMessageContaining(FaultyDisk.NO_SPACE);
        open(folder).close();
    }

    @Test
    void aSecondStoreIsKeptOutByAnyPath() throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("link"), Files.createDirectory(folder.resolve("data")));
        try (TestStore test = open(folder.resolve("data"))) {
            assertThatThrownBy(() -> open(link)).hasMessageContaining("in use by another store in this process");
            test.call("SET", "k", "v");
        }
        try (TestStore test = open(link)) {
            assertThat(test.db.strings().get("k")).isEqualTo("v");
        }
    }

    @Test
    void aFailedOpenChangesNoFileAndAGoodOneDeletesOnlyItsOwnLeftovers() throws IOException {
        Map<String, String> files =
                Map.of("dump.rdb", "REDIS0009\0\1k", "temp-0123456789abcdef.inlay", "x", "temp-1.rdb", "y");
        Folders.write(folder, files);
        assertThatThrownBy(() -> open(folder, "appendonly", "yes"))
                .isInstanceOf(StoreException.class)
                .hasMessageContainingAll("dump.rdb", "at byte 12");
        assertThat(files(folder)).isEqualTo(files);

        Files.delete(folder.resolve("dump.rdb"));
        open(folder).close();
        assertThat(files(folder)).containsOnlyKeys("temp-1.rdb");
    }

    @Test
    void aSnapshotBesideThePartitionsIsNotPassedOverInSilence() {
        StoreOptions options = StoreOptions.builder().dir(folder).partitions(2).build();
        try (Store store = Inlay.open(options)) {
            store.persistence().export(folder.resolve("dump.rdb"));
        }
        assertThat(warnings.messages).isEmpty();
        Inlay.open(options).close();
        assertThat(warnings.messages).singleElement().asString().contains("dump.rdb is not loaded", "generation-1");
    }

    @Test
    void withoutAFolderOnlyExportAndLoadWork() throws IOException {
        assertThatThrownBy(() -> new TestStore("appendonly", "yes")).hasMessageContaining("needs a data folder");
        try (TestStore test = new TestStore();
                TestStore other = new TestStore()) {
            for (String line :
                    new String[] {"SAVE", "BGSAVE", "BGREWRITEAOF", "LASTSAVE", "CONFIG SET appendonly yes"}) {
                assertThat(test.call(line.split(" ", -1)).text()).contains("no data folder");
            }
            IntStream.range(0, 1000).forEach(i -> test.call("RPUSH", "k" + i % 100, "v" + i));
            test.store.persistence().export(folder.resolve("out.rdb"));
            Path zipped = folder.resolve("out.rdb.gz");
            try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(zipped))) {
                Files.copy(folder.resolve("out.rdb"), out);
            }

            Persistence persistence = other.store.persistence();
            assertThat(persistence.load(zipped, REFUSE).loadedKeys()).isEqualTo(100);
            assertThat(Contents.of(other)).isEqualTo(Contents.of(test));
            assertThatThrownBy(() -> persistence.load(zipped, REFUSE)).hasMessageContaining("empty store");
            assertThatThrownBy(() -> persistence.export(folder)).hasMessageContaining("not a regular file");
            assertThatThrownBy(() -> persistence.export(folder.resolve("no/out.rdb")))
                    .hasMessageContaining("no such file");
        }
    }

    @Test
    void commandsAfterASnapshotAreRefusedOrCountedButPaddingIsNot() {
        Path dump = folder.resolve("dump.rdb");
        try (TestStore test = new TestStore()) {
            test.call("SET", "k", "v");
            test.store.persistence().export(dump);
            test.store.flushall();
            String rdb = files(folder).get("dump.rdb");

            Folders.write(folder, Map.of("dump.rdb", rdb + Folders.resp("SET later 1")));
            assertThatThrownBy(() -> open(folder).close()).hasMessageContaining("append-only file");
            assertThatThrownBy(() -> test.store.persistence().load(dump, REFUSE))
                    .hasMessageContainingAll("at byte " + rdb.length(), "append-only file");
            assertThat(test.store.persistence().load(dump, SKIP).skipped()).isEqualTo(Map.of("aof-tail", 1L));
            test.store.flushall();

            Folders.write(folder, Map.of("dump.rdb", rdb + "\0\0"));
            assertThat(test.store.persistence().load(dump, REFUSE).loadedKeys()).isOne();
        }
    }

    @Test
    void whatTheStoreCannotHoldIsRefusedUnlessSkippedAndThenCounted() {
        try (RedisServer server = RedisServer.start(folder);
                RespClient redis = server.connect()) {
            redis.call("SET", "k", "v");
            redis.call("FUNCTION", "LOAD", "#!lua name=lib\nredis.register_function('f', function() return 1 end)");
            redis.call("SAVE");
        }
        assertThatThrownBy(() -> open(folder)).hasMessageContaining("functions");
        try (TestStore opened = open(folder, "rdb-skip-unsupported", "yes");
                TestStore test = new TestStore()) {
            Path dump = folder.resolve("dump.rdb");
            assertThatThrownBy(() -> test.store.persistence().load(dump, REFUSE))
                    .hasMessageContaining("functions");
            LoadResult result = test.store.persistence().load(dump, SKIP);
            assertThat(result.skipped()).isEqualTo(Map.of("function", 1L));
            assertThat(Contents.of(test)).hasSize(1).isEqualTo(Contents.of(opened));
        }
    }
}
