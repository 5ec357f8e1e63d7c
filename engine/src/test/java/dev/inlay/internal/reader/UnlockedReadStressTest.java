package dev.inlay.internal.reader;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.Inlay;
import dev.inlay.Server;
import dev.inlay.api.Db;
import dev.inlay.api.EvictionPolicy;
import dev.inlay.api.Fsync;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import dev.inlay.api.When;
import dev.inlay.internal.platform.Faults;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Readers of every query that takes no lock race every kind of writer, and each round ends by closing the store under
 * them. In checked mode a freed block is poisoned, and a load from memory that is not mapped throws. {@code
 * -Dinlay.stress.seconds} gives the time for all the cases together.
 */
@Timeout(value = 1, unit = TimeUnit.DAYS)
class UnlockedReadStressTest {
    private static final long CASE_MILLIS =
            1000L * Integer.getInteger("inlay.stress.seconds", 6) / Case.values().length;
    private static final long MAX_ROUND_MILLIS = 5000;
    private static final int GROUP_COUNT = 6;
    private static final int WRITER_COUNT = 2;
    private static final int READER_COUNT = 3;
    private static final int STEPS_PER_ROUND = 24;
    /** More than the keys that have no TTL ever take. */
    private static final int MAX_MEMORY_BYTES = 24 << 20;

    private static final String FILLING = "f".repeat(200_000);

    enum Case {
        SMALL_TABLE(0, 60),
        LARGE_TABLE(0, 20_000),
        PARTITIONED(3, 2000),
        EVICTING(0, 5000),
        PERSISTENT(0, 1000),
        REPLICA(0, 500);

        final int partitionCount;
        final int maxOtherKeys;

        Case(int partitionCount, int maxOtherKeys) {
            this.partitionCount = partitionCount;
            this.maxOtherKeys = maxOtherKeys;
        }
    }

    private interface Step {
        void run() throws InterruptedException;
    }

    private final AtomicLong readCount = new AtomicLong();
    private final AtomicLong lockedReadCount = new AtomicLong();
    private final AtomicLong writeCount = new AtomicLong();
    private long evictedCount;

    @AfterEach
    void removeInjector() {
        Faults.inject(null);
    }

    @ParameterizedTest
    @EnumSource
    void everyReadAgreesWithAStateOfItsTime(Case kind, @TempDir Path folder) throws InterruptedException {
        assertThat(Faults.ENABLED).as("checked mode").isTrue();
        long seed = Long.getLong("inlay.seed", System.nanoTime());
        System.out.println("inlay.seed=" + seed);
        SplittableRandom random = new SplittableRandom(seed);
        Faults.inject(point -> {
            if (Thread.currentThread() instanceof Worker worker) {
                worker.reach(point);
            }
        });
        long endMillis = System.currentTimeMillis() + CASE_MILLIS;
        int roundCount = 0;
        do {
            long millis = Math.min(MAX_ROUND_MILLIS, endMillis - System.currentTimeMillis());
            new Round(kind, folder.resolve("round" + roundCount++), random).run(millis);
        } while (System.currentTimeMillis() < endMillis);

        System.out.printf(
                "%s: %d rounds, %s writes, %s reads, of which %s took the lock%n",
                kind, roundCount, writeCount, readCount, lockedReadCount);
        assertThat(lockedReadCount.get()).as("reads that took the lock").isLessThan(readCount.get() / 2);
        assertThat(evictedCount > 0).as("keys were evicted").isEqualTo(kind == Case.EVICTING);
    }

    /** Only the holder of the lock comes to {@code ACCESS}. */
    private static final class Worker extends Thread {
        final SplittableRandom random;
        boolean tookLock;

        Worker(SplittableRandom random, Runnable work) {
            super(work);
            this.random = random;
            setDaemon(true);
        }

        /** A reader now and then stops between two loads, for long enough that its blocks are freed and used again. */
        void reach(Faults.Point point) {
            if (point == Faults.Point.ACCESS) {
                tookLock = true;
            } else if (point == Faults.Point.UNLOCKED_LOAD && random.nextInt(400) == 0) {
                LockSupport.parkNanos(1L << random.nextInt(21));
            }
        }
    }

    /** The life of one store. */
    private final class Round {
        private final Case kind;
        private final SplittableRandom random;
        private final Store store;
        private final List<KeyGroup> groups =
                IntStream.range(0, GROUP_COUNT).mapToObj(KeyGroup::new).toList();
        /** Whoever changes all groups at once keeps their own writers out. */
        private final ReadWriteLock turns = new ReentrantReadWriteLock();

        private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
        private final CountDownLatch enoughSteps = new CountDownLatch(1);
        private final GroupWriter filler;
        private Store readStore;
        private int masterPort;
        private int otherKeyCount;
        private int stepCount;
        private volatile boolean writersStop;
        private volatile boolean closing;

        Round(Case kind, Path folder, SplittableRandom random) {
            this.kind = kind;
            this.random = random.split();
            StoreOptions.Builder options = options().partitions(kind.partitionCount);
            if (kind == Case.EVICTING) {
                options.maxMemory(MAX_MEMORY_BYTES)
                        .eviction(random.nextBoolean() ? EvictionPolicy.VOLATILE_LRU : EvictionPolicy.VOLATILE_LFU);
            } else if (kind == Case.PERSISTENT) {
                options.dir(folder).appendOnly(Fsync.EVERYSEC);
            }
            store = Inlay.open(options.build());
            readStore = store;
            filler = new GroupWriter(store, false, this.random);
        }

        private StoreOptions.Builder options() {
            return StoreOptions.builder()
                    .set("hash-max-ziplist-entries", "12")
                    .set("zset-max-ziplist-entries", "12")
                    .set("set-max-intset-entries", "20")
                    .set("list-max-ziplist-entries", "12")
                    .set("list-encoding", random.nextBoolean() ? "quicklist" : "classic")
                    .set("activerehashing", random.nextBoolean() ? "yes" : "no")
                    .set("active-defrag-ignore-bytes", "1");
        }

        void run(long millis) throws InterruptedException {
            try (store) {
                if (kind != Case.REPLICA) {
                    race(millis);
                    return;
                }
                try (Server server = Server.start(store, 0);
                        Store replica = Inlay.open(
                                options().replicaOf("127.0.0.1", server.port()).build())) {
                    masterPort = server.port();
                    readStore = replica;
                    race(millis);
                }
            }
        }

        private void race(long millis) throws InterruptedException {
            List<Worker> readers = new ArrayList<>();
            List<Worker> writers = new ArrayList<>();
            Db readDb = readStore.db(0);
            for (int i = 0; i < READER_COUNT; i++) {
                readers.add(repeat(() -> read(readDb), false));
            }
            for (int i = 0; i < WRITER_COUNT; i++) {
                int first = i;
                SplittableRandom own = random.split();
                GroupWriter writer = new GroupWriter(store, kind == Case.EVICTING, own);
                writers.add(repeat(
                        () -> write(writer, groups.get(first + WRITER_COUNT * own.nextInt(GROUP_COUNT / WRITER_COUNT))),
                        true));
            }
            writers.add(repeat(this::disturb, true));
            long endMillis = System.currentTimeMillis() + millis;
            try {
                assertThat(enoughSteps.await(2, TimeUnit.MINUTES))
                        .as("progress")
                        .isTrue();
                while (failure.get() == null && System.currentTimeMillis() < endMillis) {
                    Thread.sleep(10);
                }
                writersStop = true;
                join(writers);
                readStore.verify();
                evictedCount += store.stats().evictedKeys();
            } finally {
                writersStop = true;
                closing = true;
                readStore.close();
            }
            join(readers);
        }

        private void join(List<Worker> workers) throws InterruptedException {
            for (Worker worker : workers) {
                worker.join(TimeUnit.MINUTES.toMillis(2));
                assertThat(worker.getStackTrace()).as("a thread that hangs").isEmpty();
            }
            if (failure.get() != null) {
                throw new AssertionError(failure.get());
            }
        }

        /** Readers go on until the store turns them away. */
        private Worker repeat(Step step, boolean writes) {
            Worker worker = new Worker(random.split(), () -> {
                try {
                    while (!(writes && writersStop) && failure.get() == null) {
                        step.run();
                    }
                } catch (Throwable e) {
                    if (!(closing
                            && e instanceof IllegalStateException
                            && "the store is closed".equals(e.getMessage()))) {
                        failure.compareAndSet(null, e);
                        enoughSteps.countDown();
                    }
                }
            });
            worker.start();
            return worker;
        }

        private void read(Db db) {
            Worker self = (Worker) Thread.currentThread();
            self.tookLock = false;
            groups.get(self.random.nextInt(GROUP_COUNT)).read(db, self.random);
            readCount.incrementAndGet();
            if (self.tookLock) {
                lockedReadCount.incrementAndGet();
            }
        }

        private void write(GroupWriter writer, KeyGroup group) {
            turns.readLock().lock();
            try {
                KeyGroup.State state = writer.write(group);
                if (kind != Case.REPLICA) {
                    group.require(state);
                }
                writeCount.incrementAndGet();
            } finally {
                turns.readLock().unlock();
            }
        }

        /** The first few steps do each thing once, so that the shortest round has them all. */
        private void disturb() throws InterruptedException {
            int choice =
                    stepCount < STEPS_PER_ROUND ? STEPS_PER_ROUND - 1 - stepCount : random.nextInt(STEPS_PER_ROUND * 4);
            switch (choice) {
                case 0, 1, 2 -> replaceAll(choice);
                case 3, 4 -> readStore.defragment();
                case 5, 6 -> disturbByCase();
                case 7 -> resizeTable(random.nextInt(8));
                default ->
                    resizeTable(
                            Math.min(kind.maxOtherKeys, otherKeyCount + random.nextInt(kind.maxOtherKeys / 16 + 1)));
            }
            if (++stepCount == STEPS_PER_ROUND) {
                enoughSteps.countDown();
            }
            LockSupport.parkNanos(1_000_000);
        }

        private void resizeTable(int count) {
            Db db = store.db(0);
            for (; otherKeyCount < count; otherKeyCount++) {
                String text = "x".repeat(random.nextInt(600));
                db.strings().set("other:" + otherKeyCount, text, When.ALWAYS, 3_600_000);
            }
            for (; otherKeyCount > count; otherKeyCount--) {
                db.keys().del("other:" + (otherKeyCount - 1));
            }
        }

        private void disturbByCase() throws InterruptedException {
            if (kind == Case.EVICTING) {
                for (int i = 0; i < 2 * MAX_MEMORY_BYTES / FILLING.length(); i++) {
                    store.db(0).strings().psetex("filling:" + i, 3_600_000, FILLING);
                }
            } else if (kind == Case.PERSISTENT) {
                boolean unused = random.nextBoolean()
                        ? store.persistence().bgsave()
                        : store.persistence().bgrewriteaof();
            } else if (kind == Case.REPLICA) {
                readStore.replication().promote();
                readStore.replication().replicaOf("127.0.0.1", masterPort);
                assertThat(readStore.replication().awaitSync(Duration.ofMinutes(1)))
                        .isTrue();
                List<KeyGroup.State> written;
                turns.writeLock().lock();
                try {
                    written = groups.stream().map(KeyGroup::latest).toList();
                } finally {
                    turns.writeLock().unlock();
                }
                assertThat(readStore.replication().catchUp(Duration.ofMinutes(1)))
                        .isTrue();
                IntStream.range(0, GROUP_COUNT).forEach(i -> groups.get(i).require(written.get(i)));
            }
        }

        /** By a flush; by a flush that is undone before its block ends; or by a swap that gives each group another's values. */
        private void replaceAll(int way) {
            turns.writeLock().lock();
            try {
                List<List<Value>> old =
                        groups.stream().map(group -> group.latest().values).toList();
                if (way == 0) {
                    groups.forEach(group -> group.announce(KeyGroup.EMPTY));
                    store.db(0).call("FLUSHALL", random.nextBoolean() ? "SYNC" : "ASYNC");
                } else if (way == 1) {
                    store.atomically(() -> {
                        store.db(0).flushdb();
                        groups.forEach(group -> filler.fill(store.db(0), group, group.latest().values));
                    });
                } else {
                    for (int i = 0; i < GROUP_COUNT; i++) {
                        List<Value> values = old.get((i + 1) % GROUP_COUNT);
                        filler.fill(store.db(1), groups.get(i), values);
                        groups.get(i).announce(values);
                    }
                    store.swapdb(0, 1);
                    store.db(1).flushdb();
                }
                if (kind != Case.REPLICA) {
                    groups.forEach(group -> group.require(group.latest()));
                }
                otherKeyCount = 0;
            } finally {
                turns.writeLock().unlock();
            }
        }
    }
}
