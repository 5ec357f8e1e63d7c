package dev.inlay.bench.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;

/** A contestant's JVM. It loads its data, and then does nothing except when a line on its input gives it a turn. */
final class TurnRunner implements AutoCloseable {
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Map<Boolean, KeyTrace> traces = new HashMap<>();
    private final Implementation implementation;
    private final Contestant contestant;
    private final Operands operands;
    private final int keyCount;
    private long seed;

    /** Takes ownership of the contestant, which is bound to the operands. */
    TurnRunner(Implementation implementation, Contestant contestant, Operands operands, int keyCount) {
        this.implementation = implementation;
        this.contestant = contestant;
        this.operands = operands;
        this.keyCount = keyCount;
    }

    /** The arguments are an implementation, the bytes of a key and of a value, a key count, and the mixes to come. */
    public static void main(String[] args) throws IOException {
        Implementation implementation = Implementation.valueOf(args[0]);
        Operands operands = new Operands(new Shape(Integer.parseInt(args[1]), Integer.parseInt(args[2])));
        int keyCount = Integer.parseInt(args[3]);
        try (TurnRunner runner =
                new TurnRunner(implementation, implementation.open(operands, keyCount), operands, keyCount)) {
            runner.load();
            runner.serve(Stream.of(args).skip(4).map(Mix::decode).toList());
        }
    }

    /** The parent's half of a turn. */
    static Turn ask(Remote runner, Mix mix, long turnNanos) throws IOException {
        runner.send(mix.encode(), turnNanos);
        return Turn.decode(runner.receive());
    }

    /** A bounded store is filled as a cache would be, by the misses of a trace, so that it holds the popular keys. */
    void load() {
        if (implementation.isBounded()) {
            KeyTrace trace = trace(false);
            for (int position = 0; position < trace.length(); position++) {
                int number = trace.copyKey(position, operands.key);
                if (!contestant.get()) {
                    operands.chooseValue(number);
                    contestant.set();
                }
            }
            return;
        }
        for (int number = 0; number < keyCount; number++) {
            operands.chooseKey(number);
            for (int field = 0; field < implementation.valuesPerKey(); field++) {
                operands.chooseField(field);
                operands.chooseValue(number * implementation.valuesPerKey() + field);
                contestant.set();
            }
        }
    }

    /** Answers once when it is ready, and then once for each turn. */
    void serve(List<Mix> mixes) throws IOException {
        mixes.forEach(mix -> trace(mix.isUniform()));
        contestant.settle();
        System.gc();
        Remote.answer("ready");
        BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        for (String order = orders.readLine(); order != null; order = orders.readLine()) {
            String[] words = order.split(" ", -1);
            Remote.answer(run(Mix.decode(words[0]), Long.parseLong(words[1])).encode());
        }
    }

    /** An untimed start wakes the threads and refills the caches, which the last contestant left full of its own data. */
    Turn run(Mix mix, long turnNanos) {
        KeyTrace trace = trace(mix.isUniform());
        long startNanos = System.nanoTime() + turnNanos / 3;
        List<CompletableFuture<Caller>> callers = new ArrayList<>();
        for (int i = 0; i < mix.threadCount(); i++) {
            long ownSeed = seed++;
            callers.add(CompletableFuture.supplyAsync(
                    () -> new Caller(implementation, contestant, operands.shape, trace, mix, ownSeed)
                            .run(startNanos, startNanos + turnNanos),
                    threads));
        }
        return Caller.total(callers.stream().map(CompletableFuture::join).toList(), mix, turnNanos);
    }

    private KeyTrace trace(boolean isUniform) {
        return traces.computeIfAbsent(isUniform, absent -> new KeyTrace(operands.shape, keyCount, isUniform));
    }

    @Override
    public void close() {
        threads.shutdown();
        contestant.close();
    }
}
