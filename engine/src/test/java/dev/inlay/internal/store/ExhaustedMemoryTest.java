package dev.inlay.internal.store;

import static dev.inlay.testing.TestStore.buffer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.inlay.Inlay;
import dev.inlay.api.Db;
import dev.inlay.api.StoreException;
import dev.inlay.internal.platform.Faults;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Slices;
import dev.inlay.testing.Contents;
import dev.inlay.testing.EveryEncoding;
import dev.inlay.testing.Injection;
import dev.inlay.testing.Resp;
import dev.inlay.testing.TestStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A store that has all the memory that the system will give it. */
class ExhaustedMemoryTest {
    @ParameterizedTest
    @ValueSource(strings = {"yes", "no"})
    void readsDeletesAndClosingGoOn(String appendOnly, @TempDir Path folder) {
        String[] settings = {"dir", folder.toString(), "appendonly", appendOnly, "list-compress-depth", "1"};
        TestStore test = new TestStore(settings);
        EveryEncoding.fill(test::call);
        long keyCount;
        try (Injection refusal = Injection.refusingMappings();
                test) {
            fill(test.db);
            assertThat(refusal.hasStruck()).isTrue();
            for (String command : List.of(
                    "SORT_RO list:long ALPHA LIMIT 0 1",
                    "SRANDMEMBER set:many 50",
                    "SUNION set:many set:text",
                    "HGETALL hash:many",
                    "DUMP stream",
                    "LPOP list:long 700",
                    "RPOP list:long 700",
                    "LREM list:wide 0 x",
                    "SPOP set:many 590",
                    "SREM set:int16 3",
                    "HDEL hash:short 0 12",
                    "ZPOPMIN zset:many 190",
                    "ZREM zset:short 0",
                    "XACK stream group 1-1",
                    "XDEL stream 9-1",
                    "XTRIM stream MAXLEN 3",
                    "XGROUP DESTROY stream group",
                    "PERSIST expiring:hash",
                    "DEL hash:many stream",
                    "SELECT 5",
                    "FLUSHDB")) {
                Resp reply = test.call(command.split(" "));
                assertThat(reply.isError()).as("%s: %s", command, reply).isFalse();
            }
            keyCount = test.db.dbsize();
        }
        try (TestStore reopened = new TestStore(settings)) {
            assertThat(reopened.db.dbsize()).isEqualTo(keyCount);
        }
    }

    @Test
    void writesGoOnOnceAFlushHasMadeRoom() {
        try (TestStore test = new TestStore();
                Injection refusal = Injection.refusingMappings()) {
            fill(test.db);
            test.store.flushall();
            test.settle();
            test.db.strings().set("key", "v".repeat(50_000));
            assertThat(refusal.hasStruck()).isTrue();
            assertThat(test.db.strings().strlen("key")).isEqualTo(50_000);
        }
    }

    @Test
    void aRefusedSetKeepsTheOldValue() {
        try (TestStore test = new TestStore()) {
            test.db.strings().set("key", "a".repeat(1000));
            try (Injection refusal = Injection.refusingAllocation(0, true)) {
                assertThatThrownBy(() -> test.db.strings().set("key", "b"))
                        .isInstanceOf(StoreException.class)
                        .hasMessageStartingWith("OOM the operating system refused");
                assertThat(refusal.hasStruck()).isTrue();
            }
            assertThat(test.db.strings().get("key")).isEqualTo("a".repeat(1000));
        }
    }

    /** Such a key is copied to native memory, which the call gives back as it ends. */
    @Test
    void aNewKeyOfSeveralMegabytesGoesAgainIfItsFirstElementIsRefused() {
        DirectBuffer key = new UnsafeBuffer(new byte[3 << 20]);
        try (TestStore test = new TestStore()) {
            boolean refused = true;
            for (int passedCount = 0; refused; passedCount++) {
                try (Injection refusal = Injection.refusingAllocation(passedCount, true)) {
                    refused = catchThrowable(() -> test.db.hashes().hset(key, buffer("field"), buffer("value")))
                            instanceof StoreException;
                    assertThat(refusal.hasStruck()).isEqualTo(refused);
                }
                assertThat(test.db.dbsize()).isEqualTo(refused ? 0 : 1);
            }
        }
    }

    @Test
    void aValueThatTheJournalHasNoRoomForIsNotStored(@TempDir Path folder) {
        String[] settings = {"dir", folder.toString(), "appendonly", "yes"};
        DirectBuffer large = new UnsafeBuffer(new byte[40 << 20]);
        int refusedCount = 0;
        try (TestStore test = new TestStore(settings)) {
            for (boolean refused = true; refused; ) {
                try (Injection refusal = Injection.refusingAllocation(refusedCount, true)) {
                    refused = catchThrowable(() -> test.db.strings().set(buffer("large"), large))
                            instanceof StoreException;
                    assertThat(refusal.hasStruck()).isEqualTo(refused);
                }
                assertThat(test.db.keys().exists("large")).isEqualTo(!refused);
                test.db.strings().incr("after");
                refusedCount += refused ? 1 : 0;
            }
        }
        assertThat(refusedCount).isGreaterThan(2);
        try (TestStore reopened = new TestStore(settings)) {
            assertThat(reopened.db.strings().strlen("large")).isEqualTo(large.capacity());
            assertThat(reopened.db.strings().get("after")).isEqualTo(Integer.toString(refusedCount + 1));
        }
    }

    @Test
    void aWaiterWhoseMoveIsRefusedIsToldAndTheElementStays() throws Exception {
        try (TestStore test = new TestStore();
                EmbeddedSession waiter = test.store.session()) {
            int refusedCount = 0;
            for (int passedCount = 0; !test.db.keys().exists("target"); passedCount++) {
                test.db.keys().del("source");
                test.store.locked(frame -> {
                    waiter.client().reply().bytes().clear();
                    waiter.client().allowWaiting(true);
                    waiter.client().execute(frame.ops, Slices.of("BLMOVE", "source", "target", "LEFT", "LEFT", "0"));
                    return null;
                });
                Resp push;
                try (Injection refusal = Injection.refusingAllocation(passedCount, true)) {
                    push = test.call("RPUSH", "source", "element");
                    assertThat(refusal.hasStruck() || !push.isError()).isTrue();
                }
                test.store.atomically(() -> waiter.client().unblock(null));
                refusedCount +=
                        waiter.client().reply().bytes().slice().toString().startsWith("-OOM") ? 1 : 0;
                assertThat(test.db.lists().llen("source") + test.db.lists().llen("target"))
                        .isEqualTo(push.isError() ? 0 : 1);
            }
            assertThat(refusedCount).isGreaterThan(2);
        }
    }

    @Test
    void defragmentingLeavesWhatItCannotMove() {
        try (TestStore test = new TestStore("list-compress-depth", "1")) {
            EveryEncoding.fill(test::call);
            for (int i = 0; i < 6000; i++) {
                test.db.strings().set("filler:" + i, "x".repeat(3000));
            }
            for (int i = 0; i < 6000; i++) {
                test.db.keys().del("filler:" + (i % 20 == 0 ? -1 : i));
            }
            Map<String, List<String>> before = Contents.of(test);
            AtomicInteger requestCount = new AtomicInteger();
            Faults.inject(point -> {
                if (point == Faults.Point.ALLOCATION && requestCount.incrementAndGet() % 3 == 0) {
                    throw new MemoryRefusedError(1);
                }
            });
            try {
                test.store.defragment();
            } finally {
                Faults.inject(null);
            }
            assertThat(requestCount.get()).isGreaterThan(100);
            assertThat(Contents.of(test)).isEqualTo(before);
        }
    }

    @Test
    void openingIsRefusedLikeAnyCall() {
        for (int passedCount = 0; ; passedCount++) {
            try (Injection refusal = Injection.refusingAllocation(passedCount, true)) {
                Throwable thrown = catchThrowable(() -> Inlay.open().close());
                if (!refusal.hasStruck()) {
                    assertThat(thrown).isNull();
                    return;
                }
                assertThat(thrown).isInstanceOf(StoreException.class).hasMessageStartingWith("OOM");
            }
        }
    }

    private static void fill(Db db) {
        for (int size : new int[] {60_000, 4_000, 200, 100, 40, 8}) {
            String value = "x".repeat(size);
            assertThatThrownBy(() -> {
                        for (int i = 0; i < 1_000_000; i++) {
                            db.strings().set("fill:" + size + ":" + i, value);
                        }
                    })
                    .isInstanceOfSatisfying(
                            StoreException.class, e -> assertThat(e.code()).isEqualTo("OOM"));
        }
    }
}
