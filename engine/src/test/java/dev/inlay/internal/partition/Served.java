package dev.inlay.internal.partition;

import static dev.inlay.testing.Background.awaitThat;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.Server;
import dev.inlay.api.Db;
import dev.inlay.api.Store;
import dev.inlay.internal.disk.Disk;
import dev.inlay.testing.RespClient;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A store of four partitions behind a server on a free port. The keys a, b, c and d are each in a different one. */
final class Served implements AutoCloseable {
    final Store store;
    final Db db;
    final Server server;

    volatile Runnable beforeReadingClock = () -> {};

    private final List<RespClient> clients = new ArrayList<>();

    Served(String... settings) {
        this(new Disk(), settings);
    }

    Served(Disk disk, String... settings) {
        store = PartitionedStore.open(
                Partitioned.options(4, settings)
                        .manualUpkeep(false)
                        .clock(this::nowMillis)
                        .build(),
                disk);
        db = store.db(0);
        server = Server.start(store, 0);
    }

    /** Sends the inline commands in one write, and returns a reply for each, as it came but for line breaks. */
    static List<String> pipeline(RespClient client, String... commands) {
        client.sendRaw((String.join("\r\n", commands) + "\r\n").getBytes(UTF_8));
        return Stream.of(commands).map(command -> read(client)).toList();
    }

    static String read(RespClient client) {
        return new String(client.read().raw(), UTF_8).replace("\r\n", " ").strip();
    }

    /** It is closed with this. */
    synchronized RespClient connect() {
        RespClient client = new RespClient(server.port());
        clients.add(client);
        return client;
    }

    void awaitInfo(String line) {
        awaitThat(line, () -> db.call("INFO").asString().contains(line + "\r\n"));
    }

    @Override
    public synchronized void close() {
        clients.forEach(RespClient::close);
        store.close();
    }

    private long nowMillis() {
        beforeReadingClock.run();
        return System.currentTimeMillis();
    }
}
