package dev.inlay.internal.replication;

import static dev.inlay.testing.TestStore.buffer;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.Inlay;
import dev.inlay.Server;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** A master's messages go through the journal, in the middle of a write if its visitor sends them. */
class PublishingVisitorTest {
    private static final String HOST = "127.0.0.1";
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    @Test
    void aVisitorThatPublishesLeavesItsWriteTheRoomThatItTook() throws InterruptedException {
        try (Store master = Inlay.open(StoreOptions.builder().set("bind", HOST).build());
                Server server = Server.start(master, 0);
                Store replica = Inlay.open()) {
            replica.replication().replicaOf(HOST, server.port());
            assertThat(replica.replication().awaitSync(PATIENCE)).isTrue();
            master.db(0).sets().sadd("set", "a".repeat(100_000), "b".repeat(100_000), "c".repeat(100_000));

            master.db(0).sets().spop(buffer("set"), 2, member -> master.pubSub().publish("popped", "one"));

            assertThat(replica.replication().catchUp(PATIENCE)).isTrue();
            assertThat(replica.db(0).sets().smembers("set"))
                    .hasSize(1)
                    .isEqualTo(master.db(0).sets().smembers("set"));
        }
    }
}
