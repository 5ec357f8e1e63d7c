package dev.inlay.internal.partition;

import static dev.inlay.internal.partition.Served.pipeline;
import static dev.inlay.internal.partition.Served.read;
import static dev.inlay.testing.Background.awaitThat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import com.sun.management.UnixOperatingSystemMXBean;
import dev.inlay.Server;
import dev.inlay.internal.net.Reactor;
import dev.inlay.testing.Background;
import dev.inlay.testing.Resp;
import dev.inlay.testing.RespClient;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionedServerTest {
    private final Served served = new Served("enable-debug-command", "local");
    private final RespClient client = served.connect();
    private final RespClient other = served.connect();

    @AfterEach
    void close() {
        served.close();
    }

    @Test
    void theKeysOfTheseTestsAreInFourPartitions() {
        assertThat(Stream.of("a", "b", "c", "d")
                        .map(key -> Slots.partitionOf(Slots.of(new UnsafeBuffer(key.getBytes(UTF_8))), 4)))
                .containsExactly(3, 0, 1, 2);
    }

    @Test
    void spanningCommandsAnswerForTheWholeStoreInEitherProtocol() {
        served.store.db(2).call("MSET", "a", "1", "b", "2");
        assertThat(pipeline(client, "SELECT 2", "SET c 3", "MGET a d c", "DBSIZE", "DEL a b d", "KEYS *"))
                .containsExactly("+OK", "+OK", "*3 $1 1 $-1 $1 3", ":3", ":2", "*1 $1 c");
        client.call("HELLO", "3");
        assertThat(pipeline(client, "MGET c d", "GET d", "FLUSHALL", "RANDOMKEY", "CONFIG SET maxmemory 64mb"))
                .containsExactly("*2 $1 3 _", "_", "+OK", "_", "+OK");
        assertThat(pipeline(client, "INFO").get(0)).startsWith("=").contains("partitions:4", "connected_clients:2");
        assertThat(served.store.configGet("maxmemory")).isEqualTo("67108864");
    }

    @Test
    void keysThatMustShareASlotAreRefusedOtherwise() {
        assertThat(pipeline(client, "RENAME a b", "BLPOP a b 0", "WATCH a b", "EVAL return 2 a b", "SORT a BY w*"))
                .allMatch(reply -> reply.startsWith("-CROSSSLOT"));
        for (String stray : List.of("SET b 1", "DBSIZE", "MGET a b")) {
            assertThat(pipeline(client, "MULTI", "SET a 1", stray, "EXEC", "EXISTS a b"))
                    .map(reply -> reply.split(" ", -1)[0])
                    .containsExactly("+OK", "+QUEUED", "-CROSSSLOT", "-EXECABORT", ":0");
        }
        assertThat(pipeline(client, "WATCH a", "MULTI", "GET b").get(2)).startsWith("-CROSSSLOT");
    }

    @Test
    void aWatchSeesAnEmbeddedWriteUntilItEnds() {
        client.call("WATCH", "{a}1", "{a}2");
        served.db.strings().set("{a}2", "x");
        assertThat(pipeline(client, "MULTI", "INCR a", "EXEC")).endsWith("*-1");

        pipeline(client, "WATCH a", "UNWATCH", "WATCH b");
        served.db.strings().set("a", "x");
        assertThat(pipeline(client, "MULTI", "INCR b", "PING", "BLPOP {b}q 0", "EXEC"))
                .endsWith("*3 :1 +PONG *-1");
    }

    @Test
    void aFullPartitionRefusesATransactionWhole() {
        client.call("MULTI");
        client.call("DEL", "a");
        client.call("SET", "a", "2");
        served.db.strings().set("a", "x".repeat(2 << 20));
        served.store.configSet("maxmemory", "4mb");
        assertThat(client.call("EXEC").text()).startsWith("EXECABORT").contains("OOM");
        assertThat(pipeline(client, "EXISTS a", "SET b 1")).containsExactly(":1", "+OK");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "BLPOP a 0;RPUSH a x;*2 $1 a $1 x",
                "BZPOPMIN a 0;ZADD a 1 x;*3 $1 a $1 x $1 1",
                "XREAD BLOCK 0 STREAMS a $;XADD a 1-1 f x;*1 *2 $1 a *1 *2 $3 1-1 *2 $1 f $1 x"
            })
    void aBlockedClientIsServedByEmbeddedCallersAndOtherClientsAndThenGoesOn(String story) {
        String[] steps = story.split(";", -1);
        List<Runnable> writers = List.of(() -> served.db.call(steps[1].split(" ")), () -> pipeline(other, steps[1]));
        for (Runnable writer : writers) {
            client.sendRaw((steps[0] + "\r\nDEL a b\r\n").getBytes(UTF_8));
            served.awaitInfo("blocked_clients:1");
            assertThat(pipeline(other, "SET b 1", "GET a")).containsExactly("+OK", "$-1");
            writer.run();
            assertThat(read(client)).isEqualTo(steps[2]);
            assertThat(client.read().asLong()).isPositive();
        }
    }

    @Test
    void aClientServesAnEmbeddedPop() throws Exception {
        Background<String> pop = new Background<>(() -> "" + served.db.call("BLPOP", "a", "0")).parked();
        assertThat(pipeline(client, "RPUSH a x", "LLEN a")).containsExactly(":1", ":0");
        assertThat(pop.result()).isEqualTo("[a, x]");
    }

    @Test
    void aWaitThatEndsWithoutAnElementTakesNoneAfterwards() {
        String id = Long.toString(client.call("CLIENT", "ID").asLong());
        assertThat(pipeline(client, "BLPOP a 0.01")).containsExactly("*-1");

        block(client);
        assertThat(pipeline(other, "CLIENT UNBLOCK " + id + " ERROR", "RPUSH a x", "LPOP a"))
                .containsExactly(":1", ":1", "$1 x");
        assertThat(read(client)).startsWith("-UNBLOCKED");

        block(client);
        assertThat(served.db.call("CLIENT", "UNBLOCK", id).asLong()).isEqualTo(1);
        assertThat(read(client)).isEqualTo("*-1");

        block(client);
        assertThat(pipeline(other, "CLIENT KILL ID " + id, "RPUSH a x", "LPOP a"))
                .containsExactly(":1", ":1", "$1 x");
        served.awaitInfo("blocked_clients:0");

        block(other);
        other.close();
        served.awaitInfo("blocked_clients:0");

        block(served.connect());
        served.server.close();
        served.awaitInfo("blocked_clients:0");
        served.db.call("RPUSH", "a", "x");
        assertThat(served.db.call("LLEN", "a").asLong()).isEqualTo(1);
    }

    @Test
    void aClientThatHasBeenServedIsNotUnblocked() {
        long id = client.call("CLIENT", "ID").asLong();
        block(client);
        assertThat(pipeline(other, "RPUSH a x", "CLIENT UNBLOCK " + id)).containsExactly(":1", ":0");
        assertThat(read(client)).isEqualTo("*2 $1 a $1 x");
    }

    @Test
    void aSubscriberHearsEveryPartition() {
        served.store.configSet("notify-keyspace-events", "E$");
        client.call("PSUBSCRIBE", "*");
        served.db.strings().set("a", "1");
        pipeline(other, "SET b 1", "PUBLISH news c");
        assertThat(Stream.generate(client::read).limit(3).map(message -> message.texts()
                        .get(3)))
                .containsExactly("a", "b", "c");
        assertThat(client.call("GET", "a").text()).startsWith("ERR Can't execute 'get'");
    }

    @Test
    void aCommandIsShownAndCountedOnceWhereverItRuns() {
        served.store.configSet("slowlog-log-slower-than", "0");
        other.call("MONITOR");
        pipeline(client, "MSET a 1 b 2", "LPOP a", "INFO", "EVAL \"return redis.call('get', 'b')\" 1 b");
        served.db.call("GET", "c");

        assertThat(Stream.generate(other::read).limit(6))
                .map(line -> line.text().replaceAll("^\\S+ \\[0 |[\\d.]+:\\d+|\"", ""))
                .containsExactly(
                        "] MSET a 1 b 2",
                        "] LPOP a",
                        "] INFO",
                        "] EVAL return redis.call('get', 'b') 1 b",
                        "lua] get b",
                        "embedded] GET c");
        assertThat(client.call("SLOWLOG", "GET", "6").items())
                .map(entry -> entry.items().get(3).texts().get(0))
                .containsExactly("GET", "EVAL", "get", "INFO", "LPOP", "MSET");
        assertThat(client.call("INFO", "everything").text())
                .contains("cmdstat_mset:calls=1,", "errorstat_WRONGTYPE:count=1\r")
                .containsPattern("cmdstat_lpop:calls=1,.*failed_calls=1");
    }

    @Test
    void theCommandsOfOperatorsFindAKeyOrAreRefusedByName() {
        pipeline(client, "MSET a text b 2");
        assertThat(client.call("INLAY", "INSPECT", "a").text()).contains("text");
        assertThat(client.call("DEBUG", "OBJECT", "b").text()).contains("encoding:int");
        assertThat(client.call("MEMORY", "USAGE", "a").asLong()).isPositive();
        assertThat(client.call("COMMAND", "COUNT").asLong()).isGreaterThan(200);
        assertThat(pipeline(client, "DEBUG DIGEST", "MEMORY STATS", "REPLICAOF NO ONE", "PSYNC ? -1", "WAIT 0 0"))
                .allMatch(reply -> reply.startsWith("-ERR") && reply.contains("partitioned store"));
    }

    @Test
    void whatHealthChecksAndTestSuitesSendFirstIsAnswered() {
        assertThat(pipeline(client, "ROLE", "FLUSHALL", "FUNCTION FLUSH", "FUNCTION LIST"))
                .containsExactly("*3 $6 master :0 *0", "+OK", "+OK", "*0");
    }

    @Test
    void aCommandThatWaitedIsLoggedAndItsFailureCounted() {
        served.store.configSet("slowlog-log-slower-than", "0");
        long id = client.call("CLIENT", "ID").asLong();
        client.sendRaw("SET {a}text 1\r\nBLMOVE a {a}text LEFT LEFT 0\r\n".getBytes(UTF_8));
        served.awaitInfo("blocked_clients:1");
        other.call("RPUSH", "a", "x");
        assertThat(read(client)).isEqualTo("+OK");
        assertThat(read(client)).startsWith("-WRONGTYPE");
        assertThat(client.call("SLOWLOG", "GET", "-1").items())
                .map(entry -> entry.items().get(3).texts().get(0))
                .containsOnlyOnce("BLMOVE");

        other.call("DEL", "a");
        block(client);
        other.call("CLIENT", "UNBLOCK", Long.toString(id), "ERROR");
        assertThat(other.call("INFO", "everything").text())
                .contains("errorstat_WRONGTYPE:count=1\r", "errorstat_UNBLOCKED:count=1\r")
                .containsPattern("cmdstat_blmove:calls=1,.*failed_calls=1")
                .containsPattern("cmdstat_blpop:calls=1,.*failed_calls=1");
    }

    @Test
    void aScriptThatOverrunsWhileAServerIsStartingDoesNotServeItsClients() {
        served.server.close();
        served.store.configSet("busy-reply-threshold", "1");
        Reactor starting = ((PartitionedStore) served.store).listen(OptionalInt.of(0));
        try (RespClient early = new RespClient(starting.port())) {
            early.send("PING");
            served.db.call("EVAL", "for i = 1, 2e6 do end", "1", "a");
            starting.start(null);
            assertThat(read(early)).isEqualTo("+PONG");
        }
    }

    @Test
    void nothingReachesAPartitionBeforeAuth() {
        served.store.configSet("requirepass", "secret");
        assertThat(pipeline(served.connect(), "SET a 1", "FLUSHALL", "AUTH secret", "EXISTS a"))
                .map(reply -> reply.split(" ", -1)[0])
                .containsExactly("-NOAUTH", "-NOAUTH", "+OK", ":0");
    }

    @Test
    void aPauseHoldsWritesAndTheRemovalOfExpiredKeys() {
        client.call("CLIENT", "PAUSE", "600000", "WRITE");
        served.db.call("SET", "a", "1", "PX", "1");
        other.send("SET", "b", "1");
        served.awaitInfo("blocked_clients:1");
        awaitThat("a has expired", () -> client.call("GET", "a").isNull());
        assertThat(pipeline(client, "MGET a b", "DBSIZE", "CLIENT UNPAUSE")).containsExactly("*2 $-1 $-1", ":1", "+OK");
        assertThat(read(other)).isEqualTo("+OK");
        served.awaitInfo("expired_keys:1");
    }

    @Test
    void aScriptThatIsLoadedRunsInAnyPartition() {
        String sha = client.call("SCRIPT", "LOAD", "return redis.call('incr', KEYS[1])")
                .text();
        assertThat(pipeline(client, "EVALSHA " + sha + " 1 a", "EVALSHA " + sha + " 1 b", "EVAL 'return 7' 0"))
                .containsExactly(":1", ":1", ":7");
    }

    /** In each, the server must be heard though a lock that it wants is held by the script, or by one who waits for it. */
    @ParameterizedTest
    @ValueSource(strings = {"client a", "client", "transaction a", "embedded a", "embedded", "block a"})
    void aRunawayScriptCanBeKilledWhoeverRunsIt(String runner) throws Exception {
        served.store.configSet("busy-reply-threshold", "20");
        String[] eval = ("EVAL|while true do end|" + (runner.endsWith(" a") ? "1|a" : "0")).split("\\|");
        Background<String> script = new Background<>(() -> runScript(runner.split(" ", -1)[0], eval));
        awaitThat("it is busy", () -> pipeline(other, "MGET a b").get(0).startsWith("-BUSY"));
        Background<Long> bystander = new Background<>(served.db::dbsize);

        assertThat(pipeline(served.connect(), "GET b", "WATCH b", "SHUTDOWN", "SCRIPT KILL"))
                .map(reply -> reply.split(" ", -1)[0])
                .containsExactly("-BUSY", "-BUSY", "-BUSY", "+OK");
        assertThat(script.result()).contains("Script killed");
        assertThat(bystander.result()).isZero();
        assertThat(pipeline(other, "MGET a b")).containsExactly("*2 $-1 $-1");
    }

    @Test
    void aNotificationThatMeetsARunawayScriptDoesNotKeepItFromBeingKilled() {
        served.store.configSet("busy-reply-threshold", "20");
        served.store.configSet("notify-keyspace-events", "KEA");
        CountDownLatch scriptHasTheHub = new CountDownLatch(1);
        served.db.call("SET", "a", "1", "PX", "600000");
        // The store's clock is the one place where a test can hold up a command that is under way.
        served.beforeReadingClock = () -> {
            if (Thread.currentThread().getName().equals("inlay-server")) {
                served.beforeReadingClock = () -> {};
                new Background<>(() -> runScript("embedded", new String[] {"EVAL", "while true do end", "0"}));
                awaitThat("the script runs", () -> isAnyThreadIn("eval"));
                scriptHasTheHub.countDown();
            }
        };
        assertThat(pipeline(client, "INCR a")).containsExactly(":2");
        assertThat(scriptHasTheHub.getCount()).isZero();
        assertThat(pipeline(client, "SCRIPT KILL")).containsExactly("+OK");
    }

    @Test
    void shutdownNosaveStopsAScriptThatHasWritten() {
        served.store.configSet("busy-reply-threshold", "20");
        client.send("EVAL", "redis.call('set', KEYS[1], 1) while true do end", "1", "a");
        awaitThat(
                "it cannot be killed", () -> other.call("SCRIPT", "KILL").text().startsWith("UNKILLABLE"));
        other.send("SHUTDOWN", "NOSAVE");
        assertThatThrownBy(other::read).isInstanceOf(UncheckedIOException.class);
        assertThat(served.db.call("INCR", "b").asLong()).isEqualTo(1);
    }

    @Test
    void closingTheStoreEndsItsServerAndARunawayScript() {
        served.store.configSet("busy-reply-threshold", "20");
        block(other);
        client.send("EVAL", "while true do end", "1", "a");
        RespClient third = served.connect();
        awaitThat("it is busy", () -> third.call("GET", "b").isError());
        served.store.close();
        assertThatThrownBy(other::read).isInstanceOf(UncheckedIOException.class);
        assertThatThrownBy(() -> Server.start(served.store, 0)).hasMessageContaining("closed");
    }

    @Test
    void aServerCanBeClosedInsideABlockThatItIsWaitingFor() {
        served.store.atomically("a", () -> {
            client.send("GET", "a");
            served.server.close();
        });
        served.server.close();
        try (Server next = Server.start(served.store, 0);
                RespClient late = new RespClient(next.port())) {
            assertThat(late.call("INCR", "a").asLong()).isEqualTo(1);
        }
    }

    @Test
    void aClientThatWaitsForOnePartitionKeepsNoEmbeddedCallerFromTheRest() {
        served.store.configSet("notify-keyspace-events", "KEA");
        served.store.atomically("a", () -> {
            client.send("GET", "a");
            awaitThat("the server waits", () -> isAnyThreadIn("lockUnless"));
            Background<Boolean> write = new Background<>(() -> {
                served.db.strings().set("b", "1");
                return true;
            });
            assertThatCode(write::result).doesNotThrowAnyException();
            served.db.strings().set("a", "late");
        });
        assertThat(client.read().text()).isEqualTo("late");
    }

    @Test
    @Tag("unchecked")
    void keyedCommandsMakeNoGarbage() {
        String[] commands = ("SET a v;GET a;HSET b f v;MGET {c}1 {c}2;ZADD c 1 m;XREAD COUNT 1 STREAMS d 0;PING;"
                        + "WATCH a;MULTI;GET a;EXEC")
                .split(";");
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long reactorId = reactorThread().getId();
        int turnCount = 2000;
        List<Long> bytesPerTurn = new ArrayList<>();
        for (int round = 0; round < 6; round++) {
            long beforeBytes = threads.getThreadAllocatedBytes(reactorId);
            for (int turn = 0; turn < turnCount; turn++) {
                assertThat(pipeline(client, commands)).endsWith("*1 $1 v");
            }
            bytesPerTurn.add((threads.getThreadAllocatedBytes(reactorId) - beforeBytes) / turnCount);
        }
        // The JDK's selector boxes a descriptor above 127.
        long openCount =
                ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean()).getOpenFileDescriptorCount();
        assertThat(bytesPerTurn).anyMatch(bytes -> bytes <= (openCount < 127 ? 0 : 16));
    }

    private void block(RespClient blocked) {
        blocked.send("BLPOP", "a", "0");
        served.awaitInfo("blocked_clients:1");
    }

    private String runScript(String runner, String[] eval) {
        try {
            switch (runner) {
                case "embedded" -> served.db.call(eval);
                case "block" -> served.store.atomically(() -> served.db.call(eval));
                case "client" -> {
                    return client.call(eval).text();
                }
                default -> {
                    client.call("MULTI");
                    client.call(eval);
                    Resp replies = client.call("EXEC");
                    return replies.items().get(0).text();
                }
            }
            return "it ended";
        } catch (RuntimeException e) {
            return String.valueOf(e.getMessage());
        }
    }

    private static boolean isAnyThreadIn(String methodName) {
        return Thread.getAllStackTraces().values().stream().flatMap(Stream::of).anyMatch(frame -> frame.getMethodName()
                .equals(methodName));
    }

    private static Thread reactorThread() {
        List<Thread> found = Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals("inlay-server"))
                .toList();
        return found.stream()
                .max((one, two) -> Long.compare(one.getId(), two.getId()))
                .orElseThrow();
    }
}
