package dev.inlay.internal.partition;

import static dev.inlay.internal.partition.Served.pipeline;
import static dev.inlay.internal.partition.Served.read;
import static dev.inlay.testing.Background.awaitThat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.api.Store;
import dev.inlay.internal.disk.Disk;
import dev.inlay.testing.Background;
import dev.inlay.testing.RespClient;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PartitionedServerDurabilityTest {
    private final WatchedDisk disk = new WatchedDisk();

    @TempDir
    private Path folder;

    @Test
    void aReplyLeavesOnlyAfterTheSyncOfEachPartitionThatItWroteTo() {
        try (Served served = serveAlways()) {
            RespClient client = served.connect();
            for (int i = 0; i < 20; i++) {
                pipeline(client, "SET a one-" + i, "MSET b two-" + i + " c three-" + i);
                assertThat(disk.synced()).contains("one-" + i, "two-" + i, "three-" + i);
                pipeline(client, "MULTI", "SET d four-" + i, "EXEC");
                assertThat(disk.synced()).contains("four-" + i);
                client.call("EVAL", "redis.call('set', KEYS[1], ARGV[1])", "1", "a", "five-" + i);
                assertThat(disk.synced()).contains("five-" + i);
            }
        }
    }

    @Test
    void oneSyncOfEachPartitionServesABatch() {
        try (Served served = serveAlways()) {
            RespClient client = served.connect();
            int countBefore = disk.serverSyncCount.get();
            pipeline(client, IntStream.range(0, 400).mapToObj(i -> "INCR k" + i).toArray(String[]::new));
            // The files' own threads may have got to some of it first, or the batch may have come in two parts.
            assertThat(disk.serverSyncCount.get() - countBefore).isLessThanOrEqualTo(8);
        }
    }

    @Test
    void aPartitionIsFreeDuringItsSync() throws Exception {
        try (Served served = serveAlways()) {
            RespClient client = served.connect();
            disk.stalls = true;
            client.send("SET", "a", "1");
            awaitThat("the write is being synced", () -> disk.isStalled);
            AtomicReference<Thread> writer = new AtomicReference<>();
            Background<Long> append = new Background<>(() -> {
                writer.set(Thread.currentThread());
                return served.db.strings().append("a", "2");
            });
            awaitThat(
                    "another write has been made, and waits for a sync too",
                    () -> writer.get() != null
                            && Arrays.toString(writer.get().getStackTrace()).contains("SharedSync.await"));
            disk.stalls = false;
            assertThat(append.result()).isEqualTo(2);
            assertThat(read(client)).isEqualTo("+OK");
        }
    }

    @Test
    void anEmbeddedWriteThatAClientHasLeftNothingToDoReturnsOnlyOnceTheClientsIsDurable() throws Exception {
        try (Served served = serveAlways()) {
            RespClient client = served.connect();
            disk.stalls = true;
            client.send("SADD", "a", "member");
            awaitThat("the write is being synced", () -> disk.isStalled);
            CountDownLatch hasStarted = new CountDownLatch(1);
            AtomicReference<Thread> writer = new AtomicReference<>();
            Background<String> add = new Background<>(() -> {
                writer.set(Thread.currentThread());
                hasStarted.countDown();
                served.db.sets().sadd("a", "member");
                return disk.synced();
            });
            hasStarted.await();
            awaitThat("it waits or has returned", () -> writer.get().getState() != Thread.State.RUNNABLE);
            disk.stalls = false;
            assertThat(add.result()).contains("member");
            assertThat(read(client)).isEqualTo(":1");
        }
    }

    @Test
    void aPopThatIsServedReturnsOnlyAfterItsSync() throws Exception {
        try (Served served = serveAlways()) {
            RespClient client = served.connect();
            Background<String> pop = new Background<>(() -> {
                        served.db.call("BLMOVE", "{a}from", "{a}embedded", "LEFT", "LEFT", "0");
                        return disk.synced();
                    })
                    .parked();
            client.call("RPUSH", "{a}from", "x");
            assertThat(pop.result()).contains("{a}embedded");

            client.send("BLMOVE", "{a}from", "{a}client", "LEFT", "LEFT", "0");
            served.awaitInfo("blocked_clients:1");
            new Background<>(() -> served.db.call("RPUSH", "{a}from", "y"));
            assertThat(read(client)).isEqualTo("$1 y");
            assertThat(disk.synced()).contains("{a}client");
        }
    }

    @Test
    void aFailedSyncTakesBackTheRepliesOfItsBatch() {
        try (Served served = serveAlways()) {
            RespClient client = served.connect();
            disk.fails = true;
            client.sendRaw("SET a 1\r\nSET b 2\r\n".getBytes(UTF_8));
            assertThat(read(client)).startsWith("-MISCONF");
            assertThatThrownBy(client::read).isInstanceOf(UncheckedIOException.class);
            disk.fails = false;
        }
    }

    @Test
    void writesBeforeARunawayScriptAreSyncedAndAnswered() {
        try (Served served = serveAlways()) {
            served.store.configSet("busy-reply-threshold", "20");
            RespClient client = served.connect();
            RespClient other = served.connect();
            client.sendRaw("MSET a early b earlier\r\nEVAL 'while true do end' 1 a\r\n".getBytes(UTF_8));
            awaitThat("it is busy", () -> other.call("GET", "c").isError());
            assertThat(disk.synced()).contains("early", "earlier");
            assertThat(other.call("SCRIPT", "KILL").text()).isEqualTo("OK");
            assertThat(read(client)).isEqualTo("+OK");
            assertThat(read(client)).contains("Script killed");
        }
    }

    @Test
    void aBatchMayReplaceTheFilesThatItOwesASync() {
        try (Served served = serveAlways()) {
            assertThat(pipeline(
                            served.connect(),
                            "INCR a",
                            "DEBUG LOADAOF",
                            "INCR a",
                            "DEBUG RELOAD",
                            "INCR a",
                            "CONFIG SET appendonly no",
                            "INCR a"))
                    .containsExactly(":1", "+OK", ":2", "+OK", ":3", "+OK", ":4");
        }
    }

    @Test
    void shutdownFromTheServiceSavesAndStopsTheServer() throws IOException {
        try (Served served = new Served("dir", folder.toString())) {
            RespClient client = served.connect();
            client.call("MSET", "a", "1", "b", "2");
            served.db.call("SHUTDOWN");
            assertThatThrownBy(client::read).isInstanceOf(UncheckedIOException.class);
            assertThat(snapshotCount()).isEqualTo(4);
        }
    }

    @Test
    void shutdownSavesEveryPartitionAndLeavesTheStoreOpen() {
        try (Served served = new Served("dir", folder.toString(), "enable-debug-command", "yes")) {
            RespClient client = served.connect();
            assertThat(pipeline(client, "MSET a 1 b 2", "SAVE", "DEBUG RELOAD", "MSET c 3 d 4"))
                    .containsOnly("+OK");
            client.sendRaw("SHUTDOWN\r\nSET a late\r\n".getBytes(UTF_8));
            assertThatThrownBy(client::read).isInstanceOf(UncheckedIOException.class);
            assertThat(served.db.call("GET", "a").asString()).isEqualTo("1");
            served.store.configSet("save", "");
        }
        try (Store store = Partitioned.open(4, "dir", folder.toString())) {
            assertThat(store.db(0).call("MGET", "a", "b", "c", "d")).hasToString("[1, 2, 3, 4]");
        }
    }

    private long snapshotCount() throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.endsWith("dump.rdb")).count();
        }
    }

    private Served serveAlways() {
        return new Served(
                disk,
                "dir",
                folder.toString(),
                "appendonly",
                "yes",
                "appendfsync",
                "always",
                "save",
                "",
                "enable-debug-command",
                "yes");
    }

    /** Knows what a power cut would leave. Its syncs take a while, so that a reply which did not wait would be early. */
    private static final class WatchedDisk extends Disk {
        final AtomicInteger serverSyncCount = new AtomicInteger();
        volatile boolean stalls;
        volatile boolean isStalled;
        volatile boolean fails;

        private final Map<RandomAccessFile, String> written = new ConcurrentHashMap<>();
        private final Map<RandomAccessFile, String> synced = new ConcurrentHashMap<>();

        String synced() {
            return String.join("\n", synced.values());
        }

        @Override
        public void write(RandomAccessFile file, byte[] bytes, int lengthBytes) throws IOException {
            super.write(file, bytes, lengthBytes);
            written.merge(file, new String(bytes, 0, lengthBytes, UTF_8), String::concat);
        }

        @Override
        public void sync(RandomAccessFile file) throws IOException {
            long startNanos = System.nanoTime();
            isStalled |= stalls;
            awaitThat("the disk goes on", () -> !stalls && System.nanoTime() - startNanos > 2_000_000);
            if (fails) {
                throw new IOException("No space left on device");
            }
            synced.put(file, written.getOrDefault(file, ""));
            serverSyncCount.addAndGet(Thread.currentThread().getName().equals("inlay-server") ? 1 : 0);
        }
    }
}
