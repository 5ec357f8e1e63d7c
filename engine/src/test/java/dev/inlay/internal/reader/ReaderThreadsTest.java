package dev.inlay.internal.reader;

import static dev.inlay.testing.TestStore.buffer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.Inlay;
import dev.inlay.api.Db;
import dev.inlay.api.IndexedVisitor;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import dev.inlay.internal.platform.Faults;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.table.Versions;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.testing.Allocations;
import dev.inlay.testing.Background;
import dev.inlay.testing.TestStore;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Stream;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the threads that read without the lock wait for, count, and leave behind. */
class ReaderThreadsTest {
    private static final int SCALE = Integer.getInteger("inlay.test.scale", 1);
    private static final int SLOT_COUNT = 320;
    private static final int HUGE_BYTES = 20 << 20;
    private static final Executor NEW_THREAD = task -> new Thread(task).start();

    @AfterEach
    void removeInjector() {
        Faults.inject(null);
    }

    @Test
    void shortLivedThreadsLeaveNothingBehind() throws InterruptedException {
        int count = 20_000 * SCALE;
        try (TestStore test = new TestStore()) {
            test.db.strings().set("k", "v");
            long reservedBytes = test.store.stats().reservedBytes();
            List<WeakReference<Thread>> lastThreads = new ArrayList<>();
            for (int done = 0; done < count; done += 100) {
                lastThreads = runThreads(100, () -> test.db.strings().get("k"));
            }

            assertThat(test.store.stats().hits()).isEqualTo(count);
            assertThat(test.store.keyspace().readers().count()).isBetween(1, SLOT_COUNT);
            assertThat(test.store.stats().reservedBytes()).isEqualTo(reservedBytes);
            List<WeakReference<Thread>> owners = lastThreads;
            Background.awaitThat("the threads are collected", () -> {
                System.gc();
                return owners.stream().allMatch(owner -> owner.get() == null);
            });
            test.store.atomically(() -> finish(() -> test.db.strings().get("k")));
        }
    }

    @Test
    void readsBeyondTheSlotsTakeTheLock() {
        try (TestStore test = new TestStore()) {
            test.db.strings().set("k", "v");
            Faults.inject(PausedRead::reach);
            List<PausedRead> reads = Stream.generate(() -> new PausedRead(
                            NEW_THREAD, 3, () -> test.db.strings().get("k")))
                    .limit(2 * SLOT_COUNT)
                    .toList();

            assertThat(reads.stream().filter(PausedRead::awaitPause).count()).isBetween(256L, (long) SLOT_COUNT);
            assertThat(reads.stream().map(PausedRead::answer)).containsOnly("v");
            assertThat(test.store.stats().hits()).isEqualTo(reads.size());
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void hitsAndMissesAreExactWhileTheKeysAreWritten(int partitions) throws Exception {
        try (Store store = open(partitions)) {
            Db db = store.db(0);
            db.strings().set("k", "v");
            db.hashes().hset("h", "f", "v");
            AtomicBoolean done = new AtomicBoolean();
            Background<Integer> writer = new Background<>(() -> {
                for (int i = 0; !done.get(); i++) {
                    db.strings().set("k", "v".repeat(i % 100));
                    db.hashes().hset("h", "f", "v".repeat(i % 100));
                }
                return 0;
            });
            runThreads(4, () -> {
                for (int i = 0; i < 2000; i++) {
                    db.strings().get("k");
                    db.strings().mget("k", "absent", "k");
                    db.hashes().hmget("h", "f", "absent");
                    db.hashes().hlen("absent");
                }
            });
            done.set(true);
            writer.result();

            assertThat(store.stats().hits()).isEqualTo(4 * 2000 * 4);
            assertThat(store.stats().misses()).isEqualTo(4 * 2000 * 2);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void everyReadEndsWhileAnotherThreadHasTheLock(int partitions) {
        try (Store store = open(partitions)) {
            Db db = store.db(0);
            Map<String, Runnable> reads = fillAndListReads(db);
            store.atomically(() -> {
                if (store instanceof EmbeddedStore plain) {
                    db.strings().set(keyWithItsOwnCounter(plain), "v");
                }
                reads.forEach((name, read) -> finish(read));
                finish(() -> assertThat(db.strings().get("string")).isEqualTo("v"));
                finish(() -> assertThat(db.strings().mget("string", "absent")).containsExactly("v", null));
                finish(() -> assertThat(db.hashes().hget("hash", "f")).isEqualTo("v"));
                finish(() -> assertThat(db.hashes().hmget("hash", "f")).containsExactly("v"));
                finish(() -> assertThat(db.sortedSets().zscore("zset", "f")).isNotNull());
            });
        }
    }

    @Test
    void aMissTakesNoLockInTheBucketWhereARehashRests() {
        try (TestStore test = new TestStore()) {
            Dict keys = test.store.keyspace().database(0).entries();
            for (int i = 0; !keys.isRehashing(); i++) {
                test.db.strings().set("key" + i, "v");
            }
            test.store.atomically(() -> finish(() -> {
                for (int i = 0; i < 1000; i++) {
                    assertThat(test.db.strings().get("absent" + i)).isNull();
                }
            }));
            assertThat(keys.isRehashing()).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    @Tag("unchecked")
    void noneMakesGarbage(int partitions) {
        try (Store store = open(partitions)) {
            fillAndListReads(store.db(0))
                    .forEach((name, read) ->
                            assertThat(Allocations.bytesPerCall(read)).as(name).isZero());
        }
    }

    @Test
    void memoryStaysMappedUntilAPausedReadHasEnded() {
        try (TestStore test = new TestStore()) {
            test.db.bitmaps().setbit("k", 8L * HUGE_BYTES, true);
            Faults.inject(PausedRead::reach);
            List<PausedRead> reads = pauseAtEachLoad(test.db);
            long reservedBytes = test.store.stats().reservedBytes();

            test.db.keys().del("k");
            test.settle();
            test.store.defragment();
            assertThat(test.store.stats().reservedBytes()).isGreaterThan(HUGE_BYTES);
            assertThat(reads.stream().map(PausedRead::answer)).containsOnly("false");
            Background.awaitThat("upkeep gives it back", () -> {
                test.settle();
                return test.store.stats().reservedBytes() <= reservedBytes - HUGE_BYTES;
            });
        }
    }

    @Test
    void closingWaitsForAPausedRead() throws Exception {
        Store store = open(0);
        Db db = store.db(0);
        db.bitmaps().setbit("k", 8L * HUGE_BYTES, true);
        Faults.inject(PausedRead::reach);
        List<PausedRead> reads = pauseAtEachLoad(db);
        KeyReads unlocked = ((EmbeddedStore) store).reads(0);
        CompletableFuture<Void> closing = CompletableFuture.runAsync(store::close, NEW_THREAD);
        Background.awaitThat(
                "reads are turned away", () -> unlocked.read(Query.STRLEN, buffer("k")) == KeyReads.DECLINED);

        assertThatThrownBy(() -> closing.get(100, TimeUnit.MILLISECONDS)).isInstanceOf(TimeoutException.class);
        reads.forEach(PausedRead::resume);
        assertThat(reads.stream().map(PausedRead::answer)).allMatch(answer -> answer.endsWith("the store is closed"));
        closing.get(1, TimeUnit.MINUTES);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void theVisitorOfABatchMayReadButNotWrite(int partitions) {
        try (Store store = open(partitions)) {
            Db db = store.db(0);
            db.strings().mset(Map.of("{t}a", "1", "{t}b", "2"));
            db.hashes().hset("{t}h", Map.of("{t}a", "1", "{t}b", "2"));
            DirectBuffer[] names = {buffer("{t}a"), buffer("{t}b")};
            for (Runnable write : List.<Runnable>of(
                    () -> db.keys().del("{t}a"),
                    () -> db.strings().set("{t}c", "new"),
                    () -> db.call("SET", "{t}c", "new"),
                    () -> store.atomically("{t}", () -> db.keys().del("{t}a")),
                    store::close)) {
                IndexedVisitor writes = (index, value) -> write.run();
                assertThatThrownBy(() -> db.strings().mget(names, writes)).isInstanceOf(IllegalStateException.class);
                assertThatThrownBy(() -> db.hashes().hmget(buffer("{t}h"), names, writes))
                        .isInstanceOf(IllegalStateException.class);
            }
            List<String> seen = new ArrayList<>();
            db.strings()
                    .mget(
                            names,
                            (index, value) -> seen.add(
                                    db.strings().mget("{t}b", "{t}a") + value.getStringWithoutLengthAscii(0, 1)));

            assertThat(seen).containsExactly("[2, 1]1", "[2, 1]2");
            assertThat(db.dbsize()).isEqualTo(3);
            db.strings().set("c", "a write afterwards");
        }
    }

    private static Store open(int partitions) {
        return Inlay.open(
                StoreOptions.builder().partitions(partitions).manualUpkeep(true).build());
    }

    /** A write holds up the readers of any key that shares its counter. */
    private static String keyWithItsOwnCounter(EmbeddedStore store) {
        Function<String, Integer> counter =
                key -> Versions.counterOf(store.keyspace().heap().hashFunction().of(Slice.of(key)));
        List<Integer> taken = Stream.concat(store.db(0).keys().keys("*").stream(), Stream.of("absent", "f"))
                .map(counter)
                .toList();
        return Stream.iterate("other", key -> key + "+")
                .filter(key -> !taken.contains(counter.apply(key)))
                .findFirst()
                .orElseThrow();
    }

    private static List<PausedRead> pauseAtEachLoad(Db db) {
        List<PausedRead> reads = new ArrayList<>();
        while (true) {
            PausedRead read = new PausedRead(
                    NEW_THREAD,
                    reads.size(),
                    () -> Boolean.toString(db.bitmaps().getbit("k", 8L * HUGE_BYTES)));
            if (!read.awaitPause()) {
                assertThat(reads).isNotEmpty();
                return reads;
            }
            reads.add(read);
        }
    }

    private static Map<String, Runnable> fillAndListReads(Db db) {
        db.strings().psetex("string", 3_600_000, "v");
        db.strings().set("number", "1234567");
        db.hashes().hset("hash", "f", "v");
        db.hashes().hset("wide hash", "f", "v".repeat(70));
        db.sets().sadd("set", "f");
        db.sets().sadd("intset", "1");
        db.sortedSets().zadd("zset", 1.5, "f");
        db.sortedSets().zadd("wide zset", Map.of("f", 1.5, "m".repeat(70), 2.0));
        db.lists().rpush("list", "v");
        db.call("XADD", "stream", "*", "f", "v");
        UnsafeBuffer out = new UnsafeBuffer(new byte[100]);
        DirectBuffer field = buffer("f");
        DirectBuffer[] names = {buffer("string"), buffer("number"), field};
        IndexedVisitor visitor = (index, value) -> {};
        Map<String, Runnable> reads = new LinkedHashMap<>();
        for (String name : List.of("string", "number", "absent")) {
            DirectBuffer key = buffer(name);
            reads.put("GET " + name, () -> db.strings().get(key, out));
            reads.put("STRLEN " + name, () -> db.strings().strlen(key));
            reads.put("GETBIT " + name, () -> db.bitmaps().getbit(key, 1));
            reads.put("EXISTS " + name, () -> db.keys().exists(key));
            reads.put("TYPE " + name, () -> db.keys().type(key));
            reads.put("PTTL " + name, () -> db.keys().pttl(key));
            reads.put("PEXPIRETIME " + name, () -> db.keys().pexpiretime(key));
        }
        for (String name : List.of("hash", "wide hash")) {
            DirectBuffer key = buffer(name);
            reads.put("HGET " + name, () -> db.hashes().hget(key, field, out));
            reads.put("HMGET " + name, () -> db.hashes().hmget(key, names, visitor));
            reads.put("HEXISTS " + name, () -> db.hashes().hexists(key, field));
            reads.put("HSTRLEN " + name, () -> db.hashes().hstrlen(key, field));
            reads.put("HLEN " + name, () -> db.hashes().hlen(key));
        }
        for (String name : List.of("set", "intset")) {
            DirectBuffer key = buffer(name);
            reads.put("SISMEMBER " + name, () -> db.sets().sismember(key, field));
            reads.put("SISMEMBER of a number " + name, () -> db.sets().sismember(key, 1));
            reads.put("SCARD " + name, () -> db.sets().scard(key));
        }
        for (String name : List.of("zset", "wide zset")) {
            DirectBuffer key = buffer(name);
            reads.put("ZSCORE " + name, () -> db.sortedSets().zscore(key, field));
            reads.put("ZCARD " + name, () -> db.sortedSets().zcard(key));
        }
        DirectBuffer list = buffer("list");
        DirectBuffer stream = buffer("stream");
        reads.put("LLEN", () -> db.lists().llen(list));
        reads.put("XLEN", () -> db.streams().xlen(stream));
        reads.put("MGET", () -> db.strings().mget(names, visitor));
        return reads;
    }

    /** On another thread. */
    private static void finish(Runnable read) {
        CompletableFuture.runAsync(read, NEW_THREAD)
                .orTimeout(20, TimeUnit.SECONDS)
                .join();
    }

    private static List<WeakReference<Thread>> runThreads(int count, Runnable work) throws InterruptedException {
        List<Thread> threads =
                Stream.generate(() -> new Thread(work)).limit(count).toList();
        threads.forEach(Thread::start);
        for (Thread thread : threads) {
            thread.join();
        }
        return threads.stream().map(WeakReference::new).toList();
    }
}
