package dev.inlay.struct;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;

import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.table.Chains;
import dev.inlay.internal.table.DictTable;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import java.lang.invoke.VarHandle;

/** When a dict resizes and to what, up to the moment that its rehash begins. */
final class DictResizing {
    static final int MIN_BUCKETS = 4;

    private static final int PRIVDATA = REDIS_5_0.struct("dict").offsetOf("privdata");
    private static final int PAUSED_MAX_LOAD = 5;
    private static final int UNAFFORDABLE_MAX_LOAD = 2;
    /** Zeroing the next table starts with 1/128 of the room left. */
    private static final int LOOK_AHEAD_SHIFT = 7;

    private DictResizing() {}

    static long bucketsFor(long entryCount) {
        return entryCount <= MIN_BUCKETS ? MIN_BUCKETS : Long.highestOneBit(entryCount - 1) << 1;
    }

    static boolean isNearlyFull(Dict dict) {
        long buckets = DictTable.size(dict.ht0());
        return DictTable.used(dict.ht0()) >= buckets - (buckets >> LOOK_AHEAD_SHIFT);
    }

    /** For a dict that is nearly full and not rehashing. */
    static void growIfDue(Dict dict) {
        long buckets = DictTable.size(dict.ht0());
        long used = DictTable.used(dict.ht0());
        if (buckets == 0) {
            dict.reserve(MIN_BUCKETS);
            return;
        }
        if (dict.type().resizeLimits().isResizePaused() && used / buckets <= PAUSED_MAX_LOAD) {
            return;
        }
        long grown = Math.max(2 * buckets, bucketsFor(used + used / 2));
        long grownBytes = grown * DictTable.BUCKET_BYTES;
        boolean isBig = grownBytes > NextTable.SMALL_BYTES;
        if (isBig
                && NextTable.tableBytes(nextTable(dict)) != grownBytes
                && !dict.type().resizeLimits().affords(grownBytes)) {
            if (used >= UNAFFORDABLE_MAX_LOAD * buckets) {
                resize(dict, Long.highestOneBit(used));
            }
        } else if (used >= buckets) {
            resize(dict, grown);
        } else if (isBig) {
            zeroNextTableSlice(dict, grownBytes);
        }
    }

    /**
     * Starts the rehash, or for a big table that is not zeroed yet, brings it one slice nearer. Returns false if the
     * memory is refused.
     */
    static boolean resize(Dict dict, long buckets) {
        long tableBytes = buckets * DictTable.BUCKET_BYTES;
        long table;
        if (tableBytes <= NextTable.SMALL_BYTES) {
            dropNextTable(dict);
            try {
                table = dict.type().allocator().allocateZeroed(tableBytes);
            } catch (MemoryRefusedError e) {
                return false;
            }
        } else if (zeroNextTableSlice(dict, tableBytes)) {
            table = takeNextTable(dict);
        } else {
            return nextTable(dict) != 0;
        }
        DictTable.reset(dict.ht1(), table, buckets);
        // A reader that has no lock sees the new table before it looks there, and this before any entry has moved.
        VarHandle.storeStoreFence();
        Memory.putLong(dict.address() + Chains.REHASHIDX, 0);
        VarHandle.storeStoreFence();
        dict.type().rehashBacklog().add(dict.address());
        return true;
    }

    /** Takes a slice of a growth that is due and waits only for its table. Returns whether there is one. */
    static boolean advanceGrowth(Dict dict) {
        long nextBuckets = NextTable.tableBytes(nextTable(dict)) / DictTable.BUCKET_BYTES;
        long buckets = DictTable.size(dict.ht0());
        if (nextBuckets > buckets
                && DictTable.used(dict.ht0()) > buckets
                && !dict.type().resizeLimits().isResizePaused()) {
            resize(dict, nextBuckets);
            return true;
        }
        return false;
    }

    static long nextTable(Dict dict) {
        return Memory.getLong(dict.address() + PRIVDATA);
    }

    static void dropNextTable(Dict dict) {
        dict.type().allocator().free(takeNextTable(dict));
    }

    private static boolean zeroNextTableSlice(Dict dict, long tableBytes) {
        if (NextTable.tableBytes(nextTable(dict)) != tableBytes) {
            dropNextTable(dict);
            try {
                Memory.putLong(
                        dict.address() + PRIVDATA, NextTable.create(dict.type().allocator(), tableBytes));
            } catch (MemoryRefusedError e) {
                return false;
            }
            dict.type().resizeLimits().announceBigTable(tableBytes);
        }
        return NextTable.zeroSlice(nextTable(dict));
    }

    private static long takeNextTable(Dict dict) {
        Allocator allocator = dict.type().allocator();
        long table = NextTable.takeTable(allocator, nextTable(dict));
        Memory.putLong(dict.address() + PRIVDATA, 0);
        return table;
    }
}
