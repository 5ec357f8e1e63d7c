package dev.inlay.internal.reader;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.platform.Faults;
import dev.inlay.memory.FreedBlocks;
import dev.inlay.testing.TestStore;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntConsumer;

/**
 * Lets a writer in between two loads of a reader. Each probe is begun once for each load that it makes, on a thread that
 * stops before that load. Then the write runs, to its end or to one of its accesses; what it has freed is overwritten; and
 * the readers go on. Each must get the answer from before the write or from after it, or be declined.
 */
final class Interleavings implements AutoCloseable {
    static final int WHOLE = -1;

    private final TestStore test;
    private final KeyReads reads;
    private final Thread writer = Thread.currentThread();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private IntConsumer atAccess = access -> {};
    private int accessCount;
    private int loadCount;

    Interleavings(TestStore test) {
        this.test = test;
        // The writer's thread reads too, in the middle of its write, and must be treated as any other.
        this.reads = new KeyReads(test.store.keyspace(), test.store.keyspace().database(0), () -> false);
        Faults.inject(point -> {
            if (!writer.equals(Thread.currentThread())) {
                PausedRead.reach(point);
            } else if (point == Faults.Point.ACCESS) {
                atAccess.accept(accessCount++);
            } else if (point == Faults.Point.UNLOCKED_LOAD) {
                loadCount++;
            }
        });
    }

    /** Returns the number of the write's accesses. If it has too few to stop at the given one, it runs whole. */
    int race(String what, List<Probe> probes, Runnable write, int stopAccess, int wildByte) {
        List<Trial> trials = probes.stream().map(Trial::new).toList();
        trials.forEach(trial ->
                trial.paused.forEach(read -> assertThat(read.awaitPause()).isTrue()));
        FreedBlocks freed = new FreedBlocks(test.store.keyspace().heap().allocator());
        Runnable resume = () -> freed.scribbleDuring(wildByte, () -> trials.forEach(Trial::finish));
        int count = run(write, access -> {
            if (access == stopAccess) {
                resume.run();
            }
        });
        resume.run();
        trials.forEach(trial -> trial.judge(what + ", stopped at access " + stopAccess + ", wild byte " + wildByte));
        return count;
    }

    /** Makes every probe from start to end at each of the write's accesses. */
    void readThroughout(String what, List<Probe> probes, Runnable write) {
        List<String> before = probes.stream().map(this::answerOf).toList();
        List<Set<String>> seen =
                probes.stream().<Set<String>>map(probe -> new HashSet<>()).toList();
        run(write, access -> {
            for (int i = 0; i < probes.size(); i++) {
                seen.get(i).add(probes.get(i).read().apply(reads));
            }
        });
        for (int i = 0; i < probes.size(); i++) {
            assertThat(seen.get(i))
                    .as("%s in the middle of %s", probes.get(i).name(), what)
                    .isSubsetOf(before.get(i), answerOf(probes.get(i)), Probe.DECLINED);
        }
    }

    @Override
    public void close() {
        Faults.inject(null);
        threads.shutdown();
    }

    private int run(Runnable write, IntConsumer action) {
        accessCount = 0;
        atAccess = action;
        try {
            write.run();
            return accessCount;
        } finally {
            atAccess = access -> {};
        }
    }

    private String answerOf(Probe probe) {
        return probe.read().apply(reads);
    }

    private final class Trial {
        private final Probe probe;
        private final String before;
        private final List<PausedRead> paused = new ArrayList<>();

        Trial(Probe probe) {
            this.probe = probe;
            loadCount = 0;
            before = answerOf(probe);
            assertThat(before).as("%s, undisturbed", probe.name()).isNotEqualTo(Probe.DECLINED);
            for (int load = 0; load < loadCount; load++) {
                paused.add(new PausedRead(threads, load, () -> answerOf(probe)));
            }
        }

        void finish() {
            paused.forEach(PausedRead::resume);
            paused.forEach(PausedRead::answer);
        }

        void judge(String what) {
            String after = answerOf(probe);
            for (int load = 0; load < paused.size(); load++) {
                assertThat(paused.get(load).answer())
                        .as("%s, stopped at load %d, against %s", probe.name(), load, what)
                        .isIn(before, after, Probe.DECLINED);
            }
        }
    }
}
