package dev.inlay.internal.table;

import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The counters by which a reader that has no lock learns that a writer has got in its way. Each is odd while what it
 * covers is changing, and never returns to an earlier value.
 *
 * <ul>
 *   <li>A <i>key's</i> counter, one of 4,096 chosen by the low bits of its hash, covers the key and all of its value. In
 *       a table of that many buckets or more it covers the key's whole chain too.
 *   <li>The <i>store's</i> covers everything: a flush, a swap, a change of any dict's table, and the freeing of an entry
 *       in a table so small that its chains mix keys of several counters.
 *   <li>The count of <i>moves</i> covers the sizes of the two tables of a dict that is rehashing.
 * </ul>
 *
 * <p>A reader takes a {@link #stamp}, reads, and trusts what it has read only while the stamp {@link #holds}. Writers
 * have the store's lock. What they {@link #hold} stays odd until they {@link #publish}, so a call is seen whole.
 */
public final class Versions {
    public static final int KEY_COUNTERS = 4096;
    /** In place of a stamp, while a writer is at work. It never holds. */
    public static final long BUSY = -1;

    // The two counters that are not a key's each have cache lines to themselves.
    private static final int STORE = 16;
    private static final int MOVES = 32;
    private static final int KEYS = 48;
    private static final int HELD_COUNT = 16;
    private static final int HELD = 32;

    private final long[] counters = new long[KEYS + KEY_COUNTERS];
    /** The writers' own: the count of the counters that are held, and their indexes. Readers share no line with it. */
    private final int[] held = new int[HELD + KEY_COUNTERS + 1];

    private boolean closed;
    private boolean fences = true;
    /** For each counter, the number of the last sync that a change under it has had to wait for. Null until one has. */
    private long @Nullable [] awaitedSyncs;

    private final AtomicLong paidSync = new AtomicLong();

    public static int counterOf(long hash) {
        return KEYS + ((int) hash & (KEY_COUNTERS - 1));
    }

    /** What follows is read after it. */
    public long stamp(int counter) {
        long store = counters[STORE];
        long key = counters[counter];
        VarHandle.acquireFence();
        return ((store | key) & 1) == 0 ? store + key : BUSY;
    }

    /** Whether all that has been read since the stamp was taken is still so. */
    public boolean holds(int counter, long stamp) {
        VarHandle.acquireFence();
        return counters[STORE] + counters[counter] == stamp;
    }

    /** The store's counter. */
    public long epoch() {
        long epoch = counters[STORE];
        VarHandle.acquireFence();
        return epoch;
    }

    /** Ordered with the loads on either side. */
    public long moves() {
        VarHandle.acquireFence();
        long moves = counters[MOVES];
        VarHandle.acquireFence();
        return moves;
    }

    /** Comes before a change to the key with this hash. */
    public void hold(long hash) {
        holdCounter(counterOf(hash));
    }

    public void holdAll() {
        holdCounter(STORE);
    }

    /** Says that the changes under the held counters are not durable until the sync with this number is paid. */
    public void awaitSync(long number) {
        long[] awaited = awaitedSyncs == null ? new long[counters.length] : awaitedSyncs;
        for (int i = 0; i < held[HELD_COUNT]; i++) {
            awaited[held[HELD + i]] = number;
        }
        if (awaitedSyncs == null) {
            awaitedSyncs = awaited;
        }
    }

    /** From any thread. It stands for the earlier ones too. */
    public void notePaid(long number) {
        paidSync.accumulateAndGet(number, Math::max);
    }

    public long paidSync() {
        return paidSync.get();
    }

    /** Whether what has been read under this counter would survive a crash, as far as the store promises that. */
    public boolean isDurable(int counter) {
        long[] awaited = awaitedSyncs;
        return awaited == null || Math.max(awaited[counter], awaited[STORE]) <= paidSync.get();
    }

    /** Lets readers see what has been changed. */
    public void publish() {
        int count = held[HELD_COUNT];
        if (count != 0 && !closed) {
            VarHandle.releaseFence();
            for (int i = 0; i < count; i++) {
                counters[held[HELD + i]]++;
            }
            held[HELD_COUNT] = 0;
            if (fences) {
                VarHandle.fullFence();
            }
        }
    }

    /**
     * For a store that has one thread. In any other, a write needs a fence before it returns: its caller may go on to read a
     * flag, and find it clear, while the thread that has set the flag still reads the old value.
     */
    public void omitFences() {
        fences = false;
    }

    /** Turns readers away for good. */
    public void close() {
        closed = true;
        holdAll();
    }

    /** Fails the reads that are under way, before something that they may have come to is freed. Returns the new epoch. */
    public long advance() {
        VarHandle.releaseFence();
        counters[STORE] += 2;
        VarHandle.storeStoreFence();
        return counters[STORE];
    }

    /** Comes before a dict's tables change places. Pass what it returns to {@link #endSwitch}. */
    public long beginSwitch() {
        long step = ~counters[STORE] & 1;
        counters[STORE] += step;
        VarHandle.storeStoreFence();
        return step;
    }

    public void endSwitch(long step) {
        VarHandle.releaseFence();
        counters[STORE] += step;
    }

    /** Comes before entries move between a dict's tables, and again after. */
    public void countMoves() {
        VarHandle.releaseFence();
        counters[MOVES]++;
        VarHandle.storeStoreFence();
    }

    private void holdCounter(int counter) {
        if ((counters[counter] & 1) == 0) {
            held[HELD + held[HELD_COUNT]++] = counter;
            counters[counter]++;
            VarHandle.storeStoreFence();
        }
    }
}
