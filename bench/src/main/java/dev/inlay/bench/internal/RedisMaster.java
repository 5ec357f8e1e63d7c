package dev.inlay.bench.internal;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.agrona.IoUtil;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Jedis;

/** A {@code redis-server} of the benchmark's own on the loopback address, and the {@code redis-benchmark} that loads it. */
final class RedisMaster implements AutoCloseable {
    static final String HOST = "127.0.0.1";

    private static final long POLL_NANOS = 10_000_000;
    private static final int TIMEOUT_MILLIS = 60_000;

    private final Path folder = Files.createTempDirectory("inlay-bench");
    private final Path log = Files.createFile(folder.resolve("log"));
    private final int port = freePort();
    private final Process server;
    private @Nullable Process writers;

    RedisMaster() throws IOException {
        server = start("redis-server --bind %s --port %s --repl-diskless-sync-delay 0 --save ".formatted(HOST, port));
        while (!Files.readString(log).contains("Ready to accept connections")) {
            if (!server.isAlive()) {
                throw new IOException("redis-server did not start: " + Files.readString(log));
            }
            LockSupport.parkNanos(POLL_NANOS);
        }
    }

    int port() {
        return port;
    }

    Jedis connect() {
        return connect(port);
    }

    static Jedis connect(int port) {
        return new Jedis(HOST, port, TIMEOUT_MILLIS);
    }

    /** Without end, from 50 clients, to keys drawn from {@code key:000000000000} up. */
    void startWrites(int keyCount, int valueBytes) throws IOException {
        writers = start("redis-benchmark -h %s -p %s -q -P 16 -t set -r %s -d %s -n %s"
                .formatted(HOST, port, keyCount, valueBytes, Integer.MAX_VALUE));
    }

    /** Throws if they had ended by themselves. */
    void stopWrites() throws IOException {
        if (writers == null || !writers.isAlive()) {
            throw new IOException("redis-benchmark ended early: " + Files.readString(log));
        }
        writers.destroyForcibly().onExit().join();
    }

    static long figure(Jedis connection, String section, String field) {
        return figure(connection.info(section), field);
    }

    static long figure(String info, String field) {
        return info.lines()
                .filter(line -> line.startsWith(field + ":"))
                .mapToLong(line -> Long.parseLong(line.substring(field.length() + 1)))
                .findFirst()
                .orElseThrow();
    }

    @Override
    public void close() throws IOException {
        Stream.concat(Stream.ofNullable(writers), Stream.of(server))
                .forEach(process -> process.destroyForcibly().onExit().join());
        IoUtil.delete(folder.toFile(), false);
    }

    /** A space at the end gives an empty word. */
    private Process start(String line) throws IOException {
        return ChildJvm.start(new ProcessBuilder(line.split(" ", -1))
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile())));
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}
