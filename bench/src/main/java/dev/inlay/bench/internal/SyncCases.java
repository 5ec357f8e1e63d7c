package dev.inlay.bench.internal;

import dev.inlay.api.Fsync;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.partition.PartitionedStore;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.agrona.IoUtil;

/** The row on sharing a sync: the SETs of eight threads against those of one, under {@code appendfsync always}. */
final class SyncCases {
    private static final String NAME = "fsync-8t";
    private static final String PEER = "Inlay on one thread";
    private static final int THREAD_COUNT = 8;
    private static final double TARGET = 4;
    private static final long SYNC_NANOS = 1_000_000;
    private static final int KEYS_PER_THREAD = 1000;

    private SyncCases() {}

    static void run(Rounds.Pace pace, Report report) throws IOException {
        if (!report.wants(NAME, PEER)) {
            return;
        }
        Path folder = Files.createTempDirectory("inlay-bench");
        SlowDisk disk = new SlowDisk();
        StoreOptions options = StoreOptions.builder()
                .dir(folder)
                .set("save", "")
                .appendOnly(Fsync.ALWAYS)
                .build();
        ExecutorService threads = Executors.newFixedThreadPool(THREAD_COUNT);
        try (Store store = PartitionedStore.open(options, disk)) {
            double[] many = new double[pace.rounds()];
            double[] one = new double[pace.rounds()];
            for (int round = -pace.warmUpRounds(); round < pace.rounds(); round++) {
                many[Math.max(0, round)] = microsPerWrite(store, threads, THREAD_COUNT, pace.turnNanos());
                one[Math.max(0, round)] = microsPerWrite(store, threads, 1, pace.turnNanos());
            }
            report.add(Row.ofRounds(NAME, PEER, TARGET, many, one, "us")
                    .noting(String.format(Locale.ROOT, "a sync took %.2f ms", disk.meanMillis())));
        } finally {
            threads.shutdown();
            IoUtil.delete(folder.toFile(), false);
        }
    }

    /** The time runs until the last thread's last write has returned. */
    private static double microsPerWrite(Store store, Executor threads, int threadCount, long turnNanos) {
        long startNanos = System.nanoTime();
        List<CompletableFuture<Integer>> writers = IntStream.range(0, threadCount)
                .mapToObj(thread -> CompletableFuture.supplyAsync(
                        () -> writeUntil(store, thread * KEYS_PER_THREAD, startNanos + turnNanos), threads))
                .toList();
        int writeCount = writers.stream().mapToInt(CompletableFuture::join).sum();
        return (System.nanoTime() - startNanos) / 1e3 / writeCount;
    }

    private static int writeUntil(Store store, int firstKey, long endNanos) {
        Operands operands = new Operands(Shape.TYPICAL);
        Contestant contestant = new InlayContestant(operands, store);
        int writeCount = 0;
        do {
            operands.choose(firstKey + writeCount++ % KEYS_PER_THREAD);
            contestant.set();
        } while (System.nanoTime() - endNanos < 0);
        return writeCount;
    }

    /** Draws each sync out to a millisecond, where the real disk is faster. */
    private static final class SlowDisk extends Disk {
        private final AtomicLong syncCount = new AtomicLong();
        private final AtomicLong totalNanos = new AtomicLong();

        @Override
        public void sync(RandomAccessFile file) throws IOException {
            long startNanos = System.nanoTime();
            super.sync(file);
            Pacing.parkUntil(startNanos + SYNC_NANOS);
            totalNanos.addAndGet(System.nanoTime() - startNanos);
            syncCount.incrementAndGet();
        }

        double meanMillis() {
            return totalNanos.get() / 1e6 / syncCount.get();
        }
    }
}
