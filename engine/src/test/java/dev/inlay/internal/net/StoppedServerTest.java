package dev.inlay.internal.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.Inlay;
import dev.inlay.Server;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import dev.inlay.testing.Injection;
import dev.inlay.testing.Node;
import dev.inlay.testing.RespClient;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a server's clients see once an Error has stopped its store. */
@Timeout(value = 15, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class StoppedServerTest {
    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void everyClientIsToldAndTheServerStillShutsDown(int partitions) throws Exception {
        List<String> logged = new CopyOnWriteArrayList<>();
        Logger logger = Logger.getLogger("dev.inlay");
        logger.setFilter(record -> !logged.add(record.getMessage() + ": " + record.getThrown()));
        try (Store store = open(partitions);
                Server server = Server.start(store, 0);
                RespClient popper = new RespClient(server.port());
                RespClient watcher = new RespClient(server.port())) {
            watcher.call("WATCH", "{key}watched");
            popper.send("BLPOP", "{key}list", "0");
            stopOnceAClientIsBlocked(store);

            assertThat(popper.read().text()).contains("has stopped");
            assertThat(watcher.call("GET", "key").text()).contains("has stopped");
            try (RespClient late = new RespClient(server.port())) {
                for (String command : List.of("SET key 1", "DBSIZE", "SAVE", "EVAL return(1) 1 key")) {
                    assertThat(late.call(command.split(" ")).text()).as(command).contains("has stopped");
                }
                late.send("SHUTDOWN", "NOSAVE");
                assertThatThrownBy(late::read).isInstanceOf(UncheckedIOException.class);
            }
        } finally {
            logger.setFilter(null);
        }
        assertThat(logged).isEmpty();
    }

    @Test
    void aWaitForReplicasIsRefused() throws Exception {
        try (Store store = open(0);
                Server server = Server.start(store, 0);
                RespClient client = new RespClient(server.port())) {
            client.send("WAIT", "1", "60000");
            stopOnceAClientIsBlocked(store);
            assertThat(client.read().text()).contains("has stopped");
        }
    }

    private static Store open(int partitions) {
        StoreOptions.Builder options = StoreOptions.builder().set("bind", "127.0.0.1");
        return Inlay.open((partitions == 0 ? options : options.partitions(partitions)).build());
    }

    private static void stopOnceAClientIsBlocked(Store store) {
        Node.awaitThat(
                "a client is blocked",
                () -> store.db(0).call("INFO", "clients").asString().contains("blocked_clients:1"));
        try (Injection fault = Injection.failingAccess(0, new InternalError("injected"))) {
            assertThatThrownBy(() -> store.db(0).strings().set("key", "value")).hasMessage("injected");
            assertThat(fault.hasStruck()).isTrue();
        }
    }
}
