package dev.inlay.internal.operation;

import static dev.inlay.struct.RedisObject.TYPE_ZSET;

import dev.inlay.api.AddIf;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.RandomChoice;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.internal.type.SortedSetValue;
import dev.inlay.internal.type.Values;
import dev.inlay.memory.Slice;
import java.util.function.LongConsumer;

/** What sorted sets do member by member, and the way to the rest. A score of NaN stands for none. */
public final class SortedSetOperations {
    public final SortedSetRanges ranges;
    public final SortedSetAlgebra algebra;

    private final SortedSetValue zset;
    private final RandomChoice choice;
    private final LongConsumer showHandle = this::showHandle;
    private final LongConsumer offerHandle = this::offerHandle;
    private final SliceVisitor.Scored offer = this::offer;

    // What the scan or the random choice under way shows its members to.
    private SliceVisitor.Scored walkVisitor = (member, score) -> {};
    private ScanFilter walkFilter = new ScanFilter();

    SortedSetOperations(Keyspace keyspace, Values values, KeyOperations keys) {
        zset = values.zset;
        choice = new RandomChoice(keyspace.heap());
        ranges = new SortedSetRanges(keyspace.heap(), zset, keys);
        algebra = new SortedSetAlgebra(keyspace.heap(), keys);
    }

    /** Returns whether the member is new, or with {@code countChanged}, whether it is new or has another score. */
    public boolean add(Database db, Slice key, double score, Slice member, AddIf condition, boolean countChanged) {
        requireNumber(score);
        if (!openToAdd(db, key, condition)) {
            return false;
        }
        double oldScore = zset.score(member);
        if (oldScore == score || !allows(condition, oldScore, score)) {
            return false;
        }
        write(db, key, member, score, Event.ZADD);
        return countChanged || Double.isNaN(oldScore);
    }

    /** The same for many, counting them. The array may be longer than the list. */
    public long add(Database db, Slice key, double[] scores, Slices members, AddIf condition, boolean countChanged) {
        for (int i = 0; i < members.count(); i++) {
            requireNumber(scores[i]);
        }
        if (!openToAdd(db, key, condition)) {
            return 0;
        }
        long oldSize = zset.size();
        long changed = 0;
        Journal journal = null;
        try {
            for (int i = 0; i < members.count(); i++) {
                Slice member = members.get(i);
                double oldScore = zset.score(member);
                if (oldScore != scores[i] && allows(condition, oldScore, scores[i])) {
                    zset.setLookedUp(member, scores[i]);
                    journal = journal == null ? db.journal("ZADD", key) : journal;
                    journal.addScore(scores[i]).add(member);
                    changed++;
                }
            }
            return countChanged ? changed : zset.size() - oldSize;
        } finally {
            if (changed > 0) {
                db.changed(key, Event.ZADD, changed);
            }
        }
    }

    /** Returns the new score, or none if the condition fails. */
    public double incrBy(Database db, Slice key, double increment, Slice member, AddIf condition) {
        requireNumber(increment);
        if (!openToAdd(db, key, condition)) {
            return Double.NaN;
        }
        double oldScore = zset.score(member);
        double score = Double.isNaN(oldScore) ? increment : oldScore + increment;
        if (Double.isNaN(score) && condition != AddIf.ABSENT) {
            throw Errors.of("resulting score is not a number (NaN)");
        }
        if (!allows(condition, oldScore, score)) {
            return Double.NaN;
        }
        if (score != oldScore) {
            write(db, key, member, score, Event.ZINCR);
        }
        return score;
    }

    public long remove(Database db, Slice key, Slices members) {
        long object = db.edit(key, TYPE_ZSET);
        if (object == 0) {
            return 0;
        }
        zset.wrap(object);
        long removed = 0;
        int done = 0;
        try {
            for (; done < members.count(); done++) {
                removed += zset.remove(members.get(done)) ? 1 : 0;
            }
        } finally {
            if (removed > 0) {
                boolean emptied = zset.size() == 0;
                db.changed(key, Event.ZREM, removed);
                db.journal("ZREM", key).add(members, done);
                if (emptied) {
                    db.deleteEmptied(key);
                }
            }
        }
        return removed;
    }

    public long size(Database db, Slice key) {
        return openToRead(db, key) ? zset.size() : 0;
    }

    public double score(Database db, Slice key, Slice member) {
        return openToRead(db, key) ? zset.score(member) : Double.NaN;
    }

    /** Returns how many have one. */
    public int scores(Database db, Slice key, Slices members, double[] out) {
        boolean exists = openToRead(db, key);
        int foundCount = 0;
        for (int i = 0; i < members.count(); i++) {
            out[i] = exists ? zset.score(members.get(i)) : Double.NaN;
            foundCount += Double.isNaN(out[i]) ? 0 : 1;
        }
        return foundCount;
    }

    /** -1 for a stranger. */
    public long rank(Database db, Slice key, Slice member, boolean descending) {
        long rank = openToRead(db, key) ? zset.rank(member) : -1;
        return rank >= 0 && descending ? zset.size() - 1 - rank : rank;
    }

    /** Up to {@code count} distinct members, or if it is negative, exactly that many with repeats. */
    public void randomMembers(Database db, Slice key, long count, SliceVisitor.Scored visitor) {
        if (openToRead(db, key)) {
            walkVisitor = visitor;
            choice.show(zset, count, showHandle);
        }
    }

    /** The key's object, or 0, for {@link #scan}. */
    public long find(Database db, Slice key) {
        return db.read(key, TYPE_ZSET);
    }

    /** Returns the next cursor. */
    public long scan(long object, long cursor, ScanFilter filter, SliceVisitor.Scored visitor) {
        if (object == 0) {
            return 0;
        }
        zset.wrap(object);
        walkFilter = filter;
        walkVisitor = visitor;
        long next = cursor;
        do {
            next = zset.scan(next, offerHandle);
        } while (filter.continuesFrom(next));
        return next;
    }

    private boolean openToRead(Database db, Slice key) {
        long object = find(db, key);
        if (object != 0) {
            zset.wrap(object);
        }
        return object != 0;
    }

    /** Creates a missing key only where its first member is certain to be added. */
    private boolean openToAdd(Database db, Slice key, AddIf condition) {
        long object = db.edit(key, TYPE_ZSET);
        if (object == 0) {
            if (!allowsNew(condition)) {
                return false;
            }
            object = db.create(key, zset.create());
        }
        zset.wrap(object);
        return true;
    }

    private void write(Database db, Slice key, Slice member, double score, Event event) {
        zset.setLookedUp(member, score);
        db.changed(key, event, 1);
        db.journal("ZADD", key).addScore(score).add(member);
    }

    private void showHandle(long handle) {
        zset.show(handle, walkVisitor);
    }

    private void offerHandle(long handle) {
        zset.show(handle, offer);
    }

    private void offer(Slice member, double score) {
        if (walkFilter.accepts(member)) {
            walkVisitor.visit(member, score);
        }
    }

    private static boolean allows(AddIf condition, double oldScore, double score) {
        if (Double.isNaN(oldScore)) {
            return allowsNew(condition);
        }
        return switch (condition) {
            case ALWAYS, PRESENT -> true;
            case ABSENT -> false;
            case HIGHER, PRESENT_AND_HIGHER -> score > oldScore;
            case LOWER, PRESENT_AND_LOWER -> score < oldScore;
        };
    }

    private static boolean allowsNew(AddIf condition) {
        return switch (condition) {
            case ALWAYS, ABSENT, HIGHER, LOWER -> true;
            case PRESENT, PRESENT_AND_HIGHER, PRESENT_AND_LOWER -> false;
        };
    }

    private static void requireNumber(double score) {
        if (Double.isNaN(score)) {
            throw Errors.notFloat();
        }
    }
}
