package dev.inlay.internal.reader;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;

import dev.inlay.internal.format.SdsFormat;
import dev.inlay.internal.jit.Prefetch;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.ReadSlot;
import dev.inlay.internal.table.Chains;
import dev.inlay.internal.table.DictTable;
import dev.inlay.internal.table.HashFunction;
import dev.inlay.internal.table.Versions;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Finds a key, and an entry of any dict, while writers may be at work.
 *
 * <p>One rule keeps it safe: an address or an index that was loaded from a block is used only after {@link #isFresh} has
 * said that no writer has got in since the try began. By then the block may be free, and hold anything; but it is still
 * mapped, since the read is marked in its slot. A length needs no such check if it is held to the slack
 * that follows every mapping.
 */
abstract class Lookup extends ReadSlot {
    /** A writer got in the way. No address, length or score is this. */
    static final long STALE = 0xFFF8_0000_0000_0001L;

    private static final int REHASHIDX = Chains.REHASHIDX;
    private static final int TABLE = REDIS_5_0.struct("dictht").offsetOf("table");
    private static final int SIZEMASK = REDIS_5_0.struct("dictht").offsetOf("sizemask");
    private static final int USED = REDIS_5_0.struct("dictht").offsetOf("used");
    private static final int DICT = REDIS_5_0.struct("redisDb").offsetOf("dict");
    private static final int KEY = REDIS_5_0.struct("dictEntry").offsetOf("key");
    private static final int VALUE = REDIS_5_0.struct("dictEntry").offsetOf("v");
    private static final int NEXT = REDIS_5_0.struct("dictEntry").offsetOf("next");
    private static final int PTR = REDIS_5_0.struct("redisObject").offsetOf("ptr");
    private static final int LINE_BYTES = 64;

    final Versions versions;
    final HashFunction hashFunction;

    // The try under way.
    int counter;
    long stamp;

    // The two pointers of the entry that was found last.
    long foundKey;
    long foundValue;

    // The key that was opened last.
    long entry;
    int header;
    long ptr;
    long expireAtMillis;

    Lookup(Versions versions, HashFunction hashFunction) {
        this.versions = versions;
        this.hashFunction = hashFunction;
    }

    final boolean isFresh() {
        return versions.holds(counter, stamp);
    }

    /** Begins a try, and returns the key's entry, 0 or {@link #STALE}. */
    final long open(long redisDb, byte @Nullable [] array, long offset, int length, long hash) {
        if (!beginTry(hash)) {
            return STALE;
        }
        long found = find(Unlocked.getLong(redisDb + DICT), array, offset, length, hash);
        if (found <= 0) {
            return found;
        }
        entry = found;
        header = Unlocked.getInt(foundValue);
        ptr = Unlocked.getLong(foundValue + PTR);
        expireAtMillis = KeyEntry.expires(found, foundValue, foundKey)
                ? Unlocked.getLong(KeyEntry.expiryEntry(found) + VALUE)
                : KeyEntry.NEVER;
        return isFresh() ? found : STALE;
    }

    /**
     * Returns the entry, 0 or {@link #STALE}. A rehash frees nothing and needs no counter. It can only hide a key while its
     * bucket is in mid-move, so a miss stands unless {@code rehashidx} was at that bucket at some time during the search.
     */
    final long find(long dict, byte @Nullable [] array, long offset, int length, long hash) {
        long movedCount = Unlocked.getLong(dict + REHASHIDX);
        VarHandle.acquireFence();
        long index = hash & Unlocked.getLong(Chains.ht0(dict) + SIZEMASK);
        long found = index < movedCount ? 0 : search(firstOf(Chains.ht0(dict), index), array, offset, length);
        return found != 0 ? found : findElsewhere(dict, array, offset, length, hash, index, movedCount);
    }

    /** The number of a dict's entries, or {@link #STALE}. */
    final long sizeOf(long dict) {
        long moves = versions.moves();
        long size = Unlocked.getLong(Chains.ht0(dict) + USED) + Unlocked.getLong(Chains.ht1(dict) + USED);
        VarHandle.acquireFence();
        return Unlocked.getLong(dict + REHASHIDX) == Chains.NOT_REHASHING
                        || ((moves & 1) == 0 && moves == versions.moves())
                ? size
                : STALE;
    }

    /** The address of the bucket that most likely leads to the key, or 0. For fetching it early. */
    final long bucketOf(long redisDb, long hash) {
        if (!beginTry(hash)) {
            return 0;
        }
        long ht = Chains.ht0(Unlocked.getLong(redisDb + DICT));
        long table = Unlocked.getLong(ht + TABLE);
        long index = hash & Unlocked.getLong(ht + SIZEMASK);
        return table != 0 && isFresh() ? table + index * DictTable.BUCKET_BYTES : 0;
    }

    /** The key and value usually follow the entry: this fetches their cache lines with its own, not after it. */
    static void fetchBlock(long entry) {
        Prefetch.lineAlone(entry + LINE_BYTES);
        Prefetch.lineAlone(entry + 2 * LINE_BYTES);
        Prefetch.lineAlone(entry + 3 * LINE_BYTES - Long.BYTES);
    }

    static void fetchWholeBlock(long entry) {
        Prefetch.lineAlone(entry);
        fetchBlock(entry);
    }

    /** Of an sds. No string of a store has the widest header. */
    static int lengthOf(long sds) {
        int flags = Unlocked.getUnsignedByte(sds + SdsFormat.FLAGS);
        int type = flags & SdsFormat.TYPE_MASK;
        if (type == SdsFormat.TYPE_8) {
            return Unlocked.getUnsignedByte(sds - SdsFormat.HEADER_8);
        }
        if (type == SdsFormat.TYPE_5) {
            return flags >>> SdsFormat.TYPE_BITS;
        }
        return type == SdsFormat.TYPE_16
                ? (char) Unlocked.getInt(sds - SdsFormat.HEADER_16)
                : Unlocked.getInt(sds - SdsFormat.HEADER_32);
    }

    private boolean beginTry(long hash) {
        counter = Versions.counterOf(hash);
        stamp = versions.stamp(counter);
        return stamp != Versions.BUSY;
    }

    private long findElsewhere(
            long dict, byte @Nullable [] array, long offset, int length, long hash, long index, long movedCount) {
        long found =
                movedCount == Chains.NOT_REHASHING ? 0 : searchTable(Chains.ht1(dict), array, offset, length, hash);
        VarHandle.acquireFence();
        return found == 0 && index >= movedCount && index <= Unlocked.getLong(dict + REHASHIDX)
                ? findBetweenMoves(dict, array, offset, length, hash)
                : found;
    }

    /** For the bucket that a rehash has got to, where it may rest for long. */
    private long findBetweenMoves(long dict, byte @Nullable [] array, long offset, int length, long hash) {
        long moves = versions.moves();
        long found = searchTable(Chains.ht0(dict), array, offset, length, hash);
        if (found == 0) {
            found = searchTable(Chains.ht1(dict), array, offset, length, hash);
        }
        return found != 0 || ((moves & 1) == 0 && moves == versions.moves()) ? found : STALE;
    }

    private long searchTable(long ht, byte @Nullable [] array, long offset, int length, long hash) {
        return search(firstOf(ht, hash & Unlocked.getLong(ht + SIZEMASK)), array, offset, length);
    }

    private long firstOf(long ht, long index) {
        long table = Unlocked.getLong(ht + TABLE);
        if (!isFresh()) {
            return STALE;
        }
        long first = table == 0 ? 0 : Unlocked.getLong(table + index * DictTable.BUCKET_BYTES);
        return isFresh() ? first : STALE;
    }

    private long search(long first, byte @Nullable [] array, long offset, int length) {
        long at = first;
        while (at > 0) {
            fetchBlock(at);
            long key = Unlocked.getLong(at + KEY);
            long value = Unlocked.getLong(at + VALUE);
            long next = Unlocked.getLong(at + NEXT);
            if (!isFresh()) {
                return STALE;
            }
            if (lengthOf(key) == length && Unlocked.matches(key, array, offset, length)) {
                foundKey = key;
                foundValue = value;
                return at;
            }
            at = next;
        }
        return at;
    }
}
