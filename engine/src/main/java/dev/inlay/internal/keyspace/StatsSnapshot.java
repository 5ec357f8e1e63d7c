package dev.inlay.internal.keyspace;

import dev.inlay.api.Stats;
import dev.inlay.memory.Allocator;

/** The figures behind both {@code Store.stats()} and INFO. */
public record StatsSnapshot(
        long hits,
        long misses,
        long expiredKeys,
        long evictedKeys,
        long unsavedChanges,
        long keys,
        long expiringKeys,
        long usedBytes,
        long reservedBytes)
        implements Stats {

    public static StatsSnapshot of(Keyspace keyspace) {
        long expiringKeys = 0;
        for (int index = 0; index < keyspace.databaseCount(); index++) {
            expiringKeys += keyspace.database(index).expiringCount();
        }
        Counters counters = keyspace.counters();
        Allocator allocator = keyspace.heap().allocator();
        return new StatsSnapshot(
                counters.hits(),
                counters.misses(),
                counters.expiredKeys,
                counters.evictedKeys,
                keyspace.writePath().changesSinceSave(),
                keyspace.keyCount(),
                expiringKeys,
                allocator.usedBytes(),
                allocator.reservedBytes());
    }
}
