package dev.inlay.differential;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.text.Slices;
import dev.inlay.testing.InlayServer;
import dev.inlay.testing.RedisServer;
import dev.inlay.testing.Resp;
import dev.inlay.testing.RespClient;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Holds the command table, and the templates of {@link DifferentialTest}, to what a real server says that it has. */
class CommandCoverageTest {
    private static final Set<String> GROUPS = Set.of(
            "string",
            "list",
            "hash",
            "set",
            "sorted-set",
            "bitmap",
            "stream",
            "hyperloglog",
            "geo",
            "generic",
            "transactions",
            "pubsub");
    private static final Set<String> EXCUSED = Set.of("migrate", "pfselftest", "wait");
    private static final int DRAWS_PER_TEMPLATE = 200;

    /** A subcommand stands in place of its family. */
    private static final Map<String, Description> REDIS = new TreeMap<>();

    private final CommandTable table = new CommandTable();

    /** {@code keyCountAt} is the word that says how many keys follow it, or 0. */
    private record Description(
            String group, long arity, boolean writes, boolean grows, List<Long> firstLastStep, long keyCountAt) {
        static Description of(Command command) {
            Command.KeyPositions keys = command.keys();
            return new Description(
                    command.group(),
                    command.arity(),
                    command.access().writes(),
                    command.access() == Command.Access.GROW,
                    List.of((long) keys.first(), (long) keys.last(), (long) keys.step()),
                    keys.countAt());
        }

        /** From one command's entry in COMMAND INFO. */
        static Description of(String group, List<Resp> info) {
            List<String> flags = info.get(2).texts();
            List<Resp> keySpecs = info.get(8).items();
            // Redis gives a shard channel a key's position, for routing in a cluster.
            boolean namesChannels =
                    keySpecs.stream().anyMatch(spec -> at(spec, "flags").texts().contains("not_key"));
            return new Description(
                    group,
                    info.get(1).asLong(),
                    flags.contains("write"),
                    flags.contains("denyoom"),
                    info.subList(3, 6).stream()
                            .map(place -> namesChannels ? 0 : place.asLong())
                            .toList(),
                    keySpecs.stream()
                            .filter(spec -> at(spec, "find_keys", "type").text().equals("keynum"))
                            .mapToLong(spec ->
                                    at(spec, "begin_search", "spec", "index").asLong())
                            .sum());
        }
    }

    @BeforeAll
    static void askRedis() {
        try (RedisServer server = RedisServer.start();
                RespClient redis = server.connect()) {
            describe(redis.call("COMMAND", "DOCS"), redis);
        }
        assertThat(REDIS).containsKeys("get", "zrangestore", "object|encoding", "pubsub|numpat");
    }

    @Test
    void everyCommandIsThereWithTheSameArityEffectAndKeys() {
        Map<String, Description> ours = table.all().stream().collect(toMap(Command::name, Description::of));

        REDIS.forEach((name, theirs) -> assertThat(ours.get(name)).as(name).isEqualTo(theirs));
    }

    /** CLUSTER is one row here, which gives every subcommand the answer of a Redis that is in no cluster. */
    @Test
    void onlyTheseCommandsOfRedisAreAbsent() {
        try (RedisServer server = RedisServer.start();
                InlayServer own = InlayServer.start();
                RespClient redis = server.connect();
                RespClient inlay = own.connect()) {
            List<String> ours = inlay.call("COMMAND", "LIST").texts();

            assertThat(redis.call("COMMAND", "LIST").texts())
                    .filteredOn(name -> !ours.contains(name) && !name.startsWith("cluster|"))
                    .containsExactlyInAnyOrder("acl|log", "failover", "function|dump", "pfselftest");
        }
    }

    @Test
    void everyCommandIsSentByTheDifferentialTest() throws IOException {
        Vocabulary vocabulary = new Vocabulary(1);
        Set<String> unsent = new HashSet<>(REDIS.keySet());
        for (Template template : DifferentialTest.templates(".*")) {
            for (int draw = 0; draw < DRAWS_PER_TEMPLATE; draw++) {
                for (List<String> words : template.draw(vocabulary)) {
                    Command command = table.find(Slices.of(words.toArray(String[]::new)));
                    if (command != null) {
                        unsent.remove(command.name());
                    }
                }
            }
        }

        assertThat(unsent).as("commands that no template has").isEmpty();
    }

    private static void describe(Resp docs, RespClient redis) {
        fields(docs).forEach((name, doc) -> {
            String group = at(doc, "group").text();
            if (fields(doc).containsKey("subcommands")) {
                describe(at(doc, "subcommands"), redis);
            } else if (GROUPS.contains(group) && !EXCUSED.contains(name)) {
                Resp info = redis.call("COMMAND", "INFO", name).items().get(0);
                REDIS.put(name, Description.of(group, info.items()));
            }
        });
    }

    private static Resp at(Resp map, String... path) {
        Resp found = map;
        for (String name : path) {
            found = fields(found).get(name);
        }
        return found;
    }

    private static Map<String, Resp> fields(Resp map) {
        Map<String, Resp> fields = new LinkedHashMap<>();
        for (int i = 0; i < map.items().size(); i += 2) {
            fields.put(map.items().get(i).text(), map.items().get(i + 1));
        }
        return fields;
    }
}
