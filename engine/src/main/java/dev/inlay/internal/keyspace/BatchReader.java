package dev.inlay.internal.keyspace;

import dev.inlay.internal.jit.Prefetch;
import dev.inlay.internal.table.Chains;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.Sds;

/**
 * Reads many keys with their cache misses overlapped. One lookup waits for its bucket, then for each entry of the
 * chain; here a batch of lookups takes each of those steps together, and waits once a step.
 */
public final class BatchReader {
    private static final int BATCH = 32;
    private static final int CACHE_LINE_BYTES = 64;

    private final long[] entries = new long[BATCH];
    private final int[] searching = new int[BATCH];
    private final Counters counters;
    private long expiredCountAtSearch;

    @SuppressWarnings("UnusedVariable")
    private int prefetched;

    public BatchReader(Keyspace keyspace) {
        this.counters = keyspace.counters();
    }

    /** As {@link Database#read}. Call it for each index in turn, from 0, with no write in between. */
    public long read(Database db, Slices keys, int index) {
        if (index % BATCH == 0) {
            search(db.entries(), keys, index, Math.min(BATCH, keys.count() - index));
        }
        long entry = entries[index % BATCH];
        // A key may be asked for twice, so once one has expired, what was found may have been freed.
        if (entry == 0 || counters.expiredKeys != expiredCountAtSearch || db.hasExpired(entry)) {
            return db.read(keys.get(index));
        }
        return db.readFound(entry);
    }

    /** Leaves 0 for a key that is absent, and in mid-rehash for some that are present. */
    private void search(Dict dict, Slices keys, int first, int count) {
        expiredCountAtSearch = counters.expiredKeys;
        for (int i = 0; i < count; i++) {
            entries[i] = dict.hash(keys.get(first + i));
        }
        // A loop this short has all its loads under way at once.
        for (int i = 0; i < count; i++) {
            entries[i] = Chains.first(dict.address(), entries[i]);
        }
        int searchingCount = 0;
        for (int i = 0; i < count; i++) {
            searching[searchingCount] = i;
            searchingCount += entries[i] == 0 ? 0 : 1;
        }
        while (searchingCount > 0) {
            prefetch(searchingCount);
            searchingCount = advance(keys, first, searchingCount);
        }
    }

    private void prefetch(int searchingCount) {
        int fetched = 0;
        for (int i = 0; i < searchingCount; i++) {
            long entry = entries[searching[i]];
            fetched += Prefetch.line(entry) + Prefetch.line(entry + CACHE_LINE_BYTES);
        }
        prefetched = fetched;
    }

    /** Moves each search that has not found its key one entry on, and returns how many go on. */
    private int advance(Slices keys, int first, int searchingCount) {
        int stillSearching = 0;
        for (int i = 0; i < searchingCount; i++) {
            int place = searching[i];
            Slice key = keys.get(first + place);
            if (!Sds.matches(DictEntry.key(entries[place]), key)) {
                entries[place] = DictEntry.next(entries[place]);
                searching[stillSearching] = place;
                stillSearching += entries[place] == 0 ? 0 : 1;
            }
        }
        return stillSearching;
    }
}
