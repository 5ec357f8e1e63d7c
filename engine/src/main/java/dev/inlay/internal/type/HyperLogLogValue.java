package dev.inlay.internal.type;

import static dev.inlay.internal.format.HyperLogLogFormat.CARD;
import static dev.inlay.internal.format.HyperLogLogFormat.DENSE;
import static dev.inlay.internal.format.HyperLogLogFormat.DENSE_BYTES;
import static dev.inlay.internal.format.HyperLogLogFormat.ENCODING;
import static dev.inlay.internal.format.HyperLogLogFormat.MAGIC;
import static dev.inlay.internal.format.HyperLogLogFormat.MAX_VAL_RANK;
import static dev.inlay.internal.format.HyperLogLogFormat.MAX_VAL_RUN;
import static dev.inlay.internal.format.HyperLogLogFormat.MAX_ZERO_RUN;
import static dev.inlay.internal.format.HyperLogLogFormat.REGISTERS;
import static dev.inlay.internal.format.HyperLogLogFormat.REGISTER_COUNT;
import static dev.inlay.internal.format.HyperLogLogFormat.REGISTER_MASK;
import static dev.inlay.internal.format.HyperLogLogFormat.SPARSE;
import static dev.inlay.internal.format.HyperLogLogFormat.STALE;
import static dev.inlay.internal.format.HyperLogLogFormat.XZERO;
import static dev.inlay.internal.format.HyperLogLogFormat.denseShift;
import static dev.inlay.internal.format.HyperLogLogFormat.denseWordOffset;
import static dev.inlay.internal.format.HyperLogLogFormat.opcodeBytes;
import static dev.inlay.internal.format.HyperLogLogFormat.rank;
import static dev.inlay.internal.format.HyperLogLogFormat.run;
import static dev.inlay.internal.format.HyperLogLogFormat.val;

import dev.inlay.api.StoreException;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.format.HyperLogLogFormat;
import dev.inlay.internal.format.OpcodeCursor;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import java.util.function.IntUnaryOperator;

/** Changes a raw string that has a HyperLogLog's header. Its opcodes are checked, all of them, before the first edit. */
public final class HyperLogLogValue {
    /** How far Redis looks for VALs to join after an edit. The bytes depend on it, as it may leave some apart. */
    private static final int JOIN_STEPS = 5;

    private final Allocator allocator;
    private final Settings settings;
    private final OpcodeCursor cursor = new OpcodeCursor();
    private final Slice bytes = new Slice();
    private long object;
    private long sds;
    private boolean checked;

    public HyperLogLogValue(Heap heap) {
        allocator = heap.allocator();
        settings = heap.settings();
    }

    public static StoreException damaged() {
        return new StoreException("INVALIDOBJ Corrupted HLL object detected");
    }

    /** Returns an empty one as an object, a block of its own. */
    public long create() {
        long empty = Sds.createZeroed(allocator, REGISTERS + zerosBytes(REGISTER_COUNT));
        Memory.putInt(empty, MAGIC);
        Memory.putByte(empty + ENCODING, SPARSE);
        putZeros(empty + REGISTERS, REGISTER_COUNT);
        try {
            return RedisObject.create(allocator, RedisObject.TYPE_STRING, RedisObject.ENCODING_RAW, empty);
        } catch (MemoryRefusedError e) {
            Sds.free(allocator, empty);
            throw e;
        }
    }

    public HyperLogLogValue wrap(long rawString) {
        object = rawString;
        sds = RedisObject.ptr(object);
        Sds.read(sds, bytes);
        checked = false;
        return this;
    }

    /** Returns whether the register held less. The cached count is the caller's to mark. */
    public boolean raise(int register, int rank) {
        return HyperLogLogFormat.isSparse(bytes) ? raiseSparse(register, rank) : raiseDense(sds, register, rank);
    }

    /** Raises each register to the rank that the function gives it: all of them, or if memory is refused, none. */
    public void raiseAll(IntUnaryOperator ranks, boolean makesDense) {
        long backup = HyperLogLogFormat.isSparse(bytes) ? Sds.create(allocator, bytes) : 0;
        try {
            if (makesDense) {
                makeDense();
            }
            for (int register = 0; register < REGISTER_COUNT; register++) {
                int rank = ranks.applyAsInt(register);
                if (rank > 0) {
                    raise(register, rank);
                }
            }
        } catch (MemoryRefusedError e) {
            Sds.free(allocator, sds);
            follow(backup);
            throw e;
        }
        if (backup != 0) {
            Sds.free(allocator, backup);
        }
    }

    public void cache(long count) {
        Memory.putLong(sds + CARD, count);
    }

    public void markStale() {
        cache(Memory.getLong(sds + CARD) | STALE);
    }

    /** Returns whether it was sparse. Only for one whose opcodes are known to be sound. */
    public boolean makeDense() {
        if (!HyperLogLogFormat.isSparse(bytes)) {
            return false;
        }
        long dense = Sds.createZeroed(allocator, DENSE_BYTES);
        Memory.copy(sds, dense, REGISTERS);
        Memory.putByte(dense + ENCODING, DENSE);
        for (int opcode = REGISTERS, register = 0; opcode < bytes.length(); opcode = after(opcode)) {
            int rank = rankAt(opcode);
            int end = register + run(bytes, opcode);
            for (int i = register; rank > 0 && i < end; i++) {
                raiseDense(dense, i, rank);
            }
            register = end;
        }
        Sds.free(allocator, sds);
        follow(dense);
        return true;
    }

    private static boolean raiseDense(long dense, int register, int rank) {
        long address = dense + denseWordOffset(register);
        int shift = denseShift(register);
        int word = Memory.getInt(address);
        if (((word >>> shift) & REGISTER_MASK) >= rank) {
            return false;
        }
        Memory.putInt(address, (word & ~(REGISTER_MASK << shift)) | (rank << shift));
        return true;
    }

    /** Splits the register's opcode into what comes before it, the register, and what comes after. */
    private boolean raiseSparse(int register, int rank) {
        if (!cursor.seek(bytes, register)) {
            throw damaged();
        }
        int opcode = cursor.offset();
        int oldRank = rankAt(opcode);
        if (oldRank >= rank) {
            return false;
        }
        int leading = register - cursor.register();
        int previous = cursor.previousOffset();
        if (!checked && !cursor.restCoversEveryRegister(bytes)) {
            throw damaged();
        }
        checked = true;
        int trailing = run(bytes, opcode) - leading - 1;
        int oldBytes = after(opcode) - opcode;
        int newBytes = runBytes(oldRank, leading) + 1 + runBytes(oldRank, trailing);
        int grownLength = bytes.length() + newBytes - oldBytes;
        if (rank > MAX_VAL_RANK || (newBytes > oldBytes && grownLength > settings.hyperLogLog.sparseMaxBytes)) {
            makeDense();
            return raiseDense(sds, register, rank);
        }
        resize(opcode, oldBytes, newBytes);
        putRun(putRun(putRun(sds + opcode, oldRank, leading), rank, 1), oldRank, trailing);
        joinFrom(previous);
        return true;
    }

    private void joinFrom(int start) {
        int opcode = start;
        for (int step = 0; step < JOIN_STEPS && opcode < bytes.length() - 1; step++) {
            int rank = rankAt(opcode);
            boolean sameRank = rank > 0 && rankAt(opcode + 1) == rank;
            int joinedRun = sameRank ? run(bytes, opcode) + run(bytes, opcode + 1) : 0;
            if (sameRank && joinedRun <= MAX_VAL_RUN) {
                resize(opcode, 2, 1);
                putRun(sds + opcode, rank, joinedRun);
            } else {
                opcode = after(opcode);
            }
        }
    }

    /** Moves what follows a part of the string, so that the part has another size. */
    private void resize(int offset, int oldBytes, int newBytes) {
        if (newBytes == oldBytes) {
            return;
        }
        int tailBytes = bytes.length() - offset - oldBytes;
        int newLength = offset + newBytes + tailBytes;
        long padded = Sds.padTo(allocator, sds, newLength);
        Memory.copy(padded + offset + oldBytes, padded + offset + newBytes, tailBytes);
        if (newBytes < oldBytes) {
            Sds.keep(padded, 0, newLength);
        }
        follow(padded);
    }

    private void follow(long moved) {
        RedisObject.ptr(object, moved);
        sds = moved;
        Sds.read(sds, bytes);
    }

    private int rankAt(int opcode) {
        return rank(bytes.getUnsignedByte(opcode));
    }

    private int after(int opcode) {
        return opcode + opcodeBytes(bytes.getUnsignedByte(opcode));
    }

    private static int runBytes(int rank, int run) {
        return rank == 0 ? zerosBytes(run) : Math.min(run, 1);
    }

    private static int zerosBytes(int run) {
        return run > MAX_ZERO_RUN ? 2 : Math.min(run, 1);
    }

    /** Returns the address after the opcode, of which an empty run needs none. */
    private static long putRun(long address, int rank, int run) {
        if (run > 0 && rank > 0) {
            Memory.putByte(address, val(rank, run));
        } else if (run > 0) {
            putZeros(address, run);
        }
        return address + runBytes(rank, run);
    }

    private static void putZeros(long address, int run) {
        if (run > MAX_ZERO_RUN) {
            Memory.putByte(address, XZERO | (run - 1) >> Byte.SIZE);
        }
        Memory.putByte(address + zerosBytes(run) - 1, run - 1);
    }
}
