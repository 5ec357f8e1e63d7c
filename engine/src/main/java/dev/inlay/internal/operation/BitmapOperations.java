package dev.inlay.internal.operation;

import static dev.inlay.internal.keyspace.KeyEntry.NEVER;
import static dev.inlay.internal.operation.StringOperations.fromStart;
import static dev.inlay.struct.RedisObject.ENCODING_RAW;
import static dev.inlay.struct.RedisObject.TYPE_STRING;

import dev.inlay.api.Bitmaps.Operator;
import dev.inlay.api.Bitmaps.Unit;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.StringValue;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Sds;
import org.jspecify.annotations.Nullable;

/** The bitmap commands. Those that only read take the string that {@link StringOperations#get} found, or null. */
public final class BitmapOperations {
    private static final Slice EMPTY = Slice.of("");

    public final BitfieldSteps steps = new BitfieldSteps();

    private final Heap heap;
    private final StringValue string;
    private final StringOperations strings;
    private final KeyOperations keys;
    private final Slice touched = new Slice();

    BitmapOperations(Heap heap, StringValue string, StringOperations strings, KeyOperations keys) {
        this.heap = heap;
        this.string = string;
        this.strings = strings;
        this.keys = keys;
    }

    public long requireOffset(long bitOffset) {
        if (bitOffset < 0 || bitOffset >>> 3 >= heap.settings().maxValueBytes) {
            throw Errors.of("bit offset is not an integer or out of range");
        }
        return bitOffset;
    }

    public boolean getBit(Database db, Slice key, long bitOffset) {
        requireOffset(bitOffset);
        Slice value = strings.get(db, key);
        return value != null && Bits.read(value, bitOffset, 1) != 0;
    }

    public boolean setBit(Database db, Slice key, long bitOffset, boolean bit) {
        long neededBytes = (requireOffset(bitOffset) >>> 3) + 1;
        long object = db.edit(key, TYPE_STRING);
        boolean grows = object == 0 || string.length(object) < neededBytes;
        object = strings.asRaw(db, key, object, neededBytes);
        long address = string.padTo(object, neededBytes);
        boolean old = Bits.read(string.read(object), bitOffset, 1) != 0;
        if (grows || old != bit) {
            string.expectWrite(object, neededBytes - 1, 1);
            Bits.write(address, bitOffset, 1, bit ? 1 : 0);
            db.changed(key, Event.SETBIT, 1);
            db.journal("SETBIT", key).add(bitOffset).add(bit ? 1 : 0);
        }
        return old;
    }

    public static long count(@Nullable Slice value, long start, long end, Unit unit) {
        if (value == null || (start < 0 && end < 0 && start > end)) {
            return 0;
        }
        return Bits.count(value, firstBit(value, start, unit), endBit(value, end, unit));
    }

    /** Without an end, the string counts as followed by zeros. */
    public static long position(@Nullable Slice value, boolean bit, long start, long end, Unit unit, boolean hasEnd) {
        if (value == null) {
            return bit ? -1 : 0;
        }
        long from = firstBit(value, start, unit);
        long to = endBit(value, end, unit);
        long found = Bits.find(value, bit, from, to);
        return found < 0 && !bit && !hasEnd && from < to ? to : found;
    }

    /** Whether the step would overflow under {@code FAIL}. Running it would pad the string even then. */
    public boolean wouldFail(Database db, Slice key, BitfieldSteps.Step step) {
        long entry = db.peekEntry(key);
        long object = entry == 0 ? 0 : Database.requireType(KeyEntry.object(entry), TYPE_STRING);
        step.apply(object == 0 ? 0 : Bits.read(string.read(object), step.offset, step.width));
        return step.failed();
    }

    /** Runs {@link #steps}. */
    public void runSteps(Database db, Slice key) {
        if (steps.writes()) {
            runWritingSteps(db, key);
            return;
        }
        Slice value = strings.get(db, key);
        for (int i = 0; i < steps.count(); i++) {
            BitfieldSteps.Step step = steps.get(i);
            step.apply(value == null ? 0 : Bits.read(value, step.offset, step.width));
        }
    }

    /** Returns the result's length. */
    public long combine(Database db, Operator operator, Slice destination, Slices sources) {
        if (operator == Operator.NOT && sources.count() != 1) {
            throw Errors.of("BITOP NOT must be called with a single source key.");
        }
        int length = 0;
        for (int i = 0; i < sources.count(); i++) {
            Slice source = strings.get(db, sources.get(i));
            length = Math.max(length, source == null ? 0 : source.length());
        }
        if (length == 0) {
            keys.del(db, destination);
            return 0;
        }
        long result = Sds.createZeroed(heap.allocator(), length);
        for (int i = 0; i < sources.count(); i++) {
            long entry = db.peekEntry(sources.get(i));
            Slice source = entry == 0 ? EMPTY : string.read(KeyEntry.object(entry));
            fold(i == 0 && operator == Operator.AND ? Operator.OR : operator, source, result, length);
        }
        db.put(destination, TYPE_STRING, ENCODING_RAW, result, NEVER);
        db.changed(destination, Event.SET, 1);
        db.keylessJournal("BITOP").add(operator.name()).add(destination).add(sources);
        return length;
    }

    private void runWritingSteps(Database db, Slice key) {
        long object = db.edit(key, TYPE_STRING);
        for (int i = 0; i <= steps.count(); i++) {
            db.expectInJournal(key.length());
        }
        long neededBytes = steps.writtenBytes();
        boolean grows = object == 0 || string.length(object) < neededBytes;
        boolean changed = false;
        object = strings.asRaw(db, key, object, neededBytes);
        long address = string.padTo(object, neededBytes);
        Slice value = string.read(object);
        if (grows) {
            journalBytes(db, key, value, neededBytes - 1, neededBytes);
        }
        for (int i = 0; i < steps.count(); i++) {
            BitfieldSteps.Step step = steps.get(i);
            long before = Bits.read(value, step.offset, step.width);
            long after = step.apply(before);
            if (after != before) {
                long from = step.offset >>> 3;
                long to = (step.offset + step.width + 7) >>> 3;
                string.expectWrite(object, from, to - from);
                Bits.write(address, step.offset, step.width, after);
                journalBytes(db, key, value, from, to);
            }
            changed |= after != before || (grows && step.wrote());
        }
        if (changed) {
            db.changed(key, Event.SETBIT, 1);
        } else if (grows) {
            db.changedUnannounced();
        }
    }

    private void journalBytes(Database db, Slice key, Slice value, long from, long to) {
        db.journal("SETRANGE", key).add(from).add(touched.wrap(value, (int) from, (int) (to - from)));
    }

    private static void fold(Operator operator, Slice source, long result, int resultLength) {
        int i = 0;
        for (; i <= source.length() - Long.BYTES; i += Long.BYTES) {
            Memory.putLong(result + i, apply(operator, Memory.getLong(result + i), source.getLong(i)));
        }
        for (; i < source.length(); i++) {
            Memory.putByte(result + i, (int) apply(operator, Memory.getByte(result + i), source.getByte(i)));
        }
        if (operator == Operator.AND) {
            Memory.fill(result + i, resultLength - i, 0);
        }
    }

    private static long apply(Operator operator, long soFar, long source) {
        return switch (operator) {
            case AND -> soFar & source;
            case OR -> soFar | source;
            case XOR -> soFar ^ source;
            case NOT -> ~source;
        };
    }

    private static long firstBit(Slice value, long start, Unit unit) {
        long length = lengthIn(value, unit);
        return Math.min(fromStart(start, length), length) * bitsOf(unit);
    }

    private static long endBit(Slice value, long inclusiveEnd, Unit unit) {
        long length = lengthIn(value, unit);
        return (Math.min(fromStart(inclusiveEnd, length), length - 1) + 1) * bitsOf(unit);
    }

    private static long lengthIn(Slice value, Unit unit) {
        return (long) value.length() * Byte.SIZE / bitsOf(unit);
    }

    private static int bitsOf(Unit unit) {
        return unit == Unit.BIT ? 1 : Byte.SIZE;
    }
}
