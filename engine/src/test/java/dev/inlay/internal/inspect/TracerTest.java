package dev.inlay.internal.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.text.Slices;
import dev.inlay.testing.TestStore;
import java.util.List;
import org.junit.jupiter.api.Test;

class TracerTest {
    @Test
    void namesAnIntsetUpgrade() {
        assertThat(notesOfLast("SADD s 1 2 3", "SADD s 65535")).contains("intset upgrade from int16 to int32");
    }

    @Test
    void countsACascadeBeyondThePage() {
        String push = "RPUSH l" + (" " + "x".repeat(250)).repeat(20);
        assertThat(notesOfLast(push, "LPUSH l " + "x".repeat(251)))
                .contains("prevlen cascade: 20 prevlens", "11 more changes");
    }

    @Test
    void namesAChangeOfSdsHeader() {
        assertThat(notesOfLast("SETRANGE k 0 " + "x".repeat(100), "APPEND k " + "y".repeat(100)))
                .contains("sds header changed from sdshdr8 to sdshdr16");
    }

    @Test
    void seesTheRehashStepOfARead() {
        assertThat(notesOfLast("SADD s a b c d", "SADD s e")).contains("started rehashing from 4 buckets to 8");
        assertThat(notesOfLast("SADD s a b c d", "SADD s e", "SISMEMBER s a"))
                .containsAnyOf("rehash step", "finished rehashing");
    }

    @Test
    void namesTheThresholdOfAConversion() {
        assertThat(notesOfLast("CONFIG SET hash-max-ziplist-entries 1", "HSET h a 1", "HSET h b 2"))
                .contains("from ziplist to hashtable", "hash-max-ziplist-entries 1");
        assertThat(notesOfLast("ZADD z 1 a", "ZADD z 2 " + "x".repeat(65))).contains("zset-max-ziplist-value 64");
        assertThat(notesOfLast("SADD s 1", "SADD s a")).contains("not an integer");
    }

    @Test
    void tellsWhatHappensToAStreamsListpacksAndTrees() {
        String limit = "CONFIG SET stream-node-max-entries 1";
        assertThat(notesOfLast(limit, "XADD s 1 f v", "XADD s 2 f v"))
                .contains("a new listpack", "stream-node-max-entries 1");
        assertThat(notesOfLast(limit, "XADD s 1 f v", "XADD s 2 f v", "XDEL s 1"))
                .contains("1 listpack freed")
                .doesNotContain("marked");
        assertThat(notesOfLast("XADD s 1 f v", "XADD s 2 f v", "XDEL s 1")).contains("1 entry only marked as deleted");
        assertThat(notesOfLast("XADD s 1 f v", "XGROUP CREATE s g 0", "XREADGROUP GROUP g c STREAMS s >"))
                .contains("pel of \"g\" went from 0 keys to 1");
    }

    @Test
    void anInsertMarksTheNewEntryAndNotThoseThatItShifts() {
        try (TestStore test = new TestStore()) {
            test.call("RPUSH", "l", "a", "b", "c");
            Inspection after = trace(test, Page.FIRST, "LINSERT", "l", "BEFORE", "b", "new")
                    .get(0)
                    .after();

            assertThat(Tiling.leaves(after.blocks().get(3))
                            .filter(field -> field.previous() != null)
                            .map(field -> field.name() + "=" + field.value()))
                    .containsExactly(
                            "zlbytes=25",
                            "zltail=21",
                            "zllen=4",
                            "prevlen=3",
                            "encoding=string",
                            "content=\"new\"",
                            "prevlen=5");
        }
    }

    @Test
    void aReadThatMovesNothingIsNoChange() {
        try (TestStore test = new TestStore()) {
            test.call("SET", "k", "v");
            assertThat(trace(test, Page.FIRST, "GET", "k")).isEmpty();
        }
    }

    @Test
    void everyStepOfARandomScriptTiles() {
        RandomScript script = new RandomScript();
        for (int round = 0; round < RandomScript.rounds(6); round++) {
            try (TestStore test = script.store(round)) {
                for (int step = 0; step < 120; step++) {
                    List<Step.Change> changes = trace(test, script.page(), script.command());
                    changes.forEach(change -> Tiling.assertTiles(change.after()));
                    new TextReport(Tiling::assertFitsATerminal, false).add(new Step(step, "", "", changes));
                }
            }
        }
    }

    private static String notesOfLast(String... commands) {
        try (TestStore test = new TestStore()) {
            List<Step.Change> changes = List.of();
            for (String command : commands) {
                changes = trace(test, Page.FIRST, command.split(" "));
            }
            return String.join("\n", changes.get(0).notes());
        }
    }

    private static List<Step.Change> trace(TestStore test, Page page, String... command) {
        return test.store.locked(frame -> {
            Keyspace keyspace = test.store.keyspace();
            Tracer tracer = new Tracer(keyspace, Selection.ALL, page);
            tracer.watchArguments(keyspace.database(0), Slices.of(command));
            keyspace.writePath().attach(tracer);
            test.call(command);
            keyspace.writePath().detach(tracer);
            return tracer.changes();
        });
    }
}
