package dev.inlay.internal.keyspace;

/** What a store has done since it opened, or since its statistics were reset. */
public final class Counters {
    public long expiredKeys;
    public long evictedKeys;

    // Those made under the lock, less what the readers' slots had counted at the last reset.
    long hits;
    long misses;

    private final ReadSlots readers;

    Counters(ReadSlots readers) {
        this.readers = readers;
    }

    public long hits() {
        long total = hits;
        for (ReadSlot slot : readers.all()) {
            total += slot.hits;
        }
        return total;
    }

    public long misses() {
        long total = misses;
        for (ReadSlot slot : readers.all()) {
            total += slot.misses;
        }
        return total;
    }

    public void reset() {
        hits -= hits();
        misses -= misses();
        expiredKeys = 0;
        evictedKeys = 0;
    }
}
