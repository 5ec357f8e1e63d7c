package dev.inlay.internal.type;

import static dev.inlay.internal.bridge.Bridge.require;
import static dev.inlay.struct.RedisObject.ENCODING_SKIPLIST;
import static dev.inlay.struct.RedisObject.ENCODING_ZIPLIST;
import static dev.inlay.struct.RedisObject.TYPE_ZSET;

import dev.inlay.internal.config.Settings;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.CorruptStructureException;
import dev.inlay.struct.RedisObject;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;

/**
 * A sorted set: a ziplist until it passes a threshold, then a dict with a skiplist for good.
 *
 * <p>Ranks count from 0 at the lowest member, and every range is a run of ranks: {@code countBelow} turns a score or a
 * member's bytes into one. No score is NaN. A member given to an edit must not point into this set.
 */
public final class SortedSetValue implements ValueType, Population {
    /** Whatever the thresholds say, a ziplist stays well within what its offsets can reach. */
    private static final long MAX_ZIPLIST_BYTES = 1 << 30;

    private final Allocator allocator;
    private final Settings settings;
    private final ZiplistSortedSet compact;
    private final SkiplistSortedSet large;
    private SortedSetEncoding encoding;
    private long object;
    private boolean found;

    public SortedSetValue(Heap heap) {
        allocator = heap.allocator();
        settings = heap.settings();
        compact = new ZiplistSortedSet(heap);
        large = new SkiplistSortedSet(heap);
        encoding = compact;
    }

    /** Makes an empty set and wraps it. The caller owns the object that is returned. */
    public long create() {
        return create(0, 0);
    }

    /**
     * As {@link #create()}, in the encoding and with the table that such members need. Pass a length of 0 if it is not
     * known: a long member converts the set when it comes.
     */
    public long create(long expectedSize, long longestMemberBytes) {
        if (!fitsZiplist(expectedSize, longestMemberBytes)) {
            return createLarge(expectedSize);
        }
        compact.create();
        return newObject(ENCODING_ZIPLIST, compact);
    }

    /** As {@link #create()}, for a result that is built out of order: see {@link #compactIfSmall}. */
    public long createLarge(long expectedSize) {
        large.create(expectedSize);
        return newObject(ENCODING_SKIPLIST, large);
    }

    /** Gives a finished result, which no database holds yet, the encoding that it would have had if added to. */
    public void compactIfSmall() {
        long size = size();
        if (encoding == compact || !fitsZiplist(size, 0)) {
            return;
        }
        compact.create();
        try {
            for (long i = 0; i < size; i++) {
                walk(i, 0, false);
                if (!ziplistTakes(large.member())) {
                    compact.free();
                    return;
                }
                compact.insert(large.member(), large.score());
            }
        } catch (MemoryRefusedError e) {
            compact.free();
            throw e;
        }
        switchTo(compact, ENCODING_ZIPLIST);
    }

    /**
     * As {@link #create()}, from a copy of a sound ziplist of members and scores. It keeps those bytes unless it has
     * too many members.
     *
     * @throws CorruptStructureException if the entries are no sorted set; nothing is left allocated
     */
    public long adopt(Slice validatedZiplist) {
        compact.copyOf(validatedZiplist);
        newObject(ENCODING_ZIPLIST, compact);
        try {
            if (fitsZiplist(size(), 0)) {
                compact.verify();
            } else {
                compact.verifyOrder();
                long pairs = size();
                convertToSkiplist();
                require(size() == pairs, "ziplist", 0, "a member is there twice");
            }
            return object;
        } catch (CorruptStructureException | MemoryRefusedError e) {
            free();
            throw e;
        }
    }

    /** The dict of a sorted set that has one, whose values point at the scores. 0 for any other object. */
    public static long dictOf(long object) {
        return RedisObject.encoding(object) == ENCODING_SKIPLIST
                ? SkiplistSortedSet.dictOf(RedisObject.ptr(object))
                : 0;
    }

    /** The skiplist node of the member that has this entry in such a dict. */
    public static long nodeOf(long entry) {
        return SkiplistSortedSet.nodeOf(entry);
    }

    public static long entryOf(long node) {
        return SkiplistSortedSet.entryOf(node);
    }

    public SortedSetValue wrap(long sortedSetObject) {
        object = sortedSetObject;
        encoding = RedisObject.encoding(object) == ENCODING_ZIPLIST ? compact : large;
        encoding.wrap(RedisObject.ptr(object));
        return this;
    }

    /** Frees a set that no database holds, its object included. */
    public void free() {
        encoding.free();
        allocator.free(object);
    }

    @Override
    public long size() {
        return encoding.size();
    }

    /** NaN for a stranger. */
    public double score(Slice member) {
        found = encoding.find(member);
        return found ? encoding.score() : Double.NaN;
    }

    /** -1 for a stranger. */
    public long rank(Slice member) {
        return encoding.find(member) ? encoding.rank() : -1;
    }

    /** Adds the member or changes its score, and returns whether it was new. */
    public boolean add(Slice member, double score) {
        double oldScore = score(member);
        if (oldScore != score) {
            setLookedUp(member, score);
        }
        return Double.isNaN(oldScore);
    }

    /** Adds or changes the member that this view's last call, to {@link #score}, looked up, without a second search. */
    public void setLookedUp(Slice member, double score) {
        if (found) {
            encoding.rescore(member, score);
            followMove();
        } else {
            if (encoding == compact && !ziplistTakes(member)) {
                convertToSkiplist();
                large.find(member);
            }
            try {
                encoding.insert(member, score);
            } finally {
                followMove();
            }
        }
    }

    public boolean remove(Slice member) {
        if (!encoding.find(member)) {
            return false;
        }
        encoding.remove();
        followMove();
        return true;
    }

    public void removeRange(long firstRank, long count) {
        if (count > 0) {
            encoding.removeRange(firstRank, count);
            followMove();
        }
    }

    /** How many members have a lower score, or with {@code orEqual}, no higher one. */
    public long countBelow(double bound, boolean orEqual) {
        return encoding.countBelow(bound, orEqual);
    }

    /** The same by bytes, for a set whose scores are all equal. */
    public long countBelow(Slice bound, boolean orEqual) {
        return encoding.countBelow(bound, orEqual);
    }

    public void forEach(boolean descending, SliceVisitor.Scored visitor) {
        forRange(0, size(), descending, visitor);
    }

    /** Visits the ranks from {@code firstRank} to {@code firstRank + count - 1}, starting at either end of them. */
    public void forRange(long firstRank, long count, boolean descending, SliceVisitor.Scored visitor) {
        long startRank = descending ? firstRank + count - 1 : firstRank;
        for (long i = 0; i < count; i++) {
            walk(i, startRank, descending);
            visitor.visit(encoding.member(), encoding.score());
        }
    }

    /** Visits one bucket, or all of a ziplist, and returns the next cursor. */
    public long scan(long cursor, LongConsumer handleVisitor) {
        if (encoding == large) {
            return large.scan(cursor, handleVisitor);
        }
        forEachHandle(handleVisitor);
        return 0;
    }

    public long handleAt(long rank) {
        encoding.seek(rank);
        return encoding.handle();
    }

    public void show(long handle, SliceVisitor.Scored visitor) {
        encoding.moveTo(handle);
        visitor.visit(encoding.member(), encoding.score());
    }

    @Override
    public boolean drawsQuickly() {
        return encoding == large;
    }

    @Override
    public long randomHandle(RandomGenerator random) {
        return encoding.randomHandle(random);
    }

    @Override
    public void forEachHandle(LongConsumer visitor) {
        for (long i = 0, size = size(); i < size; i++) {
            walk(i, 0, false);
            visitor.accept(encoding.handle());
        }
    }

    @Override
    public long length(long sortedSetObject) {
        return wrap(sortedSetObject).size();
    }

    @Override
    public long usedBytes(long sortedSetObject) {
        return wrap(sortedSetObject).encoding.usedBytes();
    }

    @Override
    public long copyContents(long sortedSetObject) {
        return wrap(sortedSetObject).encoding.copy();
    }

    @Override
    public boolean freeSome(long sortedSetObject, int blockCount) {
        return wrap(sortedSetObject).encoding.freeSome(blockCount);
    }

    @Override
    public void verify(long sortedSetObject) {
        RedisObject.verify(sortedSetObject);
        wrap(sortedSetObject).encoding.verify();
    }

    private long newObject(int objectEncoding, Contents contents) {
        return wrap(contents.intoObject(allocator, TYPE_ZSET, objectEncoding)).object;
    }

    private boolean fitsZiplist(long size, long memberBytes) {
        return size <= settings.zsetMaxZiplistEntries && memberBytes <= settings.zsetMaxZiplistValue;
    }

    private boolean ziplistTakes(Slice member) {
        return fitsZiplist(compact.size() + 1, member.length())
                && (long) compact.sizeBytes() + member.length() <= MAX_ZIPLIST_BYTES;
    }

    private void convertToSkiplist() {
        long size = size();
        large.create(size);
        try {
            for (long i = 0; i < size; i++) {
                walk(i, 0, false);
                Slice member = compact.member();
                if (!large.find(member)) {
                    large.insert(member, compact.score());
                }
            }
        } catch (MemoryRefusedError e) {
            large.free();
            throw e;
        }
        switchTo(large, ENCODING_SKIPLIST);
    }

    private void switchTo(SortedSetEncoding filled, int objectEncoding) {
        encoding.free();
        RedisObject.recode(object, objectEncoding, filled.address());
        encoding = filled;
    }

    /** Moves to the member of a walk that has passed this many. */
    private void walk(long passed, long startRank, boolean descending) {
        if (passed == 0) {
            encoding.seek(startRank);
        } else {
            encoding.step(descending);
        }
    }

    private void followMove() {
        RedisObject.ptr(object, encoding.address());
    }
}
