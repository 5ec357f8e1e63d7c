package dev.inlay.internal.reader;

import static dev.inlay.internal.reader.Interleavings.WHOLE;
import static dev.inlay.internal.reader.Query.GET;
import static dev.inlay.internal.reader.Query.GETBIT;
import static dev.inlay.internal.reader.Query.HGET;
import static dev.inlay.internal.reader.Query.HLEN;
import static dev.inlay.internal.reader.Query.HSTRLEN;
import static dev.inlay.internal.reader.Query.LLEN;
import static dev.inlay.internal.reader.Query.PEXPIRETIME;
import static dev.inlay.internal.reader.Query.PTTL;
import static dev.inlay.internal.reader.Query.SCARD;
import static dev.inlay.internal.reader.Query.SISMEMBER;
import static dev.inlay.internal.reader.Query.SISMEMBER_OF_INTEGER;
import static dev.inlay.internal.reader.Query.STRLEN;
import static dev.inlay.internal.reader.Query.TYPE;
import static dev.inlay.internal.reader.Query.XLEN;
import static dev.inlay.internal.reader.Query.ZCARD;
import static dev.inlay.internal.reader.Query.ZSCORE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.table.PathFetcher;
import dev.inlay.internal.table.Versions;
import dev.inlay.memory.Slice;
import dev.inlay.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Every query, on every encoding, with a writer let in before each of its loads. Without any one of the readers'
 * rechecks, or of the writers' warnings, a test here fails. {@code -Dinlay.test.scale} stops writers at more places.
 */
class RecheckTest {
    private static final int SCALE = Integer.getInteger("inlay.test.scale", 1);
    /** As an address it is not mapped, and as a length it is huge. */
    private static final int WILD = 0x7f;

    private static final String WIDE = "w".repeat(70);

    /** Commands are separated by semicolons. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record Subject(String encoding, String setUp, List<Probe> probes, String... edits) {
        @Override
        public String toString() {
            return encoding + " " + probes.get(0).name();
        }
    }

    private final TestStore test = new TestStore("databases", "2", "activerehashing", "no", "activedefrag", "no");
    private final Keyspace keyspace = test.store.keyspace();
    private final Interleavings interleavings = new Interleavings(test);

    @AfterEach
    void close() {
        interleavings.close();
        test.close();
    }

    static Stream<Subject> subjects() {
        List<Probe> strings = List.of(
                Probe.of(GET, "k"),
                Probe.of(STRLEN, "k"),
                Probe.of(GETBIT, "k", 10),
                Probe.of(GETBIT, "k", 1L << 31),
                Probe.mget("k", "twin"));
        List<Probe> keys = List.of(Probe.of(TYPE, "k"), Probe.of(PTTL, "k"), Probe.of(PEXPIRETIME, "k"));
        List<Probe> hashes = List.of(
                Probe.of(HGET, "k", "f"), Probe.of(HSTRLEN, "k", "g"), Probe.of(HLEN, "k"), Probe.hmget("k", "f", "g"));
        List<Probe> sets =
                List.of(Probe.of(SISMEMBER, "k", "2"), Probe.of(SISMEMBER_OF_INTEGER, "k", 3), Probe.of(SCARD, "k"));
        List<Probe> scores = List.of(Probe.of(ZSCORE, "k", "m"), Probe.of(ZCARD, "k"), Probe.fetch("k", "m", 9));
        List<Probe> lists = List.of(Probe.of(LLEN, "k"));
        String both = "MSET k other twin another";
        String[] hashEdits = {"HSET k f " + WIDE + "er g 77", "HDEL k f; HSET k h 1 i 2"};
        String[] setEdits = {"SADD k 5000000000 0", "SREM k 2 1", "SADD k text more"};
        String[] scoreEdits = {"ZADD k 7.25 m", "ZREM k m; ZADD k 1 " + WIDE + "er 3 o"};
        String classic = "CONFIG SET list-encoding classic; ";
        return Stream.of(
                new Subject("int", "MSET k 77 twin 7", strings, both, "INCRBY k 100000"),
                new Subject("int", "MSET k 7777777 twin 7", strings, "INCR k; INCR k; INCR twin"),
                new Subject("embstr", "MSET k first twin second", strings, both, "APPEND k more"),
                new Subject("raw", "MSET k " + WIDE + " twin 2", strings, both, "SET k " + "v".repeat(70)),
                new Subject("raw", "SET k " + "v".repeat(600), strings, "SETRANGE k 9 x; SETRANGE k 500 y"),
                new Subject("embstr", "SET k v EX 100", keys, "PERSIST k", "EXPIRE k 7; EXPIRE k 9", "RENAME k twin"),
                new Subject("ziplist", "HSET k f value g 5", hashes, hashEdits),
                new Subject("hashtable", "HSET k f " + WIDE + " g 5", hashes, hashEdits),
                new Subject("intset", "SADD k 1 2 3 4", sets, setEdits),
                new Subject("hashtable", "SADD k 1 2 3 a", sets, setEdits),
                new Subject("ziplist", "ZADD k 1.5 m 2 n", scores, scoreEdits),
                new Subject("skiplist", "ZADD k 1.5 m 2 " + WIDE, scores, scoreEdits),
                new Subject("quicklist", "RPUSH k a b", lists, "RPUSH k c d"),
                new Subject("ziplist", classic + "RPUSH k a b", lists, "RPUSH k c " + WIDE),
                new Subject("linkedlist", classic + "RPUSH k a " + WIDE, lists, "RPUSH k c d"),
                new Subject("stream", "XADD k 1 f v", List.of(Probe.of(XLEN, "k")), "XADD k 2 f v; XADD k 3 f v"));
    }

    @ParameterizedTest
    @MethodSource("subjects")
    void aChangeToTheKeyIsSeenWholeOrNotAtAll(Subject subject) {
        List<String> writes = new ArrayList<>(List.of("DEL k"));
        writes.addAll(List.of(subject.edits));
        for (String write : writes) {
            race(subject.setUp, subject.probes, write, 1);
        }
        reset(subject.setUp);
        assertThat(test.db.keys().encoding("k")).isEqualTo(subject.encoding);
    }

    @ParameterizedTest
    @ValueSource(strings = {"FLUSHDB", "FLUSHALL SYNC; SET k new; SET k newer", "SWAPDB 0 1", "SWAPDB 0 1; SET k new"})
    void soIsAFlushOrASwap(String write) {
        race(
                "SELECT 1; MSET k other twin another; SELECT 0; MSET k first twin second",
                List.of(Probe.of(GET, "k"), Probe.mget("k", "twin")),
                write,
                1);
    }

    @Test
    void inASmallTableAReaderMayStandOnAnotherKeysEntry() {
        List<String> chain = names(3, hash -> (hash & 3) == 0);
        String setUp = "MSET " + String.join(" v ", chain) + " v";
        List<Probe> probes = List.of(Probe.of(GET, chain.get(0)), Probe.mget(chain.get(0)));
        race(setUp, probes, "DEL " + chain.get(1), 1);
        race(setUp, probes, "SET " + chain.get(1) + " " + WIDE, 1);
    }

    /** A lookup under the lock moves a bucket, and holds no counter. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRehashHidesNothing(boolean ofValue) {
        List<String> moved = names(3, hash -> (hash & 3) == 0);
        String last = names(1, hash -> (hash & 3) == 3).get(0);
        String add = ofValue ? "HSET k " : "SET ";
        String step = ofValue ? "HEXISTS k absent" : "EXISTS absent";
        String full = (ofValue ? add : "MSET ") + String.join(" v ", moved) + " v " + last + " " + WIDE;
        String rehashing = full + "; " + add + "fifth v";
        List<Probe> probes = ofValue
                ? List.of(Probe.of(HGET, "k", moved.get(0)), Probe.of(HGET, "k", last), Probe.of(HLEN, "k"))
                : List.of(Probe.of(GET, moved.get(0)), Probe.of(GET, last));
        race(rehashing, probes, step, 12);
        race(rehashing + "; " + step, probes, step, 12);
        race(full, probes, add + "fifth v; " + step, 1);
    }

    @Test
    void anEmptyTableMayBeReplacedByALargerOne() {
        Runnable reserve =
                () -> test.store.atomically(() -> keyspace.database(0).reserve(64, 64));
        reset("SET k v; DEL k");
        interleavings.race("a reservation", List.of(Probe.of(GET, "k")), reserve, WHOLE, WILD);
    }

    @Test
    void aClosedStoresMemoryIsNotTouched() {
        KeyReads reads;
        try (TestStore closed = new TestStore()) {
            reads = closed.store.reads(0);
            closed.db.strings().set("k", "v");
        }
        assertThat(Probe.of(GET, "k").read().apply(reads)).isEqualTo(Probe.DECLINED);
        assertThat(Probe.mget("k").read().apply(reads)).isEqualTo(Probe.DECLINED);
    }

    @Test
    void fetchingASkiplistsPathsStopsWhenAWriterGetsIn() {
        for (int i = 0; i < PathFetcher.MIN_LENGTH; i++) {
            test.db.sortedSets().zadd("k", i, "m" + i);
        }
        test.db.sortedSets().zscore("k", "m0");
        Runnable write = () -> run("FLUSHALL SYNC");
        interleavings.race("a flush", List.of(Probe.fetch("k", "m20000", 9000)), write, WHOLE, WILD);
    }

    /** The table is large enough that no entry's move concerns the readers of other counters. */
    @Test
    void theDefragmenterMovesNothingUnderAReader() {
        String filling = "f".repeat(500_000);
        IntStream.range(0, 10).forEach(i -> test.db.strings().set("filling" + i, filling));
        run("SET k " + "v".repeat(200));
        IntStream.range(0, 300).forEach(i -> test.db.hashes().hset("large", "field" + i, WIDE + WIDE));
        IntStream.range(0, Versions.KEY_COUNTERS / 2 + 1)
                .forEach(i -> test.db.strings().set("other" + i, "1"));
        IntStream.range(0, Versions.KEY_COUNTERS).forEach(i -> run("HEXISTS large absent"));
        run("DEL filling0 filling1 filling2 filling3 filling8 filling9");
        test.settle();
        List<Probe> probes = List.of(
                Probe.of(GET, "k"),
                Probe.of(HGET, "large", "field1"),
                Probe.of(HGET, "large", "field2"),
                Probe.of(HGET, "large", "field3"));
        long reservedBytes = test.store.stats().reservedBytes();

        keyspace.defragmenter().request();
        while (keyspace.defragmenter().isRequested()) {
            interleavings.race("a slice of upkeep", probes, this::runUpkeep, WHOLE, WILD);
        }

        test.store.defragment();
        assertThat(test.store.stats().reservedBytes()).isLessThan(reservedBytes);
    }

    /** The write is whole with each wild byte, and is then stopped at about so many of its accesses. */
    private void race(String setUp, List<Probe> probes, String write, int stopCount) {
        Runnable writer = () -> test.store.atomically(() -> run(write));
        reset(setUp);
        int accessCount = interleavings.race(write, probes, writer, WHOLE, WILD);
        reset(setUp);
        interleavings.race(write, probes, writer, WHOLE, 0);
        reset(setUp);
        interleavings.readThroughout(write, probes, writer);
        int stride = Math.max(1, accessCount / (stopCount * SCALE + 1));
        for (int access = stride; access <= accessCount - stride; access += stride) {
            reset(setUp);
            interleavings.race(write, probes, writer, access, WILD);
        }
    }

    private void reset(String setUp) {
        run("FLUSHALL SYNC; " + setUp);
    }

    private void run(String commands) {
        for (String command : commands.split("; ", -1)) {
            assertThat(test.call(command.split(" ")).isError()).as(command).isFalse();
        }
    }

    private void runUpkeep() {
        try {
            test.store.upkeep().doWork();
        } catch (Exception e) {
            throw new AssertionError("upkeep failed", e);
        }
    }

    /** Each has another counter. */
    private List<String> names(int count, LongPredicate ofHash) {
        List<String> names = new ArrayList<>();
        List<Integer> counters = new ArrayList<>();
        for (int i = 0; names.size() < count; i++) {
            long hash = keyspace.heap().hashFunction().of(Slice.of("name" + i));
            if (ofHash.test(hash) && !counters.contains(Versions.counterOf(hash))) {
                names.add("name" + i);
                counters.add(Versions.counterOf(hash));
            }
        }
        return names;
    }
}
