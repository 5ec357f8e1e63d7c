package dev.inlay.bench.internal;

import static dev.inlay.bench.internal.Resident.MIB;

import dev.inlay.Inlay;
import dev.inlay.api.EvictionPolicy;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;

/** The row on the most memory that a store reserves under {@code maxmemory} while the sizes of its values shift. */
final class ReservedCases {
    private static final String NAME = "reserved-peak";
    private static final String PEER = "maxmemory";
    private static final double TARGET = 1 / 1.5;
    private static final long MAX_TTL_MILLIS = 60_000;
    private static final int CALLS_PER_SAMPLE = 32;

    /** About half of the calls add a value, so a phase of this many calls for each value that fits replaces them all. */
    private static final int CALLS_PER_HELD_VALUE = 3;

    private static final int BYTES_BESIDE_A_VALUE = 100;

    private ReservedCases() {}

    static void run(String maxMemory, Report report) {
        if (!report.wants(NAME, PEER)) {
            return;
        }
        try (Store store = Inlay.open(StoreOptions.builder()
                .maxMemory(maxMemory)
                .eviction(EvictionPolicy.ALLKEYS_LRU)
                .build())) {
            long limitBytes = Long.parseLong(store.configGet("maxmemory"));
            MixedTraffic traffic = new MixedTraffic(store.db(0), MAX_TTL_MILLIS);
            long peakBytes = 0;
            int valueBytesAtPeak = 0;
            for (int phase = 0; phase < MixedTraffic.PHASE_COUNT; phase++) {
                traffic.enterPhase(phase);
                long callCount = CALLS_PER_HELD_VALUE * limitBytes / (traffic.typicalBytes() + BYTES_BESIDE_A_VALUE);
                long phasePeakBytes = peakDuring(callCount, traffic, store);
                if (phasePeakBytes > peakBytes) {
                    peakBytes = phasePeakBytes;
                    valueBytesAtPeak = traffic.typicalBytes();
                }
            }
            report.add(Row.of(NAME, PEER, TARGET, peakBytes / MIB, limitBytes / MIB, "MiB")
                    .noting("with values of about " + valueBytesAtPeak + " bytes; "
                            + store.stats().evictedKeys() + " keys evicted"));
        }
    }

    private static long peakDuring(long callCount, MixedTraffic traffic, Store store) {
        long peakBytes = 0;
        for (long call = 0; call < callCount; call++) {
            traffic.next();
            if (call % CALLS_PER_SAMPLE == 0) {
                peakBytes = Math.max(peakBytes, store.stats().reservedBytes());
            }
        }
        return peakBytes;
    }
}
