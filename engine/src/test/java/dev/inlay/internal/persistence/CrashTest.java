package dev.inlay.internal.persistence;

import static dev.inlay.internal.persistence.CrashingWriter.SLOTS;
import static dev.inlay.internal.persistence.CrashingWriter.checkedSteps;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.Inlay;
import dev.inlay.api.Fsync;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import dev.inlay.testing.TestStore;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real processes. {@code -Dinlay.kills} sets how many are killed, and {@code -Dinlay.seed} when. */
class CrashTest {
    private static final int KILLS = Integer.getInteger("inlay.kills", 24);

    @TempDir
    Path root;

    @Test
    void aKilledStoreReopensWholeAndUnderAlwaysHasEveryAcknowledgedWrite() throws Exception {
        long seed = Long.getLong("inlay.seed", System.nanoTime());
        Random random = new Random(seed);
        Path folder = root.resolve("data");
        try (TestStore test = Folders.open(folder, "appendonly", "yes")) {
            LongStream.rangeClosed(1, SLOTS).forEach(step -> CrashingWriter.takeStep(test.store, step));
        }
        int killsInSaves = 0;
        int killsInRewrites = 0;
        for (int kill = 1; kill <= KILLS; kill++) {
            Fsync fsync = kill % 6 == 0 ? Fsync.EVERYSEC : Fsync.ALWAYS;
            long acknowledged = writeAndKill(folder, fsync, random.nextInt(250), kill % 4 == 1);
            killsInSaves += hasTemporaryFile(folder) ? 1 : 0;
            killsInRewrites += hasTemporaryFile(folder.resolve("appendonlydir")) ? 1 : 0;
            try (TestStore reopened = Folders.openLogging(folder)) {
                checkedSteps(folder.resolve("dump.rdb"));
                assertThat(checkedSteps(reopened.store))
                        .as("seed %d, kill %d", seed, kill)
                        .isBetween(fsync == Fsync.ALWAYS ? acknowledged : 0, acknowledged + 1);
            }
        }
        System.out.printf(
                "seed %d: %d kills, %d in saves, %d in rewrites%n", seed, KILLS, killsInSaves, killsInRewrites);
        assertThat(killsInSaves + killsInRewrites).isPositive();
    }

    @Test
    void aFolderIsLockedAgainstOtherProcessesEvenAfterARefusalInThisOne() throws Exception {
        Path folder = root.resolve("data");
        try (TestStore holder = Folders.open(folder)) {
            assertThatThrownBy(() -> Folders.open(folder)).hasMessageContaining("in this process");
            Process child = start(CrashingWriter.class, List.of(), folder.toString(), "NO");
            try {
                assertThat(child.inputReader().readLine()).isNull();
                assertThat(errors()).contains("in use by a store in another process");
            } finally {
                child.destroyForcibly().waitFor();
            }
            assertThat(holder.call("SAVE").isError()).isFalse();
        }
    }

    @Test
    void aStoreWithADataFolderNeverLoadsChronicleBytes() throws Exception {
        Process child = start(
                Durable.class, List.of("-verbose:class"), root.resolve("data").toString());
        assertThat(child.inputReader().lines().toList())
                .anyMatch(line -> line.contains("PersistenceCommands"))
                .noneMatch(line -> line.contains("net.openhft"));
        assertThat(child.waitFor()).as(errors()).isZero();
    }

    /** Returns the last step that was acknowledged. An aimed kill waits for a save or a rewrite to be under way. */
    private long writeAndKill(Path folder, Fsync fsync, long delayMillis, boolean aimed) throws Exception {
        Process child = start(CrashingWriter.class, List.of(), folder.toString(), fsync.name());
        try (BufferedReader steps = child.inputReader()) {
            String first = steps.readLine();
            assertThat(first).as(errors()).isNotNull();
            assertThat(child.waitFor(delayMillis, TimeUnit.MILLISECONDS))
                    .as(errors())
                    .isFalse();
            long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(5);
            while (aimed
                    && !hasTemporaryFile(folder)
                    && !hasTemporaryFile(folder.resolve("appendonlydir"))
                    && System.nanoTime() < deadline) {
                LockSupport.parkNanos(200_000);
            }
            // Through the handle, which leaves the pipe open.
            child.toHandle().destroyForcibly();
            return Long.parseLong(steps.lines().reduce(first, (earlier, later) -> later));
        } finally {
            child.destroyForcibly().waitFor();
        }
    }

    private static boolean hasTemporaryFile(Path folder) throws IOException {
        try (var files = Files.list(folder)) {
            return files.anyMatch(file -> file.getFileName().toString().startsWith("temp-"));
        }
    }

    private Process start(Class<?> main, List<String> flags, String... args) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED"));
        command.addAll(flags);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        command.addAll(List.of(args));
        return new ProcessBuilder(command)
                .redirectError(root.resolve("stderr").toFile())
                .start();
    }

    private String errors() throws IOException {
        return Files.readString(root.resolve("stderr"));
    }

    static final class Durable {
        private Durable() {}

        public static void main(String[] args) {
            try (Store store = Inlay.open(StoreOptions.builder()
                    .dir(Path.of(args[0]))
                    .appendOnly(Fsync.NO)
                    .build())) {
                store.db(0).call("SET", "k", "v");
                store.db(0).call("INFO");
            }
        }
    }
}
