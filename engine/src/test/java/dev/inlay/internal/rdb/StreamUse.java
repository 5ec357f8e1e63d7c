package dev.inlay.internal.rdb;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.testing.StreamContents;
import dev.inlay.testing.TestStore;
import java.util.List;

/** A stream that was let in must bear every kind of command, and whatever those make of it must load again. */
final class StreamUse {
    private static final List<String> COMMANDS = List.of(
            "XREVRANGE k + -",
            "XINFO GROUPS k",
            "XINFO CONSUMERS k g",
            "XPENDING k g",
            "XPENDING k g - + 10",
            "XREADGROUP GROUP g c STREAMS k 0",
            "XREADGROUP GROUP g d COUNT 1 STREAMS k >",
            "XADD k 0-1 f v",
            "XADD k 6-* f v",
            "XDEL k 5-0",
            "XAUTOCLAIM k g e 0 0",
            "XADD k * other v",
            "XCLAIM k g c 0 6-0 FORCE",
            "XTRIM k MINID 6-1",
            "XACK k g 5-0 6-0",
            "XGROUP DELCONSUMER k g c",
            "XTRIM k MAXLEN ~ 1",
            "COPY k copy",
            "XTRIM k MAXLEN 0",
            "XSETID k 5-0",
            "XADD k 5-* f v");

    private StreamUse() {}

    /** Of the key "k". A command may be refused. */
    static void exercise(TestStore test) {
        for (String command : COMMANDS) {
            assertThat(test.call(command.split(" ")).toString()).as(command).doesNotContain("Exception");
            test.store.verify();
            test.db.keys().restore("again", 0, test.db.keys().dump("k"), true);
        }
        assertThat(StreamContents.of("again", test::call)).isEqualTo(StreamContents.of("k", test::call));
    }
}
