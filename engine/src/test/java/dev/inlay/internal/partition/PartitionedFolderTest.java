package dev.inlay.internal.partition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.api.OnUnsupported;
import dev.inlay.api.Store;
import dev.inlay.api.StoreException;
import dev.inlay.internal.disk.Disk;
import dev.inlay.testing.Background;
import dev.inlay.testing.RedisServer;
import dev.inlay.testing.RespClient;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionedFolderTest {
    private static final Path FIXTURES = Path.of("src/test/resources/partitioned");
    private static final int KEYS = 12;

    @TempDir
    Path temp;

    @ParameterizedTest
    @ValueSource(strings = {"no", "yes"})
    void reopeningWithAnotherCountKeepsEverything(String appendOnly) throws IOException {
        Map<String, String> expected = Partitioned.filled(1500);
        try (Store store = open(temp, 0, appendOnly, new QuickDisk())) {
            Partitioned.fill(store, 1500);
        }
        int step = 0;
        for (int count : new int[] {4, 4, 1, 7, 0, 2, 0}) {
            try (Store store = open(temp, count, appendOnly, new QuickDisk())) {
                assertThat(Partitioned.contents(store)).isEqualTo(expected);
                store.db(0).strings().set("step:" + step, "done");
                expected.put("0:step:" + step++, "-1 done");
                assertThat(Generation.allIn(temp)).hasSize(count == 0 ? 0 : 1);
                assertThat(Files.exists(temp.resolve("dump.rdb"))).isEqualTo(count == 0);
            }
        }
    }

    /** Each copy is what a kill before that step would leave, and is then opened with the old, the new or a third count. */
    @ParameterizedTest
    @CsvSource({"0,2,no", "2,3,no", "2,0,no", "0,2,yes", "2,3,yes", "2,0,yes"})
    void aKillAtAnyStepLosesNothing(int from, int to, String appendOnly) throws IOException {
        Path folder = filledFolder(from, appendOnly);
        List<Path> copies = new ArrayList<>();
        AtomicBoolean copying = new AtomicBoolean(true);
        Store converted = open(folder, to, appendOnly, new QuickDisk(() -> {
            if (copying.get()) {
                copies.add(copy(folder, temp.resolve("step-" + copies.size())));
            }
        }));
        copying.set(false);
        converted.close();
        assertThat(copies).hasSizeGreaterThan(8);
        Map<String, String> expected = Partitioned.filled(KEYS);
        for (Path copy : copies) {
            for (int count : new int[] {from, to, 1}) {
                try (Store store = open(copy(copy, Path.of(copy + "-" + count)), count, appendOnly, new QuickDisk())) {
                    assertThat(Partitioned.contents(store))
                            .as("%s as %d", copy, count)
                            .isEqualTo(expected);
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"0,2", "2,3", "2,0"})
    void aFailureAtAnyStepIsReportedAndLosesNothing(int from, int to) throws IOException {
        Path original = filledFolder(from, "no");
        Map<String, String> expected = Partitioned.filled(KEYS);
        int failedStep = 0;
        for (boolean failed = true; failed; failedStep++) {
            Path folder = copy(original, temp.resolve("step-" + failedStep));
            AtomicInteger stepsLeft = new AtomicInteger(failedStep);
            Disk disk = new QuickDisk(() -> {
                if (stepsLeft.getAndDecrement() == 0) {
                    throw new IOException("No space left on device");
                }
            });
            try {
                open(folder, to, "no", disk).close();
                failed = false;
            } catch (StoreException e) {
                assertThat(e).hasMessageContaining("No space left on device");
            }
            try (Store store = open(folder, to, "no", new QuickDisk())) {
                assertThat(Partitioned.contents(store))
                        .as("step %d", failedStep)
                        .isEqualTo(expected);
            }
        }
        assertThat(failedStep).isGreaterThan(8);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void filesThatWouldNotBeLoadedAreNeverDeleted(int from) {
        Path folder = filledFolder(from, "yes");
        assertThatThrownBy(() -> open(folder, 3, "no", new QuickDisk())).hasMessageContaining("turn appendonly on");
        try (Store store = open(folder, 3, "yes", new QuickDisk())) {
            assertThat(Partitioned.contents(store)).isEqualTo(Partitioned.filled(KEYS));
            store.persistence().export(folder.resolve("dump.rdb"));
        }
        assertThatThrownBy(() -> open(folder, 0, "yes", new QuickDisk()))
                .hasMessageContaining("dump.rdb is in the way");
        open(folder, 2, "yes", new QuickDisk()).close();
        assertThat(folder.resolve("dump.rdb")).exists();
    }

    @Test
    void aFolderInUseOrWithAPartitionMissingIsRefused() throws IOException {
        Path folder = filledFolder(2, "no");
        try (Store store = open(folder, 2, "no", new QuickDisk())) {
            for (int count : new int[] {0, 2, 3}) {
                assertThatThrownBy(() -> open(folder, count, "no", new QuickDisk()))
                        .hasMessageContaining("in use");
            }
            assertThat(store.configGet("dir")).isEqualTo(folder.toString());
        }
        Files.move(Generation.allIn(folder).get(0).folderOf(1), temp.resolve("elsewhere"));
        assertThatThrownBy(() -> open(folder, 2, "no", new QuickDisk())).hasMessageContaining("1 is missing");
    }

    @Test
    void savesReachEveryPartition() throws IOException {
        try (Store store = Partitioned.open(3, "dir", temp.toString(), "save", "")) {
            Partitioned.fill(store, KEYS);
            store.persistence().save();
            assertThat(store.stats().unsavedChanges()).isZero();
            store.flushall();
            Partitioned.fill(store, KEYS + 1);
            assertThat(store.db(0).call("SAVE")).hasToString("OK");
            assertThat(store.db(0).call("LASTSAVE").asLong())
                    .isEqualTo(store.persistence().lastsave().getEpochSecond());
            assertThat(store.persistence().bgsave()).isTrue();
        }
        try (Store store = Partitioned.open(3, "dir", temp.toString())) {
            assertThat(Partitioned.contents(store)).isEqualTo(Partitioned.filled(KEYS + 1));
        }
    }

    @Test
    void oneExportedFileLoadsInRedisAndInAnyStore() {
        Path file = temp.resolve("dump.rdb");
        Map<String, String> expected = Partitioned.filled(5000);
        try (Store store = Partitioned.open(3)) {
            Partitioned.fill(store, 5000);
            store.persistence().export(file);
            assertThatThrownBy(() -> store.persistence().load(file, OnUnsupported.REFUSE))
                    .hasMessageContaining("empty store");
        }
        assertThat(temp.toFile().list()).containsExactly("dump.rdb");
        for (int count : new int[] {0, 2}) {
            try (Store store = Partitioned.open(count)) {
                assertThat(store.persistence().load(file, OnUnsupported.REFUSE).loadedKeys())
                        .isEqualTo(expected.size());
                assertThat(Partitioned.contents(store)).isEqualTo(expected);
            }
        }
        try (RedisServer server = RedisServer.start(temp);
                RespClient client = server.connect()) {
            assertThat(client.call("INFO", "keyspace").text())
                    .contains("db0:keys=12500,expires=2500", "db3:keys=12500,expires=2500");
        }
    }

    @Test
    void anExportHoldsOneMomentOfAllPartitions() throws Exception {
        AtomicBoolean writing = new AtomicBoolean(true);
        try (Store store = Partitioned.open(4)) {
            Background<Integer> writer = new Background<>(() -> {
                int count = 0;
                for (; writing.get(); count++) {
                    store.db(0).call("MSET", "a", "n" + count, "b", "n" + count);
                }
                return count;
            });
            Background.awaitThat("it writes", () -> store.db(0).dbsize() > 0);
            for (int round = 0; round < 5; round++) {
                store.persistence().export(temp.resolve("all.rdb"));
                try (Store copy = Partitioned.open(0)) {
                    copy.persistence().load(temp.resolve("all.rdb"), OnUnsupported.REFUSE);
                    assertThat(copy.db(0).strings().get("a"))
                            .isNotNull()
                            .isEqualTo(copy.db(0).strings().get("b"));
                }
            }
            writing.set(false);
            writer.result();
        }
    }

    @Test
    void aLoadIsLoggedAndADamagedOneLeavesTheStoreEmpty() throws IOException {
        Path file = filledFolder(0, "no").resolve("dump.rdb");
        Path torn = Files.write(temp.resolve("torn.rdb"), Arrays.copyOf(Files.readAllBytes(file), 600));
        try (Store store = open(temp.resolve("new"), 3, "yes", new QuickDisk())) {
            assertThatThrownBy(() -> store.persistence().load(torn, OnUnsupported.REFUSE))
                    .hasMessageContaining("torn.rdb");
            assertThat(store.stats().keys()).isZero();
            store.persistence().load(file, OnUnsupported.REFUSE);
        }
        try (Store store = open(temp.resolve("new"), 3, "yes", new QuickDisk())) {
            assertThat(Partitioned.contents(store)).isEqualTo(Partitioned.filled(KEYS));
        }
    }

    /** A fixture is never written again: {@code -Dinlay.fixture=NAME} adds this version's. */
    @ParameterizedTest
    @ValueSource(strings = {"no", "yes"})
    void foldersOfEveryReleaseOpen(String appendOnly) throws IOException {
        String kind = appendOnly.equals("yes") ? "aof" : "rdb";
        if (System.getProperty("inlay.fixture") != null) {
            copy(
                    filledFolder(3, appendOnly),
                    FIXTURES.resolve(System.getProperty("inlay.fixture")).resolve(kind));
        }
        List<Path> releases = Generation.entriesOf(FIXTURES).stream()
                .filter(Files::isDirectory)
                .toList();
        assertThat(releases).isNotEmpty();
        for (Path release : releases) {
            for (int count : new int[] {3, 2, 0}) {
                Path folder = copy(release.resolve(kind), temp.resolve(release.getFileName() + "-" + count));
                try (Store store = open(folder, count, appendOnly, new QuickDisk())) {
                    assertThat(Partitioned.contents(store)).isEqualTo(Partitioned.filled(KEYS));
                }
            }
        }
    }

    private Path filledFolder(int count, String appendOnly) {
        Path folder = temp.resolve("data");
        try (Store store = open(folder, count, appendOnly, new QuickDisk())) {
            Partitioned.fill(store, KEYS);
        }
        return folder;
    }

    /** With the AOF on there are no snapshots, so that it is all there is. */
    private static Store open(Path folder, int count, String appendOnly, Disk disk) {
        String rules = appendOnly.equals("yes") ? "" : "3600 1";
        return PartitionedStore.open(
                Partitioned.options(count, "appendonly", appendOnly, "save", rules)
                        .dir(folder)
                        .build(),
                disk);
    }

    /** Leaves out the locks, which hold no data. */
    private static Path copy(Path from, Path to) throws IOException {
        Files.createDirectories(to);
        for (Path entry : Generation.entriesOf(from)) {
            Path target = to.resolve(entry.getFileName());
            if (Files.isDirectory(entry)) {
                copy(entry, target);
            } else if (!entry.endsWith("inlay.lock")) {
                Files.copy(entry, target);
            }
        }
        return to;
    }

    @FunctionalInterface
    private interface Step {
        void take() throws IOException;
    }

    /** Syncs nothing, and lets a test come before each step. */
    private static final class QuickDisk extends Disk {
        private final Step before;

        QuickDisk() {
            this(() -> {});
        }

        QuickDisk(Step before) {
            this.before = before;
        }

        @Override
        public synchronized void write(RandomAccessFile file, byte[] bytes, int lengthBytes) throws IOException {
            before.take();
            super.write(file, bytes, lengthBytes);
        }

        @Override
        public synchronized void sync(RandomAccessFile file) throws IOException {
            before.take();
        }

        @Override
        public synchronized void rename(Path from, Path to) throws IOException {
            before.take();
            super.rename(from, to);
        }

        @Override
        public synchronized void syncFolder(Path folder) throws IOException {
            before.take();
        }
    }
}
