package dev.inlay.internal.partition;

import static dev.inlay.internal.partition.Served.pipeline;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.api.Reply;
import dev.inlay.api.Session;
import dev.inlay.internal.disk.Disk;
import dev.inlay.testing.Background;
import dev.inlay.testing.Resp;
import dev.inlay.testing.RespClient;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients and embedded threads take every kind of lock at once. A deadlock fails it by a timeout. */
class PartitionedServerStressTest {
    private static final int STEPS = 2000 * Integer.getInteger("inlay.test.scale", 1);
    private static final String[] KEYS = {"a", "b", "c", "d"};
    private static final String[] QUEUES = {"{a}queue", "{b}queue"};

    private final long seed = Long.getLong("inlay.seed", 1);
    private final AtomicLong increments = new AtomicLong();
    private final AtomicLong queued = new AtomicLong();

    @ParameterizedTest
    @ValueSource(strings = {"no", "always"})
    void nobodyDeadlocksAndNothingIsLost(String fsync, @TempDir Path folder) throws Exception {
        Disk unsynced = new Disk() {
            @Override
            public void sync(RandomAccessFile file) {}
        };
        try (Served served =
                new Served(unsynced, "dir", folder.toString(), "appendonly", "yes", "appendfsync", fsync, "save", "")) {
            served.store.configSet("notify-keyspace-events", "KEA");
            served.store.configSet("slowlog-log-slower-than", "0");
            // These get the ids 1 to 3, and so are never killed.
            List<RespClient> clients = List.of(served.connect(), served.connect(), served.connect());
            List<Background<Boolean>> workers = new ArrayList<>();
            for (int i = 0; i < clients.size(); i++) {
                RespClient client = clients.get(i);
                Session session = served.store.session();
                workers.add(repeat(2 * i, random -> stepOfClient(served, client, random)));
                workers.add(repeat(2 * i + 1, random -> stepOfThread(served, session, random)));
            }
            for (Background<Boolean> worker : workers) {
                assertThat(worker.result()).isTrue();
            }

            served.awaitInfo("blocked_clients:0");
            served.store.verify();
            assertThat(sum(served, "GET", KEYS)).as("seed %d", seed).isEqualTo(increments.get());
            assertThat(sum(served, "LLEN", QUEUES)).as("seed %d", seed).isEqualTo(queued.get());
        }
    }

    private void stepOfClient(Served served, RespClient client, Random random) {
        String key = pick(KEYS, random);
        switch (random.nextInt(9)) {
            case 0 -> {
                assertThat(pipeline(client, "INCR " + key, "INCR " + pick(KEYS, random)))
                        .allMatch(reply -> reply.startsWith(":"));
                increments.addAndGet(2);
            }
            case 1 -> {
                List<String> replies = pipeline(client, "WATCH " + key, "MULTI", "INCR " + key, "PUBLISH c m", "EXEC");
                increments.addAndGet(replies.get(4).equals("*-1") ? 0 : 1);
            }
            case 2 -> {
                String value = Integer.toString(random.nextInt());
                client.call("MSET", "{d}left", value, "{b}right", value);
                assertThat(client.call("MGET", "{d}left", "{b}right").items().stream()
                                .distinct())
                        .hasSize(1);
            }
            case 3 -> {
                client.call("RPUSH", pick(QUEUES, random), "x");
                queued.incrementAndGet();
            }
            case 4 -> {
                Resp popped = client.call("BLPOP", pick(QUEUES, random), "0.001");
                queued.addAndGet(popped.isNull() ? 0 : -1);
            }
            case 5 -> {
                client.call("EVAL", "return redis.call('incr', KEYS[1])", "1", key);
                increments.incrementAndGet();
            }
            case 6 -> pipeline(client, "WATCH " + key, "DBSIZE", "UNWATCH", "CLIENT UNBLOCK " + random.nextInt(4));
            case 7 -> pipeline(client, "SUBSCRIBE quiet", "UNSUBSCRIBE", "CONFIG SET timeout 0", "SCAN 0");
            default -> vanishWhileBlocked(served, key, random);
        }
    }

    private void stepOfThread(Served served, Session session, Random random) {
        String key = pick(KEYS, random);
        switch (random.nextInt(8)) {
            case 0 -> {
                served.store.atomically(key, () -> served.db.strings().incrby(key, 1));
                increments.incrementAndGet();
            }
            case 1 ->
                served.store.atomically(() -> {
                    String value = Integer.toString(random.nextInt());
                    served.db.strings().set("{d}left", value);
                    served.db.strings().set("{b}right", value);
                });
            case 2 -> {
                served.db.call("RPUSH", pick(QUEUES, random), "x");
                queued.incrementAndGet();
            }
            case 3 ->
                queued.addAndGet(
                        session.call("BLPOP", pick(QUEUES, random), "0.001").isNil() ? 0 : -1);
            case 4 -> served.db.call("CLIENT", "UNBLOCK", Integer.toString(random.nextInt(4)));
            case 5 -> served.db.call("CLIENT", "KILL", "ID", Integer.toString(4 + random.nextInt(STEPS / 30)));
            case 6 -> served.db.call("CLIENT", "LIST");
            default -> served.db.call("EVAL", "return redis.call('publish', 'c', 'm')", "0");
        }
    }

    private static void vanishWhileBlocked(Served served, String key, Random random) {
        if (random.nextInt(10) == 0) {
            try (RespClient brief = new RespClient(served.server.port())) {
                brief.sendRaw(("WATCH " + key + "\r\nBLPOP {" + key + "}never 0\r\n").getBytes(UTF_8));
            }
        }
    }

    private Background<Boolean> repeat(int worker, Consumer<Random> step) {
        Random random = new Random(seed * 31 + worker);
        return new Background<>(() -> {
            for (int i = 0; i < STEPS; i++) {
                step.accept(random);
            }
            return true;
        });
    }

    private static long sum(Served served, String command, String[] keys) {
        long sum = 0;
        for (String key : keys) {
            Reply reply = served.db.call(command, key);
            sum += Long.parseLong(reply.toString());
        }
        return sum;
    }

    private static String pick(String[] choices, Random random) {
        return choices[random.nextInt(choices.length)];
    }
}
