package dev.inlay.internal.store;

import dev.inlay.api.BitField;
import dev.inlay.api.Bitmaps;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.operation.BitfieldSteps;
import dev.inlay.internal.operation.BitfieldSteps.Action;
import dev.inlay.internal.operation.BitmapOperations;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.reader.KeyReads;
import dev.inlay.internal.reader.Query;
import java.util.Objects;
import org.agrona.DirectBuffer;

final class EmbeddedBitmaps implements Bitmaps {
    private final Gate gate;
    private final Database db;
    private final KeyReads reads;

    EmbeddedBitmaps(Gate gate, Database db, KeyReads reads) {
        this.gate = gate;
        this.db = db;
        this.reads = reads;
    }

    @Override
    public boolean getbit(DirectBuffer key, long bitOffset) {
        long answer = bitOffset >>> 3 < gate.keyspace().heap().settings().maxValueBytes
                ? reads.read(Query.GETBIT, key, bitOffset)
                : KeyReads.DECLINED;
        if (answer != KeyReads.DECLINED) {
            return answer != 0;
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.bitmaps.getBit(db, frame.key(key), bitOffset));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean setbit(DirectBuffer key, long bitOffset, boolean bit) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.bitmaps.setBit(db, frame.key(key), bitOffset, bit));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long bitcount(DirectBuffer key, long start, long end, Unit unit) {
        Frame frame = gate.enterToRead();
        try {
            Objects.requireNonNull(unit, "unit");
            return gate.exit(
                    frame, BitmapOperations.count(frame.ops.strings.get(db, frame.key(key)), start, end, unit));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long bitpos(DirectBuffer key, boolean bit, long startByte) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(
                    frame,
                    BitmapOperations.position(
                            frame.ops.strings.get(db, frame.key(key)), bit, startByte, -1, Unit.BYTE, false));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long bitpos(DirectBuffer key, boolean bit, long start, long end, Unit unit) {
        Frame frame = gate.enterToRead();
        try {
            Objects.requireNonNull(unit, "unit");
            return gate.exit(
                    frame,
                    BitmapOperations.position(frame.ops.strings.get(db, frame.key(key)), bit, start, end, unit, true));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long bitop(Operator operator, DirectBuffer destination, DirectBuffer... sources) {
        Frame frame = gate.enterToGrow();
        try {
            Objects.requireNonNull(operator, "operator");
            return gate.exit(
                    frame, frame.ops.bitmaps.combine(db, operator, frame.key(destination), frame.keys(sources)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long bitfieldGet(DirectBuffer key, BitField field, long bitOffset) {
        return runStep(Action.GET, key, field, bitOffset, 0);
    }

    @Override
    public long bitfieldSet(DirectBuffer key, BitField field, long bitOffset, long value) {
        return runStep(Action.SET, key, field, bitOffset, value);
    }

    @Override
    public long bitfieldIncrby(DirectBuffer key, BitField field, long bitOffset, long increment) {
        return runStep(Action.INCRBY, key, field, bitOffset, increment);
    }

    private long runStep(Action action, DirectBuffer key, BitField field, long bitOffset, long operand) {
        Frame frame = action == Action.GET ? gate.enterToRead() : gate.enterToGrow();
        try {
            BitmapOperations bitmaps = frame.ops.bitmaps;
            bitmaps.requireOffset(bitOffset);
            BitfieldSteps.Step step = bitmaps.steps
                    .clear()
                    .add(action, field.isSigned(), field.bits(), bitOffset, operand, field.overflow());
            if (field.overflow() == BitField.Overflow.FAIL && bitmaps.wouldFail(db, frame.key(key), step)) {
                throw Errors.of("the value does not fit a field of " + field.bits() + " bits");
            }
            bitmaps.runSteps(db, frame.key(key));
            return gate.exit(frame, step.result());
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }
}
