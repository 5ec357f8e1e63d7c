package dev.inlay.bench.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/** One row to be: Inlay against the fastest of a peer's set-ups, on the same calls. A target of NaN is none. */
record Comparison(String name, Mix mix, Setup inlay, String peer, List<Setup> peerSetups, double target) {
    /** What one JVM runs, from the build on this class path. */
    record Setup(Implementation implementation, String classPath) {
        Setup(Implementation implementation) {
            this(implementation, ChildJvm.CLASS_PATH);
        }
    }

    record Side(Setup setup, Mix mix) {}

    Stream<Side> sides() {
        return Stream.concat(Stream.of(inlay), peerSetups.stream()).map(setup -> new Side(setup, mix));
    }

    /** The same case, against Inlay as another build has it. */
    Comparison against(String classPath) {
        Setup other = new Setup(inlay.implementation(), classPath);
        return new Comparison(name, mix, inlay, "other build", List.of(other), Double.NaN);
    }

    Comparison withSize(int keyCount) {
        return new Comparison(name + "/" + Count.format(keyCount), mix, inlay, peer, peerSetups, target);
    }

    Row result(Map<Side, List<Turn>> turns) {
        Function<Setup, List<Turn>> turnsOf = setup -> Objects.requireNonNull(turns.get(new Side(setup, mix)));
        Setup fastest = Collections.min(
                peerSetups, Comparator.comparingDouble(setup -> Average.MEDIAN.of(nanos(turnsOf.apply(setup)))));
        List<Turn> ours = turnsOf.apply(inlay);
        List<Turn> theirs = turnsOf.apply(fastest);
        List<String> notes = new ArrayList<>();
        if (peerSetups.size() > 1) {
            notes.add(fastest.implementation().title());
        }
        if (inlay.implementation().isBounded()) {
            notes.add(String.format(Locale.ROOT, "hits %.1f%%, the peer's %.1f%%", hits(ours), hits(theirs)));
        }
        return Row.ofRounds(name, peer, target, nanos(ours), nanos(theirs), "ns")
                .noting(String.join("; ", notes));
    }

    private static double[] nanos(List<Turn> turns) {
        return turns.stream().mapToDouble(Turn::nanos).toArray();
    }

    private static double hits(List<Turn> turns) {
        return Average.MEAN.of(turns.stream().mapToDouble(Turn::hitPercent).toArray());
    }
}
