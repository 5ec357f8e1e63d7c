package dev.inlay.bench.internal;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * GET and overwriting SET of uniformly random 16-byte keys with 32-byte values, on one thread. The collector is the one
 * with the cheapest write barrier, which helps the maps on the heap and is nothing to the others.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 9, time = 1)
@Fork(
        value = 1,
        jvmArgsAppend = {"-Xms2g", "-XX:+UseParallelGC", "-XX:+AlwaysPreTouch"})
@SuppressWarnings("NullAway.Init")
public class KeyValueBenchmark {
    @Param("1000000")
    public int keys;

    @Param({
        "INLAY",
        "INLAY_SINGLE_THREADED",
        "INLAY_PARTITIONED",
        "CHRONICLE_VALUES",
        "CHRONICLE_BYTES",
        "OHC_CHUNKED",
        "OHC_LINKED",
        "CAFFEINE",
        "CONCURRENT_HASH_MAP"
    })
    public Implementation entrant;

    private final Operands operands = new Operands(Shape.SMALL);
    private final Dice dice = new Dice(1);
    private Contestant contestant;

    @Setup
    public void load() {
        contestant = entrant.open(operands, keys);
        for (int number = 0; number < keys; number++) {
            store(number);
        }
        verify();
        System.gc();
    }

    @TearDown
    public void verifyAndClose() {
        verify();
        contestant.close();
    }

    @Benchmark
    public boolean get() {
        operands.chooseKey(dice.below(keys));
        return contestant.get();
    }

    @Benchmark
    public void set() {
        store(dice.below(keys));
    }

    private void store(int number) {
        operands.choose(number);
        contestant.set();
    }

    /** A store that evicted or mixed up entries would be timed on misses. */
    private void verify() {
        Operands expected = new Operands(Shape.SMALL);
        for (int number = 0; number < keys; number++) {
            operands.chooseKey(number);
            operands.chooseValue(-1);
            expected.chooseValue(number);
            if (!contestant.get() || !Arrays.equals(operands.value, expected.value)) {
                throw new IllegalStateException(entrant + " lost the value of key " + number);
            }
        }
    }
}
