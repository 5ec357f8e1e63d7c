package dev.inlay.bench.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.sun.management.ThreadMXBean;
import dev.inlay.Inlay;
import dev.inlay.api.Replication;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import dev.inlay.api.Strings;
import dev.inlay.bench.internal.LagProbe.Sample;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.nio.ByteOrder;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import org.agrona.concurrent.UnsafeBuffer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

/**
 * One thread takes turns at the two ways of reading, flat out. A figure is a turn's wall time over its calls, so the
 * replica's includes each wait for the lock and for a core. The keys read are the keys that are being written.
 */
@Command(
        name = "replica",
        description = "Races GET on an embedded replica with Jedis's GET to its master, which is a redis-server:"
                + " idle, and then under redis-benchmark -P 16.")
@SuppressWarnings("NullAway.Init")
final class ReplicaReads implements Callable<Integer> {
    private static final int TARGET_RATIO = 100;
    private static final int WARM_UP_ROUNDS = 10;
    private static final int VALUE_BYTES = 32;
    private static final int BASE = 10_000;
    private static final long KEY_PREFIX = 'k' | 'e' << 8 | 'y' << 16 | ':' << 24;
    private static final int LAG_ROWS = 5;
    private static final int EMBEDDED_CALLS_PER_CLOCK_READ = 256;
    private static final int LOADED_PER_PIPELINE = 1000;
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    @Spec
    private CommandSpec spec;

    @Option(names = "--keys", converter = Count.class, description = "How many the master holds.")
    private int keyCount = 1_000_000;

    @Option(names = "--rounds", converter = Count.class, description = "Timed turns for each side, in each case.")
    private int rounds = 30;

    @Option(names = "--turn-millis", converter = Count.class, description = "Length of a turn.")
    private int turnMillis = 100;

    /** Spelled as redis-benchmark spells its keys. */
    private final byte[] key = "key:000000000000".getBytes(US_ASCII);

    private final UnsafeBuffer keyBuffer = new UnsafeBuffer(key);
    private final long[] fourDigits = new long[BASE];
    private final Dice dice = new Dice(1);
    private PrintWriter out;

    @Override
    public Integer call() throws Exception {
        out = spec.commandLine().getOut();
        for (int number = 0; number < BASE; number++) {
            keyBuffer.putNaturalPaddedIntAscii(0, Integer.BYTES, number);
            fourDigits[number] = keyBuffer.getInt(0, ByteOrder.LITTLE_ENDIAN);
        }
        try (RedisMaster master = new RedisMaster();
                Jedis jedis = master.connect()) {
            fill(jedis);
            try (Store replica = Inlay.open(StoreOptions.builder()
                    .replicaOf(RedisMaster.HOST, master.port())
                    .build())) {
                LagProbe.sample(jedis, replica.replication());
                run(master, jedis, replica);
            }
        }
        return 0;
    }

    private void run(RedisMaster master, Jedis jedis, Store replica) throws Exception {
        Strings strings = replica.db(0).strings();
        UnsafeBuffer value = new UnsafeBuffer(new byte[VALUE_BYTES]);
        IntSupplier embedded = () -> strings.get(keyBuffer, value);
        IntSupplier remote = () -> jedis.get(key).length;

        out.printf("GET, %,d keys%n", keyCount);
        out.println("master    replica ns  B/call    Jedis ns  B/call           ratio");
        race("idle", embedded, remote);
        master.startWrites(keyCount, VALUE_BYTES);
        LagProbe probe = new LagProbe(master, replica.replication());
        race("writing", embedded, remote);
        List<Sample> samples = probe.stop();
        master.stopWrites();
        reportEnd(jedis, replica.replication());
        reportLag(samples);
        if (jedis.dbSize() != keyCount || replica.db(0).call("DBSIZE").asLong() != keyCount) {
            throw new IllegalStateException("the keys that were written are not the keys that were read");
        }
    }

    private void fill(Jedis jedis) {
        try (Pipeline pipeline = jedis.pipelined()) {
            for (int number = 0; number < keyCount; number++) {
                chooseKey(number);
                pipeline.set(key, new byte[VALUE_BYTES]);
                if (number % LOADED_PER_PIPELINE == 0) {
                    pipeline.sync();
                }
            }
        }
    }

    private void race(String title, IntSupplier embedded, IntSupplier remote) {
        Side ours = new Side(embedded, EMBEDDED_CALLS_PER_CLOCK_READ);
        Side theirs = new Side(remote, 1);
        for (int round = -WARM_UP_ROUNDS; round < rounds; round++) {
            ours.takeTurn(round);
            theirs.takeTurn(round);
        }
        // Every turn is as long as the next, so the mean of the rates is that of all calls, stalls included.
        Estimate ratio = Average.MEAN.ratio(ours.callsPerNano, theirs.callsPerNano);
        out.printf(
                "%-7s %s %s %,8.0fx +- %-4.0f %dx %s%n",
                title,
                ours,
                theirs,
                ratio.value(),
                ratio.error(),
                TARGET_RATIO,
                ratio.value() >= TARGET_RATIO ? "met" : "MISSED");
    }

    private void reportLag(List<Sample> samples) {
        out.println("\nseconds    writes/s   median lag ms   worst lag ms");
        int rowCount = Math.min(LAG_ROWS, samples.size() - 1);
        for (int row = 0; row < rowCount; row++) {
            int last = samples.size() - 1;
            List<Sample> span = samples.subList(last * row / rowCount, last * (row + 1) / rowCount + 1);
            Sample start = span.get(0);
            Sample end = span.get(span.size() - 1);
            double[] lagMillis = span.stream()
                    .mapToDouble(each -> each.lagNanos() / 1e6)
                    .sorted()
                    .toArray();
            out.printf(
                    "%7.1f %,11.0f %15.1f %14.1f%n",
                    (end.atNanos() - samples.get(0).atNanos()) / 1e9,
                    1e9 * (end.writeCount() - start.writeCount()) / (end.atNanos() - start.atNanos()),
                    Average.MEDIAN.of(lagMillis),
                    lagMillis[lagMillis.length - 1]);
        }
    }

    private void reportEnd(Jedis jedis, Replication replica) throws InterruptedException {
        long startNanos = System.nanoTime();
        do {
            LagProbe.sample(jedis, replica);
        } while (replica.offset() != RedisMaster.figure(jedis, "replication", "master_repl_offset"));
        out.printf(
                "%noffsets equal at %,d, %.1f ms after the writes ended; full syncs: %d; resumed: %d%n",
                replica.offset(),
                (System.nanoTime() - startNanos) / 1e6,
                RedisMaster.figure(jedis, "stats", "sync_full"),
                RedisMaster.figure(jedis, "stats", "sync_partial_ok"));
    }

    /** In whole words: a load that spans narrower stores would wait for the previous call's cache misses. */
    private void chooseKey(int number) {
        Operands.putWordAt(key, 0, KEY_PREFIX | fourDigits[number / BASE / BASE] << Integer.SIZE);
        Operands.putWordAt(
                key, Long.BYTES, fourDigits[number / BASE % BASE] | fourDigits[number % BASE] << Integer.SIZE);
    }

    /** One way of reading the chosen key, which gives the value's length, and what its timed turns came to. */
    private final class Side {
        private final IntSupplier get;
        private final int callsPerClockRead;
        private final double[] callsPerNano = new double[rounds];
        private long callCount;
        private long allocatedBytes;

        Side(IntSupplier get, int callsPerClockRead) {
            this.get = get;
            this.callsPerClockRead = callsPerClockRead;
        }

        /** A round below 0 only warms up. */
        void takeTurn(int round) {
            long startBytes = THREADS.getCurrentThreadAllocatedBytes();
            long startNanos = System.nanoTime();
            long calls = 0;
            long elapsedNanos;
            do {
                readSome();
                calls += callsPerClockRead;
                elapsedNanos = System.nanoTime() - startNanos;
            } while (elapsedNanos < TimeUnit.MILLISECONDS.toNanos(turnMillis));
            if (round >= 0) {
                allocatedBytes += THREADS.getCurrentThreadAllocatedBytes() - startBytes;
                callCount += calls;
                callsPerNano[round] = (double) calls / elapsedNanos;
            }
        }

        @Override
        public String toString() {
            return String.format(
                    "%,12.0f %7.2f", 1 / Average.MEAN.of(callsPerNano), (double) allocatedBytes / callCount);
        }

        private void readSome() {
            for (int i = 0; i < callsPerClockRead; i++) {
                chooseKey(dice.below(keyCount));
                if (get.getAsInt() != VALUE_BYTES) {
                    throw new IllegalStateException("a key has lost its value");
                }
            }
        }
    }
}
