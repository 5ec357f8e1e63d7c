package dev.inlay.bench.internal;

import dev.inlay.Inlay;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.zip.DataFormatException;
import org.HdrHistogram.Histogram;
import org.agrona.IoUtil;

/**
 * The latency of SETs that arrive at a fixed rate and fill an empty store. Each is timed from when it was due, so a stall
 * counts against every call that it holds up. Inlay's keys have TTLs, which its peers do not offer.
 */
enum Growth {
    INLAY("Inlay", Implementation.INLAY, "G1"),
    INLAY_SAVING("Inlay, taking snapshots", Implementation.INLAY, "G1"),
    CHRONICLE_VALUES(Implementation.CHRONICLE_VALUES.title(), Implementation.CHRONICLE_VALUES, "G1"),
    CHRONICLE_BYTES(Implementation.CHRONICLE_BYTES.title(), Implementation.CHRONICLE_BYTES, "G1"),
    MAP_UNDER_G1("ConcurrentHashMap, G1", Implementation.CONCURRENT_HASH_MAP, "G1"),
    MAP_UNDER_ZGC("ConcurrentHashMap, ZGC", Implementation.CONCURRENT_HASH_MAP, "Z");

    private static final int REHEARSALS = 3;
    private static final int REHEARSAL_KEYS = 300_000;
    private static final long BASE_HEAP_MIB = 512;
    private static final long HEAP_BYTES_PER_KEY = 256;
    private static final long SNAPSHOT_POLL_NANOS = 100_000_000;

    private final String title;
    private final Implementation implementation;
    private final String collector;

    Growth(String title, Implementation implementation, String collector) {
        this.title = title;
        this.implementation = implementation;
        this.collector = collector;
    }

    String title() {
        return title;
    }

    /** In nanoseconds, from a JVM of its own. */
    Histogram measure(int keyCount, int rate) throws IOException {
        long dataBytes = implementation.isOnHeap() ? keyCount * HEAP_BYTES_PER_KEY : 0;
        List<String> flags = new ArrayList<>(ChildJvm.fixedHeap(BASE_HEAP_MIB + (dataBytes >> 20)));
        flags.add("-XX:+Use" + collector + "GC");
        List<String> arguments = List.of(name(), Integer.toString(keyCount), Integer.toString(rate));
        try (Remote child = new Remote(title, ChildJvm.command(flags, ChildJvm.CLASS_PATH, Growth.class, arguments))) {
            return Histogram.decodeFromCompressedByteBuffer(
                    ByteBuffer.wrap(Base64.getDecoder().decode(child.receive())), 0);
        } catch (DataFormatException e) {
            throw new IOException("the JVM of " + title + " gave no histogram", e);
        }
    }

    /** The arguments are a constant's name, a key count and a rate. */
    public static void main(String[] args) throws IOException {
        Growth growth = valueOf(args[0]);
        int keyCount = Integer.parseInt(args[1]);
        int rate = Integer.parseInt(args[2]);
        for (int i = 0; i < REHEARSALS; i++) {
            growth.grow(Math.min(keyCount, REHEARSAL_KEYS), rate);
        }
        System.gc();
        Histogram nanos = growth.grow(keyCount, rate);
        ByteBuffer encoded = ByteBuffer.allocate(nanos.getNeededByteBufferCapacity());
        int length = nanos.encodeIntoCompressedByteBuffer(encoded);
        Remote.answer(Base64.getEncoder().encodeToString(Arrays.copyOf(encoded.array(), length)));
    }

    private Histogram grow(int keyCount, int rate) throws IOException {
        if (this == INLAY_SAVING) {
            return growWhileSaving(keyCount, rate);
        }
        if (this == INLAY) {
            try (Store store = Inlay.open()) {
                return growStore(store, keyCount, rate);
            }
        }
        Operands operands = new Operands(Shape.SMALL);
        boolean canGrow = implementation == Implementation.CONCURRENT_HASH_MAP;
        try (Contestant contestant = implementation.open(operands, canGrow ? 0 : keyCount)) {
            return pace(operands, contestant, keyCount, rate);
        }
    }

    /** One snapshot follows another, from start to end. */
    private static Histogram growWhileSaving(int keyCount, int rate) throws IOException {
        Path folder = Files.createTempDirectory("inlay-bench");
        try (Store store =
                Inlay.open(StoreOptions.builder().dir(folder).set("save", "").build())) {
            AtomicBoolean isGrowing = new AtomicBoolean(true);
            CompletableFuture<Void> saver = CompletableFuture.runAsync(() -> {
                while (isGrowing.get()) {
                    store.persistence().bgsave();
                    LockSupport.parkNanos(SNAPSHOT_POLL_NANOS);
                }
            });
            try {
                return growStore(store, keyCount, rate);
            } finally {
                isGrowing.set(false);
                saver.join();
            }
        } finally {
            IoUtil.delete(folder.toFile(), false);
        }
    }

    private static Histogram growStore(Store store, int keyCount, int rate) {
        Operands operands = new Operands(Shape.SMALL);
        return pace(operands, new InlayContestant(operands, store, Implementation.TTL.toMillis()), keyCount, rate);
    }

    private static Histogram pace(Operands operands, Contestant contestant, int keyCount, int rate) {
        Histogram nanos = new Histogram(TimeUnit.HOURS.toNanos(1), 3);
        double intervalNanos = 1e9 / rate;
        long startNanos = System.nanoTime();
        long nowNanos = startNanos;
        for (int number = 0; number < keyCount; number++) {
            long dueNanos = startNanos + (long) (number * intervalNanos);
            operands.choose(number);
            while (nowNanos - dueNanos < 0) {
                nowNanos = System.nanoTime();
            }
            contestant.set();
            nowNanos = System.nanoTime();
            nanos.recordValue(nowNanos - dueNanos);
        }
        checkSample(operands, contestant, keyCount);
        return nanos;
    }

    private static void checkSample(Operands operands, Contestant contestant, int keyCount) {
        Dice dice = new Dice(1);
        for (int i = 0; i < keyCount / 100; i++) {
            int number = dice.below(keyCount);
            operands.chooseKey(number);
            Operands.check(contestant.get(), number);
            operands.checkValue(number);
        }
    }
}
