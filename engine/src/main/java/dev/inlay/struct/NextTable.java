package dev.inlay.struct;

import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;

/**
 * A big bucket array that is zeroed a slice at a time before a dict resizes into it, so that no one call pays for it
 * all. The dict's {@code privdata} points at this record meanwhile.
 *
 * <pre>
 * | table | tableBytes | zeroedBytes |
 * </pre>
 */
final class NextTable {
    /** A table up to this size is zeroed at once. */
    static final int SMALL_BYTES = 32 * 1024;

    /** Up to this size a slice is a page, and the table is ready by the time that it is needed. */
    private static final int MEDIUM_BYTES = 512 * 1024;

    private static final int MEDIUM_SLICE_BYTES = 4096;
    /**
     * A fresh page faults, which under a hypervisor can take as long as twenty adds. A long run of adds that each paid
     * for one would build a backlog, so a huge table is zeroed slowly, while the old one overfills by up to an eighth.
     */
    private static final int HUGE_SLICE_BYTES = 128;

    private static final int TABLE = 0;
    private static final int TABLE_BYTES = TABLE + Long.BYTES;
    private static final int ZEROED_BYTES = TABLE_BYTES + Long.BYTES;
    private static final int RECORD_BYTES = ZEROED_BYTES + Long.BYTES;

    private NextTable() {}

    static long create(Allocator allocator, long tableBytes) {
        long next = allocator.allocateZeroed(RECORD_BYTES);
        try {
            Memory.putLong(next + TABLE, allocator.allocate(tableBytes));
        } catch (MemoryRefusedError e) {
            allocator.free(next);
            throw e;
        }
        Memory.putLong(next + TABLE_BYTES, tableBytes);
        return next;
    }

    static long tableBytes(long next) {
        return next == 0 ? 0 : Memory.getLong(next + TABLE_BYTES);
    }

    /** Returns whether the whole table is zeroed now. */
    static boolean zeroSlice(long next) {
        long zeroedBytes = Memory.getLong(next + ZEROED_BYTES);
        if (zeroedBytes < tableBytes(next)) {
            long table = Memory.getLong(next + TABLE);
            long endBytes = zeroedBytes + (tableBytes(next) <= MEDIUM_BYTES ? MEDIUM_SLICE_BYTES : HUGE_SLICE_BYTES);
            for (; zeroedBytes < endBytes; zeroedBytes += Long.BYTES) {
                Memory.putLong(table + zeroedBytes, 0);
            }
            Memory.putLong(next + ZEROED_BYTES, zeroedBytes);
        }
        return zeroedBytes == tableBytes(next);
    }

    /** Frees the record, and hands its table to the caller; 0 for no record. */
    static long takeTable(Allocator allocator, long next) {
        long table = next == 0 ? 0 : Memory.getLong(next + TABLE);
        allocator.free(next);
        return table;
    }

    static long usedBytes(Allocator allocator, long next) {
        return next == 0 ? 0 : allocator.usableBytes(next) + allocator.usableBytes(Memory.getLong(next + TABLE));
    }
}
