package dev.inlay.bench.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ImplementationTest {
    private static final int KEY_COUNT = 1000;

    @ParameterizedTest
    @EnumSource
    void getCopiesOutTheValueThatWasSetLast(Implementation implementation) {
        for (Shape shape : List.of(Shape.SMALL, Shape.TYPICAL, Shape.LARGE)) {
            Operands operands = new Operands(shape);
            int roomCount = implementation.isBounded() ? 8 * KEY_COUNT : KEY_COUNT;
            try (Contestant contestant = implementation.open(operands, roomCount)) {
                for (int value = 0; value < 2 * KEY_COUNT; value++) {
                    operands.chooseKey(value % KEY_COUNT);
                    operands.chooseValue(value);
                    contestant.set();
                }

                Operands others = new Operands(shape);
                Contestant shared = contestant.sharedWith(others);
                for (int key = 0; key < KEY_COUNT; key++) {
                    others.chooseKey(key);
                    assertThat(shared.get()).isTrue();
                    others.checkValue(KEY_COUNT + key);
                    if (implementation != Implementation.INLAY_SORTED_SET
                            && implementation != Implementation.MAP_OF_SCORES) {
                        operands.chooseValue(KEY_COUNT + key);
                        assertThat(others.value).isEqualTo(operands.value);
                    }
                }
                others.chooseKey(KEY_COUNT);
                assertThat(shared.get()).isFalse();
            }
        }
    }

    @Test
    void aKeySpellsOutEveryBitOfItsNumber() {
        Operands operands = new Operands(Shape.TYPICAL);

        operands.chooseKey(0xf654_3210);

        assertThat(new String(operands.key, US_ASCII)).matches("account:abcdefgp[a-p]{28}");
    }
}
