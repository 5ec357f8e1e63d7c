package dev.inlay.internal.persistence;

import static dev.inlay.testing.TestStore.buffer;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.Server;
import dev.inlay.api.Db;
import dev.inlay.api.Fsync;
import dev.inlay.api.Session;
import dev.inlay.api.Store;
import dev.inlay.api.StoreException;
import dev.inlay.api.StoreOptions;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.partition.PartitionedStore;
import dev.inlay.testing.Background;
import dev.inlay.testing.InlayServer;
import dev.inlay.testing.RespClient;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.agrona.DirectBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Threads of the store's own process under {@code appendfsync always}. */
class SharedSyncTest {
    private static final int THREAD_COUNT = 8;
    private static final int WRITE_COUNT = 50;
    private static final String WRITE = "redis.call('SET', KEYS[1], 'new') redis.call('RPUSH', KEYS[2], 'new')";

    private final SlowDisk disk = new SlowDisk();

    @TempDir
    Path folder;

    /** Holds up the sync of any write of the value "new". */
    private static final class SlowDisk extends Disk {
        final AtomicInteger syncCount = new AtomicInteger();
        volatile CompletableFuture<Boolean> release = CompletableFuture.completedFuture(true);
        private volatile boolean hasNewValue;
        private volatile boolean isHolding;

        @Override
        public void write(RandomAccessFile file, byte[] bytes, int lengthBytes) throws IOException {
            hasNewValue |= new String(bytes, 0, lengthBytes, ISO_8859_1).contains("new");
            super.write(file, bytes, lengthBytes);
        }

        @Override
        public void sync(RandomAccessFile file) {
            syncCount.incrementAndGet();
            LockSupport.parkNanos(1_000_000);
            if (hasNewValue) {
                hasNewValue = false;
                isHolding = true;
                release.join();
                isHolding = false;
            }
        }
    }

    @Test
    void threadsShareTheirSyncs() throws Exception {
        try (Store store = open(0)) {
            disk.syncCount.set(0);
            List<Background<Long>> writers = IntStream.range(0, THREAD_COUNT)
                    .mapToObj(thread -> new Background<>(() -> IntStream.range(0, WRITE_COUNT)
                            .mapToLong(i -> store.db(0).strings().incr("n"))
                            .sum()))
                    .toList();
            for (Background<Long> writer : writers) {
                writer.result();
            }

            assertThat(store.db(0).strings().get("n")).isEqualTo(Integer.toString(THREAD_COUNT * WRITE_COUNT));
            assertThat(disk.syncCount.get()).isBetween(WRITE_COUNT, THREAD_COUNT * WRITE_COUNT / 2);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, false", "0, true", "2, false", "2, true"})
    void noReadShowsAWriteBeforeItsSyncHasEnded(int partitions, boolean byClient) throws Exception {
        List<String> early = new ArrayList<>();
        try (Store store = open(partitions);
                Server server = Server.start(store, 0);
                RespClient client = new RespClient(server.port())) {
            Db db = store.db(0);
            String[] write = {"EVAL", WRITE, "2", "{k}", "{k}list"};
            for (Map.Entry<String, Consumer<Consumer<Object>>> read :
                    reads(store).entrySet()) {
                db.keys().del("{k}", "{k}list");
                if (showsEarly(read.getValue(), () -> byClient ? client.call(write) : db.call(write))) {
                    early.add(read.getKey());
                }
            }
        }
        assertThat(early).isEmpty();
    }

    @Test
    void norDoesOneOnAReplica() throws Exception {
        try (InlayServer master = InlayServer.start();
                Store replica = open(0)) {
            replica.replication().replicaOf("127.0.0.1", master.port());
            assertThat(replica.replication().awaitSync(Duration.ofMinutes(1))).isTrue();
            Background.awaitThat("its file is rewritten", () -> {
                String info = replica.db(0).call("INFO", "persistence").asString();
                return info.contains("aof_rewrite_in_progress:0") && info.contains("aof_rewrite_scheduled:0");
            });

            assertThat(showsEarly(
                            show -> show.accept(replica.db(0).strings().get("k")),
                            () -> master.store.db(0).call("SET", "k", "new")))
                    .isFalse();
        }
    }

    @Test
    void aReadOfAKeyThatIsDurableDoesNotWaitForAnothersSync() throws Exception {
        try (Store store = open(0)) {
            Db db = store.db(0);
            List<String> keys = List.of("a", "b", "c");
            keys.forEach(key -> db.strings().set(key, "old"));
            disk.release = new CompletableFuture<>();
            Background<Long> writer = new Background<>(() -> db.strings().append("k", "new"));
            try {
                Background.awaitThat("the sync has begun", () -> disk.isHolding);
                // One of them may share the written key's counter.
                CompletableFuture<String> first = new CompletableFuture<>();
                keys.forEach(key ->
                        new Background<>(() -> first.complete(db.strings().get(key))));
                Background.awaitThat("a read has ended", first::isDone);
                assertThat(first).isCompletedWithValue("old");
            } finally {
                disk.release.complete(true);
            }
            writer.result();
        }
    }

    /** Begins the read while the write's sync is held up. */
    private boolean showsEarly(Consumer<Consumer<Object>> read, Callable<Object> write) throws Exception {
        CompletableFuture<Boolean> release = new CompletableFuture<>();
        CompletableFuture<Boolean> wasEarly = new CompletableFuture<>();
        Thread reader = new Thread(() -> read.accept(shown -> wasEarly.complete(!release.isDone())));
        disk.release = release;
        Background<Object> writer = new Background<>(write);
        try {
            Background.awaitThat("the sync has begun", () -> disk.isHolding);
            reader.start();
            Background.awaitThat("the read waits or ends", () -> reader.getState() != Thread.State.RUNNABLE);
            reader.join(5);
        } finally {
            release.complete(true);
        }
        writer.result();
        return wasEarly.get(1, TimeUnit.MINUTES);
    }

    /** Each hands on what it has learnt as soon as its caller's code has it. */
    private static Map<String, Consumer<Consumer<Object>>> reads(Store store) {
        Db db = store.db(0);
        DirectBuffer key = buffer("{k}");
        DirectBuffer list = buffer("{k}list");
        Map<String, Consumer<Consumer<Object>>> reads = new LinkedHashMap<>();
        reads.put("GET", show -> show.accept(db.strings().get("{k}")));
        reads.put("LLEN", show -> show.accept(db.lists().llen(list)));
        reads.put("MGET", show -> db.strings().mget(new DirectBuffer[] {key}, (index, value) -> show.accept(value)));
        reads.put("GETRANGE", show -> show.accept(db.strings().getrange("{k}", 0, -1)));
        reads.put("DBSIZE", show -> show.accept(db.dbsize()));
        reads.put("stats", show -> show.accept(store.stats().keys()));
        reads.put("a visitor", show -> db.strings().get(key, show::accept));
        reads.put("KEYS", show -> db.keys().keys(buffer("*"), show::accept));
        reads.put("a pop's visitor", show -> db.lists().lpop(list, 1, show::accept));
        reads.put(
                "a write that changes nothing", show -> show.accept(db.strings().setnx("{k}", "other")));
        reads.put("call", show -> show.accept(db.call("GET", "{k}")));
        reads.put("call of many keys", show -> show.accept(db.call("EXISTS", "{k}", "a", "b")));
        reads.put("a script", show -> show.accept(db.call("EVAL", "return redis.call('GET', KEYS[1])", "1", "{k}")));
        reads.put("a block", show -> store.atomically(() -> show.accept(db.call("GET", "{k}"))));
        reads.put("a block of one slot", show -> store.atomically(key, () -> show.accept(db.call("GET", "{k}"))));
        reads.put("a transaction", show -> {
            try (Session session = store.session()) {
                session.call("MULTI");
                session.call("GET", "{k}");
                show.accept(session.call("EXEC"));
            }
        });
        reads.put("an error", show -> {
            try {
                db.strings().incr(list);
            } catch (StoreException wrongType) {
                show.accept(wrongType);
            }
        });
        return reads;
    }

    private Store open(int partitions) {
        StoreOptions.Builder options =
                StoreOptions.builder().dir(folder).appendOnly(Fsync.ALWAYS).set("save", "");
        return PartitionedStore.open(options.partitions(partitions).build(), disk);
    }
}
