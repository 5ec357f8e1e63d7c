package dev.inlay.api;

/**
 * A store's counters and sizes at one moment. The first four count from its opening, or from the last CONFIG RESETSTAT.
 *
 * <p>Only Inlay implements this: later releases may add methods.
 */
public interface Stats {
    /** Reads that found their key. */
    long hits();

    long misses();

    long expiredKeys();

    long evictedKeys();

    /** Changes since the last snapshot, or since opening if there was none. */
    long unsavedChanges();

    /** In all databases, with those that have expired but are not yet removed. */
    long keys();

    long expiringKeys();

    /** What the data and its bookkeeping take: the figure that {@code maxmemory} limits. */
    long usedBytes();

    /** What the store has taken from the operating system, free blocks included. */
    long reservedBytes();
}
