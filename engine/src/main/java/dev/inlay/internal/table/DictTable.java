package dev.inlay.internal.table;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;

import dev.inlay.internal.layout.Struct;
import dev.inlay.memory.Memory;
import java.lang.invoke.VarHandle;

/**
 * A {@code dictht}: one of a dict's two tables.
 *
 * <pre>
 * | table | size | sizemask | used |
 * </pre>
 *
 * <p>A <i>link</i> is the address of a pointer to an entry: a bucket, or another entry's {@code next}.
 */
public final class DictTable {
    private static final Struct LAYOUT = REDIS_5_0.struct("dictht");
    public static final int BYTES = LAYOUT.size();
    public static final int BUCKET_BYTES = Long.BYTES;

    static final int NEXT = REDIS_5_0.struct("dictEntry").offsetOf("next");

    private static final int TABLE = LAYOUT.offsetOf("table");
    private static final int SIZE = LAYOUT.offsetOf("size");
    private static final int SIZEMASK = LAYOUT.offsetOf("sizemask");
    private static final int USED = LAYOUT.offsetOf("used");

    private DictTable() {}

    public static void reset(long ht, long table, long size) {
        Memory.putLong(ht + TABLE, table);
        Memory.putLong(ht + SIZE, size);
        Memory.putLong(ht + SIZEMASK, size == 0 ? 0 : size - 1);
        Memory.putLong(ht + USED, 0);
    }

    public static long table(long ht) {
        return Memory.getLong(ht + TABLE);
    }

    public static long size(long ht) {
        return Memory.getLong(ht + SIZE);
    }

    public static long sizemask(long ht) {
        return Memory.getLong(ht + SIZEMASK);
    }

    public static long used(long ht) {
        return Memory.getLong(ht + USED);
    }

    public static long bucketLink(long ht, long hash) {
        return table(ht) + (hash & sizemask(ht)) * BUCKET_BYTES;
    }

    public static long firstEntry(long ht, long hash) {
        return Memory.getLong(bucketLink(ht, hash));
    }

    public static void push(long ht, long entry, long hash) {
        long link = bucketLink(ht, hash);
        Memory.putLong(entry + NEXT, Memory.getLong(link));
        // A reader that has no lock may be passing by.
        VarHandle.storeStoreFence();
        Memory.putLong(link, entry);
        Memory.putLong(ht + USED, used(ht) + 1);
    }

    /** Unlinks and returns the entry that the link points at. */
    public static long cut(long ht, long link) {
        long entry = Memory.getLong(link);
        Memory.putLong(link, Memory.getLong(entry + NEXT));
        Memory.putLong(ht + USED, used(ht) - 1);
        return entry;
    }

    /** The link that points at the entry, or 0 if this table does not hold it. */
    public static long linkTo(long ht, long entry, long hash) {
        if (size(ht) == 0) {
            return 0;
        }
        long link = bucketLink(ht, hash);
        for (long found; (found = Memory.getLong(link)) != entry; link = found + NEXT) {
            if (found == 0) {
                return 0;
            }
        }
        return link;
    }
}
