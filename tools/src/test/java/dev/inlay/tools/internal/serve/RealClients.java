package dev.inlay.tools.internal.serve;

import static dev.inlay.testing.Background.awaitThat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.api.Store;
import dev.inlay.testing.Peers;
import io.lettuce.core.RedisFuture;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.AbstractPipeline;
import redis.clients.jedis.AbstractTransaction;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisPubSub;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.Response;

/** Each client as it comes, with nothing set but the address. */
abstract class RealClients {
    abstract Store store();

    abstract int port();

    @Test
    void jedis() throws Exception {
        try (RedisClient client = RedisClient.create("127.0.0.1", port());
                Jedis single = new Jedis("127.0.0.1", port())) {
            client.hset("h", Map.of("a", "1", "b", "2"));
            client.zadd("z", 1.5, "m");
            assertThat(client.hgetAll("h")).isEqualTo(Map.of("a", "1", "b", "2"));
            assertThat(single.zscore("z", "m")).isEqualTo(1.5);
            assertThat(client.blpop(0.01, "none")).isNull();
            try (AbstractPipeline pipeline = client.pipelined()) {
                List<Response<Long>> counts = IntStream.range(0, 5000)
                        .mapToObj(i -> pipeline.incr("n"))
                        .toList();
                pipeline.sync();
                assertThat(counts.get(4999).get()).isEqualTo(5000);
            }
            try (AbstractTransaction transaction = client.multi()) {
                transaction.incr("n");
                transaction.get("n");
                assertThat(transaction.exec()).containsExactly(5001L, "5001");
            }
            CompletableFuture<String> heard = new CompletableFuture<>();
            client.subscribe(
                    new JedisPubSub() {
                        @Override
                        public void onSubscribe(String channel, int count) {
                            single.publish(channel, "hello");
                        }

                        @Override
                        public void onMessage(String channel, String message) {
                            heard.complete(message);
                            unsubscribe();
                        }
                    },
                    "news");
            assertThat(heard).isCompletedWithValue("hello");
        }
        assertNoErrors();
    }

    @Test
    void lettuce() throws Exception {
        store().configSet("requirepass", "secret");
        try (io.lettuce.core.RedisClient client =
                        io.lettuce.core.RedisClient.create("redis://secret@127.0.0.1:" + port() + "/1");
                StatefulRedisConnection<String, String> connection = client.connect();
                StatefulRedisPubSubConnection<String, String> subscriber = client.connectPubSub()) {
            RedisCommands<String, String> commands = connection.sync();
            commands.hset("h", Map.of("a", "1", "b", "2"));
            commands.zadd("z", 1.5, "m");
            assertThat(commands.hgetall("h")).isEqualTo(Map.of("a", "1", "b", "2"));
            assertThat(commands.zrangeWithScores("z", 0, -1).get(0).getScore()).isEqualTo(1.5);
            assertThat(commands.clientInfo()).contains("db=1", "resp=3", "lib-name=Lettuce");
            commands.multi();
            commands.incr("n");
            assertThat(commands.exec()).containsExactly(1L);

            RedisFuture<io.lettuce.core.KeyValue<String, String>> popped =
                    connection.async().blpop(0, "q");
            store().db(1).call("RPUSH", "q", "x");
            assertThat(popped.get(1, TimeUnit.MINUTES).getValue()).isEqualTo("x");

            CompletableFuture<String> heard = new CompletableFuture<>();
            subscriber.addListener(new RedisPubSubAdapter<>() {
                @Override
                public void message(String channel, String message) {
                    heard.complete(message);
                }
            });
            subscriber.sync().subscribe("news");
            commands.publish("news", "hello");
            awaitThat("the message has come", heard::isDone);
            assertThat(heard).isCompletedWithValue("hello");
        }
    }

    @Test
    void redisCli() throws IOException {
        String commands = IntStream.range(0, 3000)
                .mapToObj(i -> "SET key:" + i + " v\r\n")
                .collect(joining());
        assertThat(run("redis-cli", commands + "RPUSH list a b c\r\n", "--pipe"))
                .contains("errors: 0, replies: 3001");

        assertThat(run("redis-cli", "", "--scan", "--pattern", "key:1*").lines().distinct())
                .hasSize(1111);
        assertThat(run("redis-cli", "", "--bigkeys")).contains("Sampled 3001 keys", "has 3 items");
        assertThat(run("redis-cli", "", "--memkeys")).containsPattern("Biggest +list found .*list.* has \\d+ bytes");
        assertThat(run("redis-cli", "", "-3", "LRANGE", "list", "0", "-1")).isEqualTo("a\nb\nc\n");
        assertNoErrors();
    }

    @Test
    void redisBenchmark() throws IOException {
        String report = run("redis-benchmark", "", "-n", "200", "-c", "10", "-P", "4", "-r", "1000", "--csv");

        assertThat(report)
                .contains("\"PING_INLINE\"", "\"ZPOPMIN\"", "\"MSET (10 keys)\"")
                .doesNotContain("WARNING");
        assertNoErrors();
    }

    private void assertNoErrors() {
        assertThat(store().db(0).call("INFO", "errorstats").asString()).isEqualToIgnoringWhitespace("# Errorstats");
    }

    private String run(String program, String input, String... arguments) throws IOException {
        List<String> command =
                new ArrayList<>(List.of(Peers.require(program).toString(), "-h", "127.0.0.1", "-p", "" + port()));
        command.addAll(List.of(arguments));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        try (OutputStream in = process.getOutputStream()) {
            in.write(input.getBytes(UTF_8));
        }
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.onExit().join().exitValue()).as(output).isZero();
        return output;
    }
}
