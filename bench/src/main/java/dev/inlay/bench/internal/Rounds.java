package dev.inlay.bench.internal;

import dev.inlay.bench.internal.Comparison.Setup;
import dev.inlay.bench.internal.Comparison.Side;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;

/**
 * The comparisons on one set of data. A machine's speed drifts, so sides that are compared must be timed close together,
 * and sides that share a JVM would share the compiler's profiles. So each set-up is loaded in a JVM of its own, and they
 * all take short turns, one at a time, for many rounds.
 */
record Rounds(Shape shape, int keyCount, List<Comparison> comparisons) {
    private static final int MAX_WARM_UP_ROUNDS = 20;
    private static final long YOUNG_MIB = 192;
    private static final long SPARE_MIB = 128;

    /** A node, a table slot, two objects' headers, and a margin. */
    private static final long HEAP_BYTES_PER_ENTRY = 128;

    /** Each fork starts new JVMs, and adds its rounds to the others'. */
    record Pace(int forks, int rounds, long turnNanos) {
        int warmUpRounds() {
            return Math.min(MAX_WARM_UP_ROUNDS, rounds);
        }
    }

    List<Row> run(Pace pace) throws IOException {
        List<Side> sides =
                comparisons.stream().flatMap(Comparison::sides).distinct().toList();
        Map<Side, List<Turn>> turns = new HashMap<>();
        for (int i = 0; i < pace.forks() && !sides.isEmpty(); i++) {
            Map<Setup, Remote> runners = new HashMap<>();
            try {
                for (Setup setup : sides.stream().map(Side::setup).distinct().toList()) {
                    runners.put(setup, start(setup, sides));
                }
                for (Remote runner : runners.values()) {
                    runner.receive();
                }
                takeTurns(sides, runners, pace, turns);
            } finally {
                runners.values().forEach(Remote::close);
            }
        }
        return comparisons.stream().map(comparison -> comparison.result(turns)).toList();
    }

    /** The collector is the one with the cheapest write barrier, which helps the peers on the heap. */
    static List<String> flags(long dataBytes) {
        List<String> flags = new ArrayList<>(ChildJvm.fixedHeap(YOUNG_MIB + SPARE_MIB + (dataBytes >> 20)));
        flags.addAll(List.of("-Xmn" + YOUNG_MIB + "m", "-XX:+UseParallelGC"));
        return flags;
    }

    private Remote start(Setup setup, List<Side> sides) throws IOException {
        List<Mix> mixes = sides.stream()
                .filter(side -> side.setup().equals(setup))
                .map(Side::mix)
                .toList();
        Implementation implementation = setup.implementation();
        List<String> arguments = Stream.concat(
                        Stream.of(implementation, shape.keyBytes(), shape.valueBytes(), keyCount)
                                .map(String::valueOf),
                        mixes.stream().map(Mix::encode))
                .toList();
        long traceCount = mixes.stream().map(Mix::isUniform).distinct().count();
        long entryCount = implementation.isOnHeap() ? (long) keyCount * implementation.valuesPerKey() : 0;
        List<String> flags =
                flags(entryCount * (HEAP_BYTES_PER_ENTRY + shape.entryBytes()) + traceCount * KeyTrace.maxBytes(shape));
        return new Remote(
                implementation.title(), ChildJvm.command(flags, setup.classPath(), TurnRunner.class, arguments));
    }

    /** In a new order each round, but with the sides of one mix together. */
    private static void takeTurns(List<Side> sides, Map<Setup, Remote> runners, Pace pace, Map<Side, List<Turn>> turns)
            throws IOException {
        Random random = new Random(1);
        List<Side> order = new ArrayList<>(sides);
        for (int round = -pace.warmUpRounds(); round < pace.rounds(); round++) {
            Collections.shuffle(order, random);
            order.sort(Comparator.comparing(side -> side.mix().encode()));
            for (Side side : order) {
                // Threads that outnumber the cores each need several of the scheduler's slices.
                long turnNanos = pace.turnNanos() * (1 + side.mix().threadCount() / 4);
                Turn turn = TurnRunner.ask(Objects.requireNonNull(runners.get(side.setup())), side.mix(), turnNanos);
                if (round >= 0) {
                    turns.computeIfAbsent(side, absent -> new ArrayList<>()).add(turn);
                }
            }
        }
    }
}
