package dev.inlay.internal.net;

import static dev.inlay.testing.Background.awaitThat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.inlay.Inlay;
import dev.inlay.Server;
import dev.inlay.api.Store;
import dev.inlay.api.StoreException;
import dev.inlay.api.StoreOptions;
import dev.inlay.internal.command.Command;
import dev.inlay.testing.Allocations;
import dev.inlay.testing.Background;
import dev.inlay.testing.InlayServer;
import dev.inlay.testing.RespClient;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import org.agrona.CloseHelper;
import org.agrona.concurrent.Agent;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServerTest {
    @Test
    void clientsAndEmbeddedCallersShareTheData() {
        try (InlayServer server = InlayServer.start();
                RespClient client = server.connect()) {
            assertThat(client.call("SET", "k", "from a socket").text()).isEqualTo("OK");
            assertThat(server.store.db(0).call("GETSET", "k", "from here").asString())
                    .isEqualTo("from a socket");
            assertThat(client.call("GET", "k").text()).isEqualTo("from here");
        }
    }

    @Test
    void anEmbeddedPushServesABlockedClientWhosePipelineThenGoesOn() {
        try (InlayServer server = InlayServer.start();
                RespClient client = server.connect()) {
            client.sendRaw("BLPOP q 0\r\nLLEN q\r\n".getBytes(UTF_8));
            awaitInfo(server, "blocked_clients:1");
            server.store.db(0).call("RPUSH", "q", "a", "b");
            assertThat(client.read().texts()).containsExactly("q", "a");
            assertThat(client.read().asLong()).isEqualTo(1);
        }
    }

    @Test
    void eachCommandOfAPipelineServesItsWaitersBeforeTheNextRuns() throws Exception {
        try (InlayServer server = InlayServer.start()) {
            Background<String> pop = new Background<>(() ->
                    server.store.db(0).call("BLPOP", "q", "0").asList().get(1).asString());
            awaitInfo(server, "blocked_clients:1");
            assertThat(RawClient.conversation(server.port(), "RPUSH q a\r\nLPOP q\r\nQUIT\r\n"))
                    .isEqualTo(":1\r\n$-1\r\n+OK\r\n");
            assertThat(pop.result()).isEqualTo("a");
        }
    }

    @Test
    void embeddedCallersReachSubscribersWatchersAndMonitors() {
        try (InlayServer server = InlayServer.start();
                RespClient subscriber = server.connect();
                RespClient watcher = server.connect();
                RespClient monitor = server.connect()) {
            subscriber.call("SUBSCRIBE", "news");
            watcher.call("WATCH", "k");
            monitor.call("MONITOR");
            server.store.db(0).call("PUBLISH", "news", "hello");
            server.store.db(0).call("SET", "k", "v");

            assertThat(subscriber.read().texts()).containsExactly("message", "news", "hello");
            assertThat(monitor.read().text()).endsWith("[0 embedded] \"PUBLISH\" \"news\" \"hello\"");
            watcher.call("MULTI");
            assertThat(watcher.call("EXEC").isNull()).isTrue();
        }
    }

    @Test
    void requestsSplitAtEveryByteGetTheSameReplies() throws IOException {
        String requests = "*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$4\r\na\r\nb\r\nGET \"k\"\r\n*1\r\n$4\r\nPING\r\n";
        String replies = "+OK\r\n$4\r\na\r\nb\r\n+PONG\r\n";
        try (InlayServer server = InlayServer.start();
                RawClient client = new RawClient(server.port())) {
            for (int split = 1; split < requests.length(); split++) {
                client.send(requests.substring(0, split));
                awaitInfo(server, "total_net_input_bytes:" + ((split - 1) * requests.length() + split));
                assertThat(client.send(requests.substring(split)).read(replies.length()))
                        .isEqualTo(replies);
            }
        }
    }

    @Test
    void aLongPipelineOverLargeTablesIsAnsweredInOrderAfterTheClientStopsSending() throws IOException {
        StringBuilder requests = new StringBuilder();
        StringBuilder replies = new StringBuilder();
        for (int i = 0; i < 20_000; i++) {
            requests.append("INCRBY key:" + i % 7000 + " " + i % 7000 + "\r\n");
            requests.append("HINCRBY hash field:" + i % 7000 + " " + i % 7000 + "\r\n");
            requests.append("ZADD zset " + i + " member:" + i % 7000 + "\r\n");
            replies.append((":" + i % 7000 * (1 + i / 7000) + "\r\n").repeat(2));
            replies.append(i < 7000 ? ":1\r\n" : ":0\r\n");
        }
        try (InlayServer server = InlayServer.start();
                RawClient client = new RawClient(server.port())) {
            client.send(requests.toString()).socket.shutdownOutput();
            assertThat(client.readToEnd()).isEqualTo(replies.toString());
        }
    }

    @Test
    void fiveThousandConnectionsAreServedAtOnce() throws IOException {
        List<RawClient> clients = new ArrayList<>();
        try (InlayServer server = InlayServer.start("tcp-backlog", "4096")) {
            for (int i = 0; i < 5000; i++) {
                clients.add(new RawClient(server.port()).send("BLPOP q" + i + " 0\r\n"));
            }
            awaitInfo(server, "blocked_clients:5000");
            for (int i = 0; i < clients.size(); i++) {
                server.store.db(0).call("RPUSH", "q" + i, "x");
            }
            for (int i = 0; i < clients.size(); i++) {
                String reply = "*2\r\n$" + ("q" + i).length() + "\r\nq" + i + "\r\n$1\r\nx\r\n";
                assertThat(clients.get(i).read(reply.length())).isEqualTo(reply);
            }
            awaitInfo(server, "connected_clients:5000");
        } finally {
            CloseHelper.closeAll(clients);
        }
    }

    @Test
    void closingFreesThePortAndDropsTheClientsButLeavesTheStore() throws IOException {
        try (Store store = Inlay.open()) {
            Server first = Server.start(store, 0);
            assertThatThrownBy(() -> Server.start(store, 0)).hasMessageContaining("has a server already");
            try (RawClient client = new RawClient(first.port());
                    Store other = Inlay.open()) {
                assertThatThrownBy(() -> Server.start(other, first.port()))
                        .isInstanceOf(StoreException.class)
                        .hasMessageContaining("port " + first.port());
                assertThat(client.send("SET k v\r\nBLPOP q 0\r\n").read(5)).isEqualTo("+OK\r\n");
                first.close();
                assertThat(client.readToEnd()).isEmpty();
            }
            try (Server second = Server.start(store);
                    RespClient client = new RespClient(second.port())) {
                assertThat(second.port()).isEqualTo(first.port());
                assertThat(client.call("GET", "k").text()).isEqualTo("v");
            }
        }
    }

    @Test
    void closingTheStoreClosesItsServer() throws IOException {
        Store store = Inlay.open();
        try (Server server = Server.start(store, 0);
                RawClient client = new RawClient(server.port())) {
            assertThat(client.send("PING\r\nBLPOP q 0\r\n").read(7)).isEqualTo("+PONG\r\n");
            store.close();
            assertThat(client.readToEnd()).isEmpty();
        }
    }

    @Test
    void shutdownSavesAndRunsNothingMoreButLeavesTheStoreOpen(@TempDir Path folder) throws IOException {
        try (InlayServer server = InlayServer.start("dir", folder.toString())) {
            assertThat(RawClient.conversation(server.port(), "SET k 1\r\nSHUTDOWN\r\nSET k 2\r\n"))
                    .isEqualTo("+OK\r\n");
            assertThat(folder.resolve("dump.rdb")).isNotEmptyFile();
            assertThat(server.store.db(0).call("GET", "k").asString()).isEqualTo("1");
        }
    }

    @Test
    void anErrorInOneCommandClosesOnlyItsConnection() throws IOException {
        try (InlayServer server = InlayServer.start()) {
            server.store.locked(frame -> server.store
                    .commands()
                    .group("server")
                    .add("faulty", 1, Command.Access.NONE, Command.KeyPositions.NO_KEYS, "", call -> {
                        call.reply.array(2).ok();
                        throw new NoClassDefFoundError("as after an initializer ran out of memory");
                    }));
            assertThat(RawClient.conversation(server.port(), "PING\r\nFAULTY\r\nPING\r\n"))
                    .startsWith("+PONG\r\n-ERR internal error")
                    .hasLineCount(2);
            assertThat(RawClient.conversation(server.port(), "QUIT\r\n")).isEqualTo("+OK\r\n");
        }
    }

    @Test
    void aUnixSocketReplacesAnAbandonedOneAndNoOtherFile(@TempDir Path folder) throws IOException {
        Path path = folder.resolve("socket");
        Files.writeString(path, "precious");
        try (Store store = Inlay.open(
                StoreOptions.builder().set("unixsocket", path.toString()).build())) {
            assertThatThrownBy(() -> Server.start(store, 0)).hasMessageContaining("not a socket");
        }
        Files.delete(path);
        ServerSocketChannel.open(StandardProtocolFamily.UNIX)
                .bind(UnixDomainSocketAddress.of(path))
                .close();

        try (InlayServer server = InlayServer.start("unixsocket", path.toString(), "unixsocketperm", "600");
                SocketChannel client = SocketChannel.open(UnixDomainSocketAddress.of(path))) {
            client.write(UTF_8.encode("CLIENT SETNAME over-unix\r\n"));
            client.read(ByteBuffer.allocate(5));
            assertThat(server.store.db(0).call("CLIENT", "LIST").asString()).contains("name=over-unix", "flags=U");
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
                    .isEqualTo("rw-------");
        }
        assertThat(path).doesNotExist();
    }

    @Test
    @Tag("unchecked")
    void theOwnerOfASingleThreadedStoreDrivesItsServerWithoutGarbage() throws IOException {
        ByteBuffer requests = ByteBuffer.allocateDirect(512)
                .put(Fuzzer.encode(List.of(
                        List.of("SET", "k", "v"),
                        List.of("GET", "k"),
                        List.of("HSET", "h", "f", "v"),
                        List.of("PING"))));
        ByteBuffer replies = ByteBuffer.allocateDirect("+OK\r\n$1\r\nv\r\n:0\r\n+PONG\r\n".length());
        try (Store store =
                        Inlay.open(StoreOptions.builder().singleThreaded(true).build());
                Server server = Server.start(store, 0);
                SocketChannel client =
                        SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), server.port()))) {
            client.configureBlocking(false);
            requests.flip();
            long bytesPerRound =
                    Allocations.bytesPerCall(2000, () -> roundTrip(client, requests, replies, server.agent()));

            assertThat(UTF_8.decode(replies.flip()).toString()).isEqualTo("+OK\r\n$1\r\nv\r\n:0\r\n+PONG\r\n");
            // The JDK's selector boxes a descriptor above 127.
            long openCount = ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
                    .getOpenFileDescriptorCount();
            assertThat(bytesPerRound).isLessThanOrEqualTo(openCount < 127 ? 0 : 16);
        }
    }

    private static void roundTrip(SocketChannel client, ByteBuffer requests, ByteBuffer replies, Agent server) {
        try {
            client.write(requests.rewind());
            for (replies.clear(); replies.hasRemaining(); client.read(replies)) {
                server.doWork();
            }
        } catch (Exception e) {
            throw new AssertionError(e);
        }
    }

    static void awaitInfo(InlayServer server, String line) {
        awaitThat(line, () -> server.store.db(0).call("INFO").asString().contains(line + "\r\n"));
    }
}
