package dev.inlay.bench.internal;

import static dev.inlay.bench.internal.Resident.MIB;

import dev.inlay.bench.internal.SnapshotWrites.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.agrona.IoUtil;

/** The rows on {@link SnapshotWrites} to each type: a call's CPU time, the longest delay, and the extra memory. */
final class LargeValueCases {
    private static final String PEER = "redis-server";
    private static final String CPU_LIMIT = "the limit";
    private static final double MAX_CPU_MILLIS = 10;
    private static final long HEAP_MIB = 640;
    private static final double NANOS_PER_MILLI = 1e6;

    /** A ratio needs a figure above zero. */
    private static final long PAGE_BYTES = 4096;

    private LargeValueCases() {}

    static void run(int elementCount, Report report) throws IOException {
        for (LargeValue value : LargeValue.values()) {
            String name = "large-" + value.name().toLowerCase(Locale.ROOT) + "/" + Count.format(elementCount);
            boolean wantsCpu = report.wants(name + "/cpu", CPU_LIMIT);
            boolean wantsPeer = report.wants(name + "/delay", PEER) || report.wants(name + "/memory", PEER);
            if (wantsCpu || wantsPeer) {
                Result ours = embedded(value, elementCount);
                report.add(Row.of(
                        name + "/cpu", CPU_LIMIT, 1, ours.mostCpuNanos() / NANOS_PER_MILLI, MAX_CPU_MILLIS, "ms"));
                if (wantsPeer) {
                    compare(name, ours, connected(value, elementCount), report);
                }
            }
        }
    }

    private static void compare(String name, Result ours, Result theirs, Report report) {
        report.add(Row.of(
                        name + "/delay",
                        PEER,
                        1,
                        ours.longestDelayNanos() / NANOS_PER_MILLI,
                        theirs.longestDelayNanos() / NANOS_PER_MILLI,
                        "ms")
                .noting(String.format(
                        Locale.ROOT,
                        "saved in %.1f s, the peer in %.1f s",
                        ours.tookNanos() / 1e9,
                        theirs.tookNanos() / 1e9)));
        report.add(Row.of(
                        name + "/memory",
                        PEER,
                        Double.NaN,
                        Math.max(PAGE_BYTES, ours.extraBytes()) / MIB,
                        theirs.extraBytes() / MIB,
                        "MiB")
                .noting(ours.writeCount() + " writes, the peer's " + theirs.writeCount()));
    }

    private static Result embedded(LargeValue value, int elementCount) throws IOException {
        Path folder = Files.createTempDirectory("inlay-bench");
        try {
            return measure(value, elementCount, SnapshotWrites.EMBEDDED, folder.toString());
        } finally {
            IoUtil.delete(folder.toFile(), false);
        }
    }

    private static Result connected(LargeValue value, int elementCount) throws IOException {
        try (RedisMaster server = new RedisMaster()) {
            return measure(value, elementCount, SnapshotWrites.CONNECTED, Integer.toString(server.port()));
        }
    }

    private static Result measure(LargeValue value, int elementCount, String kind, String place) throws IOException {
        List<String> flags = new ArrayList<>(ChildJvm.fixedHeap(HEAP_MIB));
        flags.addAll(List.of("-Xmn" + HEAP_MIB * 3 / 4 + "m", "-XX:+UseSerialGC"));
        List<String> arguments = List.of(value.name(), Integer.toString(elementCount), kind, place);
        try (Remote child = new Remote(
                "the writes to a large value",
                ChildJvm.command(flags, ChildJvm.CLASS_PATH, SnapshotWrites.class, arguments))) {
            return Result.decode(child.receive());
        }
    }
}
