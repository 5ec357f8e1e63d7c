package dev.inlay.api;

import static java.util.Comparator.comparing;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.testing.TestStore;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Calls every method of the DirectBuffer form at random, with nulls, extreme numbers and visitors that throw or call
 * again, while keys expire, keys are evicted and thresholds move. Checked mode catches any stray access.
 */
class CarelessCallerTest {
    private static final int CALLS = 25_000 * Integer.getInteger("inlay.test.scale", 1);
    private static final List<Class<?>> APIS = List.of(
            Strings.class,
            Lists.class,
            Hashes.class,
            Sets.class,
            SortedSets.class,
            Streams.class,
            Bitmaps.class,
            HyperLogLogs.class,
            Geo.class,
            Keys.class);
    private static final List<List<Method>> METHODS = APIS.stream()
            .map(api -> Arrays.stream(api.getMethods())
                    .filter(method -> !method.isDefault())
                    .sorted(comparing(Method::toString))
                    .toList())
            .toList();
    private static final List<Method> FILLERS = METHODS.stream()
            .flatMap(List::stream)
            .filter(method -> List.of("rpush", "hset", "sadd", "zadd", "xadd", "xgroupCreate", "geoadd")
                    .contains(method.getName()))
            .toList();
    private static final String[] THRESHOLDS = {
        "hash-max-ziplist-entries",
        "set-max-intset-entries",
        "zset-max-ziplist-entries",
        "list-max-ziplist-entries",
        "list-max-ziplist-size",
        "list-compress-depth"
    };

    private final long seed = Long.getLong("inlay.seed", System.nanoTime());
    private final Random random = new Random(seed);
    private final RandomArguments arguments = new RandomArguments(random, this::visit);
    private final TestStore test = new TestStore("proto-max-bulk-len", "1mb", "databases", "2");
    private final Db db = test.db;
    private final List<Object> targets = List.of(
            db.strings(),
            db.lists(),
            db.hashes(),
            db.sets(),
            db.sortedSets(),
            db.streams(),
            db.bitmaps(),
            db.hyperLogLogs(),
            db.geo(),
            db.keys());
    private int depth;
    private int visitedApi;

    private static final class VisitorGaveUp extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    @AfterEach
    void verifyAndFindNoLeak() {
        test.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"noeviction", "allkeys-lru"})
    void aCallThatFailsChangesNothingAndNoneBreaksTheStore(String policy) {
        System.out.println("CarelessCallerTest: -Dinlay.seed=" + seed);
        test.store.configSet("maxmemory-policy", policy);
        test.store.configSet("maxmemory", policy.equals("noeviction") ? "0" : Long.toString(test.usedBytes() + 12_000));
        for (int i = 1; i <= CALLS; i++) {
            call(random.nextInt(3) == 0 ? pick(FILLERS) : pick(pick(METHODS)));
            if (i % 50 == 0) {
                test.clock.advance(1);
                test.store.verify();
            }
            if (i % 500 == 0) {
                test.store.configSet(pick(List.of(THRESHOLDS)), pick(List.of("0", "1", "4", "500")));
                test.store.configSet("list-encoding", pick(List.of("classic", "quicklist")));
                test.settle();
            }
        }
    }

    private void call(Method method) {
        int api = APIS.indexOf(method.getDeclaringClass());
        int keyApi = method.getDeclaringClass() == Keys.class ? random.nextInt(APIS.size()) : api;
        Class<?>[] types = method.getParameterTypes();
        Object[] values = new Object[types.length];
        boolean wrongNull = false;
        for (int i = 0; i < values.length; i++) {
            if (!types[i].isPrimitive() && random.nextInt(40) == 0) {
                wrongNull |= !mayBeNull(method, i);
            } else {
                values[i] = i == 0 && types[i] == DirectBuffer.class
                        ? arguments.key(keyApi)
                        : arguments.next(types[i], keyApi);
            }
        }
        visitedApi = api;
        long changesBefore = ownChanges();
        Throwable failure = invoke(method, targets.get(api), values);

        if (failure != null && !isRefusal(failure) && !(wrongNull && failure instanceof NullPointerException)) {
            throw new AssertionError(method.toString(), failure);
        }
        // The visitor of a blocking call runs after the pop.
        if (wrongNull || (failure != null && !blocks(method))) {
            assertThat(ownChanges())
                    .as("changes by %s, which threw %s", method, failure)
                    .isEqualTo(changesBefore);
        }
    }

    private void visit(Object[] shown) {
        if (depth < 2 && random.nextInt(3) == 0) {
            String before = textOf(shown);
            depth++;
            try {
                Method method = pick(random.nextInt(4) == 0 ? pick(METHODS) : METHODS.get(visitedApi));
                if (!blocks(method)) {
                    call(method);
                }
            } finally {
                depth--;
            }
            assertThat(textOf(shown)).as("a view after a nested call").isEqualTo(before);
        } else if (random.nextInt(20) == 0) {
            throw new VisitorGaveUp();
        }
    }

    /** In an atomic block, so that nothing waits. */
    private Throwable invoke(Method method, Object target, Object[] values) {
        Throwable[] failure = {null};
        test.store.atomically(() -> {
            try {
                method.invoke(target, values);
            } catch (InvocationTargetException e) {
                failure[0] = e.getCause();
            } catch (IllegalAccessException e) {
                throw new LinkageError(method.toString(), e);
            }
        });
        return failure[0];
    }

    private long ownChanges() {
        Stats stats = test.store.stats();
        return stats.unsavedChanges() - stats.expiredKeys() - stats.evictedKeys();
    }

    private static boolean isRefusal(Throwable failure) {
        return failure instanceof StoreException
                || failure instanceof BufferTooSmallException
                || failure instanceof VisitorGaveUp
                || (failure instanceof IllegalArgumentException
                        && failure.getMessage().contains("timeout"))
                || (failure instanceof IllegalStateException
                        && failure.getMessage().contains("must not write"));
    }

    private static boolean mayBeNull(Method method, int index) {
        return method.getAnnotatedParameterTypes()[index].isAnnotationPresent(Nullable.class);
    }

    private static boolean blocks(Method method) {
        return method.getExceptionTypes().length > 0;
    }

    private static String textOf(Object[] shown) {
        return Arrays.stream(shown)
                .map(each -> each instanceof DirectBuffer view ? Utf8.text(view) : each)
                .toList()
                .toString();
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
