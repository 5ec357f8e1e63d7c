package dev.inlay.internal.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.table.PathFetcher;
import dev.inlay.testing.InlayServer;
import dev.inlay.testing.RedisServer;
import dev.inlay.testing.RespClient;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Fetching ahead starts only with large tables and lists. Checked mode holds each of its reads to the live blocks. */
class LookaheadTest {
    private static final int MEMBER_COUNT = PathFetcher.MIN_LENGTH + 1000;
    private static final int DEPTH = 500;
    private static final List<String> ODD_SCORES = List.of("inf", "-inf", "nan", "0", "1e308", "-1e308", "x", "''");
    private static final List<String> REQUESTS = List.of(
            "ZADD board SCORE MEMBER",
            "zadd board GT CH SCORE MEMBER",
            "ZADD board SCORE MEMBER SCORE MEMBER",
            "ZADD board MEMBER SCORE",
            "ZADD board SCORE",
            "ZADD table SCORE MEMBER",
            "ZADD MEMBER SCORE MEMBER",
            "ZADD '' SCORE MEMBER",
            "ZREM board MEMBER",
            "ZRANK board MEMBER",
            "HSET table MEMBER SCORE",
            "HGET table MEMBER",
            "HGET board MEMBER",
            "GET MEMBER",
            "DEL MEMBER");

    @Test
    void pipelinesOnLargeValuesAreAnsweredAsByRedis() {
        long seed = Long.getLong("inlay.seed", 1);
        System.out.println("LookaheadTest: -Dinlay.seed=" + seed);
        Random random = new Random(seed);
        try (RedisServer redis = RedisServer.start();
                InlayServer inlay = InlayServer.start();
                RespClient theirs = new RespClient(redis.port());
                RespClient ours = inlay.connect()) {
            assertSameReplies(ours, theirs, MEMBER_COUNT, i -> "ZADD board " + random.nextInt(20_000) + " m" + i);
            assertSameReplies(ours, theirs, 5000, i -> "HSET table m" + i + " v");
            assertSameReplies(ours, theirs, 5000, i -> "SET m" + i + " v");
            assertSameReplies(ours, theirs, 6000, i -> REQUESTS.get(random.nextInt(REQUESTS.size()))
                    .replace("SCORE", score(random))
                    .replace("MEMBER", "m" + random.nextInt(2 * MEMBER_COUNT)));
            assertThat(ours.call("ZRANGE", "board", "0", "-1")).isEqualTo(theirs.call("ZRANGE", "board", "0", "-1"));
        }
    }

    private static String score(Random random) {
        return random.nextInt(4) == 0 ? ODD_SCORES.get(random.nextInt(ODD_SCORES.size())) : "" + random.nextInt(20_000);
    }

    private static void assertSameReplies(RespClient ours, RespClient theirs, int count, IntFunction<String> request) {
        for (int first = 0; first < count; first += DEPTH) {
            List<String> requests = IntStream.range(first, Math.min(count, first + DEPTH))
                    .mapToObj(request)
                    .toList();
            byte[] bytes = requests.stream()
                    .collect(Collectors.joining("\r\n", "", "\r\n"))
                    .getBytes(UTF_8);
            ours.sendRaw(bytes);
            theirs.sendRaw(bytes);
            requests.forEach(sent -> assertThat(ours.read()).as(sent).isEqualTo(theirs.read()));
        }
    }
}
