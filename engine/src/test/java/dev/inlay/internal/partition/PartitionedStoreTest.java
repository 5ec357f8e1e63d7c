package dev.inlay.internal.partition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.Inlay;
import dev.inlay.api.Db;
import dev.inlay.api.Reply;
import dev.inlay.api.Session;
import dev.inlay.api.SortOptions;
import dev.inlay.api.Stats;
import dev.inlay.api.Store;
import dev.inlay.api.StoreException;
import dev.inlay.api.Subscription;
import dev.inlay.testing.Allocations;
import dev.inlay.testing.Background;
import dev.inlay.testing.TestStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.DirectBuffer;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.MutableDirectBuffer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionedStoreTest {
    private final Store store = Partitioned.open(4);
    private final Db db = store.db(0);

    @AfterEach
    void verifyAndClose() {
        store.verify();
        store.close();
    }

    @Test
    void badOptionsAreRefused() {
        assertThatThrownBy(() -> Partitioned.options(65)).hasMessageContaining("0 to 64");
        assertThatThrownBy(() -> Partitioned.options(-1)).hasMessageContaining("0 to 64");
        assertThatThrownBy(() ->
                        Inlay.open(Partitioned.options(2).singleThreaded(true).build()))
                .hasMessageContaining("single-threaded");
        assertThatThrownBy(() -> Partitioned.open(2, "appendonly", "yes")).hasMessageContaining("data folder");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 64})
    void scanAndKeysFindEveryKey(int partitions) {
        try (Store own = Partitioned.open(partitions)) {
            Db keys = own.db(0);
            List<String> names =
                    IntStream.range(0, 300).mapToObj(i -> "key:" + i).toList();
            names.forEach(name -> keys.strings().set(name, name));
            Set<String> typed = new HashSet<>();
            long cursor = 0;
            do {
                cursor = keys.keys()
                        .scan(cursor, "*", 7, key -> typed.add(keys.strings().get(key)));
            } while (cursor != 0);
            Set<String> commanded = new HashSet<>();
            String next = "0";
            do {
                List<Reply> page = keys.call("SCAN", next, "COUNT", "7").asList();
                commanded.addAll(Partitioned.sorted(page.get(1)));
                next = page.get(0).asString();
            } while (!next.equals("0"));
            assertThat(typed).isEqualTo(commanded).containsExactlyInAnyOrderElementsOf(names);
            assertThat(keys.keys().keys("*")).containsExactlyInAnyOrderElementsOf(names);
            assertThat(keys.dbsize()).isEqualTo(300);
        }
    }

    @Test
    void randomKeysComeFromEveryPartition() {
        assertThat(db.keys().randomkey()).isNull();
        assertThat(db.call("RANDOMKEY").isNil()).isTrue();
        db.call("MSET", "a", "1", "b", "1", "c", "1", "d", "1");
        assertThat(Stream.generate(db.keys()::randomkey).limit(400).distinct()).hasSize(4);
        assertThat(Stream.generate(() -> db.call("RANDOMKEY")).limit(400).distinct())
                .hasSize(4);
    }

    @Test
    void aBlockForOneKeyIsConfinedToItsSlot() {
        store.atomically("{a}", () -> {
            db.strings().set("{a}1", "x");
            db.call("RENAME", "{a}1", "{a}2");
            assertThat(store.pubSub().publish("news", "x")).isZero();
            Partitioned.assertCrossSlot(() -> db.strings().get("b"));
            Partitioned.assertCrossSlot(() -> db.call("MGET", "a", "b"));
            Partitioned.assertCrossSlot(db::dbsize);
            Partitioned.assertCrossSlot(() -> store.atomically(() -> {}));
            Partitioned.assertCrossSlot(store.persistence()::save);
            assertThatThrownBy(store::close).isInstanceOf(IllegalStateException.class);
        });
        assertThat(db.strings().mget("{a}2", "b")).containsExactly("x", null);
    }

    @Test
    void insideAnAtomicBlockAVisitorReadsAnywhereAndWritesNowhere() {
        db.call("MSET", "a", "1", "b", "2");
        List<String> seen = new ArrayList<>();
        Runnable visit = () -> {
            seen.addAll(db.strings().mget("a", "b"));
            assertThatThrownBy(() -> db.strings().set("b", "3")).hasMessageContaining("visitor");
            assertThatThrownBy(() -> store.configSet("maxmemory", "1")).hasMessageContaining("visitor");
        };
        store.atomically(() -> {
            db.strings().get(TestStore.buffer("a"), value -> visit.run());
            db.strings()
                    .mget(
                            new DirectBuffer[] {TestStore.buffer("a"), TestStore.buffer("c")},
                            (index, value) -> visit.run());
            db.keys().keys(TestStore.buffer("a"), key -> visit.run());
            db.strings().set("b", "4");
        });
        assertThat(seen).containsExactly("1", "2", "1", "2", "1", "2");
    }

    @Test
    void timeStandsStillAcrossPartitions() {
        AtomicLong ticks = new AtomicLong(1000);
        try (Store own =
                Inlay.open(Partitioned.options(4).clock(ticks::incrementAndGet).build())) {
            own.atomically(() -> List.of("a", "b").forEach(key -> own.db(0).call("SET", key, "1", "PX", "5000")));
            assertThat(own.db(0).call("PEXPIRETIME", "a")).isEqualTo(own.db(0).call("PEXPIRETIME", "b"));
        }
    }

    @Test
    void sortLooksOnlyWithinItsTag() {
        db.call("RPUSH", "{a}", "1", "2");
        db.call("MSET", "{a}w1", "9", "{a}w2", "8");
        assertThat(db.keys().sort("{a}", SortOptions.ascending().by("{a}w*").get("#")))
                .containsExactly("2", "1");
        assertThat(db.call("SORT", "{a}", "BY", "nosort", "GET", "{a}w*", "STORE", "{a}out")
                        .asLong())
                .isEqualTo(2);
        for (String pattern : List.of("w*", "{b}*", "{a*}", "*{a}", "{}{a}*")) {
            Partitioned.assertCrossSlot(
                    () -> db.keys().sort("{a}", SortOptions.ascending().get(pattern)));
            Partitioned.assertCrossSlot(() -> db.call("SORT_RO", "{a}", "by", pattern));
        }
        Partitioned.assertCrossSlot(() -> db.call("SORT", "{a}", "STORE", "b"));
    }

    @Test
    void keysAfterAKeywordChooseThePartitionAndMalformedWordsGetTheUsualError() {
        db.call("XADD", "a", "1-1", "f", "v");
        db.call("XGROUP", "CREATE", "a", "streams", "0");
        assertThat(db.call("XREADGROUP", "GROUP", "streams", "c", "STREAMS", "a", ">"))
                .hasToString("[[a, [[1-1, [f, v]]]]]");
        Partitioned.assertCrossSlot(() -> db.call("XREAD", "STREAMS", "a", "b", "0", "0"));
        assertThatThrownBy(() -> db.call("XREAD", "STREAMS", "a", "b", "0")).hasMessageContaining("Unbalanced");

        db.call("GEOADD", "{count}", "1", "1", "here");
        Partitioned.assertCrossSlot(
                () -> db.call("GEORADIUS", "{count}", "1", "1", "1", "km", "STORE", "count", "STORE", "b"));
    }

    @Test
    void commandsWithoutKeysAnswerForTheWholeStoreOrAreRefused() throws Exception {
        assertThat(db.call("LOLWUT").asString()).isNotEmpty();
        db.call("CONFIG", "RESETSTAT");
        assertThat(db.call("INFO", "commandstats").asString()).doesNotContain("lolwut");
        for (String words : List.of("'spublish', 'c', 'm'", "'pubsub', 'numpat'", "'memory', 'stats'")) {
            assertThatThrownBy(() -> db.call("EVAL", "return redis.call(" + words + ")", "1", "a"))
                    .hasMessageContaining("not available to scripts in a partitioned store");
        }
        try (Session session = store.session()) {
            session.call("SSUBSCRIBE", "c");
            assertThat(db.call("SPUBLISH", "c", "m").asLong()).isEqualTo(1);
            assertThat(session.poll(Duration.ZERO)).hasToString("[smessage, c, m]");
        }
    }

    @Test
    void aRefusedMsetWritesNothing() {
        store.configSet("proto-max-bulk-len", "1mb");
        String huge = "x".repeat(2 << 20);
        assertThatThrownBy(() -> db.call("MSET", "b", "1", "a", huge)).isInstanceOf(StoreException.class);
        db.call("SETRANGE", "{a}big", "1000000", "x");
        store.configSet("maxmemory", "2mb");
        assertThatThrownBy(() -> db.call("MSET", "b", "1", "a", "1")).hasMessageStartingWith("OOM");
        assertThatThrownBy(() -> db.strings()
                        .mset(Stream.of("b", "1", "a", "1")
                                .map(TestStore::buffer)
                                .toArray(DirectBuffer[]::new)))
                .hasMessageStartingWith("OOM");
        assertThat(db.dbsize()).isEqualTo(1);
    }

    @Test
    void maxmemoryIsTheTotalAndFiguresAddUp() {
        db.call("CONFIG", "SET", "maxmemory", "2mb", "maxmemory-policy", "allkeys-lru");
        for (int i = 0; i < 5000; i++) {
            db.strings().set("key:" + i, "x".repeat(1000));
        }
        db.strings().get("missing");
        Stats stats = store.stats();
        assertThat(stats.usedBytes()).isBetween(1_900_000L, (2L << 20) + 8192);
        assertThat(stats.keys() + stats.evictedKeys()).isEqualTo(5000);
        assertThat(store.configGet("maxmemory")).isEqualTo("2097152");
        assertThat(db.call("INFO").asString().lines())
                .contains(
                        "partitions:4",
                        "maxmemory:2097152",
                        "used_memory:" + stats.usedBytes(),
                        "keyspace_misses:1",
                        "aof_enabled:0",
                        "rdb_changes_since_last_save:" + stats.unsavedChanges(),
                        "db0:keys=" + stats.keys() + ",expires=0,avg_ttl=0");
        db.call("CONFIG", "RESETSTAT");
        assertThat(store.stats().evictedKeys()).isZero();
    }

    @Test
    void aSettingThatAPartitionRefusesIsPutBack() {
        assertThatThrownBy(() -> db.call("CONFIG", "SET", "appendonly", "yes", "maxmemory", "1"))
                .hasMessageContaining("data folder");
        assertThat(store.configGet("appendonly")).isEqualTo("no");
        assertThat(db.call("MSET", "a", "1", "b", "2").asString()).isEqualTo("OK");
    }

    @Test
    void oneThreadDoesTheUpkeepOfEveryPartition() {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        try (Store own = Inlay.open(Partitioned.options(8).manualUpkeep(false).build())) {
            assertThat(Thread.getAllStackTraces().keySet())
                    .filteredOn(thread ->
                            !before.contains(thread) && thread.getName().startsWith("inlay"))
                    .hasSize(1);
            IntStream.range(0, 100).forEach(i -> own.db(0).call("SET", "key:" + i, "x", "PX", "1"));
            Background.awaitThat("all have expired", () -> own.stats().expiredKeys() == 100);
            own.defragment();
        }
    }

    @Test
    void eachMessageAndEventArrivesOnce() throws Exception {
        store.configSet("notify-keyspace-events", "E$");
        List<String> messages = new CopyOnWriteArrayList<>();
        List<String> events = new CopyOnWriteArrayList<>();
        store.pubSub().psubscribe("*", (channel, message) -> messages.add(message));
        Subscription subscription = store.pubSub().subscribeToKeyEvents("*", (index, key, event) -> events.add(key));
        try (Session session = store.session()) {
            session.call("SUBSCRIBE", "__keyevent@0__:set");
            assertThatThrownBy(() -> session.call("GET", "a")).hasMessageContaining("only (P|S)SUBSCRIBE");
            db.call("MSET", "a", "1", "b", "1", "c", "1");
            assertThat(db.call("PUBLISH", "news", "last").asLong()).isEqualTo(1);
            for (String key : List.of("a", "b", "c")) {
                assertThat(session.poll(Duration.ZERO)).hasToString("[message, __keyevent@0__:set, " + key + "]");
            }
            assertThat(session.poll(Duration.ZERO)).isNull();
            session.call("UNSUBSCRIBE");
            assertThat(session.call("GET", "a")).hasToString("1");
        }
        Background.awaitThat("all have arrived", () -> messages.contains("last") && events.contains("c"));
        subscription.close();
        db.call("DEL", "a", "b");
        assertThat(messages).containsExactly("a", "b", "c", "last");
        assertThat(events).containsExactly("a", "b", "c");
    }

    @Test
    void aTransactionKeepsToOneSlot() {
        try (Session session = store.session()) {
            Partitioned.assertCrossSlot(() -> session.call("WATCH", "a", "b"));
            for (String[] stray : new String[][] {{"SET", "b", "1"}, {"FLUSHALL"}}) {
                session.call("WATCH", "a");
                session.call("MULTI");
                session.call("SET", "{a}1", "1");
                Partitioned.assertCrossSlot(() -> session.call(stray));
                assertThatThrownBy(() -> session.call("EXEC")).hasMessageStartingWith("EXECABORT");
            }
            assertThat(db.dbsize()).isZero();
        }
    }

    @Test
    void aWaitHoldsNoLockAndEndsWithItsElementItsSessionOrTheStore() throws Exception {
        Background<Reply> served = new Background<>(() -> db.call("BLPOP", "{a}1", "{a}2", "0")).parked();
        assertThat(db.call("INFO", "clients").asString()).contains("blocked_clients:1");
        store.atomically(() -> db.call("RPUSH", "{a}2", "x"));
        assertThat(served.result()).hasToString("[{a}2, x]");
        store.atomically(() -> assertThat(db.call("BLPOP", "b", "0").isNil()).isTrue());

        Session session = store.session();
        Background<Reply> dropped = new Background<>(() -> session.call("BLPOP", "b", "0")).parked();
        session.close();
        assertThatThrownBy(dropped::result).hasMessage("the session is closed");

        Store own = Partitioned.open(4);
        Background<Reply> orphaned = new Background<>(() -> own.db(0).call("BLPOP", "a", "0")).parked();
        own.close();
        own.close();
        assertThatThrownBy(orphaned::result).hasMessage("the store is closed");
        assertThatThrownBy(own.db(0)::dbsize).hasMessage("the store is closed");
    }

    @Test
    void closingStopsAScriptThatHoldsUpACallerOfSeveralPartitions() throws Exception {
        Store own = Partitioned.open(4, "lua-time-limit", "10");
        Db keys = own.db(0);
        CountDownLatch started = new CountDownLatch(1);
        own.pubSub().subscribe("started", (channel, message) -> started.countDown());
        Background<Reply> script = new Background<>(
                () -> keys.call("EVAL", "redis.call('publish', 'started', '') while true do end", "1", "a"));
        Background.awaitThat("the script has started", () -> started.getCount() == 0);
        Thread counter = new Thread(new FutureTask<>(keys::dbsize));
        counter.start();
        Background.awaitThat("it waits for the last partition", () -> LockSupport.getBlocker(counter) != null);

        Background<Boolean> closing = new Background<>(() -> {
            own.close();
            return true;
        });
        assertThat(closing.result()).isTrue();
        assertThatThrownBy(script::result).hasMessageContaining("shutting down");
    }

    @Test
    void threadsSeeNoHalfOfAnyCallAndNeverDeadlock() throws Exception {
        String[] accounts = {"a", "b", "c", "d"};
        store.configSet("notify-keyspace-events", "KA");
        store.pubSub().subscribeToKeyEvents("a", (index, key, event) -> {});
        db.call("MSET", "a", "0", "b", "0", "c", "0", "d", "0", "x", "0", "y", "0");
        AtomicLong increments = new AtomicLong();
        List<Background<Boolean>> threads = IntStream.range(0, 4)
                .mapToObj(seed -> new Background<>(() -> {
                    Random random = new Random(seed);
                    for (int i = 0; i < 4000; i++) {
                        String one = accounts[random.nextInt(4)];
                        String other = accounts[random.nextInt(4)];
                        switch (random.nextInt(7)) {
                            case 0 ->
                                store.atomically(() -> {
                                    db.strings().incrby(one, 5);
                                    db.strings().incrby(other, -5);
                                });
                            case 1 ->
                                assertThat(db.strings().mget(accounts).stream()
                                                .mapToLong(Long::parseLong)
                                                .sum())
                                        .isZero();
                            case 2 -> db.call("MSET", "y", seed + ":" + i, "x", seed + ":" + i);
                            case 3 ->
                                assertThat(Set.copyOf(db.call("MGET", "x", "y").asList()))
                                        .hasSize(1);
                            case 4 ->
                                store.atomically("n", () -> {
                                    db.strings()
                                            .set("n", Long.toString(db.strings().incrby("n", 0) + 1));
                                    increments.incrementAndGet();
                                });
                            case 5 ->
                                db.strings().get(TestStore.buffer(one), value -> store.pubSub()
                                        .publish(other, "x"));
                            default -> store.upkeep().doWork();
                        }
                    }
                    return true;
                }))
                .toList();
        for (Background<Boolean> thread : threads) {
            thread.result();
        }
        assertThat(db.strings().incrby("n", 0)).isEqualTo(increments.get());
    }

    @Test
    @Tag("unchecked")
    void routingMakesNoGarbage() {
        DirectBuffer key = TestStore.buffer("user:{1234}:name");
        DirectBuffer[] keys = {
            key, TestStore.buffer("a"), TestStore.buffer("b"), TestStore.buffer("a long key with no tag")
        };
        MutableDirectBuffer out = new ExpandableArrayBuffer();
        Runnable block = () -> db.strings().get(key, out);
        assertThat(Allocations.bytesPerCall(() -> {
                    db.strings().set(key, key);
                    db.strings().get(key, out);
                    db.strings().get(key, value -> {});
                    db.strings().mset(keys);
                    db.strings().mget(keys, (index, value) -> {});
                    store.atomically(key, block);
                    store.atomically(block);
                    db.keys().scan(0, key, 10, name -> {});
                    db.keys().del(keys);
                }))
                .isZero();
    }
}
