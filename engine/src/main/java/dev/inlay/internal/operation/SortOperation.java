package dev.inlay.internal.operation;

import static dev.inlay.struct.RedisObject.TYPE_LIST;
import static dev.inlay.struct.RedisObject.TYPE_SET;
import static dev.inlay.struct.RedisObject.TYPE_ZSET;

import dev.inlay.api.End;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.keyspace.Reclaimer;
import dev.inlay.internal.operation.SortTable.Order;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Doubles;
import dev.inlay.internal.type.ListValue;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.internal.type.Values;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** SORT: copies a list, a set or a sorted set into a {@link SortTable}, orders that, and shows or stores a part. */
public final class SortOperation {
    private static final Slice EMPTY = Slice.of("");
    private static final String SPACES = " \t\n\013\f\r";

    /** Fill it in before each sort. */
    public final SortRequest request = new SortRequest();

    private final Journal journal;
    private final SliceVisitor toJournal;
    private final SliceVisitor expectInJournal;
    private final Reclaimer reclaimer;
    private final Values values;
    private final KeyOperations keys;
    private final SortTable table;
    private final SortLookup lookup;
    private final Result result;
    private final Collector collector = new Collector();
    private final Doubles doubles = new Doubles();
    private final Slice element = new Slice();
    private final Slice numeral = new Slice();
    private boolean storing;

    SortOperation(Keyspace keyspace, Values values, KeyOperations keys) {
        this.journal = keyspace.journal();
        this.toJournal = journal::add;
        this.expectInJournal = value -> journal.expectArgument(value.length());
        this.reclaimer = keyspace.reclaimer();
        this.values = values;
        this.keys = keys;
        this.table = new SortTable(keyspace.heap().allocator());
        this.lookup = new SortLookup(values);
        this.result = new Result(new ListValue(keyspace.heap()));
    }

    /** Returns how many values it showed, missing ones included. */
    public long sort(Database db, Slice key, SliceVisitor.Optional visitor) {
        storing = false;
        return sort(db, source(db, key), visitor);
    }

    /** Replaces the destination with a list, in which missing values are empty strings, and returns its length. */
    public long store(Database db, Slice key, Slice destination) {
        long source = source(db, key);
        if (request.keepsOrder && source != 0 && RedisObject.type(source) == TYPE_SET) {
            // A set has no order of its own to keep.
            request.keepsOrder = false;
            request.alpha = true;
        }
        result.object = 0;
        storing = true;
        long length;
        try {
            length = sort(db, source, result);
            if (length > 0 && journal.isAttached()) {
                db.expectInJournal(destination.length());
                values.list.wrap(result.object).forEach(expectInJournal);
            }
        } catch (MemoryRefusedError e) {
            if (result.object != 0) {
                reclaimer.free(result.object);
            }
            throw e;
        }
        if (length == 0) {
            keys.del(db, destination);
            return 0;
        }
        long stored = db.put(destination, result.object);
        db.changed(destination, Event.SORTSTORE, length);
        if (journal.isAttached()) {
            db.journal("DEL", destination);
            db.journal("RPUSH", destination);
            values.list.wrap(stored).forEach(toJournal);
        }
        return length;
    }

    private static long source(Database db, Slice key) {
        long object = db.read(key);
        boolean isSet = object != 0 && (RedisObject.type(object) == TYPE_SET || RedisObject.type(object) == TYPE_ZSET);
        return isSet ? object : Database.requireType(object, TYPE_LIST);
    }

    private long sort(Database db, long source, SliceVisitor.Optional visitor) {
        if (source == 0) {
            return 0;
        }
        long length = values.of(source).length(source);
        long first = request.firstOf(length);
        long count = request.countOf(length);
        boolean needsOnlyRange = request.keepsOrder && RedisObject.type(source) != TYPE_SET;
        table.open(needsOnlyRange ? count : length);
        try {
            if (needsOnlyRange) {
                collector.collect(db, source, request.descending ? length - first - count : first, count);
                for (long i = 0; i < count; i++) {
                    show(db, request.descending ? count - 1 - i : i, visitor);
                }
            } else {
                collector.collect(db, source, 0, length);
                order();
                for (long i = 0; i < count; i++) {
                    show(db, first + i, visitor);
                }
            }
        } finally {
            table.free();
        }
        return count * Math.max(1, request.getPatterns.count());
    }

    private void order() {
        if (request.keepsOrder) {
            return;
        }
        // Redis collates what it shows, and compares all the bytes of what it stores.
        table.endTextAtNul(request.alpha && !storing && collector.metNul);
        if (request.alpha) {
            table.sort(request.weighsByPattern ? Order.WEIGHT : Order.ELEMENT, request.descending);
        } else {
            table.sort(Order.SCORE_THEN_ELEMENT, request.descending);
        }
    }

    private void show(Database db, long index, SliceVisitor.Optional visitor) {
        table.element(index, element);
        if (request.getPatterns.count() == 0) {
            visitor.visit(element);
        }
        for (int i = 0; i < request.getPatterns.count(); i++) {
            Slice value = lookup.find(db, request.getPatterns.get(i), element);
            if (value == null) {
                visitor.visitMissing();
            } else {
                visitor.visit(value);
            }
        }
    }

    /** As C's strtod reads it: from the first non-space to a NUL, and NaN if it is out of a normal double's range. */
    private double scoreOf(Slice text) {
        int from = 0;
        while (from < text.length() && SPACES.indexOf(text.getByte(from)) >= 0) {
            from++;
        }
        int end = from;
        while (end < text.length() && text.getByte(end) != 0) {
            end++;
        }
        double score = end == 0 ? 0 : doubles.parse(numeral.wrap(text, from, end - from));
        return score != 0 && Math.abs(score) < Double.MIN_NORMAL ? Double.NaN : score;
    }

    /** Copies elements into the table, each with what it is sorted by. */
    private final class Collector implements SliceVisitor, SliceVisitor.Scored {
        private @Nullable Database db;
        private boolean metBadScore;
        private boolean metNul;

        /** A set is always taken whole. */
        void collect(Database database, long source, long first, long count) {
            db = database;
            metBadScore = false;
            metNul = false;
            switch (RedisObject.type(source)) {
                case TYPE_LIST -> values.list.wrap(source).range(first, count, this);
                case TYPE_ZSET -> values.zset.wrap(source).forRange(first, count, false, this);
                default -> values.set.wrap(source).forEach(this);
            }
            if (metBadScore) {
                throw Errors.of("One or more scores can't be converted into double");
            }
        }

        @Override
        public void visit(Slice member, double score) {
            visit(member);
        }

        @Override
        public void visit(Slice member) {
            Slice weight = request.weighsByPattern
                    ? lookup.find(Objects.requireNonNull(db), request.byPattern, member)
                    : member;
            if (request.alpha || request.keepsOrder) {
                for (int i = 0; request.alpha && weight != null && i < weight.length(); i++) {
                    metNul |= weight.getByte(i) == 0;
                }
                table.add(member, 0, request.weighsByPattern ? weight : null);
            } else {
                double score = weight == null ? 0 : scoreOf(weight);
                metBadScore |= Double.isNaN(score);
                table.add(member, score, null);
            }
        }
    }

    /** The list to store, made at the first value: by then nothing can refuse the sort. */
    private static final class Result implements SliceVisitor.Optional {
        private final ListValue list;
        private long object;

        Result(ListValue list) {
            this.list = list;
        }

        @Override
        public void visit(Slice value) {
            if (object == 0) {
                object = list.create();
            }
            list.push(End.RIGHT, value);
        }

        @Override
        public void visitMissing() {
            visit(EMPTY);
        }
    }
}
