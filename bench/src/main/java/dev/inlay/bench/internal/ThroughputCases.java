package dev.inlay.bench.internal;

import static dev.inlay.bench.internal.Implementation.CAFFEINE_BOUNDED;
import static dev.inlay.bench.internal.Implementation.CAFFEINE_BOUNDED_SAME_THREAD;
import static dev.inlay.bench.internal.Implementation.CHRONICLE_BYTES;
import static dev.inlay.bench.internal.Implementation.CHRONICLE_VALUES;
import static dev.inlay.bench.internal.Implementation.CONCURRENT_HASH_MAP;
import static dev.inlay.bench.internal.Implementation.INLAY;
import static dev.inlay.bench.internal.Implementation.INLAY_BOUNDED;
import static dev.inlay.bench.internal.Implementation.INLAY_HASHES;
import static dev.inlay.bench.internal.Implementation.INLAY_SORTED_SET;
import static dev.inlay.bench.internal.Implementation.INLAY_STRINGS;
import static dev.inlay.bench.internal.Implementation.MAP_OF_HASHES;
import static dev.inlay.bench.internal.Implementation.MAP_OF_SCORES;
import static dev.inlay.bench.internal.Implementation.MAP_OF_STRINGS;
import static dev.inlay.bench.internal.Implementation.OHC_CHUNKED;
import static dev.inlay.bench.internal.Implementation.OHC_LINKED;

import dev.inlay.bench.internal.Comparison.Setup;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows on calls to the default store, with their peers and targets. */
record ThroughputCases(Rounds.Pace pace, @Nullable String otherBuild) {
    private static final double NONE = Double.NaN;
    private static final int MEMBERS_PER_HASH_KEY = 5;

    private static final Mix UNIFORM_READS = new Mix(1, 100, true, false);
    private static final Mix ONE_THREAD = Mix.zipf(1, 95);
    private static final Mix TWO_THREADS = Mix.zipf(2, 95);
    private static final Mix HALF_WRITES = Mix.zipf(2, 50);
    private static final Mix EIGHT_THREADS = Mix.zipf(8, 95);

    private static final Peer MAP = new Peer("ConcurrentHashMap", INLAY, CONCURRENT_HASH_MAP);
    private static final Peer CHRONICLE = new Peer("Chronicle Map", INLAY, CHRONICLE_VALUES, CHRONICLE_BYTES);
    private static final Peer OHC = new Peer("OHC", INLAY, OHC_CHUNKED, OHC_LINKED);
    private static final Peer STRING_MAP = new Peer("ConcurrentHashMap", INLAY_STRINGS, MAP_OF_STRINGS);
    private static final Peer CAFFEINE =
            new Peer("Caffeine", INLAY_BOUNDED, CAFFEINE_BOUNDED, CAFFEINE_BOUNDED_SAME_THREAD);
    private static final Peer FIELD_MAPS = new Peer("ConcurrentHashMaps", INLAY_HASHES, MAP_OF_HASHES);
    private static final Peer SCORE_MAPS = new Peer("ConcurrentHashMaps", INLAY_SORTED_SET, MAP_OF_SCORES);

    void run(int keyCount, int memberCount, Report report) throws IOException {
        run(
                Shape.TYPICAL,
                keyCount,
                report,
                MAP.row("uniform-1t", UNIFORM_READS, 1),
                MAP.row("read95-1t", ONE_THREAD, 1.1),
                CHRONICLE.row("read95-1t", ONE_THREAD, 2),
                OHC.row("read95-1t", ONE_THREAD, NONE),
                MAP.row("read95-2t", TWO_THREADS, 1.2),
                CHRONICLE.row("read95-2t", TWO_THREADS, 1.5),
                MAP.row("read50-2t", HALF_WRITES, NONE),
                CHRONICLE.row("read50-2t", HALF_WRITES, 1.1),
                MAP.row("read95-8t", EIGHT_THREADS, 1.2),
                MAP.row("read95-8t-p99", EIGHT_THREADS.timingEachRead(), 1 / 1.5));
        run(
                Shape.TYPICAL,
                keyCount,
                report,
                CAFFEINE.row("evict-1t", ONE_THREAD, 1.8),
                CAFFEINE.row("evict-2t", TWO_THREADS, 3));
        int hashCount = memberCount / MEMBERS_PER_HASH_KEY;
        run(Shape.TYPICAL, hashCount, report, FIELD_MAPS.row("hget-2t", TWO_THREADS, 1));
        run(Shape.TYPICAL, memberCount, report, SCORE_MAPS.row("zscore-2t", TWO_THREADS, 1));
        run(Shape.SMALL, hashCount, report, FIELD_MAPS.row("hget-small-2t", TWO_THREADS, NONE));
        runWithoutTargets("small", Shape.SMALL, keyCount, report, MAP, CHRONICLE);
        runWithoutTargets("kilobyte", Shape.LARGE, keyCount, report, MAP, CHRONICLE);
        runWithoutTargets("string", Shape.TYPICAL, keyCount, report, STRING_MAP);
    }

    void runAtAnotherSize(int keyCount, Report report) throws IOException {
        runWithoutTargets("scale", Shape.TYPICAL, keyCount, report, MAP, CHRONICLE);
    }

    private void runWithoutTargets(String prefix, Shape shape, int keyCount, Report report, Peer... peers)
            throws IOException {
        Stream<Comparison> rows = Stream.of(ONE_THREAD, TWO_THREADS).flatMap(mix -> Stream.of(peers)
                .map(peer -> peer.row(prefix + "-" + mix.threadCount() + "t", mix, NONE)));
        run(shape, keyCount, report, rows.toArray(Comparison[]::new));
    }

    private void run(Shape shape, int keyCount, Report report, Comparison... rows) throws IOException {
        Stream<Comparison> againstOtherBuild = Stream.ofNullable(otherBuild)
                .flatMap(classPath -> Stream.of(rows).map(row -> row.against(classPath)))
                .distinct();
        List<Comparison> wanted = Stream.concat(Stream.of(rows), againstOtherBuild)
                .map(row -> row.withSize(keyCount))
                .filter(row -> report.wants(row.name(), row.peer()))
                .toList();
        new Rounds(shape, keyCount, wanted).run(pace).forEach(report::add);
    }

    /** A peer's set-ups, and the way of calling Inlay that does the same work. */
    private record Peer(String title, Setup inlay, List<Setup> setups) {
        Peer(String title, Implementation inlay, Implementation... setups) {
            this(title, new Setup(inlay), Stream.of(setups).map(Setup::new).toList());
        }

        Comparison row(String name, Mix mix, double target) {
            return new Comparison(name, mix, inlay, title, setups, target);
        }
    }
}
