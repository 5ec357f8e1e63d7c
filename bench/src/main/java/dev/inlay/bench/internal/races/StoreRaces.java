package dev.inlay.bench.internal.races;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.inlay.Inlay;
import dev.inlay.api.Db;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;
import org.openjdk.jcstress.infra.results.I_Result;

/** Real calls on real stores. A value is reported as 0 if it is the old one, 1 if the new, -1 if absent, and else 2. */
public final class StoreRaces {
    private static final String OLD = "o".repeat(100);
    private static final String NEW = "n".repeat(100);
    private static final AtomicInteger KEY_COUNT = new AtomicInteger();
    private static final Db PLAIN = open(0).db(0);
    private static final Db PARTITIONED = open(2).db(0);

    private StoreRaces() {}

    @JCStressTest
    @Outcome(
            id = {"0, 0", "0, 1", "1, 1"},
            expect = ACCEPTABLE,
            desc = "In order.")
    @Outcome(expect = FORBIDDEN, desc = "Torn, missing, or the old value after the new.")
    @State
    public static class GetAndSet {
        private final String key = newKey(PLAIN);

        @Actor
        public void write() {
            PLAIN.strings().set(key, NEW);
        }

        @Actor
        public void read(II_Result result) {
            result.r1 = codeOf(PLAIN.strings().get(key));
            result.r2 = codeOf(PLAIN.strings().get(key));
        }

        @Arbiter
        public void clearUp() {
            PLAIN.keys().del(key);
        }
    }

    @JCStressTest
    @Outcome(
            id = {"0, 0", "1, 1"},
            expect = ACCEPTABLE,
            desc = "Before or after.")
    @Outcome(expect = FORBIDDEN, desc = "Half of the MSET.")
    @State
    public static class MgetAndMset {
        private final Pair pair = new Pair(PLAIN);

        @Actor
        public void write() {
            pair.write();
        }

        @Actor
        public void read(II_Result result) {
            pair.read(result);
        }

        @Arbiter
        public void clearUp() {
            pair.delete();
        }
    }

    @JCStressTest
    @Outcome(
            id = {"0, 0", "1, 1"},
            expect = ACCEPTABLE,
            desc = "Before or after.")
    @Outcome(expect = FORBIDDEN, desc = "Half of the MSET.")
    @State
    public static class PartitionedMgetAndMset {
        private final Pair pair = new Pair(PARTITIONED);

        @Actor
        public void write() {
            pair.write();
        }

        @Actor
        public void read(II_Result result) {
            pair.read(result);
        }

        @Arbiter
        public void clearUp() {
            pair.delete();
        }
    }

    /** A write that has returned is seen by every later read, even where only a field of the caller's says which is later. */
    @JCStressTest
    @Outcome(
            id = {"0, 1", "1, 0", "1, 1"},
            expect = ACCEPTABLE,
            desc = "One sees the other.")
    @Outcome(expect = FORBIDDEN, desc = "The SET had returned before the GET began, and was not seen.")
    @State
    public static class SetAndFlag {
        private final DirectBuffer key = new UnsafeBuffer(newKey(PLAIN).getBytes(UTF_8));
        private final UnsafeBuffer value = new UnsafeBuffer(new byte[OLD.length()]);
        private final UnsafeBuffer out = new UnsafeBuffer(new byte[OLD.length()]);
        private volatile int flag;

        @Actor
        public void write(II_Result result) {
            PLAIN.strings().set(key, value);
            result.r1 = flag;
        }

        @Actor
        public void read(II_Result result) {
            flag = 1;
            PLAIN.strings().get(key, out);
            result.r2 = out.getByte(0) == 0 ? 1 : 0;
        }

        @Arbiter
        public void clearUp() {
            PLAIN.keys().del(key);
        }
    }

    /** The value has a mapping of its own, so a late load crashes the JVM, which jcstress reports. */
    @JCStressTest
    @Outcome(
            id = {"0", "1"},
            expect = ACCEPTABLE,
            desc = "Before or after.")
    @Outcome(expect = FORBIDDEN, desc = "A length that it never had.")
    @State
    public static class ReadAndUnmap {
        private static final int LENGTH = (1 << 20) + 1;

        private final String key = "key:" + KEY_COUNT.incrementAndGet();

        @Actor
        public void write() {
            PLAIN.strings().setrange(key, LENGTH - 1, "x");
            PLAIN.keys().del(key);
        }

        @Actor
        public void read(I_Result result) {
            for (int i = 0; i < 500; i++) {
                long length = PLAIN.strings().strlen(key);
                result.r1 = Math.max(result.r1, length == 0 ? 0 : length == LENGTH ? 1 : 2);
            }
        }
    }

    /** A store takes too long to open for each state to have one. The reader reads whichever the writer has open. */
    @JCStressTest
    @Outcome(
            id = {"0", "1"},
            expect = ACCEPTABLE,
            desc = "The value each time, or also a refusal.")
    @Outcome(expect = FORBIDDEN, desc = "Another value, or none.")
    @State
    public static class ReadAndClose {
        private static volatile @Nullable Db current;

        @Actor
        public void write() {
            try (Store store = open(0)) {
                store.db(0).strings().set("key", OLD);
                current = store.db(0);
            }
        }

        @Actor
        public void read(I_Result result) {
            for (int i = 0; i < 20; i++) {
                Db db = current;
                try {
                    if (db != null && !OLD.equals(db.strings().get("key"))) {
                        result.r1 = 2;
                    }
                } catch (IllegalStateException closed) {
                    result.r1 = Math.max(result.r1, 1);
                }
            }
        }
    }

    private record Pair(Db db, String one, String other) {
        Pair(Db db) {
            this(db, newKey(db), newKey(db));
        }

        void write() {
            db.strings().mset(Map.of(one, NEW, other, NEW));
        }

        void read(II_Result result) {
            var values = db.strings().mget(one, other);
            result.r1 = codeOf(values.get(0));
            result.r2 = codeOf(values.get(1));
        }

        void delete() {
            db.keys().del(one, other);
        }
    }

    private static Store open(int partitions) {
        return Inlay.open(StoreOptions.builder()
                .partitions(partitions)
                .manualUpkeep(true)
                .set("databases", "1")
                .build());
    }

    private static String newKey(Db db) {
        String key = "key:" + KEY_COUNT.incrementAndGet();
        db.strings().set(key, OLD);
        return key;
    }

    private static int codeOf(@Nullable String value) {
        return value == null ? -1 : value.equals(OLD) ? 0 : value.equals(NEW) ? 1 : 2;
    }
}
