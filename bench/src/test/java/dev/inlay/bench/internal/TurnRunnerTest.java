package dev.inlay.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TurnRunnerTest {
    private static final int KEY_COUNT = 2000;
    private static final long TURN_NANOS = 5_000_000;
    private static final Mix READS = Mix.zipf(2, 100);

    private final Operands operands = new Operands(Shape.TYPICAL);

    @ParameterizedTest
    @CsvSource({
        "INLAY, 100, 100",
        "INLAY_HASHES, 100, 100",
        "MAP_OF_HASHES, 100, 100",
        "INLAY_BOUNDED, 60, 95",
        "CAFFEINE_BOUNDED_SAME_THREAD, 60, 95"
    })
    void onlyABoundedStoreMisses(Implementation implementation, double leastHitPercent, double mostHitPercent) {
        try (TurnRunner runner =
                new TurnRunner(implementation, implementation.open(operands, KEY_COUNT), operands, KEY_COUNT)) {
            runner.load();

            assertThat(runner.run(Mix.zipf(2, 95), TURN_NANOS).hitPercent()).isBetween(leastHitPercent, mostHitPercent);
        }
    }

    @Test
    void aMissingKeyEndsTheRun() {
        try (TurnRunner runner = new TurnRunner(
                Implementation.INLAY, Implementation.INLAY.open(operands, KEY_COUNT), operands, KEY_COUNT)) {
            assertThatThrownBy(() -> runner.run(READS, TURN_NANOS)).hasMessageContaining("wrong answer");
        }
    }

    @Test
    void anotherKeysValueEndsTheRun() {
        Contestant contestant = Implementation.INLAY.open(operands, KEY_COUNT);
        try (TurnRunner runner = new TurnRunner(Implementation.INLAY, contestant, operands, KEY_COUNT)) {
            for (int number = 0; number < KEY_COUNT; number++) {
                operands.chooseKey(number);
                operands.chooseValue(number + 1);
                contestant.set();
            }

            assertThatThrownBy(() -> runner.run(READS, TURN_NANOS)).hasMessageContaining("wrong answer");
        }
    }
}
