package dev.inlay.internal.table;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;

import dev.inlay.memory.Memory;
import java.lang.invoke.VarHandle;

/** The way from a {@code dict}'s address to its chains, across both of its tables. Nothing here takes a rehash step. */
public final class Chains {
    public static final long NOT_REHASHING = -1;
    public static final int REHASHIDX = REDIS_5_0.struct("dict").offsetOf("rehashidx");

    private static final int HT0 = REDIS_5_0.struct("dict").offsetOf("ht");
    private static final int HT1 = HT0 + DictTable.BYTES;

    private Chains() {}

    public static long ht0(long dict) {
        return dict + HT0;
    }

    public static long ht1(long dict) {
        return dict + HT1;
    }

    public static long rehashidx(long dict) {
        return Memory.getLong(dict + REHASHIDX);
    }

    public static boolean isRehashing(long dict) {
        return rehashidx(dict) != NOT_REHASHING;
    }

    /** The number of buckets in the smaller of its tables. */
    public static long fewestBuckets(long dict) {
        long first = DictTable.size(ht0(dict));
        return isRehashing(dict) ? Math.min(first, DictTable.size(ht1(dict))) : first;
    }

    /** The first entry of this hash's bucket, or 0. In mid-rehash, a key added since it began may be in another. */
    public static long first(long dict, long hash) {
        long ht = (hash & DictTable.sizemask(ht0(dict))) < rehashidx(dict) ? ht1(dict) : ht0(dict);
        return DictTable.size(ht) == 0 ? 0 : DictTable.firstEntry(ht, hash);
    }

    /** Whether this address is one of its entries. The address is only compared, so it may be stale. */
    public static boolean holds(long dict, long entry, long hash) {
        return DictTable.linkTo(ht0(dict), entry, hash) != 0 || DictTable.linkTo(ht1(dict), entry, hash) != 0;
    }

    public static void unlink(long dict, long entry, long hash) {
        long link = DictTable.linkTo(ht0(dict), entry, hash);
        DictTable.cut(link != 0 ? ht0(dict) : ht1(dict), link != 0 ? link : linkInSecondTable(dict, entry, hash));
    }

    /** Puts an entry with the same key in another's place in its chain, and leaves the old one to the caller. */
    public static void relink(long dict, long oldEntry, long newEntry, long hash) {
        long link = DictTable.linkTo(ht0(dict), oldEntry, hash);
        Memory.putLong(newEntry + DictTable.NEXT, Memory.getLong(oldEntry + DictTable.NEXT));
        VarHandle.storeStoreFence();
        Memory.putLong(link != 0 ? link : linkInSecondTable(dict, oldEntry, hash), newEntry);
    }

    private static long linkInSecondTable(long dict, long entry, long hash) {
        long link = DictTable.linkTo(ht1(dict), entry, hash);
        if (link == 0) {
            throw new IllegalArgumentException("the entry is not in this dict under that hash");
        }
        return link;
    }
}
