package dev.inlay.internal.keyspace;

import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.table.FoldHash;
import dev.inlay.internal.type.Embstr;
import dev.inlay.internal.type.SortedSetValue;
import dev.inlay.memory.Memory;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.EpochClock;
import org.jspecify.annotations.Nullable;

/**
 * GET and ZSCORE for {@link ShortKeys}, where nothing else is due: no rehash, no expiry, no notification, no error and no reading
 * of the usage clock. Otherwise it declines, having changed nothing, and the caller goes the general way. It needs no
 * {@link Keyspace#endCall}.
 */
public final class QuickReader {
    public static final int DECLINED = ShortKeys.DECLINED;

    private final long redisDb;
    /** Null if the dicts use another. */
    private final @Nullable FoldHash hash;

    private final Counters counters;
    private final Usage usage;
    private final WritePath writePath;
    private final EpochClock clock;

    public QuickReader(Keyspace keyspace, Database db) {
        this.redisDb = db.struct().address();
        this.hash = keyspace.heap().foldHash();
        this.counters = keyspace.counters();
        this.usage = keyspace.usage();
        this.writePath = keyspace.writePath();
        this.clock = keyspace.clock().source();
    }

    /** Whether it is worth taking the lock to try this key. */
    public boolean mayTake(DirectBuffer key) {
        return hash != null && ShortKeys.isShort(key);
    }

    /** The value's length, -1 or {@link #DECLINED}. */
    public int get(DirectBuffer key, MutableDirectBuffer out) {
        long object = objectOf(key);
        if (object > 0) {
            return copy(object, out);
        }
        return object == 0 ? miss() : DECLINED;
    }

    /** Declines, with NaN, unless a skiplist holds the member. */
    public double zscore(DirectBuffer key, DirectBuffer member) {
        long object = objectOf(key);
        long dict = object > 0 ? SortedSetValue.dictOf(object) : 0;
        long entry = dict == 0 ? DECLINED : find(dict, member);
        return entry > 0 && countHit(object) ? Memory.getDouble(DictEntry.value(entry)) : Double.NaN;
    }

    /** Or 0, or {@link #DECLINED}. */
    private long objectOf(DirectBuffer key) {
        long entry = find(RedisDb.dict(redisDb), key);
        if (entry <= 0) {
            return entry;
        }
        long object = KeyEntry.object(entry);
        return KeyEntry.expires(entry, object) && clock.time() > KeyEntry.expireAtMillis(entry) ? DECLINED : object;
    }

    private long find(long dict, DirectBuffer key) {
        return hash != null && ShortKeys.isShort(key) ? ShortKeys.find(dict, hash, key) : DECLINED;
    }

    /** Returns false, having done nothing, if the caller must decline. */
    private boolean countHit(long object) {
        if (!usage.touchUnlessClockIsDue(object)) {
            return false;
        }
        counters.hits++;
        return true;
    }

    private int miss() {
        if (writePath.isObserved()) {
            return DECLINED;
        }
        counters.misses++;
        return -1;
    }

    private int copy(long object, MutableDirectBuffer out) {
        long content = Embstr.content(object);
        int length = Embstr.length(object);
        if (length < 0) {
            if (RedisObject.encoding(object) != RedisObject.ENCODING_RAW) {
                return DECLINED;
            }
            content = RedisObject.ptr(object);
            length = (int) Sds.length(content);
        }
        if (length > out.capacity() || !countHit(object)) {
            return DECLINED;
        }
        Bridge.copy(content, out, length);
        return length;
    }
}
