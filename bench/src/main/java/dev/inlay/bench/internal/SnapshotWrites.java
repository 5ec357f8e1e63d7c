package dev.inlay.bench.internal;

import dev.inlay.Inlay;
import dev.inlay.api.StoreOptions;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Writes to one {@link LargeValue} at a fixed rate, from BGSAVE until the snapshot is done. Each call is timed from when
 * it was due, and BGSAVE is the first, so a fork counts. It has a JVM of its own, whose heap outlasts the writes.
 */
final class SnapshotWrites {
    static final String EMBEDDED = "embedded";
    static final String CONNECTED = "connected";

    private static final long INTERVAL_NANOS = 500_000;
    private static final int WRITES_PER_POLL = 40;
    private static final long SAMPLE_NANOS = 10_000_000;
    private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(5);
    private static final int REHEARSALS = 3;
    private static final int REHEARSAL_ELEMENTS = 200_000;
    private static final int REHEARSAL_WRITES = 5000;
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

    private final CommandTarget target;
    private final LargeValue value;
    private final int elementCount;
    private long mostCpuNanos;
    private long longestDelayNanos;
    private int writeCount;

    /** The extra memory is the growth of RSS for a store, and what the fork copied for a server. */
    record Result(long mostCpuNanos, long longestDelayNanos, long extraBytes, long writeCount, long tookNanos) {
        String encode() {
            return mostCpuNanos + " " + longestDelayNanos + " " + extraBytes + " " + writeCount + " " + tookNanos;
        }

        static Result decode(String line) {
            long[] parts =
                    Stream.of(line.split(" ", -1)).mapToLong(Long::parseLong).toArray();
            return new Result(parts[0], parts[1], parts[2], parts[3], parts[4]);
        }
    }

    private SnapshotWrites(CommandTarget target, LargeValue value, int elementCount) {
        this.target = target;
        this.value = value;
        this.elementCount = elementCount;
    }

    /** The arguments are a value, its element count, and {@link #EMBEDDED} with a folder or {@link #CONNECTED} with a port. */
    public static void main(String[] args) {
        LargeValue value = LargeValue.valueOf(args[0]);
        int elementCount = Integer.parseInt(args[1]);
        Result result;
        try (CommandTarget target = open(args[2], args[3])) {
            for (int i = 0; i < REHEARSALS; i++) {
                new SnapshotWrites(target, value, Math.min(elementCount, REHEARSAL_ELEMENTS)).rehearse();
            }
            SnapshotWrites writes = new SnapshotWrites(target, value, elementCount);
            target.callAll(value.loading(elementCount));
            System.gc();
            result = writes.measure();
        }
        Remote.answer(result.encode());
    }

    private static CommandTarget open(String kind, String place) {
        if (kind.equals(EMBEDDED)) {
            return new CommandTarget.Embedded(Inlay.open(
                    StoreOptions.builder().dir(Path.of(place)).set("save", "").build()));
        }
        return new CommandTarget.Connected(RedisMaster.connect(Integer.parseInt(place)));
    }

    private void rehearse() {
        target.callAll(value.loading(elementCount));
        measure();
        Dice dice = new Dice(2);
        for (int index = 0; index < REHEARSAL_WRITES; index++) {
            target.call(value.write(index, elementCount, dice));
        }
        target.call(List.of("FLUSHDB"));
    }

    private Result measure() {
        boolean isEmbedded = target instanceof CommandTarget.Embedded;
        AtomicBoolean isWriting = new AtomicBoolean(isEmbedded);
        long baselineBytes = Resident.bytes();
        CompletableFuture<Long> peakBytes = CompletableFuture.supplyAsync(() -> peakResidentBytesWhile(isWriting));
        long startNanos = System.nanoTime();
        try {
            writeUntilSaved(startNanos);
        } finally {
            isWriting.set(false);
        }
        long tookNanos = System.nanoTime() - startNanos;
        String info = target.persistenceInfo();
        if (!info.contains("rdb_last_bgsave_status:ok")) {
            throw new IllegalStateException("the snapshot failed: " + info);
        }
        long extraBytes = isEmbedded ? peakBytes.join() - baselineBytes : RedisMaster.figure(info, "rdb_last_cow_size");
        return new Result(mostCpuNanos, longestDelayNanos, Math.max(0, extraBytes), writeCount, tookNanos);
    }

    private void writeUntilSaved(long startNanos) {
        Dice dice = new Dice(2);
        time(List.of("BGSAVE"), startNanos);
        do {
            for (int i = 0; i < WRITES_PER_POLL; i++) {
                write(startNanos, dice);
            }
            if (System.nanoTime() - startNanos > PATIENCE_NANOS) {
                throw new IllegalStateException("the snapshot did not end within five minutes");
            }
        } while (RedisMaster.figure(target.persistenceInfo(), "rdb_bgsave_in_progress") != 0);
        // It is late by any stall that the last poll met.
        write(startNanos, dice);
    }

    private void write(long startNanos, Dice dice) {
        List<String> command = value.write(writeCount++, elementCount, dice);
        time(command, startNanos + writeCount * INTERVAL_NANOS);
    }

    private void time(List<String> command, long dueNanos) {
        Pacing.parkUntil(dueNanos);
        long startCpuNanos = THREADS.getCurrentThreadCpuTime();
        target.call(command);
        longestDelayNanos = Math.max(longestDelayNanos, System.nanoTime() - dueNanos);
        mostCpuNanos = Math.max(mostCpuNanos, THREADS.getCurrentThreadCpuTime() - startCpuNanos);
    }

    private static long peakResidentBytesWhile(AtomicBoolean isWriting) {
        long peakBytes = Resident.bytes();
        while (isWriting.get()) {
            LockSupport.parkNanos(SAMPLE_NANOS);
            peakBytes = Math.max(peakBytes, Resident.bytes());
        }
        return peakBytes;
    }
}
