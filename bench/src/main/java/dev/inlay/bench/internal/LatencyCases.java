package dev.inlay.bench.internal;

import java.io.IOException;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;

/** The rows on latency. A stall cannot be cut into turns, so each {@link Growth} runs alone, once, when first needed. */
final class LatencyCases {
    private static final double STALL_TARGET = 20;
    private static final double NANOS_PER_MICRO = 1000;

    private final int keyCount;
    private final int rate;
    private final Map<Growth, Histogram> measured = new EnumMap<>(Growth.class);

    LatencyCases(int keyCount, int rate) {
        this.keyCount = keyCount;
        this.rate = rate;
    }

    void run(Report report) throws IOException {
        String size = "/" + Count.format(keyCount);
        String tail = "latency-p99.9" + size;
        if (report.wants(tail, "Chronicle Map")) {
            double ours = micros(Growth.INLAY, 99.9);
            double theirs = Math.min(micros(Growth.CHRONICLE_VALUES, 99.9), micros(Growth.CHRONICLE_BYTES, 99.9));
            report.add(Row.of(tail, "Chronicle Map", 1, ours, theirs, "us"));
        }
        stalls(report, "latency-stall" + size, Growth.INLAY);
        stalls(report, "latency-stall-snapshot" + size, Growth.INLAY_SAVING);
    }

    boolean isEmpty() {
        return measured.isEmpty();
    }

    /** Of whatever was measured. */
    String plot() {
        Map<String, Histogram> curves = new LinkedHashMap<>();
        measured.forEach((growth, nanos) -> curves.put(growth.title(), nanos));
        return PercentilePlot.svg(
                "SET latency at %s calls a second, growing from empty to %s keys"
                        .formatted(Count.format(rate), Count.format(keyCount)),
                curves);
    }

    private void stalls(Report report, String name, Growth inlay) throws IOException {
        for (Growth peer : List.of(Growth.MAP_UNDER_G1, Growth.MAP_UNDER_ZGC)) {
            if (report.wants(name, peer.title())) {
                double target = peer == Growth.MAP_UNDER_G1 ? STALL_TARGET : Double.NaN;
                report.add(Row.of(name, peer.title(), target, micros(inlay, 100), micros(peer, 100), "us"));
            }
        }
    }

    private double micros(Growth growth, double percentile) throws IOException {
        Histogram nanos = measured.get(growth);
        if (nanos == null) {
            nanos = growth.measure(keyCount, rate);
            measured.put(growth, nanos);
        }
        return nanos.getValueAtPercentile(percentile) / NANOS_PER_MICRO;
    }
}
