package dev.inlay.internal.store;

import static dev.inlay.testing.TestStore.buffer;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.Inlay;
import dev.inlay.api.StoreOptions;
import dev.inlay.api.Strings;
import dev.inlay.testing.Node;
import dev.inlay.testing.TestStore;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.logging.Logger;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a store must not keep from the collector, itself included. */
@Timeout(60)
class ForgottenObjectsTest {
    @Test
    void theLastResultAndArgumentsAreNotKept() throws Exception {
        try (TestStore test = new TestStore()) {
            test.call("SADD", "set", "a", "b");
            test.call("XADD", "stream", "1-1", "f", "v");
            awaitCollection(use(
                    new ArrayList<String>(),
                    found -> test.db.sets().smembers(buffer("set"), member -> found.add("x"))));
            awaitCollection(use(new ArrayList<String>(), found -> test.db
                    .streams()
                    .xrange(buffer("stream"), buffer("-"), buffer("+"), 1, (id, fields) -> found.add("x"))));
            awaitCollection(
                    use(new byte[100_000], bytes -> test.db.strings().set(buffer("key"), new UnsafeBuffer(bytes))));
            awaitCollection(
                    use(new byte[100_000], bytes -> test.db.strings().getdel(buffer("key"), new UnsafeBuffer(bytes))));
            awaitCollection(
                    use(new byte[2_000_000], bytes -> test.db.call(buffer("SET").byteArray(), new byte[1], bytes)));
            assertThat(test.db.dbsize()).isEqualTo(3);
        }
    }

    @Test
    void thePayloadsOfDumpAndMigrateAreNotKept() {
        try (TestStore test = new TestStore("rdbcompression", "no");
                Node target = Node.Kind.REDIS.start()) {
            test.db.call("SETRANGE", "key", "30000000", "x");
            long limitBytes = liveHeapBytes() + 15_000_000;
            test.db.call("DUMP", "key");
            assertThat(liveHeapBytes()).as("after DUMP").isLessThan(limitBytes);
            test.db.call("MIGRATE", "127.0.0.1", "" + target.port(), "key", "0", "20000");
            assertThat(liveHeapBytes()).as("after MIGRATE").isLessThan(limitBytes);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void aDroppedStoreIsFreedWithAWarningOnceNoPartOfItIsInUse(int partitions) throws Exception {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        StoreOptions.Builder options = StoreOptions.builder();
        Strings[] strings = {
            Inlay.open((partitions == 0 ? options : options.partitions(partitions)).build())
                    .db(0)
                    .strings()
        };
        Thread upkeep = Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> !before.contains(thread) && thread.getName().equals("inlay-upkeep"))
                .findFirst()
                .orElseThrow();
        List<String> warnings = new CopyOnWriteArrayList<>();
        Logger logger = Logger.getLogger("dev.inlay");
        logger.setFilter(record -> !warnings.add(record.getMessage()));
        try {
            System.gc();
            upkeep.join(100);
            strings[0].set("key", "value");
            assertThat(upkeep.isAlive()).isTrue();
            strings[0] = null;
            while (upkeep.isAlive()) {
                System.gc();
                upkeep.join(20);
            }
            assertThat(warnings).anyMatch(warning -> warning.contains("dropped without close()"));
        } finally {
            logger.setFilter(null);
        }
    }

    private static long liveHeapBytes() {
        System.gc();
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    private static <T> WeakReference<T> use(T object, Consumer<T> call) {
        call.accept(object);
        return new WeakReference<>(object);
    }

    private static void awaitCollection(WeakReference<?> reference) throws InterruptedException {
        for (int i = 0; i < 20 && !reference.refersTo(null); i++) {
            System.gc();
            Thread.sleep(5);
        }
        assertThat(reference.refersTo(null)).as("collected").isTrue();
    }
}
