package dev.inlay.internal.operation;

import static dev.inlay.struct.RedisObject.TYPE_LIST;

import dev.inlay.api.End;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.ListValue;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.memory.Slice;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The list commands. An index that is negative counts from the tail, and a range includes both its ends. */
public final class ListOperations {
    public static final String NEGATIVE_COUNT = "COUNT can't be negative";
    public static final String NEGATIVE_MAXLEN = "MAXLEN can't be negative";
    public static final String COUNT_BELOW_ONE = "count should be greater than 0";

    private final ListValue list;
    private final ListValue target;
    private final ByteSink rotated = new ByteSink();

    ListOperations(ListValue list, ListValue target) {
        this.list = list;
        this.target = target;
    }

    public long length(Database db, Slice key) {
        long object = db.read(key, TYPE_LIST);
        return object == 0 ? 0 : list.length(object);
    }

    public @Nullable Slice index(Database db, Slice key, long index) {
        long object = db.read(key, TYPE_LIST);
        if (object == 0) {
            return null;
        }
        long length = list.length(object);
        long fromHead = fromHead(index, length);
        return fromHead >= 0 && fromHead < length ? list.get(fromHead) : null;
    }

    /** Returns how many it showed. */
    public long range(Database db, Slice key, long start, long stop, SliceVisitor visitor) {
        long object = db.read(key, TYPE_LIST);
        if (object == 0) {
            return 0;
        }
        long length = list.length(object);
        long count = countOf(start, stop, length);
        list.range(firstOf(start, length), count, visitor);
        return count;
    }

    /**
     * Shows the indexes of up to {@code count} matches from the one of this rank on, and returns how many it showed. A
     * negative rank searches from the tail. Only {@code maxLength} elements are looked at. 0 lifts either limit.
     */
    public long positions(
            Database db, Slice key, Slice value, long rank, long count, long maxLength, LongConsumer visitor) {
        requireRank(rank);
        if (count < 0 || maxLength < 0) {
            throw Errors.of(count < 0 ? NEGATIVE_COUNT : NEGATIVE_MAXLEN);
        }
        long object = db.read(key, TYPE_LIST);
        if (object == 0) {
            return 0;
        }
        long length = list.length(object);
        long limit = maxLength == 0 ? length : maxLength;
        End from = rank > 0 ? End.LEFT : End.RIGHT;
        long toSkip = Math.abs(rank) - 1;
        long shown = 0;
        for (long at = list.find(from, value, limit); at >= 0; at = list.findNext(from, value, at, limit)) {
            if (toSkip-- <= 0) {
                visitor.accept(rank > 0 ? at : length - 1 - at);
                if (++shown == count) {
                    break;
                }
            }
        }
        return shown;
    }

    /** Returns the new length, or 0 if the list had to exist and does not. */
    public long push(Database db, Slice key, End end, Slices elements, boolean onlyIfPresent) {
        long object = db.edit(key, TYPE_LIST);
        if (object == 0 && onlyIfPresent) {
            return 0;
        }
        list.wrap(object != 0 ? object : db.create(key, list.create()));
        int done = 0;
        try {
            for (; done < elements.count(); done++) {
                list.push(end, elements.get(done));
            }
        } finally {
            if (done > 0) {
                db.changed(key, pushEvent(end), done);
                db.journal(end == End.LEFT ? "LPUSH" : "RPUSH", key).add(elements, done);
            }
        }
        return list.length();
    }

    /** Shows up to {@code count} elements, the outermost first, and removes them. Returns how many, or -1 for no list. */
    public long pop(Database db, Slice key, End end, long count, SliceVisitor visitor) {
        return pop(db, key, end, count, true, visitor);
    }

    /** The same for one element, journalled without a count. */
    public long popOne(Database db, Slice key, End end, SliceVisitor visitor) {
        return pop(db, key, end, 1, false, visitor);
    }

    private long pop(Database db, Slice key, End end, long count, boolean counted, SliceVisitor visitor) {
        if (count < 0) {
            throw Errors.notPositive();
        }
        long object = db.edit(key, TYPE_LIST);
        if (object == 0) {
            return -1;
        }
        long popped = Math.min(count, list.length(object));
        if (popped > 0) {
            list.peek(end, popped, visitor);
            list.remove(end, popped);
            Journal journal = db.journal(end == End.LEFT ? "LPOP" : "RPOP", key);
            if (counted) {
                journal.add(popped);
            }
            shrunk(db, key, popEvent(end), popped);
        }
        return popped;
    }

    /** Which of the keys a pop from many takes from, or -1 if none exists. One of another type before it is refused. */
    public int firstPresent(Database db, Slices keys) {
        return db.firstPresent(keys, TYPE_LIST);
    }

    /** Shows the element that it moves, and returns whether there was one. The two keys may be the same. */
    public boolean move(Database db, Slice source, Slice destination, End from, End to, SliceVisitor visitor) {
        long object = db.edit(source, TYPE_LIST);
        if (object == 0) {
            return false;
        }
        long receiver = db.edit(destination, TYPE_LIST);
        Slice element = list.wrap(object).peek(from);
        visitor.visit(element);
        if (receiver != object) {
            target.wrap(receiver != 0 ? receiver : db.create(destination, target.create()));
            target.push(to, element);
            list.remove(from, 1);
        } else if (from != to) {
            list.rotate(from, rotated.clear().put(element).slice());
            rotated.release();
        }
        db.journal("LMOVE", source).add(destination).add(from.name()).add(to.name());
        db.changed(destination, pushEvent(to), 0);
        shrunk(db, source, popEvent(from), 1);
        return true;
    }

    public void set(Database db, Slice key, long index, Slice value) {
        long object = db.edit(key, TYPE_LIST);
        if (object == 0) {
            throw Errors.noSuchKey();
        }
        long length = list.length(object);
        long fromHead = fromHead(index, length);
        if (fromHead < 0 || fromHead >= length) {
            throw Errors.of("index out of range");
        }
        list.set(fromHead, value);
        db.changed(key, Event.LSET, 1);
        db.journal("LSET", key).add(index).add(value);
    }

    /** Inserts on one side of the first pivot. Returns the new length, 0 for no list, or -1 for no pivot. */
    public long insert(Database db, Slice key, End side, Slice pivot, Slice value) {
        long object = db.edit(key, TYPE_LIST);
        if (object == 0) {
            return 0;
        }
        long index = list.wrap(object).find(End.LEFT, pivot, Long.MAX_VALUE);
        if (index < 0) {
            return -1;
        }
        list.insert(index, side, value);
        db.changed(key, Event.LINSERT, 1);
        db.journal("LINSERT", key)
                .add(side == End.LEFT ? "BEFORE" : "AFTER")
                .add(pivot)
                .add(value);
        return list.length();
    }

    /** Removes {@code count} matches from the head, or if negative from the tail, or if 0 all. Returns how many. */
    public long remove(Database db, Slice key, long count, Slice value) {
        long object = db.edit(key, TYPE_LIST);
        if (object == 0) {
            return 0;
        }
        long limit = count == 0 || count == Long.MIN_VALUE ? Long.MAX_VALUE : Math.abs(count);
        long oldLength = list.length(object);
        try {
            return list.removeMatches(count < 0 ? End.RIGHT : End.LEFT, value, limit);
        } finally {
            long removed = oldLength - list.length();
            if (removed > 0) {
                db.journal("LREM", key).add(count < 0 ? -removed : removed).add(value);
                shrunk(db, key, Event.LREM, removed);
            }
        }
    }

    public void trim(Database db, Slice key, long start, long stop) {
        long object = db.edit(key, TYPE_LIST);
        if (object == 0) {
            return;
        }
        long length = list.length(object);
        long kept = countOf(start, stop, length);
        if (kept == 0) {
            // Deleting the key frees a long list in slices.
            db.changed(key, Event.LTRIM, length);
            db.deleteEmptied(key);
        } else {
            list.remove(End.LEFT, firstOf(start, length));
            try {
                list.remove(End.RIGHT, list.length() - kept);
            } catch (MemoryRefusedError e) {
                if (list.length() < length) {
                    db.changed(key, Event.LTRIM, length - list.length());
                    db.journal("LTRIM", key).add(length - list.length()).add(-1);
                }
                throw e;
            }
            db.changed(key, Event.LTRIM, length - kept);
        }
        if (kept < length) {
            db.journal("LTRIM", key).add(start).add(stop);
        }
    }

    /** Returns it, unless it is no rank for {@link #positions}. */
    public static long requireRank(long rank) {
        if (rank == 0) {
            throw Errors.of("RANK can't be zero: use 1 to start from the first match, 2 from the second ... "
                    + "or use negative to start from the end of the list");
        }
        return rank;
    }

    private void shrunk(Database db, Slice key, Event event, long removedCount) {
        db.changed(key, event, removedCount);
        if (list.length() == 0) {
            db.deleteEmptied(key);
        }
    }

    private static long fromHead(long index, long length) {
        return index < 0 ? index + length : index;
    }

    private static long firstOf(long start, long length) {
        return Math.max(0, fromHead(start, length));
    }

    private static long countOf(long start, long stop, long length) {
        long first = firstOf(start, length);
        long last = Math.min(fromHead(stop, length), length - 1);
        return first > last ? 0 : last - first + 1;
    }

    private static Event pushEvent(End end) {
        return end == End.LEFT ? Event.LPUSH : Event.RPUSH;
    }

    private static Event popEvent(End end) {
        return end == End.LEFT ? Event.LPOP : Event.RPOP;
    }
}
