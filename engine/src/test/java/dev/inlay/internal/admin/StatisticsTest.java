package dev.inlay.internal.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.testing.InlayServer;
import dev.inlay.testing.RedisServer;
import dev.inlay.testing.Resp;
import dev.inlay.testing.RespClient;
import dev.inlay.testing.TestStore;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StatisticsTest {
    private static final String MISTAKES_AND_SUCCESSES = """
            CONFIG RESETSTAT; SET a b; GET a; GET; INCR a; LPUSH a x; NOPE; OBJECT ENCODING a; OBJECT NOPE; MULTI; \
            INCR a; GET a; EXEC; MULTI; SET a; EXEC; EXEC; BLPOP none 0.01; CONFIG SET maxmemory 1; SET a c; \
            CONFIG SET maxmemory 0""";

    @Test
    void commandsAndErrorsAreCountedAsRedisCountsThem() {
        try (RedisServer real = RedisServer.start();
                InlayServer own = InlayServer.start();
                RespClient redis = real.connect();
                RespClient inlay = own.connect()) {
            for (String line : MISTAKES_AND_SUCCESSES.split("; ", -1)) {
                redis.call(line.split(" "));
                inlay.call(line.split(" "));
            }

            assertThat(counts(inlay))
                    .contains("errorstat_OOM:count=1")
                    .containsExactlyInAnyOrderElementsOf(counts(redis));
        }
    }

    @Test
    void aPipelinesRunsOfOneCommandAreCountedCallByCall() {
        String pipeline = "GET a\r\n".repeat(5) + "GET\r\n" + "INCR n\r\n".repeat(40) + "INCR\r\n";
        try (InlayServer own = InlayServer.start();
                RespClient inlay = own.connect()) {
            inlay.sendRaw(pipeline.getBytes(StandardCharsets.UTF_8));
            pipeline.lines().forEach(line -> inlay.read());

            assertThat(inlay.call("INFO", "everything").text())
                    .contains("cmdstat_get:calls=5,", "cmdstat_incr:calls=40,", "total_commands_processed:45\r");
            List<Resp> histogram = inlay.call("LATENCY", "HISTOGRAM", "incr")
                    .items()
                    .get(1)
                    .items()
                    .get(3)
                    .items();
            assertThat(histogram.get(histogram.size() - 1).asLong()).isEqualTo(40);

            inlay.call("CONFIG", "SET", "slowlog-log-slower-than", "0");
            inlay.call("SLOWLOG", "RESET");
            inlay.sendRaw(pipeline.getBytes(StandardCharsets.UTF_8));
            pipeline.lines().forEach(line -> inlay.read());
            assertThat(inlay.call("SLOWLOG", "LEN").asLong()).isEqualTo(46);
        }
    }

    @Test
    void infoHasTheSectionsOfRedisAndItsFieldsHaveRedisNames() {
        try (RedisServer real = RedisServer.start();
                InlayServer own = InlayServer.start();
                RespClient redis = real.connect();
                RespClient inlay = own.connect()) {
            List<String> theirs = names(redis.call("INFO"));
            List<String> ours = names(inlay.call("INFO"));

            assertThat(ours)
                    .filteredOn(name -> !theirs.contains(name))
                    .containsOnly("server_name", "inlay_version", "java_version");
            assertThat(theirs)
                    .filteredOn(name -> name.startsWith("#") && !name.equals("# Replication"))
                    .isSubsetOf(ours);
        }
    }

    @Test
    void theVersionIsThatOfTheBuild() throws IOException {
        assertThat(Files.readString(Path.of("../pom.xml")))
                .containsPattern("\n  <version>" + Administration.INLAY_VERSION + "[-<]");
    }

    @Test
    void thePeakOutlastsTheDataAndTheRateFollowsTheCommands() {
        try (TestStore test = new TestStore()) {
            test.call("DEBUG", "POPULATE", "1000", "key", "1000");
            IntStream.range(0, 159).forEach(i -> test.call("PING"));
            test.clock.advance(100);
            test.settle();
            long fullBytes = test.usedBytes();
            test.call("FLUSHALL");

            assertThat(test.call("INFO").text())
                    .contains("used_memory_peak:" + fullBytes + "\r", "instantaneous_ops_per_sec:100\r");
            assertThat(test.call("MEMORY", "STATS").items().get(1).asLong()).isEqualTo(fullBytes);
            assertThat(test.call("MEMORY", "DOCTOR").text()).startsWith("Nothing");
            test.call("CONFIG", "SET", "maxmemory", Long.toString(test.usedBytes()));
            assertThat(test.call("MEMORY", "DOCTOR").text()).contains("% of maxmemory");
        }
    }

    @Test
    void aSlowCommandIsLoggedAsASpikeAndInItsHistogram() {
        try (TestStore test = new TestStore("latency-monitor-threshold", "20")) {
            test.call("DEBUG", "SLEEP", "0.03");

            assertThat(test.call("SLOWLOG", "GET").items().get(0).items().get(2).asLong())
                    .isGreaterThanOrEqualTo(30_000);
            assertThat(test.call("LATENCY", "LATEST")
                            .items()
                            .get(0)
                            .items()
                            .get(3)
                            .asLong())
                    .isGreaterThanOrEqualTo(30);
            assertThat(test.call("LATENCY", "GRAPH", "command").text()).startsWith("command - high ");
            List<Resp> buckets = test.call("LATENCY", "HISTOGRAM", "debug")
                    .items()
                    .get(1)
                    .items()
                    .get(3)
                    .items();
            assertThat(buckets.get(0).asLong()).isGreaterThanOrEqualTo(30_000);
            assertThat(buckets.get(1).asLong()).isOne();
            assertThat(test.call("INFO", "latencystats").text())
                    .containsPattern("_debug:p50=\\d{5,}\\.\\d{3},p99=.*,p99.9=");
            assertThat(test.call("LATENCY", "RESET", "command", "other").asLong())
                    .isOne();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "AUTH sesame",
                "ACL SETUSER ada on >sesame",
                "ACL DRYRUN default AUTH sesame",
                "AUTH default sesame",
                "HELLO 2 AUTH default sesame",
                "HELLO 9 auth default sesame",
                "CONFIG SET maxmemory 0 RequirePass sesame",
                "CONFIG SET maxmemory requirepass sesame"
            })
    void noPasswordReachesTheSlowLog(String line) {
        try (InlayServer own = InlayServer.start("slowlog-log-slower-than", "0");
                RespClient inlay = own.connect()) {
            inlay.call(line.split(" "));

            assertThat(inlay.call("SLOWLOG", "GET").toString())
                    .contains("(redacted)")
                    .doesNotContain("sesame");
        }
    }

    @Test
    void theSlowLogCutsLongCommandsAsRedisDoes() {
        try (RedisServer real = RedisServer.start("--slowlog-log-slower-than", "0", "--slowlog-max-len", "2");
                RespClient redis = real.connect();
                TestStore test = new TestStore("slowlog-log-slower-than", "0", "slowlog-max-len", "2")) {
            for (int wordCount : new int[] {3, 32, 33, 50}) {
                String[] words = Stream.concat(
                                Stream.of("SADD"), IntStream.range(1, wordCount).mapToObj(i -> "x".repeat(126 + i)))
                        .toArray(String[]::new);
                redis.call(words);
                test.call(words);

                assertThat(test.call("SLOWLOG", "GET", "1")
                                .items()
                                .get(0)
                                .items()
                                .get(3))
                        .isEqualTo(redis.call("SLOWLOG", "GET", "1")
                                .items()
                                .get(0)
                                .items()
                                .get(3));
            }
            assertThat(test.call("SLOWLOG", "LEN").asLong()).isEqualTo(2);
        }
    }

    @Test
    void aBlockedCommandEntersTheSlowLogWhenItsWaitEnds() {
        try (InlayServer own = InlayServer.start("slowlog-log-slower-than", "0");
                RespClient waiter = own.connect();
                RespClient other = own.connect()) {
            waiter.send("BLPOP", "queue", "0");
            while (!other.call("INFO", "clients").text().contains("blocked_clients:1")) {
                Thread.onSpinWait();
            }
            assertThat(other.call("SLOWLOG", "GET", "-1").toString()).doesNotContain("BLPOP");

            other.call("RPUSH", "queue", "job");
            waiter.read();

            assertThat(other.call("SLOWLOG", "GET").toString()).containsOnlyOnce("BLPOP");
        }
    }

    private static List<String> counts(RespClient client) {
        return client.call("INFO", "all")
                .text()
                .lines()
                .filter(line -> line.matches("(cmdstat_|errorstat_|total_error_replies|total_commands_processed).*"))
                .map(line -> line.replaceAll("usec(_per_call)?=[0-9.]+", ""))
                .toList();
    }

    private static List<String> names(Resp info) {
        return info.text().lines().map(line -> line.replaceFirst(":.*", "")).toList();
    }
}
