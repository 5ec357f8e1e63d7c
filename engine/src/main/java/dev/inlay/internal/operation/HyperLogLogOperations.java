package dev.inlay.internal.operation;

import static dev.inlay.internal.format.HyperLogLogFormat.CARD;
import static dev.inlay.internal.format.HyperLogLogFormat.REGISTER_COUNT;
import static dev.inlay.internal.format.HyperLogLogFormat.STALE;
import static dev.inlay.internal.format.HyperLogLogFormat.isSparse;
import static dev.inlay.internal.type.HyperLogLogValue.damaged;
import static dev.inlay.struct.RedisObject.TYPE_STRING;

import dev.inlay.api.StoreException;
import dev.inlay.internal.format.HyperLogLogFormat;
import dev.inlay.internal.format.HyperLogLogMath;
import dev.inlay.internal.format.OpcodeCursor;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.HyperLogLogValue;
import dev.inlay.internal.type.StringValue;
import dev.inlay.memory.Slice;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The HyperLogLog commands. Any string command may have damaged one, so each checks it before it changes it. */
public final class HyperLogLogOperations {
    private final Keyspace keyspace;
    private final StringValue string;
    private final StringOperations strings;
    private final HyperLogLogValue sketch;
    private final OpcodeCursor cursor = new OpcodeCursor();
    private final IntUnaryOperator rankInUnion = this::rankInUnion;
    private @Nullable RegisterUnion scratch;

    HyperLogLogOperations(Keyspace keyspace, StringValue string, StringOperations strings) {
        this.keyspace = keyspace;
        this.string = string;
        this.strings = strings;
        this.sketch = new HyperLogLogValue(keyspace.heap());
    }

    /** Returns whether it made the key or raised a register. */
    public boolean add(Database db, Slice key, Slices elements) {
        long object = db.edit(key, TYPE_STRING);
        if (object != 0) {
            requireHeader(object);
        }
        open(db, key, object);
        long changes = object == 0 ? 1 : 0;
        int done = 0;
        try {
            for (; done < elements.count(); done++) {
                long hash = HyperLogLogMath.hash(elements.get(done));
                changes += sketch.raise(HyperLogLogMath.registerOf(hash), HyperLogLogMath.rankOf(hash)) ? 1 : 0;
            }
        } finally {
            if (changes > 0 && (done > 0 || elements.count() == 0)) {
                sketch.markStale();
                db.changed(key, Event.PFADD, changes);
                db.journal("PFADD", key).add(elements, done);
            }
        }
        return changes > 0;
    }

    /** Of their union. The count of a single key is cached in it, unless this is no time to write. */
    public long count(Database db, Slices keys) {
        if (keys.count() > 1) {
            RegisterUnion union = emptyUnion();
            for (int i = 0; i < keys.count(); i++) {
                include(union, db.read(keys.get(i), TYPE_STRING));
            }
            return union.estimate();
        }
        long object = db.read(keys.get(0), TYPE_STRING);
        long cached = object == 0 ? 0 : requireHeader(object).getLong(CARD);
        return (cached & STALE) == 0 ? cached : recount(db, keys.get(0), object);
    }

    /** The destination is one of the sources, and becomes dense if any is. */
    public void merge(Database db, Slice destination, Slices sources) {
        RegisterUnion union = emptyUnion();
        boolean anyDense = include(union, db.read(destination, TYPE_STRING));
        for (int i = 0; i < sources.count(); i++) {
            anyDense |= include(union, db.read(sources.get(i), TYPE_STRING));
        }
        open(db, destination, db.edit(destination)).raiseAll(rankInUnion, anyDense);
        sketch.markStale();
        db.changed(destination, Event.PFADD, 1);
        db.journal("PFMERGE", destination).add(sources);
    }

    /** The bytes of one that must exist, with a sound header and sound opcodes. */
    public Slice examine(Database db, Slice key) {
        long object = db.edit(key, TYPE_STRING);
        if (object == 0) {
            throw Errors.of("The specified key does not exist");
        }
        return requireOpcodes(requireHeader(object));
    }

    /** Returns whether it was sparse. */
    public boolean makeDense(Database db, Slice key) {
        if (!isSparse(examine(db, key))) {
            return false;
        }
        open(db, key, db.edit(key)).makeDense();
        db.changedUnannounced();
        db.keylessJournal("PFDEBUG").add("TODENSE").add(key);
        return true;
    }

    /** Makes it dense first, as Redis does. */
    public void showRanks(Database db, Slice key, LongConsumer visitor) {
        makeDense(db, key);
        Slice blob = examine(db, key);
        for (int register = 0; register < REGISTER_COUNT; register++) {
            visitor.accept(HyperLogLogFormat.denseRank(blob, register));
        }
    }

    private long recount(Database db, Slice key, long object) {
        RegisterUnion union = emptyUnion();
        include(union, object);
        long count = union.estimate();
        if (keyspace.isWritable()) {
            db.expectInJournal(key.length());
            try {
                open(db, key, db.edit(key)).cache(count);
            } catch (MemoryRefusedError e) {
                return count;
            }
            db.changed(key, Event.PFCOUNT, 1);
            db.journal("PFCOUNT", key);
        }
        return count;
    }

    /** Makes the key if its object is 0. */
    private HyperLogLogValue open(Database db, Slice key, long object) {
        long raw = object == 0 ? db.create(key, sketch.create()) : strings.asRaw(db, key, object, 0);
        string.expectRewrite(raw);
        return sketch.wrap(raw);
    }

    /** Returns whether it is there and dense. */
    private boolean include(RegisterUnion union, long object) {
        if (object == 0) {
            return false;
        }
        Slice blob = requireOpcodes(requireHeader(object));
        if (!union.include(blob)) {
            throw damaged();
        }
        return !isSparse(blob);
    }

    private RegisterUnion emptyUnion() {
        if (scratch == null) {
            scratch = new RegisterUnion();
        }
        return scratch.clear();
    }

    private int rankInUnion(int register) {
        return Objects.requireNonNull(scratch).rank(register);
    }

    private Slice requireHeader(long object) {
        Slice blob = string.read(object);
        if (!HyperLogLogFormat.hasHeader(blob)) {
            throw new StoreException("WRONGTYPE Key is not a valid HyperLogLog string value.");
        }
        return blob;
    }

    private Slice requireOpcodes(Slice blob) {
        if (isSparse(blob) && !cursor.coversEveryRegister(blob)) {
            throw damaged();
        }
        return blob;
    }
}
