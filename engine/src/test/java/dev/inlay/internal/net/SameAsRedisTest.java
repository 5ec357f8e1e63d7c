package dev.inlay.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.testing.InlayServer;
import dev.inlay.testing.RedisServer;
import dev.inlay.testing.RespClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole conversations, byte for byte against a real server. */
class SameAsRedisTest {
    private static final String PASSWORD = "AUTH secret\r\n";

    private static RedisServer redis;
    private static InlayServer inlay;

    @BeforeAll
    static void start() {
        redis = RedisServer.start("--requirepass", "secret");
        inlay = InlayServer.start("requirepass", "secret");
    }

    @AfterAll
    static void stop() {
        if (redis != null) {
            redis.close();
            inlay.close();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "PING; nosuch a; GET; HELLO; HELLO 3; HELLO 3 SETNAME x; AUTH x; AUTH bob secret; EXEC; MULTI; RESET",
                "HELLO 3 AUTH default x; PING; HELLO 3 AUTH default secret SETNAME me; CLIENT GETNAME; RESET; PING",
                "AUTH default secret; AUTH a b c; AUTH x; PING; HELLO 4; HELLO x; HELLO 2 foo; HELLO 2 auth a; HELLO",
                "@; HELLO 2 SETNAME 'a b'; CLIENT SETNAME \"a\\nb\"; CLIENT SETNAME a; CLIENT SETNAME ''; CLIENT GETNAME",
                "@; CLIENT LIST TYPE foo; CLIENT LIST ID x; CLIENT LIST ID 99999; CLIENT LIST foo; CLIENT LIST TYPE master",
                "@; CLIENT KILL a:1; CLIENT KILL ID 0; CLIENT KILL ID 99999; CLIENT KILL TYPE x; CLIENT KILL USER x",
                "@; CLIENT KILL SKIPME x; CLIENT KILL a b; CLIENT KILL ID 3 x; CLIENT KILL TYPE pubsub; CLIENT nosuch",
                "@; CLIENT UNBLOCK x; CLIENT UNBLOCK 99999; CLIENT UNBLOCK 9 x; CLIENT UNBLOCK 9 error x",
                "@; CLIENT PAUSE x; CLIENT PAUSE -1; CLIENT PAUSE 1 x; CLIENT PAUSE 1 all x; CLIENT UNPAUSE",
                "@; CLIENT NO-EVICT x; CLIENT NO-EVICT on; CLIENT GETREDIR; CLIENT TRACKING off; HELLO 3; CLIENT TRACKINGINFO",
                "@; CLIENT REPLY x; CLIENT REPLY SKIP; ECHO 1; ECHO 2; CLIENT REPLY OFF; ECHO 3; nosuch; CLIENT REPLY ON",
                "@; CLIENT REPLY SKIP; CLIENT REPLY SKIP; ECHO 1; ECHO 2; CLIENT REPLY OFF; RESET; PING",
                "@; CLIENT REPLY SKIP; BLPOP q 0.01; ECHO 1; CLIENT REPLY OFF; BLPOP q 0.01; CLIENT REPLY ON; BLPOP q 0.01",
                "@; CLIENT REPLY SKIP; SUBSCRIBE a; RESET; @; CLIENT REPLY OFF; SUBSCRIBE; PSUBSCRIBE b c; PING; RESET",
                "@; HELLO 3; CLIENT REPLY OFF; SSUBSCRIBE a; KEYS none; SUNSUBSCRIBE; CLIENT REPLY ON",
                "@; ACL LIST; ACL GETUSER default; ACL GETUSER DEFAULT; HELLO 3; ACL GETUSER default; ACL GETUSER x",
                "@; CONFIG SET requirepass ''; ACL LIST; ACL GETUSER default; CONFIG SET requirepass secret",
                "@; ACL DELUSER x y; ACL DELUSER x default; ACL DRYRUN x GET a; ACL DRYRUN default SET dry a; GET dry",
                "@; ACL DRYRUN default x; ACL DRYRUN default GET; ACL DRYRUN default config; ACL DRYRUN default config x",
                "@; SHUTDOWN x; SHUTDOWN SAVE NOSAVE; SHUTDOWN ABORT; SHUTDOWN ABORT NOW; MULTI; SHUTDOWN; EXEC",
                "@; MULTI; MONITOR; HELLO 3; PING; EXEC; MULTI; SET a b",
                "@; SUBSCRIBE a b; GET a; PING; UNSUBSCRIBE a; RESET; @; HELLO 3; SUBSCRIBE c; GET a; PING; PUBLISH c m",
                "@; HELLO 3; SUBSCRIBE c; CLIENT REPLY OFF; PUBLISH c m; CLIENT REPLY ON; UNSUBSCRIBE",
                "@; RESTORE-ASKING r 0 x; RESTORE-ASKING r -1 x; RESTORE-ASKING r; RESTORE r 9223372036854775807 x",
                "@; BLPOP q 0.01; HELLO 3; BLMOVE a b LEFT LEFT 0.01; RPUSH q x; BLPOP q 0",
                "@; CONFIG SET client-output-buffer-limit 'normal 1 2'; CONFIG SET client-output-buffer-limit 'x 1 2 3'",
                "@; CONFIG SET client-output-buffer-limit 'replica 1gb 2 3'; CONFIG GET client-output-buffer-limit",
                "@; CONFIG SET maxmemory-clients 5%; CONFIG GET maxmemory-clients; CONFIG SET maxclients 0 timeout 1",
                "@; \"a\\r\\n+OK\" \"b\\r\\n+OK\"; CLIENT \"x\\r\\n:1\"; HELLO 2 \"\\r\\n+OK\"; CONFIG SET \"\\n+OK\" 1",
                "@; SET \"k\\r\\n+OK\" \"v\\r\\n-ERR\"; KEYS k*; GETDEL \"k\\r\\n+OK\"; CLIENT KILL USER \"\\r\\n+OK\""
            })
    void commandsGetTheSameBytes(String script) throws IOException {
        assertSame(script.replace("@", PASSWORD).replace("; ", "\r\n") + "\r\nQUIT\r\nPING\r\n");
    }

    @ParameterizedTest
    @MethodSource
    void aBrokenRequestGetsTheSameErrorAfterTheRepliesBeforeIt(String request) throws IOException {
        assertThat(assertSame(request)).contains("-ERR Protocol error");
    }

    static List<String> aBrokenRequestGetsTheSameErrorAfterTheRepliesBeforeIt() {
        List<String> requests = new ArrayList<>(List.of("*11\r\n", "*1\r\n$16385\r\n"));
        for (String broken : List.of(
                "*x\r\n",
                "*\r\n",
                "*01\r\n",
                "*+1\r\n",
                "*3000000000\r\n",
                "*1\r\n$-1\r\n",
                "*1\r\n$x\r\n",
                "*1\r\n$2000000000\r\n",
                "*1\r\n$00\r\n",
                "*1\r\n:1\r\n",
                "*1\r\n\r\n",
                "*1\r\n\u00ff1\r\n",
                "SET 'a\r\n",
                "SET \"a\"b\r\n",
                "x".repeat(65_537),
                "*" + "1".repeat(65_536),
                "*1\r\n$" + "1".repeat(65_536))) {
            requests.add(PASSWORD + "*0\r\n*-5\r\n\r\nPING\n" + broken);
        }
        return requests;
    }

    @Test
    void aMonitorSeesTheSameLinesAndNoPassword() {
        assertThat(monitored(inlay::connect))
                .isEqualTo(monitored(redis::connect))
                .noneMatch(line -> line.contains("secret"));
    }

    @Test
    void countersAndPopsAreLoggedAsTheyWereSent(@TempDir Path folder) throws IOException {
        String script = "INCR n; DECR n; INCRBY n 1; DECRBY n 2; RPUSH l a b c d e; LPOP l; RPOP l 1; BLPOP l 0;"
                + " LMPOP 1 l LEFT; ZADD z 1 a 2 b 3 c; ZPOPMIN z; BZPOPMAX z 0; ZPOPMIN z 1; QUIT; ";
        Path ours = Files.createDirectory(folder.resolve("ours"));
        Path theirs = Files.createDirectory(folder.resolve("theirs"));
        try (RedisServer real = RedisServer.start("--dir", theirs.toString(), "--appendonly", "yes");
                InlayServer own =
                        InlayServer.start("dir", ours.toString(), "appendonly", "yes", "appendfsync", "always")) {
            RawClient.conversation(real.port(), script.replace("; ", "\r\n"));
            RawClient.conversation(own.port(), script.replace("; ", "\r\n"));

            String log = "appendonlydir/appendonly.aof.1.incr.aof";
            assertThat(Files.readString(ours.resolve(log))).isEqualTo(Files.readString(theirs.resolve(log)));
        }
    }

    private static List<String> monitored(Supplier<RespClient> connect) {
        try (RespClient monitor = connect.get();
                RespClient client = connect.get()) {
            monitor.call("AUTH", "secret");
            List<String> lines = new ArrayList<>(List.of(
                    monitor.call("MONITOR").text(), monitor.call("GET", "k").text()));
            for (String command : List.of(
                    "AUTH secret",
                    "HELLO 2 AUTH default secret",
                    "CONFIG SET requirepass secret",
                    "SELECT 3",
                    "MULTI",
                    "ECHO a\r\n\"",
                    "EXEC",
                    "PING")) {
                client.call(command.split(" "));
            }
            while (!lines.get(lines.size() - 1).endsWith("\"PING\"")) {
                lines.add(monitor.read().text().replaceFirst("^\\d+\\.\\d{6} \\[(\\d+) 127.0.0.1:\\d+]", "$1"));
            }
            return lines;
        }
    }

    private static String assertSame(String requests) throws IOException {
        String ours = withoutIds(RawClient.conversation(inlay.port(), requests));
        assertThat(ours).isEqualTo(withoutIds(RawClient.conversation(redis.port(), requests)));
        return ours;
    }

    private static String withoutIds(String replies) {
        return replies.replaceAll("id\r\n:\\d+", "id");
    }
}
