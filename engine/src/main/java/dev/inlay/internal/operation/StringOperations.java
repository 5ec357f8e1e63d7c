package dev.inlay.internal.operation;

import static dev.inlay.internal.keyspace.Database.KEEP_TTL;
import static dev.inlay.internal.keyspace.KeyEntry.NEVER;
import static dev.inlay.struct.RedisObject.ENCODING_INT;
import static dev.inlay.struct.RedisObject.ENCODING_RAW;
import static dev.inlay.struct.RedisObject.TYPE_STRING;

import dev.inlay.api.ExpireIf;
import dev.inlay.api.When;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.keyspace.BatchReader;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.text.Integers;
import dev.inlay.internal.text.LongDoubles;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.internal.type.StringValue;
import dev.inlay.internal.type.Values;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import dev.inlay.struct.SharedIntegers;
import org.jspecify.annotations.Nullable;

/** The string commands. An expiry is a time in Unix milliseconds, {@code NEVER} or {@code KEEP_TTL}. */
public final class StringOperations {
    private static final Slice EMPTY = Slice.of("");
    private static final Slice ZERO = Slice.of("0");

    private final Allocator allocator;
    private final Settings settings;
    private final StringValue string;
    private final KeyOperations keys;
    private final Journal journal;
    private final BatchReader batch;
    private final LongDoubles longDoubles = new LongDoubles();
    private final Slice part = new Slice();

    StringOperations(Keyspace keyspace, Values values, KeyOperations keys) {
        this.allocator = keyspace.heap().allocator();
        this.settings = keyspace.heap().settings();
        this.string = values.string;
        this.keys = keys;
        this.journal = keyspace.journal();
        this.batch = new BatchReader(keyspace);
    }

    public @Nullable Slice get(Database db, Slice key) {
        long object = db.read(key, TYPE_STRING);
        return object == 0 ? null : string.read(object);
    }

    /** A key of another type counts as missing. */
    public void mget(Database db, Slices keyList, SliceVisitor.Optional visitor) {
        for (int i = 0; i < keyList.count(); i++) {
            long object = batch.read(db, keyList, i);
            if (object != 0 && RedisObject.type(object) == TYPE_STRING) {
                visitor.visit(string.read(object));
            } else {
                visitor.visitMissing();
            }
        }
    }

    public void set(Database db, Slice key, Slice value, long expiry) {
        db.strings().put(key, value, expiry);
        db.changed(key, Event.SET, 1);
        if (expiry >= 0) {
            db.changed(key, Event.EXPIRE, 0);
        }
        if (journal.isAttached()) {
            db.journal("SET", key).add(value);
            if (expiry == KEEP_TTL) {
                journal.add("KEEPTTL");
            } else if (expiry != NEVER) {
                journal.add("PXAT").add(expiry);
            }
        }
    }

    /** Returns whether it wrote. */
    public boolean set(Database db, Slice key, Slice value, When when, long expiry) {
        if (when != When.ALWAYS && (db.edit(key) != 0) != (when == When.PRESENT)) {
            return false;
        }
        set(db, key, value, expiry);
        return true;
    }

    public void getSet(Database db, Slice key, Slice value, When when, long expiry, SliceVisitor.Optional oldValue) {
        show(db, key, oldValue);
        set(db, key, value, when, expiry);
    }

    public void getDel(Database db, Slice key, SliceVisitor.Optional visitor) {
        if (show(db, key, visitor)) {
            keys.del(db, key);
        }
    }

    public void getEx(Database db, Slice key, long expiry, SliceVisitor.Optional visitor) {
        if (!show(db, key, visitor) || expiry == KEEP_TTL) {
            return;
        }
        if (expiry == NEVER) {
            keys.persist(db, key);
        } else {
            keys.expireAt(db, key, expiry, ExpireIf.ALWAYS);
        }
    }

    /** Returns whether it wrote: all of the pairs, or with {@code onlyIfAllAbsent} possibly none. */
    public boolean mset(Database db, Slices keysAndValues, boolean onlyIfAllAbsent) {
        if (keysAndValues.count() % 2 != 0) {
            throw Errors.wrongArgumentCount(onlyIfAllAbsent ? "msetnx" : "mset");
        }
        for (int i = 0; onlyIfAllAbsent && i < keysAndValues.count(); i += 2) {
            if (db.peekEntry(keysAndValues.get(i)) != 0) {
                return false;
            }
        }
        for (int i = 0; i < keysAndValues.count(); i += 2) {
            set(db, keysAndValues.get(i), keysAndValues.get(i + 1), NEVER);
        }
        return true;
    }

    public long incrBy(Database db, Slice key, long increment) {
        long sum = add(db, key, increment);
        db.journal("INCRBY", key).add(increment);
        return sum;
    }

    /** Adds or takes away 1. */
    public long step(Database db, Slice key, boolean up) {
        long sum = add(db, key, up ? 1 : -1);
        db.journal(up ? "INCR" : "DECR", key);
        return sum;
    }

    private long add(Database db, Slice key, long increment) {
        long object = db.edit(key, TYPE_STRING);
        long sum = Errors.checkedSum(object == 0 ? 0 : integerOf(object), increment);
        boolean inPlace = object != 0
                && RedisObject.encoding(object) == ENCODING_INT
                && !RedisObject.isShared(object)
                && !SharedIntegers.covers(sum);
        if (inPlace) {
            RedisObject.ptr(object, sum);
        } else {
            db.strings().putInteger(key, sum, KEEP_TTL);
        }
        db.changed(key, Event.INCRBY, 1);
        return sum;
    }

    public long decrBy(Database db, Slice key, long decrement) {
        if (decrement == Long.MIN_VALUE) {
            throw Errors.of("decrement would overflow");
        }
        long sum = add(db, key, -decrement);
        db.journal("DECRBY", key).add(decrement);
        return sum;
    }

    /** The increment is text, because it is read to 64 significant bits. */
    public void incrByFloat(Database db, Slice key, Slice increment, SliceVisitor sumVisitor) {
        long object = db.edit(key, TYPE_STRING);
        Slice current = object == 0 ? ZERO : string.read(object);
        if (!longDoubles.isValid(current) || !longDoubles.isValid(increment)) {
            throw Errors.notFloat();
        }
        Slice sum = longDoubles.add(current, increment);
        if (sum == null) {
            throw Errors.notFinite();
        }
        db.expectInJournal(sum.length());
        sumVisitor.visit(sum);
        db.strings().putText(key, sum, KEEP_TTL);
        db.changed(key, Event.INCRBYFLOAT, 1);
        db.journal("SET", key).add(sum).add("KEEPTTL");
    }

    public long append(Database db, Slice key, Slice tail) {
        long object = db.edit(key, TYPE_STRING);
        if (object == 0) {
            object = db.strings().put(key, tail, NEVER);
        } else {
            requireRoomFor(string.length(object), tail.length());
            object = asRaw(db, key, object, 0);
            string.append(object, tail);
        }
        db.changed(key, Event.APPEND, 1);
        db.journal("APPEND", key).add(tail);
        return string.length(object);
    }

    public long setRange(Database db, Slice key, long offset, Slice bytes) {
        if (offset < 0) {
            throw Errors.of("offset is out of range");
        }
        long object = db.edit(key, TYPE_STRING);
        if (bytes.length() > 0) {
            requireRoomFor(offset, bytes.length());
            object = asRaw(db, key, object, offset + bytes.length());
            string.expectWrite(object, offset, bytes.length());
            bytes.copyTo(string.padTo(object, offset + bytes.length()) + offset);
            db.changed(key, Event.SETRANGE, 1);
            db.journal("SETRANGE", key).add(offset).add(bytes);
        }
        return object == 0 ? 0 : string.length(object);
    }

    /** Both ends are inclusive, and negative ones count from the end. */
    public Slice getRange(Database db, Slice key, long start, long end) {
        Slice value = get(db, key);
        if (value == null || (end < 0 && start < 0 && start > end)) {
            return EMPTY;
        }
        long from = fromStart(start, value.length());
        long to = Math.min(fromStart(end, value.length()), value.length() - 1L);
        return from > to ? EMPTY : part.wrap(value, (int) from, (int) (to - from + 1));
    }

    public long strlen(Database db, Slice key) {
        long object = db.read(key, TYPE_STRING);
        return object == 0 ? 0 : string.length(object);
    }

    /** An index that may count from the end, as one from the start and no less than 0. */
    static long fromStart(long index, long length) {
        return Math.max(0, index < 0 ? index + length : index);
    }

    /** The key's object in the one encoding that can change in place; for 0, a new one of so many zeros. */
    long asRaw(Database db, Slice key, long object, long newLength) {
        if (object == 0) {
            return db.put(key, TYPE_STRING, ENCODING_RAW, Sds.createZeroed(allocator, newLength), NEVER);
        }
        return RedisObject.encoding(object) == ENCODING_RAW && !KeyEntry.holdsSds(object)
                ? object
                : db.strings().putRaw(key, string.read(object), KEEP_TTL);
    }

    private boolean show(Database db, Slice key, SliceVisitor.Optional visitor) {
        Slice value = get(db, key);
        if (value == null) {
            visitor.visitMissing();
        } else {
            visitor.visit(value);
        }
        return value != null;
    }

    private long integerOf(long object) {
        if (RedisObject.encoding(object) == ENCODING_INT) {
            return RedisObject.ptr(object);
        }
        Slice text = string.read(object);
        long value = Integers.parse(text);
        if (!Integers.isValid(text, value)) {
            throw Errors.notInteger();
        }
        return value;
    }

    private void requireRoomFor(long length, int extraBytes) {
        if (length > settings.maxValueBytes - extraBytes) {
            throw Errors.tooLong();
        }
    }
}
