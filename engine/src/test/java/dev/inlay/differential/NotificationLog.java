package dev.inlay.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.api.Reply;
import dev.inlay.api.Session;
import dev.inlay.api.Store;
import dev.inlay.internal.text.Quoting;
import dev.inlay.memory.Slice;
import dev.inlay.testing.RedisServer;
import dev.inlay.testing.Resp;
import dev.inlay.testing.RespClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Listens to the keyspace notifications of Inlay and of a real server, and compares them in order. */
final class NotificationLog implements AutoCloseable {
    private static final String[] ENABLE = {"CONFIG", "SET", "notify-keyspace-events", "KEAn"};
    private static final String[] LISTEN = {"PSUBSCRIBE", "__key*"};

    private final Session inlay;
    private final RespClient redis;
    private final List<String> ours = new ArrayList<>();
    private final List<List<String>> causes = new ArrayList<>();
    private List<String> lastCommand = List.of();

    NotificationLog(Store store, RedisServer server) {
        inlay = store.session();
        redis = server.connect();
        assertThat(inlay.call(ENABLE).asString()).isEqualTo(redis.call(ENABLE).text());
        inlay.call(LISTEN);
        redis.call(LISTEN);
    }

    /** Notes what Inlay has published as this command's doing. */
    void collect(List<String> command) {
        lastCommand = command;
        for (Reply message; (message = poll()) != null; ) {
            List<Reply> parts = message.asList();
            ours.add(describe(parts.get(2).asBytes(), parts.get(3).asBytes()));
            causes.add(command);
        }
    }

    /** Fails at the first difference since the last comparison. */
    void compare() {
        collect(lastCommand);
        List<String> theirs = new ArrayList<>();
        redis.send("PING");
        for (Resp message = redis.read(); message.items().size() == 4; message = redis.read()) {
            theirs.add(describe(
                    message.items().get(2).bytes(), message.items().get(3).bytes()));
        }
        int at = Arrays.mismatch(ours.toArray(), theirs.toArray());
        if (at >= 0) {
            throw new AssertionError("-Dinlay.seed=" + Long.getLong("inlay.seed", 1) + ": Inlay notified "
                    + around(ours, at) + "\nand Redis " + around(theirs, at) + "\nduring "
                    + new LinkedHashSet<>(around(causes, at)));
        }
        ours.clear();
        causes.clear();
    }

    @Override
    public void close() {
        inlay.close();
        redis.close();
    }

    private @Nullable Reply poll() {
        try {
            return inlay.poll(Duration.ZERO);
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    /** What Inlay pops by chance is removed from Redis by name, so the two events count as one. */
    private static String describe(byte[] channel, byte[] message) {
        return (Quoting.quote(Slice.of(channel)) + Quoting.quote(Slice.of(message))).replace("spop", "srem");
    }

    private static <T> List<T> around(List<T> list, int index) {
        return list.subList(Math.max(0, index - 2), Math.min(list.size(), index + 5));
    }
}
