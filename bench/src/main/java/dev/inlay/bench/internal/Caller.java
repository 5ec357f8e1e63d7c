package dev.inlay.bench.internal;

import java.util.List;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** One thread's calls during one turn. That thread creates it, which keeps its buffers off other threads' cache lines. */
final class Caller {
    private final Operands operands;
    private final Contestant contestant;
    private final int valuesPerKey;
    private final boolean mayMiss;
    private final KeyTrace trace;
    private final int readPercent;
    private final Dice dice;
    private final @Nullable Histogram readNanos;
    private long callCount;
    private long readCount;
    private long missCount;

    Caller(Implementation implementation, Contestant shared, Shape shape, KeyTrace trace, Mix mix, long seed) {
        this.operands = new Operands(shape);
        this.contestant = shared.sharedWith(operands);
        this.valuesPerKey = implementation.valuesPerKey();
        this.mayMiss = implementation.isBounded();
        this.trace = trace;
        this.readPercent = mix.readPercent();
        this.dice = new Dice(seed);
        this.readNanos = mix.timesEachRead() ? newHistogram() : null;
    }

    /** Calls from now on, and counts the strides that end between the two times. */
    Caller run(long startNanos, long endNanos) {
        int position = dice.below(trace.length() / KeyTrace.STRIDE) * KeyTrace.STRIDE;
        boolean isTimed = false;
        while (true) {
            callStride(position);
            position = (position + KeyTrace.STRIDE) % trace.length();
            long nowNanos = System.nanoTime();
            if (nowNanos - endNanos >= 0) {
                return this;
            }
            if (!isTimed && nowNanos - startNanos >= 0) {
                isTimed = true;
                if (readNanos != null) {
                    readNanos.reset();
                }
            }
            callCount += isTimed ? KeyTrace.STRIDE : 0;
        }
    }

    static Turn total(List<Caller> callers, Mix mix, long turnNanos) {
        Histogram nanos = newHistogram();
        long calls = 0;
        long reads = 0;
        long misses = 0;
        for (Caller caller : callers) {
            calls += caller.callCount;
            reads += caller.readCount;
            misses += caller.missCount;
            if (caller.readNanos != null) {
                nanos.add(caller.readNanos);
            }
        }
        return new Turn(
                mix.timesEachRead() ? nanos.getValueAtPercentile(99) : (double) turnNanos / Math.max(1, calls),
                100 - 100.0 * misses / reads);
    }

    private void callStride(int firstPosition) {
        for (int i = 0; i < KeyTrace.STRIDE; i++) {
            int number = trace.copyKey(firstPosition + i, operands.key);
            if (valuesPerKey > 1) {
                int field = dice.below(valuesPerKey);
                operands.chooseField(field);
                number = number * valuesPerKey + field;
            }
            if (dice.below(100) < readPercent) {
                read(number);
            } else {
                operands.markValue(number);
                contestant.set();
            }
        }
    }

    private void read(int number) {
        long startNanos = readNanos == null ? 0 : System.nanoTime();
        boolean isHit = contestant.get();
        if (readNanos != null) {
            readNanos.recordValue(System.nanoTime() - startNanos);
        }
        readCount++;
        if (isHit) {
            operands.checkValue(number);
        } else {
            Operands.check(mayMiss, number);
            missCount++;
        }
    }

    private static Histogram newHistogram() {
        return new Histogram(TimeUnit.HOURS.toNanos(1), 2);
    }
}
