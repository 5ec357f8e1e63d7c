package dev.inlay.api;

import static dev.inlay.testing.TestStore.buffer;
import static java.util.Comparator.comparing;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.testing.Contents;
import dev.inlay.testing.Injection;
import dev.inlay.testing.RecordedJournal;
import dev.inlay.testing.TestStore;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.agrona.DirectBuffer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Makes random calls of the DirectBuffer form while keys expire, each with its first request for memory refused, then
 * its second, and so on until it gets through. A twin that is fed the journal must always equal the store, and so must
 * the AOF.
 */
class RefusedTypedCallsTest {
    private static final int SCALE = Integer.getInteger("inlay.test.scale", 1);
    private static final Set<String> FILLERS =
            Set.of("rpush", "hset", "sadd", "zadd", "xadd", "xgroupCreate", "xreadgroup", "geoadd");

    private final long seed = Long.getLong("inlay.seed", 1);
    private final Random random = new Random(seed);
    private final RandomArguments arguments = new RandomArguments(random, shown -> {});
    private final RecordedJournal journal = new RecordedJournal();
    private final Set<String> refusedNames = new TreeSet<>();

    private record Api(int index, Object target, List<Method> methods) {}

    /** Long names outgrow the slack in the journal's room, values near 250 bytes cascade, and the longest grow it. */
    @ParameterizedTest
    @CsvSource({"2000, 0, 0, 3, quicklist", "1000, 600, 246, 999, classic", "150, 33000, 33000, 3, quicklist"})
    void aRefusedCallLeavesWhatTheJournalSays(
            int callCount, int keyPadding, int valueBytes, String threshold, String listEncoding, @TempDir Path folder)
            throws Exception {
        List<String> settings = Stream.concat(
                        Stream.of("hash-max-ziplist", "zset-max-ziplist", "list-max-ziplist")
                                .flatMap(name -> Stream.of(name + "-entries", threshold, name + "-value", "999")),
                        Stream.of(
                                "list-encoding", listEncoding,
                                "list-max-ziplist-size", "4",
                                "list-compress-depth", "1",
                                "proto-max-bulk-len", "1mb",
                                "databases", "4"))
                .toList();
        String[] logging = Stream.concat(settings.stream(), Stream.of("dir", folder.toString(), "appendonly", "yes"))
                .toArray(String[]::new);
        Map<String, List<String>> contents;
        long nowMillis;
        try (TestStore test = new TestStore(logging);
                TestStore twin = new TestStore(settings.toArray(String[]::new))) {
            test.store.keyspace().journal().attach(journal);
            twin.store.keyspace().replaying(true);
            List<Api> apis = apisOf(test.db);
            for (int i = 0; i < callCount * SCALE; i++) {
                Api api = pick(apis);
                List<Method> fillers = api.methods().stream()
                        .filter(method -> FILLERS.contains(method.getName()))
                        .toList();
                Method method = pick(fillers.isEmpty() || random.nextInt(3) > 0 ? api.methods() : fillers);
                int keyApi = api.target() instanceof Keys ? random.nextInt(apis.size()) : api.index();
                sweep(test, twin, api.target(), method, argumentsOf(method, keyApi, keyPadding, valueBytes));
                test.clock.advance(i % 20 == 0 ? 1 : 0);
            }
            contents = Contents.of(test);
            nowMillis = test.clock.time();
        }
        assertThat(refusedNames).contains("rpush", "hset", "sadd", "zadd", "xadd");
        try (TestStore reopened = new TestStore(logging)) {
            reopened.clock.update(nowMillis);
            assertThat(Contents.of(reopened)).isEqualTo(contents);
        }
    }

    private void sweep(TestStore test, TestStore twin, Object target, Method method, Object[] values)
            throws IOException, IllegalAccessException {
        boolean lasts = random.nextBoolean();
        boolean refused = true;
        for (int passedCount = 0; refused; passedCount += 1 + passedCount / 32) {
            boolean struck;
            try (Injection refusal = Injection.refusingAllocation(passedCount, lasts)) {
                refused = isRefused(target, method, values);
                struck = refusal.hasStruck();
            }
            journal.replayInto(twin::call);
            if (struck) {
                refusedNames.add(method.getName());
                test.store.verify();
                assertThat(digestOf(test))
                        .as("-Dinlay.seed=%d, request %d of %s", seed, passedCount, method)
                        .isEqualTo(digestOf(twin));
            }
        }
    }

    private static boolean isRefused(Object target, Method method, Object[] values) throws IllegalAccessException {
        try {
            method.invoke(target, values);
            return false;
        } catch (InvocationTargetException e) {
            assertThat(e.getCause())
                    .as("%s", method)
                    .isInstanceOfAny(
                            StoreException.class, BufferTooSmallException.class, IllegalArgumentException.class);
            return e.getCause() instanceof StoreException refusal
                    && refusal.code().equals("OOM");
        }
    }

    /** With the keys that have expired and are not yet removed, as the twin has them. */
    private static String digestOf(TestStore test) {
        boolean wasReplaying = test.store.keyspace().isReplaying();
        test.store.keyspace().replaying(true);
        String digest = test.db.call("DEBUG", "DIGEST").asString();
        test.store.keyspace().replaying(wasReplaying);
        return digest;
    }

    private Object[] argumentsOf(Method method, int keyApi, int keyPadding, int valueBytes) {
        Class<?>[] types = method.getParameterTypes();
        Object[] values = new Object[types.length];
        for (int i = 0; i < values.length; i++) {
            boolean isInput = types[i] == DirectBuffer.class;
            values[i] = i == 0 && isInput ? arguments.key(keyApi) : arguments.next(types[i], keyApi);
            if (isInput) {
                values[i] = lengthen((DirectBuffer) values[i], keyPadding, valueBytes);
            } else if (values[i] instanceof DirectBuffer[] many) {
                Arrays.setAll(many, index -> lengthen(many[index], keyPadding, valueBytes));
            }
        }
        // A blocking call's last argument is its timeout.
        if (method.getExceptionTypes().length > 0) {
            values[values.length - 1] = 1L;
        }
        return values;
    }

    private static DirectBuffer lengthen(DirectBuffer input, int keyPadding, int valueBytes) {
        String text = Utf8.text(input);
        if (text.startsWith("k")) {
            return buffer(text + "-".repeat(keyPadding));
        }
        boolean isPadded = valueBytes > 0 && (text.endsWith("x") || text.length() == 2);
        return isPadded
                ? buffer(text + "-".repeat(Math.max(0, valueBytes - text.length()) + text.charAt(1) % 8))
                : input;
    }

    private static List<Api> apisOf(Db db) {
        return List.of(
                api(0, Strings.class, db.strings()),
                api(1, Lists.class, db.lists()),
                api(2, Hashes.class, db.hashes()),
                api(3, Sets.class, db.sets()),
                api(4, SortedSets.class, db.sortedSets()),
                api(5, Streams.class, db.streams()),
                api(6, Bitmaps.class, db.bitmaps()),
                api(7, HyperLogLogs.class, db.hyperLogLogs()),
                api(8, Geo.class, db.geo()),
                api(9, Keys.class, db.keys()));
    }

    private static <T> Api api(int index, Class<T> type, T target) {
        return new Api(
                index,
                target,
                Arrays.stream(type.getMethods())
                        .filter(method -> !method.isDefault())
                        .sorted(comparing(Method::toString))
                        .toList());
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
