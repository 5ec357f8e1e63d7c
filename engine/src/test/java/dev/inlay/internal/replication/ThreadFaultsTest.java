package dev.inlay.internal.replication;

import static dev.inlay.internal.replication.EmbeddedReplicaTest.HOST;
import static dev.inlay.internal.replication.EmbeddedReplicaTest.PATIENCE;
import static dev.inlay.internal.replication.EmbeddedReplicaTest.awaitProblem;
import static dev.inlay.internal.replication.EmbeddedReplicaTest.follow;
import static dev.inlay.internal.replication.EmbeddedReplicaTest.following;
import static dev.inlay.testing.Node.Kind.INLAY;
import static dev.inlay.testing.Node.Kind.REDIS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.Inlay;
import dev.inlay.Server;
import dev.inlay.api.Replication.State;
import dev.inlay.api.Store;
import dev.inlay.api.StoreException;
import dev.inlay.api.StoreOptions;
import dev.inlay.internal.platform.Faults;
import dev.inlay.testing.Background;
import dev.inlay.testing.Daemon;
import dev.inlay.testing.Node;
import dev.inlay.testing.RedisServer;
import dev.inlay.testing.RespClient;
import dev.inlay.testing.TestStore;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The threads of replication, the server, scripts and listeners, when they are refused, interrupted or struck. */
class ThreadFaultsTest {
    @TempDir
    Path folder;

    @AfterEach
    void grantEverything() {
        Faults.inject(null);
    }

    @Test
    void aRefusedLinkLeavesTheRoleAsItWas() throws Exception {
        try (Node master = REDIS.start();
                TestStore store = new TestStore()) {
            refuseThreads(() -> true);
            assertThatThrownBy(() -> store.store.replication().replicaOf(HOST, master.port()))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("cannot start a thread");
            assertThat(store.call("SET", "key", "1").text()).isEqualTo("OK");

            Faults.inject(null);
            follow(store, master);
            refuseThreads(() -> true);
            assertThat(store.call("REPLICAOF", HOST, "" + RedisServer.freePort())
                            .text())
                    .contains("cannot start a thread");
            master.run("SET", "key", "2");
            assertThat(store.store.replication().catchUp(PATIENCE)).isTrue();
        }
    }

    @Test
    void aRefusedLinkFailsTheOpeningAndFreesTheFolder() throws Exception {
        try (Node master = REDIS.start()) {
            StoreOptions options = following(master)
                    .manualUpkeep(true)
                    .set("dir", folder.toString())
                    .build();
            refuseThreads(() -> RefusedSyncTest.isIn(MasterLink.class));
            assertThatThrownBy(() -> Inlay.open(options)).hasMessageContaining("cannot start a thread");

            Faults.inject(null);
            try (Store store = Inlay.open(options)) {
                assertThat(store.replication().catchUp(PATIENCE)).isTrue();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLinkWhoseOwnThreadsAreRefusedSaysSoAndTriesAgain(boolean asksSentinel) throws Exception {
        try (Node master = REDIS.start();
                Daemon sentinel = Daemon.sentinel(folder, "sentinel monitor main 127.0.0.1 " + master.port() + " 1")) {
            StoreOptions.Builder options = asksSentinel
                    ? StoreOptions.builder().replicaOfSentinel("main", sentinel.address())
                    : following(master);
            refuseThreads(() -> Thread.currentThread().getName().equals("inlay-replica"));
            try (Store store = Inlay.open(options.build())) {
                awaitProblem(store.replication(), "cannot start a thread");
                assertThat(master.count("sync_full")).isZero();

                Faults.inject(null);
                assertThat(store.replication().catchUp(PATIENCE)).isTrue();
            }
        }
    }

    @Test
    void aMasterWithNoThreadForASnapshotDropsTheReplicaAndGoesOn() {
        try (Node master = INLAY.start();
                Node replica = REDIS.start()) {
            refuseThreads(() -> true);
            replica.follow(master.port());
            Node.awaitThat(
                    "it is dropped", () -> master.count("sync_full") > 0 && master.count("connected_slaves") == 0);
            master.fill("key", 1000, 100);

            Faults.inject(null);
            replica.assertCopyOf(master);
        }
    }

    @Test
    void aRefusedServerFreesItsPort() {
        try (TestStore test = new TestStore("bind", HOST)) {
            int port = RedisServer.freePort();
            refuseThreads(() -> true);
            assertThatThrownBy(() -> Server.start(test.store, port))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("cannot start a thread");

            Faults.inject(null);
            try (Server server = Server.start(test.store, port);
                    RespClient client = new RespClient(server.port())) {
                assertThat(client.call("PING").text()).isEqualTo("PONG");
            }
        }
    }

    @Test
    void aRefusedCoroutineIsAnErrorOfItsScript() {
        try (TestStore test = new TestStore()) {
            String script = "return coroutine.wrap(function() return 7 end)()";
            refuseThreads(() -> true);
            assertThat(test.call("EVAL", script, "0").text()).contains("cannot start a thread for a coroutine");

            Faults.inject(null);
            assertThat(test.call("EVAL", script, "0").asLong()).isEqualTo(7);
        }
    }

    @Test
    void aListenerWithNoThreadIsNotAttachedAndOneWithNoSpareStillHears() {
        try (TestStore test = new TestStore()) {
            AtomicInteger heard = new AtomicInteger();
            Runnable subscribe =
                    () -> test.store.pubSub().subscribe("news", (channel, text) -> heard.incrementAndGet());
            refuseThreads(() -> true);
            assertThatThrownBy(subscribe::run).hasMessageContaining("cannot start a thread");
            assertThat(test.call("PUBLISH", "news", "1").asLong()).isZero();

            Faults.inject(null);
            subscribe.run();
            refuseThreads(() -> true);
            test.call("PUBLISH", "news", "2");
            test.call("PUBLISH", "news", "3");
            Background.awaitThat("both are heard", () -> heard.get() == 2);
        }
    }

    @Test
    void anErrorOnTheLinkIsThrownToThoseWhoWait() throws Exception {
        try (Node master = REDIS.start();
                TestStore replica = new TestStore()) {
            Faults.inject(point -> {
                if (Thread.currentThread().getName().equals("inlay-replica")) {
                    throw new InternalError("struck");
                }
            });
            replica.store.replication().replicaOf(HOST, master.port());

            assertThatThrownBy(() -> replica.store.replication().catchUp(PATIENCE))
                    .hasMessageContaining("struck");
            assertThat(replica.store.replication().state()).isEqualTo(State.STOPPED);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anInterruptNeitherEndsALinksThreadsNorMakesThemSpin(boolean singleThreaded) throws Exception {
        try (Node master = REDIS.start();
                Daemon sentinel = Daemon.sentinel(folder, "sentinel monitor main 127.0.0.1 " + master.port() + " 1");
                Store store = Inlay.open(StoreOptions.builder()
                        .replicaOfSentinel("main", sentinel.address())
                        .singleThreaded(singleThreaded)
                        .build())) {
            assertThat(store.replication().catchUp(PATIENCE)).isTrue();
            List<String> names = List.of("inlay-replica", "inlay-master-status", "inlay-sentinels");
            List<Thread> threads = Thread.getAllStackTraces().keySet().stream()
                    .filter(thread -> names.contains(thread.getName()))
                    .toList();
            assertThat(threads).hasSameSizeAs(names);
            if (singleThreaded) {
                master.run("SET", "awaits", "upkeep");
            }
            threads.forEach(Thread::interrupt);
            long beforeNanos = cpuNanos(threads);
            Thread.sleep(500);

            assertThat(cpuNanos(threads) - beforeNanos).isLessThan(100_000_000);
            master.run("SET", "key", "1");
            assertThat(store.replication().catchUp(PATIENCE)).isTrue();
            assertThat(threads).allMatch(Thread::isAlive);
            assertThat(master.count("sync_partial_ok")).isZero();
        }
    }

    @Test
    void waitTimesOutThoughTheClockStepsBack() {
        try (TestStore test = new TestStore("bind", HOST);
                Server server = Server.start(test.store, 0);
                RespClient client = new RespClient(server.port())) {
            client.send("WAIT", "1", "300");
            Background.awaitThat(
                    "it waits", () -> FullSyncTest.info(test, "blocked_clients").equals("1"));
            test.clock.advance(-3_600_000);

            Node.awaitThat("it has timed out", () -> {
                test.settle();
                return FullSyncTest.info(test, "blocked_clients").equals("0");
            });
            assertThat(client.read().asLong()).isZero();
        }
    }

    private static long cpuNanos(List<Thread> threads) {
        return threads.stream()
                .mapToLong(thread -> ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.getId()))
                .sum();
    }

    private static void refuseThreads(BooleanSupplier applies) {
        Faults.inject(point -> {
            if (point == Faults.Point.THREAD_START && applies.getAsBoolean()) {
                throw new OutOfMemoryError("unable to create native thread");
            }
        });
    }
}
