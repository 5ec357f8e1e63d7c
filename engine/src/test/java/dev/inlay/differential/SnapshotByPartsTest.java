package dev.inlay.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.platform.Faults;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.rdb.PartSizes;
import dev.inlay.internal.rdb.RdbLoader;
import dev.inlay.internal.rdb.RdbSource;
import dev.inlay.internal.rdb.Snapshot;
import dev.inlay.memory.Slice;
import dev.inlay.testing.Contents;
import dev.inlay.testing.RecordedJournal;
import dev.inlay.testing.Resp;
import dev.inlay.testing.TestStore;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the random commands of {@link DifferentialTest} during overlapping snapshots whose parts are so small that nearly
 * every value is large, and whose walks advance so slowly that most changes meet a value that is owed or half written.
 */
class SnapshotByPartsTest {
    private static final int SCALE = Integer.getInteger("inlay.test.scale", 1);
    private static final int DRAWS = 2500;
    private static final String ALL_GROUPS = "(?!scripting|pubsub).*";
    private static final int MOST_SNAPSHOTS = 3;

    /** Longer values than the templates make, and the changes to them that they make seldom. */
    private static final List<String> MORE_TEMPLATES = List.of(
            "intact: RPUSH $list *{ $value }",
            "intact: HSET $hash *{ $member $value }",
            "intact: SADD $set *{ $member }",
            "intact: ZADD $zset *{ $score $member }",
            "intact: SETRANGE $str $offset $value ; APPEND $same $value",
            "intact: XGROUP CREATE $stream $group 0 MKSTREAM ; XREADGROUP GROUP g $consumer COUNT 5 STREAMS $same >",
            "intact: XGROUP DELCONSUMER $stream g $consumer ; XGROUP CREATECONSUMER $same g $consumer",
            "intact: XREADGROUP GROUP g $consumer STREAMS $stream 0",
            "intact: PEXPIRE ( $key | $stream ) ( $ttl | $ttl | 20 )");

    static Stream<Arguments> groupsAndShapes() {
        return Stream.concat(
                Stream.of("string|bitmap|hyperloglog", "list", "hash|set", "sorted-set", "stream", ALL_GROUPS)
                        .map(groups -> Arguments.of(groups, DifferentialTest.Shape.TINY_THRESHOLDS)),
                Stream.of("list", ALL_GROUPS)
                        .map(groups -> Arguments.of(groups, DifferentialTest.Shape.CLASSIC_LISTS)));
    }

    @ParameterizedTest(name = "{0}, {1}")
    @MethodSource("groupsAndShapes")
    void eachFileHoldsTheDataAsOfItsStart(String groups, DifferentialTest.Shape shape) throws IOException {
        try (Trial trial = new Trial(groups, shape)) {
            trial.run(DRAWS * SCALE);
            assertThat(trial.committedCount).isGreaterThan(2);
            assertThat(trial.refusedCount).isZero();
        }
    }

    @Test
    void aSnapshotThatIsRefusedMemoryFailsAlone() throws IOException {
        Set<String> refusedIn = new TreeSet<>();
        for (DifferentialTest.Shape shape : DifferentialTest.Shape.values()) {
            try (Trial trial = new Trial(ALL_GROUPS, shape)) {
                trial.refuseSnapshots(refusedIn);
                trial.run(DRAWS * SCALE);
                assertThat(trial.committedCount).isPositive();
                assertThat(trial.refusedCount).isGreaterThan(10);
            }
        }
        assertThat(refusedIn)
                .contains(
                        "AddressSet",
                        "LongMap",
                        "OldElements",
                        "OldList",
                        "OldString",
                        "OldTrees",
                        "OwedValue",
                        "DraftQueue");
    }

    private static TestStore open(List<String> settings, long nowMillis) {
        TestStore test = new TestStore(settings.toArray(String[]::new));
        test.clock.update(nowMillis);
        return test;
    }

    /** With the times in streams, and the very bytes of strings. */
    private static List<Object> factsOf(TestStore test) {
        Map<String, List<String>> contents = Contents.of(test);
        List<Object> facts = new ArrayList<>(contents.entrySet());
        contents.forEach((name, value) -> {
            test.call("SELECT", name.substring(0, 1));
            if (value.get(0).equals("stream")) {
                List<Resp> info = test.call("XINFO", "STREAM", name.substring(2), "FULL", "COUNT", "0")
                        .items();
                facts.add(info.get(info.size() - 1).toString());
            } else if (value.get(0).equals("string")) {
                facts.add(Endpoint.word(test.call("GET", name.substring(2))));
            }
        });
        return facts;
    }

    /** A store, and a twin without snapshots that is fed its journal. */
    private static final class Trial implements AutoCloseable {
        private static final long START_MILLIS = 1_800_000_000_000L;

        private final long seed = Long.getLong("inlay.seed", 1);
        private final Vocabulary vocabulary = new Vocabulary(seed);
        private final Random random = new Random(seed);
        private final RecordedJournal journal = new RecordedJournal();
        private final List<Taking> takings = new ArrayList<>();
        private final List<Template> templates;
        private final List<String> settings;
        private final TestStore store;
        private final TestStore twin;
        private int committedCount;
        private int refusedCount;

        Trial(String groups, DifferentialTest.Shape shape) throws IOException {
            templates = DifferentialTest.templates(groups);
            MORE_TEMPLATES.forEach(line -> templates.add(Template.parse(line)));
            settings = shape.settings();
            store = open(settings, START_MILLIS);
            twin = open(settings, START_MILLIS);
            store.store.keyspace().journal().attach(journal);
        }

        /** Refuses some of the requests that snapshots make on this thread, and notes the class that made each. */
        void refuseSnapshots(Set<String> refusedIn) {
            Thread thread = Thread.currentThread();
            Random dice = new Random(seed);
            Faults.inject(point -> {
                if (point == Faults.Point.ALLOCATION
                        && thread.equals(Thread.currentThread())
                        && dice.nextInt(40) == 0) {
                    List<String> callers = StackWalker.getInstance()
                            .walk(frames -> frames.map(StackWalker.StackFrame::getClassName)
                                    .filter(name -> name.contains(".rdb."))
                                    .map(name -> name.substring(name.lastIndexOf('.') + 1))
                                    .toList());
                    if (callers.contains("Snapshot") || callers.contains("OwedValues")) {
                        refusedIn.add(callers.get(0));
                        throw new MemoryRefusedError(1);
                    }
                }
            });
        }

        void run(int drawCount) throws IOException {
            for (int draw = 0; draw < drawCount; draw++) {
                if (takings.size() < MOST_SNAPSHOTS && random.nextInt(60) == 0) {
                    takings.add(new Taking());
                }
                for (List<String> command :
                        templates.get(random.nextInt(templates.size())).draw(vocabulary)) {
                    Resp reply = store.call(command.stream()
                            .map(word -> word.getBytes(ISO_8859_1))
                            .toList());
                    assertThat(reply.isError() && reply.text().startsWith("OOM"))
                            .as("%s is refused", command)
                            .isFalse();
                }
                store.clock.advance(1);
                if (draw % 50 == 0) {
                    store.settle();
                }
                takings.removeIf(Taking::advanceSome);
            }
            takings.forEach(Taking::finish);
            takings.clear();
            twin.clock.update(store.clock.time());
            twin.store.keyspace().replaying(true);
            journal.replayInto(twin::call);
            twin.store.keyspace().replaying(false);
            assertThat(Contents.of(store)).as("-Dinlay.seed=%d", seed).isEqualTo(Contents.of(twin));
            assertThat(store.store.keyspace().limit().exemptBytes()).isZero();
        }

        @Override
        public void close() {
            Faults.inject(null);
            takings.forEach(taking -> taking.snapshot.close());
            twin.close();
            store.close();
        }

        private final class Taking implements Snapshot.Destination {
            private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            private final long startMillis = store.clock.time();
            private final List<Object> expected = factsOf(store);
            private final Snapshot snapshot = Snapshot.start(
                    store.store.keyspace(),
                    this,
                    Map.of(),
                    new PartSizes(
                            random.nextInt(4),
                            4 << random.nextInt(8),
                            1 << random.nextInt(3, 8),
                            1 + random.nextInt(8)));

            /** Returns whether it is over. A few are given up. */
            boolean advanceSome() {
                if (random.nextInt(4000) == 0) {
                    snapshot.close();
                    return true;
                }
                if (snapshot.advance()) {
                    return false;
                }
                finish();
                return true;
            }

            void finish() {
                snapshot.complete();
                Throwable failure = snapshot.close();
                if (failure instanceof MemoryRefusedError) {
                    refusedCount++;
                    return;
                }
                assertThat(failure).as("-Dinlay.seed=%d", seed).isNull();
                committedCount++;
                try (TestStore loaded = open(settings, startMillis)) {
                    Keyspace keyspace = loaded.store.keyspace();
                    loaded.store.locked(
                            frame -> RdbLoader.load(keyspace, RdbSource.of(Slice.of(bytes.toByteArray())), false));
                    assertThat(factsOf(loaded)).as("-Dinlay.seed=%d", seed).containsExactlyElementsOf(expected);
                }
            }

            @Override
            public void write(byte[] chunk, int lengthBytes) {
                bytes.write(chunk, 0, lengthBytes);
            }

            @Override
            public void commit() {}

            @Override
            public void close() {}
        }
    }
}
