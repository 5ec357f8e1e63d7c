package dev.inlay.internal.persistence;

import static dev.inlay.internal.persistence.Folders.finishBackgroundWork;
import static dev.inlay.internal.persistence.Folders.info;
import static dev.inlay.internal.platform.Faults.Point.THREAD_START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.Inlay;
import dev.inlay.api.Fsync;
import dev.inlay.api.Store;
import dev.inlay.api.StoreException;
import dev.inlay.api.StoreOptions;
import dev.inlay.internal.disk.Worker;
import dev.inlay.testing.Background;
import dev.inlay.testing.TestStore;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Threads that are refused, that meet an error, or that are interrupted. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ThreadFailuresTest {
    private static final String MEGABYTE = "x".repeat(1 << 20);

    @AutoClose
    final Warnings warnings = new Warnings();

    private final Set<Thread> earlierThreads = Thread.getAllStackTraces().keySet();

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"0,false", "0,true", "2,false", "2,true"})
    void whicheverThreadIsRefusedNoAcknowledgedWriteIsLostAndNoThreadIsLeft(int partitionCount, boolean lasts) {
        StoreOptions.Builder builder = StoreOptions.builder().dir(folder).appendOnly(Fsync.EVERYSEC);
        StoreOptions options = (partitionCount == 0 ? builder : builder.partitions(partitionCount)).build();
        try (Store store = Inlay.open(options)) {
            // Enough for the loader to start its thread.
            store.db(0).strings().set("a", "x".repeat(300_000));
            store.db(0).strings().set("{a}2", "x".repeat(300_000));
        }
        long[] acknowledged = {0};
        int trialCount = Refusal.sweep(THREAD_START, lasts, refusal -> {
            List<Store> opened = new ArrayList<>();
            requireClear(refusal.during(() -> opened.add(Inlay.open(options))));
            for (Store store : opened) {
                List<Runnable> steps = List.of(
                        store.persistence()::bgsave,
                        store.persistence()::save,
                        store.persistence()::bgrewriteaof,
                        () -> store.persistence().export(folder.resolve("export")),
                        () -> store.configSet("appendonly", "no"),
                        () -> store.configSet("appendonly", "yes"));
                for (Runnable step : steps) {
                    requireClear(refusal.during(step));
                    requireClear(refusal.during(() ->
                            acknowledged[0] = store.db(0).call("INCR", "n").asLong()));
                }
                store.verify();
                assertThat(refusal.during(store::close)).isNull();
            }
            Background.awaitThat("the store's threads end", () -> newThreads().isEmpty());
            try (Store store = Inlay.open(options)) {
                assertThat(store.db(0).call("INCRBY", "n", "0").asLong()).isEqualTo(acknowledged[0]);
                assertThat(store.db(0).dbsize()).isEqualTo(3);
                // So that the next opening loads a base.
                store.configSet("appendonly", "no");
                store.configSet("appendonly", "yes");
            }
        });
        assertThat(trialCount).isGreaterThanOrEqualTo(9);
    }

    @ParameterizedTest
    @ValueSource(strings = {"BGSAVE", "BGREWRITEAOF"})
    void aCommandThatIsRefusedItsThreadSaysSoAndHoldsUpNoWrite(String command) {
        try (TestStore test = Folders.open(new FaultyDisk(), folder, "rdbcompression", "no")) {
            writeMoreThanASpoolHolds(test);
            assertThat(Refusal.ofAll(THREAD_START).during(() -> test.db.call(command)))
                    .hasMessageContaining("refused the thread inlay-snapshot");
            assertThat(test.store.keyspace().writePath().isObserved()).isFalse();
            writeMoreThanASpoolHolds(test);
            test.store.flushall();
        }
    }

    @Test
    void anErrorOnASnapshotsThreadFailsTheSaveAndHoldsUpNoWrite() {
        FaultyDisk disk = new FaultyDisk();
        try (TestStore test = Folders.open(disk, folder, "save", "", "rdbcompression", "no")) {
            writeMoreThanASpoolHolds(test);
            disk.fails = step -> {
                throw new InternalError("injected");
            };
            test.call("BGSAVE");
            writeMoreThanASpoolHolds(test);
            finishBackgroundWork(test);
            assertThat(info(test, "rdb_last_bgsave_status")).isEqualTo("err");
            assertThat(Folders.files(folder)).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"write", "sync"})
    void anErrorOnAThreadOfTheAofRefusesWritesUntilItHasRecovered(String failingStep) {
        FaultyDisk disk = new FaultyDisk();
        try (TestStore test = Folders.openLogging(disk, folder, "everysec")) {
            disk.fails = step -> {
                if (step.equals(failingStep)) {
                    throw new InternalError("injected");
                }
                return false;
            };
            test.db.call("INCR", "n");
            Background.awaitThat(
                    "it fails", () -> info(test, "aof_last_write_status").equals("err"));
            assertThatThrownBy(() -> test.db.call("INCR", "n")).hasMessageContainingAll("MISCONF", "injected");
            disk.fails = step -> false;
            Folders.upkeepUntil(test, () -> info(test, "aof_last_write_status").equals("ok"));
            test.db.call("INCR", "n");
        }
        assertThat(Folders.replayed(folder).get("0:n")).endsWith("2");
    }

    /** A thread cannot sleep while its interrupt is pending. */
    @Test
    void anInterruptedThreadOfTheStoreDropsTheInterruptAndSleepsOn() {
        try (Store store = Inlay.open(
                StoreOptions.builder().dir(folder).appendOnly(Fsync.EVERYSEC).build())) {
            List<Thread> threads = newThreads();
            assertThat(threads)
                    .extracting(Thread::getName)
                    .contains("inlay-upkeep", "inlay-aof-writer", "inlay-aof-syncer");
            threads.forEach(Thread::interrupt);
            Background.awaitThat("all sleep again", () -> threads.stream().noneMatch(Thread::isInterrupted));
            assertThat(threads).allMatch(Thread::isAlive);
            store.persistence().save();
        }
    }

    @Test
    void anInterruptedCallerStillPausesAndKeepsItsInterrupt() {
        Thread.currentThread().interrupt();
        long startNanos = System.nanoTime();
        IntStream.range(0, 1000).forEach(i -> Worker.pause());
        assertThat(Thread.interrupted()).isTrue();
        assertThat(System.nanoTime() - startNanos).isGreaterThanOrEqualTo(1000 * 100_000L);
    }

    @Test
    void anInterruptedCallerCanOpenSaveAndClose() {
        for (int round = 1; round <= 2; round++) {
            Thread.currentThread().interrupt();
            try (TestStore test = Folders.open(folder, "appendonly", "yes", "appendfsync", "always")) {
                assertThat(test.db.call("INCR", "n").asLong()).isEqualTo(round);
                test.store.persistence().save();
                assertThatThrownBy(() -> Folders.open(folder)).hasMessageContaining("in use");
            }
            assertThat(Thread.interrupted()).isTrue();
        }
    }

    private static void writeMoreThanASpoolHolds(TestStore test) {
        IntStream.range(0, 20).forEach(i -> test.db.strings().set("k" + i, MEGABYTE));
    }

    private static void requireClear(@Nullable StoreException refused) {
        if (refused != null) {
            assertThat(refused.getMessage()).containsAnyOf("refused the thread", "MISCONF");
        }
    }

    private List<Thread> newThreads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("inlay-") && !earlierThreads.contains(thread))
                .toList();
    }
}
