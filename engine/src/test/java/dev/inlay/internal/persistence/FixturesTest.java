package dev.inlay.internal.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.config.ConfigFile;
import dev.inlay.internal.config.Options;
import dev.inlay.internal.config.Settings;
import dev.inlay.testing.Contents;
import dev.inlay.testing.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each release's data folder must open for good. A fixture has the commands that made it, and is never changed: to add
 * one, copy those into a new folder and name it in {@code -Dinlay.writeFixture}.
 */
class FixturesTest {
    private static final Path FIXTURES = Path.of("src/test/resources/persistence");

    /** Folders whose snapshots say more than their keys, by release. */
    private static final Path AUX_FIELDS = Path.of("src/test/resources/aux-fields");

    @BeforeAll
    static void writeOnRequest(@TempDir Path folder) throws IOException {
        String name = System.getProperty("inlay.writeFixture");
        if (name != null) {
            try (TestStore test = Folders.open(folder, "appendonly", "yes")) {
                run(test, FIXTURES.resolve(name).resolve("base.txt"));
                test.call("BGREWRITEAOF");
                run(test, FIXTURES.resolve(name).resolve("increment.txt"));
                Folders.finishBackgroundWork(test);
            }
            Folders.write(FIXTURES.resolve(name), Folders.files(folder));
        }
    }

    static List<Path> fixtures() throws IOException {
        try (Stream<Path> folders = Files.list(FIXTURES)) {
            return folders.filter(Files::isDirectory).toList();
        }
    }

    @ParameterizedTest
    @MethodSource("fixtures")
    void itsSnapshotAndItsLogEachHoldWhatItsCommandsMake(Path fixture, @TempDir Path copy) throws IOException {
        Folders.write(copy, Folders.files(fixture));
        try (TestStore expected = new TestStore()) {
            run(expected, fixture.resolve("base.txt"));
            run(expected, fixture.resolve("increment.txt"));
            assertThat(Folders.replayed(copy)).isNotEmpty().isEqualTo(Contents.of(expected));
            try (TestStore fromSnapshot = Folders.open(copy)) {
                assertThat(Contents.of(fromSnapshot)).isEqualTo(Contents.of(expected));
            }
        }
    }

    /** A master that had a replica saved this on closing, after {@code SET key value}. */
    @Test
    void aSnapshotKeepsItsPlaceInTheReplicationStream(@TempDir Path copy) {
        Folders.write(copy, Folders.files(AUX_FIELDS.resolve("0.1.0/replicated")));
        try (TestStore test = new TestStore("dir", copy.toString())) {
            assertThat(test.call("GET", "key").text()).isEqualTo("value");
            assertThat(test.call("INFO", "replication").text().lines())
                    .contains("master_replid2:bc9ff2330dab5448f7ebdf5301abdfb5972b29aa", "master_repl_offset:56");
        }
    }

    /** The key was set to "old" with the log on, and after a restart to "new" with it off. */
    @Test
    void aSnapshotStillNamesTheLogThatItSupersedes(@TempDir Path copy) {
        Folders.write(copy, Folders.files(AUX_FIELDS.resolve("0.1.0/superseded")));
        try (TestStore test = Folders.openLogging(copy)) {
            assertThat(test.call("GET", "key").text()).isEqualTo("new");
        }
        assertThat(copy.resolve("appendonlydir.superseded-1")).isDirectory();
    }

    /** CONFIG REWRITE wrote it, but for the folder and the ports. It is read as a server reads it, with its role. */
    @Test
    void aRewrittenConfigFileGivesTheSameSettings() {
        Settings settings = new Settings();
        ConfigFile.read(Path.of("src/test/resources/rewritten-config/0.1.0.conf"), List.of())
                .settings()
                .forEach(setting -> Options.find(setting.getKey()).set(settings, setting.getValue()));

        assertThat(Options.all().stream().map(option -> option.names().get(0) + " " + option.get(settings)))
                .contains(
                        "maxmemory 104857600",
                        "databases 4",
                        "dict-hash siphash",
                        "notify-keyspace-events AKE",
                        "list-encoding classic",
                        "list-max-ziplist-size -3",
                        "maxmemory-policy volatile-ttl",
                        "dir " + Path.of("/var/lib/inlay").toAbsolutePath(),
                        "save 60 1 10 100",
                        "rdbcompression no",
                        "appendfsync always",
                        "lua-memory-limit 2097152",
                        "port 6380",
                        "client-output-buffer-limit normal 0 0 0 slave 268435456 67108864 60 pubsub 1048576 524288 30",
                        "replicaof 127.0.0.1 6381",
                        "masterauth a \"b\"\né",
                        "latency-tracking-info-percentiles 50 99.5");
    }

    private static void run(TestStore test, Path script) throws IOException {
        for (String line : Files.readAllLines(script)) {
            assertThat(test.call(line.split(" ", -1)).isError()).as(line).isFalse();
        }
    }
}
