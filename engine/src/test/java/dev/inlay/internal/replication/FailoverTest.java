package dev.inlay.internal.replication;

import static dev.inlay.internal.replication.EmbeddedReplicaTest.PATIENCE;
import static dev.inlay.internal.replication.EmbeddedReplicaTest.follow;
import static dev.inlay.testing.Node.Kind.INLAY;
import static dev.inlay.testing.Node.Kind.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.net.Network;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.testing.Node;
import dev.inlay.testing.RedisServer;
import dev.inlay.testing.RespClient;
import dev.inlay.testing.TestStore;
import java.net.InetAddress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a replica does to its Redis master's FAILOVER, WAIT and SHUTDOWN. */
class FailoverTest {
    @ParameterizedTest
    @ValueSource(strings = {"PING", "SET key 1", "SET key 1;WAIT 1 0"})
    void anEmbeddedReplicaIsNotChosenEvenIfThereIsNoOther(String commands) throws Exception {
        try (Node master = REDIS.start();
                TestStore replica = new TestStore()) {
            follow(replica, master);
            for (String command : commands.split(";", -1)) {
                master.run(command.split(" ", -1));
            }
            assertFailoverFindsNobody(master);
        }
    }

    @Test
    void aRedisReplicaIsChosenThoughTheEmbeddedOneCameFirst() throws Exception {
        try (Node master = REDIS.start();
                Node heir = REDIS.start();
                TestStore replica = new TestStore()) {
            follow(replica, master);
            heir.follow(master);
            master.run("SET", "key", "1");
            master.run("FAILOVER");

            heir.awaitInfo("role", "master");
            heir.run("SET", "key", "2");
            master.catchUpWith(heir);
            assertThat(replica.store.replication().catchUp(PATIENCE)).isTrue();
            assertThat(replica.db.strings().get("key")).isEqualTo("2");
        }
    }

    @Test
    void aReplicaThatListensTakesOverWithoutAFullSync() {
        try (Node master = REDIS.start();
                Node replica = INLAY.start()) {
            replica.follow(master);
            master.run("SET", "key", "1");
            master.run("FAILOVER");

            replica.awaitInfo("role", "master");
            replica.run("SET", "key", "2");
            master.assertCopyOf(replica);
            assertThat(master.info("master_failover_state")).isEqualTo("no-failover");
            assertThat(replica.count("sync_full")).isZero();
        }
    }

    @Test
    void priorityZeroKeepsAServerFromBeingChosenUntilItIsRaised() {
        try (Node master = REDIS.start();
                Node replica = INLAY.start("replica-priority", "0")) {
            replica.follow(master);
            master.run("SET", "key", "1");
            assertFailoverFindsNobody(master);

            replica.run("CONFIG", "SET", "replica-priority", "100");
            Node.awaitThat("it has acknowledged afresh", () -> master.info("slave0")
                    .contains("offset=" + master.offset() + ","));
            master.run("FAILOVER");
            replica.awaitInfo("role", "master");
        }
    }

    @Test
    void onlyItsOwnMasterCanMakeItTakeOver() {
        try (Node master = REDIS.start();
                Node replica = INLAY.start()) {
            assertThat(replica.call("PSYNC", "0".repeat(40), "1", "FAILOVER").text())
                    .contains("sent to a master");
            replica.follow(master);
            assertThat(replica.call("PSYNC", "0".repeat(40), "1", "FAILOVER").text())
                    .contains("must match");
            assertThat(replica.info("role")).isEqualTo("slave");
        }
    }

    @Test
    void aServerAdmitsAMasterOnlyWhereItListens() throws Exception {
        try (Node replica = INLAY.start("bind", "127.0.0.1")) {
            EmbeddedStore store = replica.inlay().store;
            Network network = store.locked(frame -> Network.of(store));

            assertThat(network.admitsAt(InetAddress.getByAddress(new byte[] {127, 0, 0, 1})))
                    .isTrue();
            assertThat(network.admitsAt(InetAddress.getByAddress(new byte[] {127, 0, 0, 2})))
                    .isFalse();
        }
    }

    @Test
    void waitCountsItForJustTheWritesThatItHas() throws Exception {
        try (Node master = REDIS.start();
                TestStore replica = new TestStore()) {
            follow(replica, master);
            master.run("SET", "key", "1");
            assertThat(master.run("WAIT", "1", "60000").asLong()).isOne();
            assertThat(replica.db.strings().get("key")).isEqualTo("1");

            replica.store.atomically(() -> {
                master.run("SET", "key", "2");
                assertThat(master.run("WAIT", "1", "200").asLong()).isZero();
            });
        }
    }

    /** A master whose clients are paused already does not ask for acknowledgements. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void shutdownDoesNotWaitForItAndItHasTheLastWrite(boolean isPaused) throws Exception {
        try (RedisServer server = RedisServer.start("--shutdown-timeout", "3600", "--repl-diskless-sync-delay", "0");
                RespClient master = server.connect();
                TestStore replica = new TestStore()) {
            replica.store.replication().replicaOf(EmbeddedReplicaTest.HOST, server.port());
            assertThat(replica.store.replication().catchUp(PATIENCE)).isTrue();
            master.call("SET", "key", "first");
            master.call("WAIT", "1", "0");
            master.call("SET", "key", "last");
            if (isPaused) {
                master.call("CLIENT", "PAUSE", "3600000", "WRITE");
            }
            master.send("SHUTDOWN");

            Node.awaitThat("the master has shut down", () -> server.log().contains("ready to exit"));
            assertThat(replica.db.strings().get("key")).isEqualTo("last");
        }
    }

    private static void assertFailoverFindsNobody(Node master) {
        master.run("FAILOVER", "TIMEOUT", "1200");
        Node.awaitThat("the failover is decided", () -> !master.info("master_failover_state")
                .equals("waiting-for-sync"));
        assertThat(master.info("role")).isEqualTo("master");
    }
}
