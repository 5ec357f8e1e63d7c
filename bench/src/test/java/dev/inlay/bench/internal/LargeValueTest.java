package dev.inlay.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.inlay.Inlay;
import dev.inlay.api.Store;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LargeValueTest {
    private static final int ELEMENT_COUNT = 20_500;

    @ParameterizedTest
    @CsvSource({
        "STRING, STRLEN, 40",
        "LIST, LLEN, 1",
        "HASH, HLEN, 1",
        "SET, SCARD, 1",
        "ZSET, ZCARD, 1",
        "STREAM, XLEN, 1"
    })
    void writesChangeTheValueAndKeepItsSize(LargeValue value, String lengthCommand, long lengthPerElement) {
        Store store = Inlay.open();
        try (CommandTarget target = new CommandTarget.Embedded(store)) {
            long length = ELEMENT_COUNT * lengthPerElement;
            target.callAll(value.loading(ELEMENT_COUNT));
            assertThat(store.db(0).call(lengthCommand, "large").asLong()).isEqualTo(length);
            long changeCount = store.stats().unsavedChanges();

            Dice dice = new Dice(1);
            target.callAll(IntStream.range(0, 1000).mapToObj(index -> value.write(index, ELEMENT_COUNT, dice)));

            assertThat(store.stats().unsavedChanges() - changeCount).isGreaterThan(900);
            assertThat(store.db(0).call(lengthCommand, "large").asLong()).isCloseTo(length, within(20L));
        }
    }
}
