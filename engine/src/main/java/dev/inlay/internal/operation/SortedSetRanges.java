package dev.inlay.internal.operation;

import static dev.inlay.struct.RedisObject.TYPE_ZSET;

import dev.inlay.api.Range;
import dev.inlay.api.ScoreEnd;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.internal.type.SortedSetValue;
import dev.inlay.memory.Slice;

/** What sorted sets do with a run of members. The journal is told in ranks, whatever the range was given in. */
public final class SortedSetRanges {
    public static final String COUNT_BELOW_ONE = "count should be greater than 0";

    private final SortedSetValue zset;
    private final SortedSetValue result;
    private final KeyOperations keys;
    private final RankRun run = new RankRun();
    private final SliceVisitor.Scored addToResult;

    SortedSetRanges(Heap heap, SortedSetValue zset, KeyOperations keys) {
        this.zset = zset;
        this.result = new SortedSetValue(heap);
        this.keys = keys;
        this.addToResult = result::add;
    }

    public long count(Database db, Slice key, Range range) {
        RankRun.requireValid(range);
        return select(db.read(key, TYPE_ZSET), range);
    }

    /** Returns how many it showed. */
    public long visit(Database db, Slice key, Range range, SliceVisitor.Scored visitor) {
        long count = count(db, key, range);
        zset.forRange(run.first(), count, range.isReversed(), visitor);
        return count;
    }

    /** Returns the size of the destination, which is deleted if the range is empty. */
    public long store(Database db, Slice destination, Slice key, Range range) {
        long count = count(db, key, range);
        if (count == 0) {
            keys.del(db, destination);
            return 0;
        }
        long object = result.create(count, 0);
        try {
            zset.forRange(run.first(), count, false, addToResult);
        } catch (MemoryRefusedError e) {
            result.free();
            throw e;
        }
        db.put(destination, object);
        db.changed(destination, Event.ZRANGESTORE, 1);
        db.journal("ZRANGESTORE", destination).add(key).add(run.first()).add(run.last());
        return count;
    }

    public long remove(Database db, Slice key, Range range) {
        RankRun.requireValid(range);
        long count = select(db.edit(key, TYPE_ZSET), range);
        if (count > 0) {
            removeRanks(db, key, run.first(), count, removalBy(range.kind()));
            db.journal("ZREMRANGEBYRANK", key).add(run.first()).add(run.last());
        }
        return count;
    }

    /** Shows up to {@code maxCount} members from one end, then removes them. Returns how many. */
    public long pop(Database db, Slice key, ScoreEnd end, long maxCount, SliceVisitor.Scored visitor) {
        return pop(db, key, end, maxCount, true, visitor);
    }

    /** The same for one member, journalled without a count. */
    public void popOne(Database db, Slice key, ScoreEnd end, SliceVisitor.Scored visitor) {
        pop(db, key, end, 1, false, visitor);
    }

    private long pop(
            Database db, Slice key, ScoreEnd end, long maxCount, boolean counted, SliceVisitor.Scored visitor) {
        if (maxCount < 0) {
            throw Errors.notPositive();
        }
        long object = db.edit(key, TYPE_ZSET);
        if (object == 0 || maxCount == 0) {
            return 0;
        }
        boolean highest = end == ScoreEnd.MAX;
        long size = zset.wrap(object).size();
        long count = Math.min(maxCount, size);
        long firstRank = highest ? size - count : 0;
        zset.forRange(firstRank, count, highest, visitor);
        Journal journal = db.journal(highest ? "ZPOPMAX" : "ZPOPMIN", key);
        if (counted) {
            journal.add(count);
        }
        removeRanks(db, key, firstRank, count, highest ? Event.ZPOPMAX : Event.ZPOPMIN);
        return count;
    }

    /** The place of the key that a pop from several takes from, or -1. An earlier key of another type is refused. */
    public int firstPresent(Database db, Slices keyList) {
        return db.firstPresent(keyList, TYPE_ZSET);
    }

    private long select(long object, Range range) {
        if (object == 0) {
            run.clear();
        } else {
            run.select(zset.wrap(object), range);
        }
        return run.count();
    }

    private void removeRanks(Database db, Slice key, long firstRank, long count, Event event) {
        // Deleting the key frees a large set in slices, where removing its members would not.
        boolean empties = count == zset.size();
        if (empties) {
            db.delete(key);
        } else {
            zset.removeRange(firstRank, count);
        }
        db.changed(key, event, count);
        if (empties) {
            db.changed(key, Event.DEL, 0);
        }
    }

    private static Event removalBy(Range.Kind kind) {
        return switch (kind) {
            case RANK -> Event.ZREMRANGEBYRANK;
            case SCORE -> Event.ZREMRANGEBYSCORE;
            case LEX -> Event.ZREMRANGEBYLEX;
        };
    }
}
