package dev.inlay.internal.type;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.testing.Resp;
import dev.inlay.testing.TestStore;
import java.util.List;
import org.junit.jupiter.api.Test;

class StreamProgressTest {
    @Test
    void theCountOfEntriesReadStopsAtTheLargestThatAJournalCanSet() {
        try (TestStore test = new TestStore()) {
            for (String key : List.of("read", "set")) {
                for (int i = 1; i <= 4; i++) {
                    test.call("XADD", key, i + "-0", "f", "v");
                }
                test.call("XGROUP", "CREATE", key, "g", "0", "ENTRIESREAD", Long.toString(Long.MAX_VALUE - 1));
                test.call("XGROUP", "CREATECONSUMER", key, "g", "c");
            }
            test.call("XREADGROUP", "GROUP", "g", "c", "COUNT", "3", "NOACK", "STREAMS", "read", ">");
            test.call("XGROUP", "SETID", "set", "g", "3-0", "ENTRIESREAD", Long.toString(Long.MAX_VALUE));
            Resp groups = test.call("XINFO", "GROUPS", "read");
            assertThat(groups.isError()).isFalse();
            assertThat(groups).isEqualTo(test.call("XINFO", "GROUPS", "set"));
        }
    }
}
