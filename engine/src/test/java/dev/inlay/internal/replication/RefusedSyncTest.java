package dev.inlay.internal.replication;

import static dev.inlay.internal.replication.EmbeddedReplicaTest.HOST;
import static dev.inlay.internal.replication.EmbeddedReplicaTest.PATIENCE;
import static dev.inlay.internal.replication.EmbeddedReplicaTest.awaitProblem;
import static dev.inlay.internal.replication.EmbeddedReplicaTest.follow;
import static dev.inlay.internal.replication.FullSyncTest.digest;
import static dev.inlay.internal.replication.FullSyncTest.info;
import static dev.inlay.testing.Node.Kind.INLAY;
import static dev.inlay.testing.Node.Kind.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.platform.Faults;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.testing.Node;
import dev.inlay.testing.Resp;
import dev.inlay.testing.TestStore;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Each sweep refuses the first allocation, then the second, and so on, until a run needs fewer. */
class RefusedSyncTest {
    private static final List<String> WRITES = List.of(
            "SET text " + "x".repeat(100),
            "SET brief value EX 100000",
            "RPUSH list a b c",
            "SADD numbers 1 2 3",
            "SADD words a b",
            "HSET small a 1",
            "HSET large a " + "x".repeat(100),
            "ZADD near 1 a",
            "ZADD far 1 " + "x".repeat(100),
            "XADD events 1-1 a 1",
            "XGROUP CREATE events group 0",
            "XREADGROUP GROUP group reader STREAMS events >",
            "COPY list list DB 1");

    private final AtomicInteger untilRefusal = new AtomicInteger();

    @AfterEach
    void grantEverything() {
        Faults.inject(null);
    }

    @Test
    void aFullSyncIsTriedAgainWhereverItIsRefused() throws Exception {
        try (Node master = INLAY.start("databases", "2")) {
            write(master);
            int step = 0;
            do {
                try (TestStore replica = new TestStore("databases", "2")) {
                    replica.call("SET", "old", "value");
                    refuse(++step, RefusedSyncTest::isOnLink);
                    replica.store.replication().replicaOf(HOST, master.port());
                    assertCopyOf(master, replica, step);
                }
            } while (wasRefused());
            assertThat(step).isGreaterThan(WRITES.size());
        }
    }

    @Test
    void theStreamEndsInACopyWhereverItIsRefused() throws Exception {
        try (Node master = INLAY.start("databases", "2")) {
            int step = 0;
            do {
                master.run("FLUSHALL");
                try (TestStore replica = new TestStore("databases", "2")) {
                    follow(replica, master);
                    refuse(++step, RefusedSyncTest::isOnLink);
                    write(master);
                    assertCopyOf(master, replica, step);
                }
            } while (wasRefused());
            assertThat(step).isGreaterThan(WRITES.size());
        }
    }

    @Test
    void aReplicaThatLacksAWriteSaysSoAndIsNotPromotedUntilMemoryIsBack() throws Exception {
        try (Node master = REDIS.start();
                TestStore replica = new TestStore()) {
            follow(replica, master);
            Faults.inject(point -> {
                if (point == Faults.Point.ALLOCATION && isOnLink()) {
                    throw new MemoryRefusedError(1);
                }
            });
            master.run("SET", "key", "value");
            awaitProblem(replica.store.replication(), "native memory");
            assertThat(info(replica, "slave_priority")).isEqualTo("0");

            Faults.inject(null);
            assertCopyOf(master, replica, 0);
            assertThat(info(replica, "slave_priority")).isEqualTo("100");
            assertThat(master.count("sync_full")).isEqualTo(2);
        }
    }

    @Test
    void aMasterFeedsAReplicaWhereverItsSnapshotIsRefused() throws Exception {
        try (Node master = INLAY.start("databases", "2")) {
            write(master);
            Thread test = Thread.currentThread();
            int step = 0;
            do {
                try (TestStore replica = new TestStore("databases", "2")) {
                    refuse(++step, () -> !isOnLink() && !Thread.currentThread().equals(test));
                    replica.store.replication().replicaOf(HOST, master.port());
                    assertCopyOf(master, replica, step);
                }
            } while (wasRefused());
            assertThat(step).isGreaterThan(1);
        }
    }

    @Test
    void aWriteSucceedsThoughTheBacklogIsRefusedAndItsReplicaSyncsAfresh() throws Exception {
        try (Node master = INLAY.start();
                TestStore replica = new TestStore()) {
            follow(replica, master);
            for (int step = 1; step <= 3; step++) {
                refuse(step, () -> !isOnLink() && isIn(History.class));
                master.run("APPEND", "key", "x".repeat(60_000));
                assertCopyOf(master, replica, step);
                assertThat(master.count("sync_full")).isEqualTo(1 + step);
            }
        }
    }

    @Test
    void aReplicaGoesOnThoughItsOwnBacklogIsRefused() throws Exception {
        try (Node master = REDIS.start();
                TestStore replica = new TestStore()) {
            follow(replica, master);
            refuse(2, () -> isIn(History.class));
            master.run("APPEND", "key", "x".repeat(60_000));
            assertCopyOf(master, replica, 2);

            assertThat(wasRefused()).isTrue();
            assertThat(replica.store.replication().offset()).isEqualTo(master.offset());
            assertThat(master.count("sync_full")).isOne();
        }
    }

    @Test
    void migrateLosesNoKeyWhereverItIsRefused() {
        try (Node target = REDIS.start()) {
            String value = "x".repeat(70_000);
            int step = 0;
            do {
                target.run("FLUSHALL");
                try (TestStore source = new TestStore()) {
                    source.call("MSET", "a", value, "b", value);
                    refuse(++step, () -> true);
                    Resp reply = source.call("MIGRATE", HOST, "" + target.port(), "", "0", "60000", "KEYS", "a", "b");
                    Faults.inject(null);

                    assertThat(reply.text()).matches("OK|OOM .*");
                    long keptCount = source.call("DBSIZE").asLong();
                    assertThat(keptCount + target.run("DBSIZE").asLong()).isEqualTo(2);
                }
            } while (wasRefused());
            assertThat(step).isGreaterThan(1);
        }
    }

    private void refuse(int step, BooleanSupplier counts) {
        untilRefusal.set(step);
        Faults.inject(point -> {
            if (point == Faults.Point.ALLOCATION && counts.getAsBoolean() && untilRefusal.decrementAndGet() == 0) {
                throw new MemoryRefusedError(step);
            }
        });
    }

    private boolean wasRefused() {
        return untilRefusal.get() <= 0;
    }

    private static boolean isOnLink() {
        return Thread.currentThread().getName().equals("inlay-replica");
    }

    static boolean isIn(Class<?> type) {
        return StackWalker.getInstance()
                .walk(frames -> frames.anyMatch(frame -> frame.getClassName().equals(type.getName())));
    }

    private static void write(Node master) {
        WRITES.forEach(command -> master.run(command.split(" ", -1)));
    }

    private static void assertCopyOf(Node master, TestStore replica, int step) throws InterruptedException {
        assertThat(replica.store.replication().catchUp(PATIENCE))
                .as("step %d", step)
                .isTrue();
        Faults.inject(null);
        assertThat(digest(replica)).as("step %d", step).isEqualTo(master.digest());
    }
}
