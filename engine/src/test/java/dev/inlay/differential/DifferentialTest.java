package dev.inlay.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.Inlay;
import dev.inlay.Server;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import dev.inlay.testing.RecordedJournal;
import dev.inlay.testing.RedisServer;
import dev.inlay.testing.Resp;
import dev.inlay.testing.RespClient;
import dev.inlay.testing.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Sends the same random commands to Inlay and to a real redis-server, and replays Inlay's journal into a second.
 * Replies, keyspace notifications and contents must agree.
 * {@code -Dinlay.groups=string,hash} picks template files, {@code -Dinlay.seed} the seed, and {@code
 * -Dinlay.test.scale} multiplies the length.
 */
class DifferentialTest {
    private static final Path TEMPLATES = Path.of("src/test/resources/differential");
    private static final int ROUNDS = 12 * Integer.getInteger("inlay.test.scale", 1);
    private static final int DRAWS_PER_ROUND = 2500;
    private static final int COMMANDS_SHOWN = 12;

    enum Shape {
        DEFAULTS,
        TINY_THRESHOLDS,
        CLASSIC_LISTS;

        /** A name, its value, the next name, and so on. */
        List<String> settings() {
            return switch (this) {
                case DEFAULTS -> List.of();
                case TINY_THRESHOLDS ->
                    List.of(
                            "hash-max-ziplist-entries", "3",
                            "hash-max-ziplist-value", "8",
                            "set-max-intset-entries", "3",
                            "zset-max-ziplist-entries", "3",
                            "zset-max-ziplist-value", "8",
                            "stream-node-max-entries", "3",
                            "stream-node-max-bytes", "200",
                            "list-max-ziplist-size", "2",
                            "list-compress-depth", "1");
                case CLASSIC_LISTS ->
                    List.of("list-encoding", "classic", "list-max-ziplist-entries", "6", "dict-hash", "siphash");
            };
        }
    }

    @ParameterizedTest
    @EnumSource
    void repliesContentsAndJournalAgreeWithRedis(Shape shape) throws IOException {
        long seed = Long.getLong("inlay.seed", 1) * 31 + shape.name().hashCode();
        List<Template> templates = templates();
        Vocabulary vocabulary = new Vocabulary(seed);
        try (RedisServer server = RedisServer.start();
                RedisServer replayServer = RedisServer.start();
                RespClient client = server.connect();
                RespClient replayClient = replayServer.connect();
                TestStore store = new TestStore(shape.settings().toArray(String[]::new));
                NotificationLog notifications = new NotificationLog(store.store, server)) {
            Endpoint redis = words -> client.call(words.toArray(byte[][]::new));
            Endpoint replayed = words -> replayClient.call(words.toArray(byte[][]::new));
            Endpoint inlay = words -> {
                store.clock.update(System.currentTimeMillis());
                return store.call(words);
            };
            configure(redis, shape);
            store.store.keyspace().expiry().enable(false);
            RecordedJournal journal = new RecordedJournal();
            store.store.keyspace().journal().attach(journal);

            for (int round = 0; round < ROUNDS; round++) {
                runRound(templates, vocabulary, inlay, redis, notifications);
                notifications.compare();
                store.settle();
                store.store.verify();
                assertThat(inlay.contents())
                        .as("seed %d, round %d", seed, round)
                        .isEqualTo(redis.contents());
                journal.replayInto(replayed::send);
                store.store.keyspace().journal().reselect();
                assertThat(replayed.contents()).as("the replayed journal").isEqualTo(inlay.contents());
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"2", "3"})
    void overSocketsTheBytesAgreeInEitherProtocol(String protocol) throws IOException {
        List<Template> templates = templates();
        Vocabulary vocabulary = new Vocabulary(Long.getLong("inlay.seed", 1) * 31 + protocol.hashCode());
        try (RedisServer server = RedisServer.start();
                RespClient redisClient = server.connect();
                TestStore store = new TestStore();
                Server inlayServer = Server.start(store.store, 0);
                RespClient inlayClient = new RespClient(inlayServer.port());
                NotificationLog notifications = new NotificationLog(store.store, server)) {
            Endpoint redis = speaking(protocol, redisClient, () -> {});
            Endpoint inlay = speaking(protocol, inlayClient, () -> store.clock.update(System.currentTimeMillis()));
            configure(redis, Shape.DEFAULTS);
            store.store.atomically(() -> store.store.keyspace().expiry().enable(false));

            for (int round = 0; round < ROUNDS / 2; round++) {
                runRound(templates, vocabulary, inlay, redis, notifications);
                notifications.compare();
                assertThat(inlay.contents()).isEqualTo(redis.contents());
            }
        }
    }

    /** In some rounds the keys share a tag, and in the others they are spread. What is refused for that is left out. */
    @ParameterizedTest
    @ValueSource(strings = {"2", "3"})
    void overSocketsAPartitionedStoreAgreesToo(String protocol) throws IOException {
        // A script that strays from its slot is refused halfway, and Redis cannot be made to stop there.
        List<Template> templates = templates("(?!scripting).*");
        Vocabulary vocabulary = new Vocabulary(Long.getLong("inlay.seed", 1) * 37 + protocol.hashCode());
        try (RedisServer server = RedisServer.start();
                RespClient redisClient = server.connect();
                Store store = Inlay.open(StoreOptions.builder().partitions(5).build());
                Server inlayServer = Server.start(store, 0);
                RespClient inlayClient = new RespClient(inlayServer.port());
                NotificationLog notifications = new NotificationLog(store, server)) {
            Endpoint redis = speaking(protocol, redisClient, () -> {});
            Endpoint inlay = speaking(protocol, inlayClient, () -> {});
            configure(redis, Shape.DEFAULTS);
            store.db(0).call("DEBUG", "SET-ACTIVE-EXPIRE", "0");

            for (int round = 0; round < ROUNDS / 3; round++) {
                vocabulary.prefixKeysWith(round % 2 == 0 ? "{" + round % 8 + "}" : "");
                int refusedCount = runRound(templates, vocabulary, withinSlots(inlay), redis, notifications);
                assertThat(refusedCount).isLessThan(DRAWS_PER_ROUND / (round % 2 == 0 ? 10 : 3));
                notifications.compare();
                assertThat(inlay.contents()).isEqualTo(redis.contents());
            }
            store.verify();
        }
    }

    private static Endpoint withinSlots(Endpoint inlay) {
        return words -> {
            Resp reply = inlay.send(words);
            if (reply.isError() && reply.text().startsWith("CROSSSLOT")) {
                throw new CrossSlot();
            }
            return reply;
        };
    }

    private static Endpoint speaking(String protocol, RespClient client, Runnable beforeEach) {
        assertThat(client.call("HELLO", protocol).isError()).isFalse();
        return words -> {
            beforeEach.run();
            Resp reply = client.call(words.toArray(byte[][]::new));
            if (reply.type() == '+' && reply.text().equals("RESET")) {
                client.call("HELLO", protocol);
            }
            return reply;
        };
    }

    /** Returns how many draws were given up for their slots. */
    private static int runRound(
            List<Template> templates,
            Vocabulary vocabulary,
            Endpoint inlay,
            Endpoint redis,
            NotificationLog notifications) {
        Deque<List<String>> recent = new ArrayDeque<>();
        int refusedCount = 0;
        for (int draw = 0; draw < DRAWS_PER_ROUND; draw++) {
            Template template = templates.get(vocabulary.random().nextInt(templates.size()));
            for (List<String> command : template.draw(vocabulary)) {
                recent.addLast(command);
                if (recent.size() > COMMANDS_SHOWN) {
                    recent.removeFirst();
                }
                try {
                    template.comparison().check(command, inlay, redis);
                    notifications.collect(command);
                } catch (CrossSlot refusal) {
                    // It may have doomed a transaction on one side only.
                    assertThat(inlay.call("RESET")).isEqualTo(redis.call("RESET"));
                    refusedCount++;
                    break;
                } catch (AssertionError | RuntimeException e) {
                    throw new AssertionError(
                            "-Dinlay.seed=" + Long.getLong("inlay.seed", 1) + ": " + command + e.getMessage()
                                    + "\nafter " + recent,
                            e);
                }
            }
        }
        return refusedCount;
    }

    /** Redis gets the settings that it has too, since the order of some replies shows the encoding. */
    private static void configure(Endpoint redis, Shape shape) {
        assertThat(redis.call("DEBUG", "SET-ACTIVE-EXPIRE", "0").text()).isEqualTo("OK");
        for (int i = 0; shape == Shape.TINY_THRESHOLDS && i < shape.settings().size(); i += 2) {
            Resp reply = redis.call(
                    "CONFIG", "SET", shape.settings().get(i), shape.settings().get(i + 1));
            assertThat(reply.text()).isEqualTo("OK");
        }
    }

    /** Each as often as its weight says. */
    static List<Template> templates() throws IOException {
        return templates(System.getProperty("inlay.groups", ".*").replace(',', '|'));
    }

    /** Those of the files whose names match a regular expression. */
    static List<Template> templates(String groups) throws IOException {
        List<Template> templates = new ArrayList<>();
        try (Stream<Path> files = Files.list(TEMPLATES)) {
            for (Path file : files.sorted().toList()) {
                if (file.getFileName().toString().matches("(" + groups + ")\\.txt")) {
                    Files.readAllLines(file).stream()
                            .filter(line -> !line.isBlank() && !line.startsWith("#"))
                            .map(Template::parse)
                            .forEach(template -> templates.addAll(Collections.nCopies(template.weight(), template)));
                }
            }
        }
        assertThat(templates).isNotEmpty();
        return templates;
    }

    private static final class CrossSlot extends RuntimeException {
        private static final long serialVersionUID = 1;
    }
}
