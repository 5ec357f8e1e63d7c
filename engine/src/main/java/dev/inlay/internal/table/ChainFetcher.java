package dev.inlay.internal.table;

import dev.inlay.internal.jit.Prefetch;
import dev.inlay.memory.Memory;

/**
 * Brings many chains into the cache at once, ahead of the code that will walk them one by one.
 *
 * <p>A miss takes as long as twenty that overlap, but the processor overlaps only those within a couple of hundred
 * instructions. So the chains are followed in rounds, one entry of each a round, by loops that do nothing else.
 */
public final class ChainFetcher {
    /** A table with fewer buckets is likely to be in the cache, with its entries. */
    public static final int MIN_BUCKETS = 4096;

    private static final int CAPACITY = 128;
    /** With these, an entry's first 121 bytes are fetched: its key and value usually follow it. */
    private static final int SECOND_LINE = 64;

    private static final int THIRD_LINE = 120;

    /** Links as they are added, and then the entry that each chain has got to. */
    private final long[] places = new long[CAPACITY];

    private int count;

    @SuppressWarnings("UnusedVariable")
    private int prefetched;

    /** Adds whatever a lookup of this hash reads. */
    public void addLookup(long dict, long hash) {
        long ht0 = Chains.ht0(dict);
        if (Chains.isRehashing(dict)) {
            addBucket(Chains.ht1(dict), hash);
        }
        if ((hash & DictTable.sizemask(ht0)) >= Chains.rehashidx(dict) && DictTable.size(ht0) != 0) {
            addBucket(ht0, hash);
        }
    }

    /** The table must have buckets. The index is taken modulo their number. */
    public void addBucket(long ht, long index) {
        if (count == CAPACITY) {
            fetch();
        }
        places[count++] = DictTable.bucketLink(ht, index);
    }

    /** Fetches the buckets that were added, and their chains. The dicts must not have changed since. */
    public void fetch() {
        int liveCount = count;
        fetchBuckets();
        for (liveCount = follow(liveCount, 0); liveCount > 0; liveCount = follow(liveCount, DictTable.NEXT)) {
            int fetched = 0;
            for (int i = 0; i < liveCount; i++) {
                long entry = places[i];
                fetched +=
                        Prefetch.line(entry) + Prefetch.line(entry + SECOND_LINE) + Prefetch.line(entry + THIRD_LINE);
            }
            prefetched = fetched;
        }
    }

    /** Fetches the buckets alone, for adds that need no search. */
    public void fetchBuckets() {
        int fetched = 0;
        for (int i = 0; i < count; i++) {
            fetched += Prefetch.line(places[i]);
        }
        count = 0;
        prefetched = fetched;
    }

    /**
     * Moves each chain on by a pointer that has been fetched, and drops those that end. It is a loop apart, since loads
     * wait behind a store whose address is not known yet; and it has no branch, which would often be guessed wrong.
     */
    private int follow(int liveCount, int pointerOffset) {
        int keptCount = 0;
        for (int i = 0; i < liveCount; i++) {
            long entry = Memory.getLong(places[i] + pointerOffset);
            places[keptCount] = entry;
            keptCount += (int) (-entry >>> 63);
        }
        return keptCount;
    }
}
