package dev.inlay.internal.persistence;

import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.Inlay;
import dev.inlay.api.Store;
import dev.inlay.api.StoreException;
import dev.inlay.api.StoreOptions;
import dev.inlay.internal.disk.FolderLock;
import dev.inlay.testing.Background;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A second process is started first and then told what to try, so that it comes right after a copy. */
class FolderLockTest {
    @TempDir
    Path root;

    private Process other;

    @BeforeEach
    void startOtherProcess() throws IOException {
        other = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED",
                        "-cp",
                        System.getProperty("java.class.path"),
                        OtherProcess.class.getName())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }

    @AfterEach
    void endOtherProcess() throws InterruptedException {
        other.destroyForcibly().waitFor();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void copyingTheFolderLetsNobodyInAndTheCopyOpens(int partitionCount) throws IOException {
        Path folder = root.resolve("data");
        try (Store store = Inlay.open(options(folder, partitionCount))) {
            store.db(0).strings().set("k", "v");
            store.persistence().save();
            for (int i = 0; i < 5; i++) {
                copy(folder, root.resolve("backup" + i));
                assertThat(ask("open", partitionCount, folder)).contains("in use by a store in another process");
            }
            assertThat(ask("open", partitionCount, root.resolve("backup0"))).isEqualTo("1 keys");
        }
        assertThat(ask("open", partitionCount, folder)).isEqualTo("1 keys");
    }

    @Test
    void aProcessThatKnowsOnlyTheSystemsLockIsKeptOutAgainSoonAfterACopy() throws IOException {
        Path folder = root.resolve("data");
        try (Store store = Inlay.open(options(folder, 0))) {
            assertThat(ask("lock", 0, folder)).isEqualTo("refused");
            copy(folder, root.resolve("backup"));
            Background.awaitThat(
                    "the lock is back", () -> ask("lock", 0, folder).equals("refused"));
            store.persistence().save();
        }
        assertThat(ask("lock", 0, folder)).isEqualTo("locked");
    }

    @Test
    void aBackupPutBackOverTheFolderOpensWhileItsMakerLivesOn() throws IOException {
        Path folder = root.resolve("data");
        byte[] backedUp;
        try (Store store = Inlay.open(options(folder, 0))) {
            store.db(0).strings().set("k", "v");
            backedUp = Files.readAllBytes(folder.resolve(FolderLock.FILE_NAME));
        }
        assertThat(backedUp).isNotEmpty();
        Files.write(folder.resolve(FolderLock.FILE_NAME), backedUp);
        assertThat(ask("open", 0, folder)).isEqualTo("1 keys");
    }

    @Test
    void aKilledProcessLeavesTheFolderFree() throws InterruptedException {
        assertThat(ask("hold", 0, root)).isEqualTo("holding");
        other.destroyForcibly().waitFor();
        assertThat(root.resolve(FolderLock.FILE_NAME)).content().startsWith(other.pid() + " ");
        Inlay.open(options(root, 0)).close();
    }

    private String ask(String action, int partitionCount, Path folder) {
        try {
            other.outputWriter()
                    .append(action + " " + partitionCount + " " + folder + "\n")
                    .flush();
            return other.inputReader().readLine();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static StoreOptions options(Path folder, int partitionCount) {
        StoreOptions.Builder options = StoreOptions.builder().dir(folder);
        return (partitionCount == 0 ? options : options.partitions(partitionCount)).build();
    }

    private static void copy(Path from, Path to) throws IOException {
        try (Stream<Path> paths = Files.walk(from)) {
            for (Path path : paths.toList()) {
                Files.copy(path, to.resolve(from.relativize(path)));
            }
        }
    }

    /** Answers each line, which is an action, a count of partitions and a folder. */
    static final class OtherProcess {
        private OtherProcess() {}

        public static void main(String[] args) throws IOException {
            BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
            for (String line; (line = requests.readLine()) != null; ) {
                String[] words = line.split(" ", 3);
                System.out.println(answer(words[0], Integer.parseInt(words[1]), Path.of(words[2])));
            }
        }

        private static String answer(String action, int partitionCount, Path folder) throws IOException {
            if (action.equals("lock")) {
                try (FileChannel channel = FileChannel.open(folder.resolve(FolderLock.FILE_NAME), WRITE)) {
                    return channel.tryLock() == null ? "refused" : "locked";
                }
            }
            if (action.equals("hold")) {
                FolderLock.acquire(folder);
                return "holding";
            }
            try (Store store = Inlay.open(options(folder, partitionCount))) {
                return store.db(0).dbsize() + " keys";
            } catch (StoreException e) {
                return String.valueOf(e.getMessage());
            }
        }
    }
}
