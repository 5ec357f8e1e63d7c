package dev.inlay.internal.store;

import static dev.inlay.testing.TestStore.buffer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.inlay.Inlay;
import dev.inlay.api.Db;
import dev.inlay.api.Store;
import dev.inlay.api.StoreException;
import dev.inlay.api.StoreOptions;
import dev.inlay.testing.Contents;
import dev.inlay.testing.Injection;
import dev.inlay.testing.TestStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import org.agrona.DirectBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An Error other than refused memory, at any point of a call. */
@Timeout(120)
class ErrorInCallTest {
    private static final Map<String, Consumer<Db>> WRITES = Map.of(
            "SET", db -> db.strings().set("string", "v".repeat(300)),
            "ZADD", db -> db.sortedSets().zadd("zset", 1.5, "new member"),
            "HSET that converts", db -> db.hashes().hset("hash", "field", "v".repeat(100)),
            "LMOVE", db -> db.call("LMOVE", "list", "other", "LEFT", "LEFT"),
            "script",
                    db -> db.call(
                            "EVAL",
                            "redis.call('DEL', 'string'); return redis.pcall('XADD', 'stream', '9-9', 'f', 'v')",
                            "0"));

    static Set<String> writes() {
        return WRITES.keySet();
    }

    @ParameterizedTest
    @MethodSource("writes")
    void theFolderOpensWithEveryAcknowledgedWriteAndNoPartOfTheFailedOne(String name, @TempDir Path folders)
            throws Exception {
        int stoppedCount = 0;
        for (int passedCount = 0; ; passedCount += 1 + passedCount / 8) {
            String[] settings = {
                "dir",
                folders.resolve("at" + passedCount).toString(),
                "appendonly",
                "yes",
                "zset-max-ziplist-entries",
                "0"
            };
            TestStore test = new TestStore(settings);
            for (String command : List.of("SET string old", "ZADD zset 1 a 2 b", "HSET hash f v", "RPUSH list a b")) {
                test.call(command.split(" "));
            }
            Map<String, List<String>> before = Contents.of(test);
            Error error = new InternalError("injected");
            Throwable thrown;
            try (Injection injection = Injection.failingAccess(passedCount, error)) {
                thrown = catchThrowable(() -> WRITES.get(name).accept(test.db));
                assertThat(thrown != null).isEqualTo(injection.hasStruck());
            }
            if (thrown == null) {
                test.close();
                break;
            }
            Throwable later = CompletableFuture.supplyAsync(() -> catchThrowable(test.db::dbsize))
                    .get();
            Map<String, List<String>> expected = before;
            if (later == null) {
                expected = Contents.of(test);
                test.close();
            } else {
                stoppedCount++;
                assertThat(later)
                        .isInstanceOf(StoreException.class)
                        .hasMessageContaining("stopped")
                        .hasMessageContaining("InternalError: injected");
                assertThatThrownBy(() -> test.store.persistence().save()).hasMessageContaining("injected");
                assertThat(test.settle()).isZero();
                Throwable closing = catchThrowable(test.store::close);
                assertThat(closing == null || closing instanceof StoreException).isTrue();
            }
            try (TestStore reopened = new TestStore(settings)) {
                assertThat(Contents.of(reopened))
                        .as("at access %d", passedCount)
                        .isEqualTo(expected);
            }
        }
        assertThat(stoppedCount).isGreaterThan(8);
    }

    @Test
    void aWaiterIsToldThatTheStoreHasStopped() throws Exception {
        TestStore test = new TestStore();
        test.db.strings().set("key", "old");
        CompletableFuture<Throwable> waiter =
                CompletableFuture.supplyAsync(() -> catchThrowable(() -> test.db.call("BLPOP", "list", "0")));
        while (test.store.locked(frame -> test.store.keyspace().waiters().count()) == 0) {
            Thread.sleep(1);
        }
        for (int passedCount = 0; !test.store.keyspace().failures().hasStopped(); passedCount++) {
            try (Injection injection = Injection.failingAccess(passedCount, new InternalError("injected"))) {
                assertThatThrownBy(() -> test.db.strings().set("key", "v".repeat(500)))
                        .isInstanceOf(InternalError.class);
                assertThat(injection.hasStruck()).isTrue();
            }
        }
        assertThat(waiter.get()).hasMessageContaining("injected");
        test.store.close();
    }

    @Test
    void anErrorOfAVisitorOrABlockStopsNothing() {
        try (TestStore test = new TestStore()) {
            test.call("RPUSH", "list", "a", "b");
            assertThatThrownBy(() -> test.db.lists().lpop(buffer("list"), 2, element -> {
                        throw new AssertionError("of the visitor");
                    }))
                    .hasMessage("of the visitor");
            assertThatThrownBy(() -> test.store.atomically(() -> {
                        test.db.strings().set("key", "v");
                        throw new AssertionError("of the block");
                    }))
                    .hasMessage("of the block");
            assertThat(test.db.lists().llen("list")).isEqualTo(2);
            assertThat(test.db.strings().get("key")).isEqualTo("v");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void aReadThatOverflowsTheStackLeavesTheStoreFree(int partitions) throws Exception {
        try (Store store = open(partitions)) {
            Db db = store.db(0);
            db.sets().sadd("{t}a", "{t}b");
            db.sets().sadd("{t}b", "{t}a");
            for (int depth = 0; depth < 30; depth++) {
                int startDepth = depth;
                onSmallStack(() -> assertThatThrownBy(() -> below(startDepth, () -> walk(db, buffer("{t}a"))))
                        .isInstanceOf(StackOverflowError.class));
                db.strings().set("key", "v");
            }
            store.verify();
        }
    }

    /** Each call has a little more stack than the last, from none at all. */
    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void aWriteThatOverflowsTheStackIsWholeOrStopsTheStore(int partitions) throws Exception {
        try (Store warm = open(partitions)) {
            write(warm.db(0), 0);
        }
        for (int round = 0; round < 40; round++) {
            try (Store store = open(partitions)) {
                Db db = store.db(0);
                write(db, 0);
                int skippedFrames = 3 * round;
                onSmallStack(() -> writeWhileUnwinding(db, new int[] {skippedFrames}));
                Throwable later = catchThrowable(store::verify);
                if (later != null) {
                    assertThat(later).hasMessageContaining("stopped").hasMessageContaining("StackOverflowError");
                }
            }
        }
    }

    private static void write(Db db, int number) {
        db.sortedSets().zadd("zset", number, "member" + number);
    }

    @SuppressWarnings("InfiniteRecursion") // It is meant to fill the stack.
    private static boolean writeWhileUnwinding(Db db, int[] framesToSkip) {
        try {
            if (writeWhileUnwinding(db, framesToSkip)) {
                return true;
            }
        } catch (StackOverflowError expected) {
            // This frame is the next to try.
        }
        if (framesToSkip[0]-- > 0) {
            return false;
        }
        try {
            write(db, framesToSkip[0]);
        } catch (StoreException stopped) {
            return true;
        }
        return true;
    }

    private static Store open(int partitions) {
        StoreOptions.Builder options = StoreOptions.builder().set("zset-max-ziplist-entries", "0");
        return Inlay.open((partitions == 0 ? options : options.partitions(partitions)).build());
    }

    private static void walk(Db db, DirectBuffer node) {
        db.sets().smembers(node, child -> walk(db, child));
    }

    private static void below(int depth, Runnable call) {
        if (depth > 0) {
            below(depth - 1, call);
        } else {
            call.run();
        }
    }

    private static void onSmallStack(Runnable call) throws Exception {
        FutureTask<Boolean> task = new FutureTask<>(call, true);
        new Thread(null, task, "small stack", 256 * 1024).start();
        task.get();
    }
}
