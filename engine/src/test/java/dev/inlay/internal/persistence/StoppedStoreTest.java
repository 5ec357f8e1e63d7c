package dev.inlay.internal.persistence;

import static dev.inlay.internal.persistence.Folders.files;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.testing.TestStore;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What reaches the folder once the journal is abandoned. */
class StoppedStoreTest {
    @AutoClose
    final Warnings warnings = new Warnings();

    @TempDir
    Path folder;

    @Test
    void nothingIsSavedExportedOrRewritten() {
        TestStore test = Folders.open(folder, "save", "1 1");
        test.call("SET", "k", "good");
        test.call("SAVE");
        Map<String, String> good = files(folder);
        stopInMidWrite(test);

        assertThatThrownBy(() -> test.store.persistence().save()).isInstanceOf(RuntimeException.class);
        assertThatThrownBy(() -> test.store.persistence().bgsave()).isInstanceOf(RuntimeException.class);
        assertThatThrownBy(() -> test.store.persistence().bgrewriteaof()).isInstanceOf(RuntimeException.class);
        assertThatThrownBy(() -> test.store.persistence().export(folder.resolve("dump.rdb")))
                .isInstanceOf(RuntimeException.class);
        test.clock.advance(10_000);
        test.settle();
        test.store.close();
        assertThat(files(folder)).isEqualTo(good);
    }

    @ParameterizedTest
    @ValueSource(strings = {"BGSAVE", "BGREWRITEAOF", "CONFIG SET appendonly yes"})
    void aWalkUnderWayIsGivenUp(String command) {
        TestStore test = Folders.open(folder, "save", "");
        test.call("SET", "k", "good");
        test.call("SAVE");
        test.call("SET", "unsaved", "1");
        test.db.call(command.split(" ", -1));
        stopInMidWrite(test);
        test.store.close();

        try (TestStore again = Folders.openLogging(folder)) {
            assertThat(again.call("KEYS", "*").items()).hasSize(1);
            assertThat(again.db.strings().get("k")).isEqualTo("good");
        }
    }

    @Test
    void closingFlushesTheWholeCallsThatTheAofHadAccepted() {
        FaultyDisk disk = new FaultyDisk();
        TestStore test = Folders.openLogging(disk, folder, "everysec");
        Thread closer = Thread.currentThread();
        // Only the closing can then write the call.
        disk.fails = step -> !Thread.currentThread().equals(closer);
        test.call("SET", "k", "good");
        test.store.atomically(() -> test.store.keyspace().journal().abandon("ERR stopped"));
        test.store.close();
        assertThat(Folders.replayed(folder).get("0:k")).endsWith("good");
    }

    private static void stopInMidWrite(TestStore test) {
        test.store.atomically(() -> {
            test.db.strings().set("k", "doubtful");
            test.store.keyspace().journal().abandon("ERR stopped");
        });
    }
}
