package dev.inlay.internal.keyspace;

import dev.inlay.internal.platform.MemoryRefusedError;
import java.util.function.LongConsumer;

/**
 * The active cycle, which removes expired keys that nobody asks for.
 *
 * <p>Each slice scans on through one database's {@code expires}. While over a tenth of a slice has expired there is a
 * backlog, and slices follow at once; otherwise they come at most one a millisecond for each database. Writes that set
 * TTLs run slices too, so that expired keys cannot pile up faster than upkeep removes them.
 */
public final class Expiry {
    private static final int KEYS_PER_SLICE = 64;
    private static final int BUCKETS_PER_SLICE = 640;
    private static final int BACKLOG_RATIO = 10;
    private static final int NEW_TTLS_PER_SLICE = 4096;
    private static final int NEW_TTLS_PER_BACKLOG_SLICE = 16;
    private static final int AVERAGE_WEIGHT = 16;

    private final Keyspace keyspace;
    private final LongConsumer visit = this::visit;
    private boolean enabled = true;
    private volatile boolean paused;
    private boolean hidesOnly;
    private int dbIndex;
    private boolean backlog;
    private long restedAtMillis = -1;
    private int newTtlCount;
    private boolean owedSlice;
    private int sampledCount;
    private int expiredCount;
    private double ttlSumMillis;

    Expiry(Keyspace keyspace) {
        this.keyspace = keyspace;
    }

    /** While off, keys expire only when they are accessed. */
    public void enable(boolean on) {
        enabled = on;
    }

    /** As {@link #enable}, for CLIENT PAUSE. Neither undoes the other. */
    public void pause(boolean on) {
        paused = on;
    }

    /** Runs a read to which expired keys are absent, but which removes none. A write would take them for absent too. */
    public void whileHidingOnly(Runnable read) {
        hidesOnly = true;
        try {
            read.run();
        } finally {
            hidesOnly = false;
        }
    }

    public boolean hidesOnly() {
        return hidesOnly;
    }

    void countNewTtl() {
        owedSlice = ++newTtlCount >= (backlog ? NEW_TTLS_PER_BACKLOG_SLICE : NEW_TTLS_PER_SLICE);
        if (owedSlice) {
            keyspace.writePath().wantFollowUp(true);
        }
    }

    boolean isOwedSlice() {
        return owedSlice;
    }

    /** Returns how many keys it removed. */
    int runIfDue() {
        long nowMillis = keyspace.clock().nowMillis();
        if (!backlog && nowMillis == restedAtMillis) {
            return 0;
        }
        restedAtMillis = nowMillis;
        return run();
    }

    /** Takes a slice of each database in turn, and stops at one that has a backlog. Returns how many keys it removed. */
    int run() {
        newTtlCount = 0;
        owedSlice = false;
        backlog = false;
        int removedCount = 0;
        int count = enabled && !paused && keyspace.mayRemoveExpired() ? keyspace.databaseCount() : 0;
        for (int turn = 0; turn < count && !backlog; turn++) {
            dbIndex = dbIndex + 1 == count ? 0 : dbIndex + 1;
            Database db = keyspace.database(dbIndex);
            if (db.expiringCount() > 0) {
                removedCount += runSlice(db);
            }
        }
        return removedCount;
    }

    private int runSlice(Database db) {
        KeyTable table = db.table();
        sampledCount = 0;
        expiredCount = 0;
        ttlSumMillis = 0;
        int bucketCount = 0;
        do {
            table.expiryCursor = table.expires.scan(table.expiryCursor, visit);
        } while (table.expiryCursor != 0 && sampledCount < KEYS_PER_SLICE && ++bucketCount < BUCKETS_PER_SLICE);
        backlog = expiredCount * BACKLOG_RATIO > sampledCount;
        if (sampledCount > expiredCount) {
            long average = (long) (ttlSumMillis / (sampledCount - expiredCount));
            table.averageTtlMillis += (average - table.averageTtlMillis)
                    / (table.averageTtlMillis == 0 || table.expires.size() < KEYS_PER_SLICE ? 1 : AVERAGE_WEIGHT);
        } else if (table.expires.size() == 0) {
            table.averageTtlMillis = 0;
        }
        db.struct().show(table);
        return expiredCount;
    }

    private void visit(long expiryEntry) {
        Database db = keyspace.database(dbIndex);
        long entry = KeyEntry.ofExpiryEntry(expiryEntry);
        sampledCount++;
        if (db.hasExpired(entry)) {
            try {
                db.drop(entry, Event.EXPIRED);
                expiredCount++;
            } catch (MemoryRefusedError noRoomInJournal) {
                // It stays hidden, and a later slice removes it.
            }
        } else {
            ttlSumMillis +=
                    (double) (KeyEntry.expireAtMillis(entry) - keyspace.clock().nowMillis());
        }
    }
}
