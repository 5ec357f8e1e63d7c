package dev.inlay.internal.net;

import static dev.inlay.internal.net.ServerTest.awaitInfo;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.testing.InlayServer;
import dev.inlay.testing.RedisServer;
import dev.inlay.testing.RespClient;
import java.io.IOException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ClientCommandTest {
    private final InlayServer server = InlayServer.start();
    private final RespClient operator = server.connect();
    private final RespClient other = server.connect();
    private final String otherId = Long.toString(other.call("CLIENT", "ID").asLong());

    @AfterEach
    void close() {
        operator.close();
        other.close();
        server.close();
    }

    @Test
    void aClientIsDescribedWithTheFieldsOfRedis() {
        try (RedisServer redis = RedisServer.start();
                RespClient theirs = redis.connect()) {
            assertThat(other.call("CLIENT", "INFO").text().replaceAll("=\\S*", ""))
                    .isEqualTo(theirs.call("CLIENT", "INFO").text().replaceAll("=\\S*", ""));
        }
        other.call("CLIENT", "SETINFO", "lib-name", "mine");
        other.call("SELECT", "2");
        other.call("MULTI");
        other.call("GET", "k");
        assertThat(operator.call("CLIENT", "LIST", "ID", otherId).text())
                .contains(" flags=x db=2 ", " multi=1 ", " cmd=get ", " lib-name=mine ");
    }

    @Test
    void killClosesTheChosenAndAnswersACallerWhoIsAmongThem() throws IOException {
        other.call("SUBSCRIBE", "c");
        assertThat(operator.call("CLIENT", "KILL", "TYPE", "pubsub").asLong()).isEqualTo(1);
        assertThat(operator.call("PUBLISH", "c", "m").asLong()).isZero();
        assertThatThrownBy(other::read).hasMessageNotContaining("timed out");

        assertThat(RawClient.conversation(server.port(), "CLIENT KILL SKIPME no\r\nPING\r\n"))
                .isEqualTo(":2\r\n");
    }

    @Test
    void aCommandThatBlocksWhileRepliesAreOffIsServedInSilenceAndMessagesStillCome() {
        other.call("HELLO", "3");
        other.call("SUBSCRIBE", "news");
        other.sendRaw("ECHO before\r\nCLIENT REPLY OFF\r\nBLPOP q 0\r\nCLIENT REPLY ON\r\n".getBytes(UTF_8));
        assertThat(other.read().text()).isEqualTo("before");
        awaitInfo(server, "blocked_clients:1");
        operator.sendRaw("PUBLISH news m\r\nRPUSH q x\r\n".getBytes(UTF_8));

        assertThat(other.read().texts()).containsExactly("message", "news", "m");
        assertThat(other.read().text()).isEqualTo("OK");
        assertThat(other.call("LLEN", "q").asLong()).isZero();
    }

    @Test
    void unblockEndsAWait() {
        other.send("BLPOP", "q", "0");
        awaitInfo(server, "blocked_clients:1");
        assertThat(operator.call("CLIENT", "UNBLOCK", otherId, "ERROR").asLong())
                .isEqualTo(1);
        assertThat(other.read().text()).startsWith("UNBLOCKED");
    }

    @Test
    void aPauseOfWritesHoldsThemEvenInAnOpenTransactionAndLetsReadsThrough() {
        other.call("MULTI");
        other.call("SET", "k", "v");
        operator.call("CLIENT", "PAUSE", "600000", "WRITE");
        other.send("EXEC");
        awaitInfo(server, "blocked_clients:1");
        assertThat(operator.call("GET", "k").isNull()).isTrue();

        operator.call("CLIENT", "UNPAUSE");
        assertThat(other.read().texts()).containsExactly("OK");
    }

    @Test
    void duringAPauseExpiredKeysAreHiddenButStayUnlessThisProcessWritesThem() throws InterruptedException {
        operator.call("MULTI");
        operator.call("SET", "read", "v", "PX", "20");
        operator.call("SET", "written", "v", "PX", "20");
        operator.call("CLIENT", "PAUSE", "600000", "WRITE");
        operator.call("EXEC");
        // Long enough for upkeep to have come by.
        Thread.sleep(200);

        assertThat(other.call("GET", "read").isNull()).isTrue();
        assertThat(server.store.db(0).call("INCR", "written").asLong()).isEqualTo(1);
        assertThat(other.call("DBSIZE").asLong()).isEqualTo(2);

        operator.call("CLIENT", "UNPAUSE");
        awaitInfo(server, "expired_keys:2");
    }

    @Test
    void aPauseEndsByItself() {
        long startNanos = System.nanoTime();
        operator.call("CLIENT", "PAUSE", "150");
        assertThat(other.call("PING").text()).isEqualTo("PONG");
        assertThat(System.nanoTime() - startNanos).isGreaterThan(140_000_000);
    }

    @Test
    void trackingIsRefusedRatherThanLeftToServeStaleValues() {
        assertThat(operator.call("CLIENT", "TRACKING", "ON").text()).contains("no client-side caching");
    }
}
