package dev.inlay.internal.replication;

import static dev.inlay.internal.replication.EmbeddedReplicaTest.HOST;
import static dev.inlay.internal.replication.EmbeddedReplicaTest.PATIENCE;
import static dev.inlay.internal.replication.EmbeddedReplicaTest.follow;
import static dev.inlay.testing.Node.Kind.REDIS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.api.Replication;
import dev.inlay.api.StoreException;
import dev.inlay.testing.CuttingProxy;
import dev.inlay.testing.Node;
import dev.inlay.testing.RedisServer;
import dev.inlay.testing.TestStore;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LagTest {
    private static final Duration UNKNOWN = Duration.ofNanos(Long.MAX_VALUE);

    @ParameterizedTest
    @EnumSource(Node.Kind.class)
    void behindASlowLinkItIsAtLeastTheAgeOfTheFirstMissingWrite(Node.Kind kind) throws Exception {
        try (Node master = kind.start();
                CuttingProxy proxy = new CuttingProxy(master.port());
                TestStore replica = new TestStore()) {
            Replication replication = replica.store.replication();
            replication.replicaOf(HOST, proxy.port());
            assertThat(replication.catchUp(PATIENCE)).isTrue();
            proxy.stallRepliesAfter(0);
            master.fill("key", 100, 1000);
            master.run("SET", "last", "1");
            long writtenAtNanos = System.nanoTime();

            for (int i = 0; i < 10; i++) {
                proxy.stallRepliesAfter(2000);
                assertThat(replication.catchUp(Duration.ofMillis(40))).isFalse();
                Duration age = Duration.ofNanos(System.nanoTime() - writtenAtNanos);
                assertThat(replication.lag()).isGreaterThanOrEqualTo(age);
            }

            long resumedAtNanos = System.nanoTime();
            proxy.resume();
            assertThat(replication.catchUp(PATIENCE)).isTrue();
            assertThat(replica.db.strings().get("last")).isEqualTo("1");
            assertThat(replication.lag()).isLessThanOrEqualTo(Duration.ofNanos(System.nanoTime() - resumedAtNanos));
        }
    }

    @ParameterizedTest
    @EnumSource(Node.Kind.class)
    void catchUpShowsEveryWriteBeforeIt(Node.Kind kind) throws Exception {
        try (Node master = kind.start("requirepass", "sesame");
                TestStore replica = new TestStore("masterauth", "sesame")) {
            master.run("AUTH", "sesame");
            replica.store.replication().replicaOf(HOST, master.port());
            for (int i = 0; i < 100; i++) {
                master.run("SET", "key", Integer.toString(i));
                if (i == 50) {
                    master.run("CLIENT", "KILL", "TYPE", "normal");
                }
                assertThat(replica.store.replication().catchUp(PATIENCE)).isTrue();
                assertThat(replica.db.strings().get("key")).isEqualTo(Integer.toString(i));
            }
        }
    }

    @Test
    void itIsUnknownUntilTheFirstSyncAndKnownAtOnceAfterIt() throws Exception {
        try (Node master = REDIS.start();
                TestStore replica = new TestStore()) {
            Replication replication = replica.store.replication();
            assertThatThrownBy(() -> replication.catchUp(PATIENCE)).hasMessageContaining("not a replica");
            replication.replicaOf(HOST, RedisServer.freePort());
            assertThat(replication.lag()).isEqualTo(UNKNOWN);

            long startNanos = System.nanoTime();
            follow(replica, master);
            assertThat(replication.lag()).isLessThanOrEqualTo(Duration.ofNanos(System.nanoTime() - startNanos));
        }
    }

    @Test
    void itGrowsWhileItsMasterIsAReplicaThatIsCutOff() throws Exception {
        try (Node top = REDIS.start();
                Node middle = REDIS.start();
                TestStore replica = new TestStore()) {
            middle.follow(top);
            follow(replica, middle);
            top.stop();
            middle.awaitInfo("master_link_status", "down");
            long cutAtNanos = System.nanoTime();

            assertThat(replica.store.replication().catchUp(PATIENCE)).isTrue();
            Duration age = Duration.ofNanos(System.nanoTime() - cutAtNanos);
            assertThat(replica.store.replication().lag()).isGreaterThanOrEqualTo(age);
        }
    }

    @Test
    void withoutInfoItFollowsButClaimsNothing() throws Exception {
        try (Node master = REDIS.start();
                TestStore replica = new TestStore("masteruser", "copier", "masterauth", "sesame")) {
            master.run("ACL", "SETUSER", "copier", "on", ">sesame", "+psync", "+replconf", "+ping");
            follow(replica, master);
            Replication replication = replica.store.replication();

            assertThat(replication.lag()).isEqualTo(UNKNOWN);
            assertThatThrownBy(() -> replication.catchUp(PATIENCE))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContainingAll("NOPERM", "let masteruser run INFO");

            master.run("ACL", "SETUSER", "copier", "+info");
            assertThat(replication.catchUp(PATIENCE)).isTrue();
        }
    }
}
