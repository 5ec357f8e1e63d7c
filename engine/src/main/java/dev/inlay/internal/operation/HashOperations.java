package dev.inlay.internal.operation;

import static dev.inlay.struct.RedisObject.TYPE_HASH;

import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.text.Integers;
import dev.inlay.internal.text.LongDoubles;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.HashValue;
import dev.inlay.internal.type.RandomChoice;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.internal.type.Values;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Element;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The hash commands. A missing key counts as an empty hash. */
public final class HashOperations {
    private static final Slice ZERO = Slice.of("0");

    private final HashValue hash;
    private final RandomGenerator random;
    private final RandomChoice choice;
    private final LongDoubles longDoubles = new LongDoubles();
    private final Element digits = new Element();
    private final LongConsumer showField = this::showField;
    private final LongConsumer showValue = this::showValue;
    private final LongConsumer showPair = this::showPair;
    private final LongConsumer showPairIfMatching = this::showPairIfMatching;

    // Who the walk under way is for.
    private SliceVisitor walkVisitor = SliceVisitor.IGNORE;
    private SliceVisitor.Pairs walkPairs = (field, value) -> {};
    private ScanFilter walkFilter = new ScanFilter();

    HashOperations(Keyspace keyspace, Values values) {
        this.hash = values.hash;
        this.random = keyspace.heap().random();
        this.choice = new RandomChoice(keyspace.heap());
    }

    /** The key's object, or 0. */
    public long find(Database db, Slice key) {
        return db.read(key, TYPE_HASH);
    }

    public @Nullable Slice get(Database db, Slice key, Slice field) {
        return valueIn(find(db, key), field);
    }

    public void mget(Database db, Slice key, Slices fields, SliceVisitor.Optional visitor) {
        long object = find(db, key);
        for (int i = 0; i < fields.count(); i++) {
            Slice value = valueIn(object, fields.get(i));
            if (value == null) {
                visitor.visitMissing();
            } else {
                visitor.visit(value);
            }
        }
    }

    public boolean exists(Database db, Slice key, Slice field) {
        long object = find(db, key);
        return object != 0 && hash.wrap(object).contains(field);
    }

    public long length(Database db, Slice key) {
        long object = find(db, key);
        return object == 0 ? 0 : hash.length(object);
    }

    public long strlen(Database db, Slice key, Slice field) {
        Slice value = get(db, key, field);
        return value == null ? 0 : value.length();
    }

    public void getAll(Database db, Slice key, SliceVisitor.Pairs visitor) {
        if (open(db, key)) {
            hash.forEach(visitor);
        }
    }

    public void fields(Database db, Slice key, SliceVisitor visitor) {
        walkVisitor = visitor;
        if (open(db, key)) {
            hash.forEachHandle(showField);
        }
    }

    public void values(Database db, Slice key, SliceVisitor visitor) {
        walkVisitor = visitor;
        if (open(db, key)) {
            hash.forEachHandle(showValue);
        }
    }

    /** Takes what {@link #find} returned, and returns the next cursor. */
    public long scan(long object, long cursor, ScanFilter filter, SliceVisitor.Pairs visitor) {
        walkFilter = filter;
        walkPairs = visitor;
        return object == 0 ? 0 : filter.scan(hash.wrap(object), cursor, showPairIfMatching);
    }

    public @Nullable Slice randomField(Database db, Slice key) {
        return open(db, key) ? hash.field(hash.randomHandle(random)) : null;
    }

    /** The count is as in {@link RandomChoice#show}. */
    public void randomFields(Database db, Slice key, long count, SliceVisitor visitor) {
        walkVisitor = visitor;
        if (open(db, key)) {
            choice.show(hash, count, showField);
        }
    }

    /** The count is as in {@link RandomChoice#show}. */
    public void randomPairs(Database db, Slice key, long count, SliceVisitor.Pairs visitor) {
        walkPairs = visitor;
        if (open(db, key)) {
            choice.show(hash, count, showPair);
        }
    }

    /** Returns whether the field is new. */
    public boolean set(Database db, Slice key, Slice field, Slice value) {
        return put(db, key, db.edit(key, TYPE_HASH), field, value, Event.HSET);
    }

    /** Returns how many fields are new. */
    public long set(Database db, Slice key, Slices fieldsAndValues) {
        if (fieldsAndValues.count() % 2 != 0) {
            throw Errors.wrongArgumentCount("hset");
        }
        wrapOrCreate(db, key, db.edit(key, TYPE_HASH));
        long addedCount = 0;
        int done = 0;
        try {
            for (; done < fieldsAndValues.count(); done += 2) {
                addedCount += hash.put(fieldsAndValues.get(done), fieldsAndValues.get(done + 1)) ? 1 : 0;
            }
        } finally {
            if (done > 0) {
                db.changed(key, Event.HSET, done / 2);
                db.journal("HSET", key).add(fieldsAndValues, done);
            }
        }
        return addedCount;
    }

    /** Returns whether it wrote. */
    public boolean setIfAbsent(Database db, Slice key, Slice field, Slice value) {
        long object = db.edit(key, TYPE_HASH);
        return valueIn(object, field) == null && put(db, key, object, field, value, Event.HSET);
    }

    public long incrBy(Database db, Slice key, Slice field, long increment) {
        long object = db.edit(key, TYPE_HASH);
        Slice text = numberIn(object, field);
        long current = Integers.parse(text);
        if (!Integers.isValid(text, current)) {
            throw Errors.of("hash value is not an integer");
        }
        long sum = Errors.checkedSum(current, increment);
        put(db, key, object, field, digits.set(sum).text(), Event.HINCRBY);
        return sum;
    }

    /** The increment is text, because it is read to 64 significant bits. */
    public void incrByFloat(Database db, Slice key, Slice field, Slice increment, SliceVisitor sumVisitor) {
        if (!longDoubles.isValid(increment)) {
            throw Errors.notFloat();
        }
        if (longDoubles.isInfinite(increment)) {
            throw Errors.of("value is NaN or Infinity");
        }
        long object = db.edit(key, TYPE_HASH);
        Slice current = numberIn(object, field);
        Slice sum = longDoubles.add(current, increment);
        if (sum == null) {
            throw longDoubles.isValid(current) ? Errors.notFinite() : Errors.of("hash value is not a float");
        }
        db.expectInJournal(sum.length());
        sumVisitor.visit(sum);
        put(db, key, object, field, sum, Event.HINCRBYFLOAT);
    }

    /** Returns how many fields were there. */
    public long delete(Database db, Slice key, Slices fields) {
        long object = db.edit(key, TYPE_HASH);
        long removedCount = 0;
        int done = 0;
        try {
            for (; object != 0 && done < fields.count(); done++) {
                removedCount += hash.wrap(object).remove(fields.get(done)) ? 1 : 0;
            }
        } finally {
            if (removedCount > 0) {
                db.changed(key, Event.HDEL, removedCount);
                db.journal("HDEL", key).add(fields, done);
                if (hash.size() == 0) {
                    db.deleteEmptied(key);
                }
            }
        }
        return removedCount;
    }

    /** Wraps the key's hash for reading, and returns whether there is one. */
    private boolean open(Database db, Slice key) {
        long object = find(db, key);
        hash.wrap(object);
        return object != 0;
    }

    private @Nullable Slice valueIn(long object, Slice field) {
        return object == 0 ? null : hash.wrap(object).get(field);
    }

    private Slice numberIn(long object, Slice field) {
        Slice value = valueIn(object, field);
        return value == null ? ZERO : value;
    }

    private boolean put(Database db, Slice key, long object, Slice field, Slice value, Event event) {
        boolean added = wrapOrCreate(db, key, object).put(field, value);
        db.changed(key, event, 1);
        db.journal("HSET", key).add(field).add(value);
        return added;
    }

    private HashValue wrapOrCreate(Database db, Slice key, long object) {
        return hash.wrap(object != 0 ? object : db.create(key, hash.create()));
    }

    private void showField(long handle) {
        walkVisitor.visit(hash.field(handle));
    }

    private void showValue(long handle) {
        walkVisitor.visit(hash.value(handle));
    }

    private void showPair(long handle) {
        walkPairs.visit(hash.field(handle), hash.value(handle));
    }

    private void showPairIfMatching(long handle) {
        if (walkFilter.accepts(hash.field(handle))) {
            showPair(handle);
        }
    }
}
