package dev.inlay.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.store.EmbeddedSession;
import dev.inlay.internal.text.Slices;
import dev.inlay.testing.Contents;
import dev.inlay.testing.Injection;
import dev.inlay.testing.RecordedJournal;
import dev.inlay.testing.Resp;
import dev.inlay.testing.StreamContents;
import dev.inlay.testing.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Runs the random commands of {@link DifferentialTest}, each with its first request for memory refused, then its second,
 * and so on until it gets through. A twin that is fed the journal must always equal the store.
 */
class RefusedMemoryTest {
    private static final int ROUNDS = 2 * Integer.getInteger("inlay.test.scale", 1);
    private static final int DRAWS_PER_ROUND = 3000;
    /** These may be refused between two elements. Any other that is refused must have changed nothing. */
    private static final Set<String> OF_MANY_ELEMENTS =
            Set.of(("mset msetnx hset hmset hdel sadd zadd zrem geoadd pfadd lpush rpush"
                            + " lpushx rpushx lrem ltrim xadd xtrim xdel xreadgroup xclaim xautoclaim exec eval")
                    .split(" "));
    /** They ask for no memory, or only to shrink or queue a value, which is rare among small ones. */
    private static final Set<String> NEVER_REFUSED =
            Set.of("del", "unlink", "getdel", "swapdb", "srem", "xsetid", "blpop", "brpop");
    /** What the templates send seldom or never. */
    private static final List<String> MORE_TEMPLATES = List.of(
            "intact: PFADD sparse $value ; PFDEBUG TODENSE sparse ; DEL sparse",
            "intact: DUMP ( $key | $stream )",
            "intact: DUMP ( $key | $stream )",
            "intact: SELECT 2 ; SET a b ; FLUSHDB ; SELECT 0");

    private static final Set<String> REFUSED = new TreeSet<>();
    private static int shapeCount;

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void aRefusedCommandLeavesWhatTheJournalSays(DifferentialTest.Shape shape) throws IOException {
        long seed = Long.getLong("inlay.seed", 1) * 31 + shape.name().hashCode();
        List<Template> templates = DifferentialTest.templates("(?!scripting|pubsub).*");
        MORE_TEMPLATES.forEach(line -> templates.add(Template.parse(line)));
        Vocabulary vocabulary = new Vocabulary(seed);
        for (int round = 0; round < ROUNDS; round++) {
            Path dir = folder.resolve("round" + round);
            List<String> settings = new ArrayList<>(shape.settings());
            // Ziplists whose prevlens cascade, and stream nodes whose counts outgrow a byte.
            if (round % 2 == 1 && shape != DifferentialTest.Shape.TINY_THRESHOLDS) {
                settings.addAll(List.of(
                        "hash-max-ziplist-value",
                        "999",
                        "zset-max-ziplist-value",
                        "999",
                        "list-max-ziplist-value",
                        "999",
                        "stream-node-max-entries",
                        "0",
                        "hll-sparse-max-bytes",
                        "40"));
            }
            Map<String, List<String>> contents;
            try (TestStore store = open(settings, "dir", dir.toString(), "appendonly", "yes");
                    TestStore twin = open(settings)) {
                Sweep sweep = new Sweep(store, twin, vocabulary.random());
                for (int draw = 0; draw < DRAWS_PER_ROUND; draw++) {
                    for (List<String> command : templates
                            .get(vocabulary.random().nextInt(templates.size()))
                            .draw(vocabulary)) {
                        sweep.run(command);
                    }
                }
                store.call("RESET");
                contents = Contents.of(store);
                assertThat(Contents.of(twin)).as("seed %d", seed).isEqualTo(contents);
                store.store.persistence().save();
            }
            Path dumpOnly = Files.createDirectory(folder.resolve("dump" + round));
            Files.copy(dir.resolve("dump.rdb"), dumpOnly.resolve("dump.rdb"));
            for (String appendOnly : List.of("yes", "no")) {
                try (TestStore reopened = open(
                        settings,
                        "dir",
                        (appendOnly.equals("yes") ? dir : dumpOnly).toString(),
                        "appendonly",
                        appendOnly)) {
                    assertThat(Contents.of(reopened))
                            .as("appendonly %s", appendOnly)
                            .isEqualTo(contents);
                }
            }
        }
        shapeCount++;
    }

    /** A node's counts of live and of deleted entries each take a second byte at 128. */
    @Test
    void theCountsOfAStreamNodeMayOutgrowAByte() throws IOException {
        List<String> settings = List.of("stream-node-max-entries", "0", "stream-node-max-bytes", "0");
        try (TestStore store = open(settings);
                TestStore twin = open(settings)) {
            Sweep sweep = new Sweep(store, twin, new Random(1));
            for (String key : List.of("stream0", "stream1", "stream2")) {
                for (int i = 1; i <= 270; i++) {
                    sweep.run(List.of("XADD", key, i + "-1", "f", "v"));
                }
            }
            for (int i = 1; i <= 270; i++) {
                sweep.run(List.of("XDEL", "stream0", i + "-1"));
                sweep.run(List.of("XTRIM", "stream2", "MINID", i + "-1"));
                sweep.run(List.of("XADD", "stream1", "MAXLEN", "" + (270 - i), "*", "f", "v"));
            }
            assertThat(Contents.of(twin)).isEqualTo(Contents.of(store));
        }
    }

    @Test
    void aStreamMayLoseNodesWhileMemoryIsRefused() throws IOException {
        List<String> settings = List.of("stream-node-max-entries", "1");
        try (TestStore store = open(settings);
                TestStore twin = open(settings)) {
            Sweep sweep = new Sweep(store, twin, new Random(1));
            for (int i = 1; i <= 60; i++) {
                sweep.run(List.of("XADD", "stream0", i + "-1", "f", "v"));
            }
            for (int i = 1; i <= 20; i++) {
                sweep.run(List.of("XDEL", "stream0", (61 - i) + "-1"));
                sweep.run(List.of("XTRIM", "stream0", "MINID", i + "-2"));
            }
            assertThat(REFUSED).contains("xdel", "xtrim");
            assertThat(Contents.of(twin)).isEqualTo(Contents.of(store));
        }
    }

    @Test
    void removingFromCompressedNodesMayBeRefused() throws IOException {
        List<String> settings = List.of("list-max-ziplist-size", "4", "list-compress-depth", "1");
        try (TestStore store = open(settings);
                TestStore twin = open(settings)) {
            Sweep sweep = new Sweep(store, twin, new Random(1));
            for (int i = 0; i < 200; i++) {
                sweep.run(List.of("RPUSH", "list", Integer.toString(i % 10).repeat(250 + i % 10)));
            }
            for (int i = 0; i < 10; i++) {
                sweep.run(List.of("LREM", "list", i % 2 == 0 ? "5" : "-5", ("" + i).repeat(250 + i)));
                sweep.run(List.of("BLMPOP", "0", "1", "list", i % 2 == 0 ? "LEFT" : "RIGHT", "COUNT", "6"));
                sweep.run(List.of("LMOVE", "list", "other", "LEFT", "RIGHT"));
                sweep.run(List.of("LTRIM", "list", "1", "-2"));
            }
            assertThat(Contents.of(twin)).isEqualTo(Contents.of(store)).hasSize(2);
        }
    }

    @Test
    void aRefusedScriptLeavesWhatTheJournalSays() throws IOException {
        String script =
                "redis.call('DEL', 'h', 'l') redis.pcall('HSET', 'h', 'f', ARGV[1]) redis.call('RPUSH', 'l', 1, 2)"
                        + " return redis.call('LMOVE', 'l', ARGV[1], 'LEFT', 'LEFT')";
        try (TestStore store = open(List.of());
                TestStore twin = open(List.of())) {
            Sweep sweep = new Sweep(store, twin, new Random(1));
            for (int i = 0; i < 10; i++) {
                sweep.run(List.of("EVAL", script, "0", "x".repeat(10_000 * i + 1)));
            }
            assertThat(Contents.of(twin)).isEqualTo(Contents.of(store)).hasSize(12);
        }
    }

    @AfterAll
    static void everyWriteThatNeedsMemoryWasRefused() {
        if (shapeCount == DifferentialTest.Shape.values().length) {
            assertThat(new CommandTable().all())
                    .filteredOn(command -> command.access().writes() && !REFUSED.contains(command.family()))
                    .map(Command::name)
                    .isSubsetOf(NEVER_REFUSED);
        }
    }

    private static TestStore open(List<String> settings, String... more) {
        TestStore test =
                new TestStore(Stream.concat(settings.stream(), Stream.of(more)).toArray(String[]::new));
        test.clock.update(1_800_000_000_000L);
        return test;
    }

    private static final class Sweep {
        private final TestStore store;
        private final TestStore twin;
        private final Random random;
        private final RecordedJournal journal = new RecordedJournal();
        private final Deque<List<String>> recent = new ArrayDeque<>();

        Sweep(TestStore store, TestStore twin, Random random) {
            this.store = store;
            this.twin = twin;
            this.random = random;
            store.store.keyspace().journal().attach(journal);
        }

        /** A request whose refusal does no harm lets the command through, so some sweeps start beyond the first. */
        void run(List<String> command) throws IOException {
            recent.addLast(command);
            if (recent.size() > 6) {
                recent.removeFirst();
            }
            boolean lasts = random.nextBoolean();
            long passedCount = random.nextInt(4) == 0 ? random.nextInt(12) : 0;
            try {
                while (attempt(command, passedCount, lasts)) {
                    passedCount += 1 + passedCount / 32;
                }
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError(
                        "-Dinlay.seed=" + Long.getLong("inlay.seed", 1) + ", request " + passedCount
                                + " of the last of " + recent,
                        e);
            }
        }

        /** Returns whether the command was refused. */
        private boolean attempt(List<String> command, long passedCount, boolean lasts) throws IOException {
            String name = command.get(0).toLowerCase(Locale.ROOT);
            long expiredCount = store.store.stats().expiredKeys();
            Resp reply;
            boolean struck;
            try (Injection refusal = Injection.refusingAllocation(passedCount, lasts)) {
                reply = store.call(
                        command.stream().map(word -> word.getBytes(ISO_8859_1)).toList());
                struck = refusal.hasStruck();
            }
            boolean refused = reply.isError() && reply.text().startsWith("OOM");
            if (refused
                    && !OF_MANY_ELEMENTS.contains(name)
                    && store.store.stats().expiredKeys() == expiredCount) {
                assertThat(journal.isEmpty()).as("nothing is journalled").isTrue();
            }
            twin.store.keyspace().replaying(true);
            journal.replayInto(twin::call);
            twin.store.keyspace().replaying(false);
            if (struck) {
                REFUSED.add(name);
                compare(command);
            }
            if (name.equals("dump") && reply.type() == '$' && reply.bytes() != null) {
                run(List.of(
                        random.nextBoolean() ? "RESTORE" : "RESTORE-ASKING",
                        command.get(1),
                        "0",
                        new String(reply.bytes(), ISO_8859_1),
                        "REPLACE"));
            }
            return refused;
        }

        private void compare(List<String> command) {
            store.store.verify();
            assertThat(digestOf(store)).isEqualTo(digestOf(twin));
            for (String key : command) {
                if (key.matches("stream\\d")) {
                    assertThat(streamsOf(store, key)).isEqualTo(streamsOf(twin, key));
                }
            }
        }

        private static String digestOf(TestStore test) {
            return test.db.call("DEBUG", "DIGEST").asString();
        }

        /** The digest leaves out groups. */
        private static List<Object> streamsOf(TestStore test, String key) {
            try (EmbeddedSession session = test.store.session()) {
                List<Object> found = new ArrayList<>();
                for (String db : List.of("0", "1")) {
                    session.call("SELECT", db);
                    found.add(StreamContents.of(
                            key,
                            words -> Resp.parse(
                                    session.execute(Slices.of(words)).slice().toBytes())));
                }
                return found;
            }
        }
    }
}
