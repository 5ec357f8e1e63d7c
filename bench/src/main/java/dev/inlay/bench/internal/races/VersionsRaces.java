package dev.inlay.bench.internal.races;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.inlay.internal.table.Versions;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** The counters alone, guarding two plain fields. A try that fails gives -1. */
public final class VersionsRaces {
    private static final long HASH = 7;

    private VersionsRaces() {}

    static class Guarded {
        final Versions versions = new Versions();
        int first;
        int second;

        final void change() {
            first = 1;
            second = 1;
        }

        final void tryToRead(II_Result result) {
            int counter = Versions.counterOf(HASH);
            long stamp = versions.stamp(counter);
            int one = first;
            int other = second;
            boolean holds = versions.holds(counter, stamp);
            result.r1 = holds ? one : -1;
            result.r2 = holds ? other : -1;
        }
    }

    @JCStressTest
    @Outcome(
            id = {"0, 0", "1, 1", "-1, -1"},
            expect = ACCEPTABLE,
            desc = "Old, new, or a failed try.")
    @Outcome(expect = FORBIDDEN, desc = "Half of the change.")
    @State
    public static class HeldKey extends Guarded {
        @Actor
        public void write() {
            versions.hold(HASH);
            change();
            versions.publish();
        }

        @Actor
        public void read(II_Result result) {
            tryToRead(result);
        }
    }

    @JCStressTest
    @Outcome(
            id = {"0, 0", "1, 1", "-1, -1"},
            expect = ACCEPTABLE,
            desc = "Old, new, or a failed try.")
    @Outcome(expect = FORBIDDEN, desc = "Half of the change.")
    @State
    public static class HeldStore extends Guarded {
        @Actor
        public void write() {
            versions.holdAll();
            change();
            versions.publish();
        }

        @Actor
        public void read(II_Result result) {
            tryToRead(result);
        }
    }

    @JCStressTest
    @Outcome(
            id = {"0, 0", "1, 1", "-1, -1"},
            expect = ACCEPTABLE,
            desc = "Old, new, or a failed try.")
    @Outcome(expect = FORBIDDEN, desc = "Half of the change.")
    @State
    public static class Switch extends Guarded {
        @Actor
        public void write() {
            long step = versions.beginSwitch();
            change();
            versions.endSwitch(step);
        }

        @Actor
        public void read(II_Result result) {
            tryToRead(result);
        }
    }
}
