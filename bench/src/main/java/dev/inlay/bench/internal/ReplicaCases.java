package dev.inlay.bench.internal;

import dev.inlay.Inlay;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

/**
 * The row on an embedded replica's GET: its p99 while the master takes writes to the same keys, against that while the
 * master is idle. The master is a {@code redis-server}, the replica has a JVM of its own, and this JVM sends the writes.
 */
final class ReplicaCases {
    private static final String PEER = "idle master";
    private static final Shape SHAPE = Shape.TYPICAL;
    private static final Mix READS = Mix.zipf(1, 100).timingEachRead();
    private static final int WRITES_PER_SECOND = 100_000;
    private static final int WRITES_PER_PIPELINE = 100;
    private static final int LOADED_PER_PIPELINE = 1000;
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final Operands operands = new Operands(SHAPE);
    private final Jedis master;
    private final KeyTrace trace;
    private int position;

    private ReplicaCases(Jedis master, int keyCount) {
        this.master = master;
        this.trace = new KeyTrace(SHAPE, keyCount, false);
    }

    static void run(int keyCount, Rounds.Pace pace, Report report) throws IOException {
        String name = "replica-p99/" + Count.format(keyCount);
        if (!report.wants(name, PEER)) {
            return;
        }
        try (RedisMaster server = new RedisMaster();
                Jedis master = server.connect()) {
            ReplicaCases cases = new ReplicaCases(master, keyCount);
            cases.fill(keyCount);
            ProcessBuilder command = ChildJvm.command(
                    Rounds.flags(KeyTrace.maxBytes(SHAPE)),
                    ChildJvm.CLASS_PATH,
                    ReplicaCases.class,
                    List.of(Integer.toString(server.port()), Integer.toString(keyCount)));
            try (Remote replica = new Remote("the replica", command)) {
                replica.receive();
                report.add(cases.compare(name, replica, pace));
            }
        }
    }

    /** The replica's JVM. The arguments are the master's port and its key count. */
    public static void main(String[] args) throws IOException, InterruptedException {
        Store store = Inlay.open(StoreOptions.builder()
                .replicaOf(RedisMaster.HOST, Integer.parseInt(args[0]))
                .build());
        Operands operands = new Operands(SHAPE);
        try (TurnRunner runner = new TurnRunner(
                Implementation.INLAY, new InlayContestant(operands, store), operands, Integer.parseInt(args[1]))) {
            if (!store.replication().awaitSync(PATIENCE)) {
                throw new IOException(
                        "the replica did not sync: " + store.replication().problem());
            }
            runner.serve(List.of(READS));
        }
    }

    private void fill(int keyCount) {
        try (Pipeline pipeline = master.pipelined()) {
            for (int number = 0; number < keyCount; number++) {
                operands.choose(number);
                pipeline.set(operands.key, operands.value);
                if (number % LOADED_PER_PIPELINE == 0) {
                    pipeline.sync();
                }
            }
        }
    }

    private Row compare(String name, Remote replica, Rounds.Pace pace) throws IOException {
        long turnNanos = 2 * pace.turnNanos();
        double[] idle = new double[pace.rounds()];
        double[] busy = new double[pace.rounds()];
        double[] rates = new double[pace.rounds()];
        for (int round = -pace.warmUpRounds(); round < pace.rounds(); round++) {
            int slot = Math.max(0, round);
            AtomicBoolean isWriting = new AtomicBoolean(true);
            CompletableFuture<Double> rate = CompletableFuture.supplyAsync(() -> writeWhile(isWriting));
            try {
                busy[slot] = TurnRunner.ask(replica, READS, turnNanos).nanos();
            } finally {
                isWriting.set(false);
                rates[slot] = rate.join();
            }
            if (master.waitReplicas(1, PATIENCE.toMillis()) != 1) {
                throw new IOException("the replica did not catch up with its master");
            }
            idle[slot] = TurnRunner.ask(replica, READS, turnNanos).nanos();
        }
        return Row.ofRounds(name, PEER, 0.5, busy, idle, "ns")
                .noting(String.format(Locale.ROOT, "%.0fk writes a second", Average.MEDIAN.of(rates) / 1000));
    }

    /** Returns the rate that it reached. */
    private double writeWhile(AtomicBoolean isWriting) {
        long startNanos = System.nanoTime();
        long writeCount = 0;
        do {
            try (Pipeline pipeline = master.pipelined()) {
                for (int i = 0; i < WRITES_PER_PIPELINE; i++) {
                    operands.markValue(trace.copyKey(position, operands.key));
                    position = (position + 1) % trace.length();
                    pipeline.set(operands.key, operands.value);
                }
            }
            writeCount += WRITES_PER_PIPELINE;
            Pacing.parkUntil(startNanos + TimeUnit.SECONDS.toNanos(writeCount) / WRITES_PER_SECOND);
        } while (isWriting.get());
        return 1e9 * writeCount / (System.nanoTime() - startNanos);
    }
}
