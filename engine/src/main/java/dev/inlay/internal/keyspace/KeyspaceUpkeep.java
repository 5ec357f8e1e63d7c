package dev.inlay.internal.keyspace;

import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.table.RehashBacklog;
import dev.inlay.struct.Dict;

/** Shares a keyspace's idle time among expiry, freeing, eviction, resizing and defragmentation. */
public final class KeyspaceUpkeep {
    private static final int REHASH_BUCKETS_PER_SLICE = 128;
    private static final int EVICTION_STEPS_PER_SLICE = 128;
    private static final int USES_PER_SLICE = 128;
    private static final long TRIM_INTERVAL_MILLIS = 1000;

    private final Keyspace keyspace;
    private final Settings settings;
    private final RehashBacklog rehashBacklog;
    private final Dict backlogged;
    private long trimmedAtMillis;

    KeyspaceUpkeep(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.settings = keyspace.heap().settings();
        this.rehashBacklog = keyspace.heap().rehashBacklog();
        this.backlogged = new Dict(keyspace.heap().dictType());
    }

    /** One bounded slice of each kind of background work. Returns how much there was. */
    public int runSlices() {
        try {
            return runEach();
        } catch (Error e) {
            keyspace.failures().stop(e);
            throw e;
        }
    }

    private int runEach() {
        keyspace.failures().expectGrowth(true);
        keyspace.usage().applyUses(USES_PER_SLICE);
        keyspace.usage().readClock();
        boolean unmapped = Bridge.unmapRetired(keyspace.heap().allocator());
        int workCount = (unmapped ? 1 : 0)
                + keyspace.expiry().runIfDue()
                + keyspace.waiters().timeOutOverdue();
        Reclaimer reclaimer = keyspace.reclaimer();
        if (reclaimer.hasWork()) {
            reclaimer.freeSlice();
            workCount++;
        }
        workCount += keyspace.limit().evictSome(EVICTION_STEPS_PER_SLICE);
        trimIfDue();
        if (resizeSomeDatabase()) {
            return workCount + 1;
        }
        workCount += rehashSomeValue() ? 1 : 0;
        return workCount
                + (!unmapped && !reclaimer.hasWork() && keyspace.defragmenter().runSlice() ? 1 : 0);
    }

    /** For a writer: one slice of whatever brings reserved memory down. Returns whether there was any. */
    boolean giveBackSome() {
        try {
            if (keyspace.reclaimer().hasWork()) {
                keyspace.reclaimer().freeSlice();
                return true;
            }
            return Bridge.unmapRetired(keyspace.heap().allocator())
                    || keyspace.defragmenter().runSlice();
        } catch (Error e) {
            keyspace.failures().stop(e);
            throw e;
        }
    }

    /** Takes a slice of a rehash that calls have left unfinished. Returns whether there was one. */
    public boolean rehashSomeValue() {
        boolean due = settings.activeRehashing && !rehashBacklog.isEmpty();
        if (due) {
            backlogged.wrap(rehashBacklog.any()).rehash(REHASH_BUCKETS_PER_SLICE);
        }
        return due;
    }

    private void trimIfDue() {
        long nowMillis = keyspace.clock().nowMillis();
        if (Math.abs(nowMillis - trimmedAtMillis) >= TRIM_INTERVAL_MILLIS) {
            trimmedAtMillis = nowMillis;
            keyspace.heap().allocator().trim();
        }
    }

    private boolean resizeSomeDatabase() {
        for (int index = 0; index < keyspace.databaseCount(); index++) {
            KeyTable table = keyspace.database(index).table();
            // The two hold the same blocks in the same order: kept in step, the second finds them in the cache.
            boolean keysResize = resizeSome(table.keys);
            if (resizeSome(table.expires) || keysResize) {
                return true;
            }
        }
        return false;
    }

    private boolean resizeSome(Dict dict) {
        if (dict.isRehashing() && settings.activeRehashing) {
            dict.rehash(REHASH_BUCKETS_PER_SLICE);
            return true;
        }
        int shrinkCount = 0;
        while (shrinkCount < REHASH_BUCKETS_PER_SLICE && dict.shrinkIfSparse()) {
            shrinkCount++;
        }
        return shrinkCount > 0 || (!dict.isRehashing() && dict.rehashFor(0));
    }
}
