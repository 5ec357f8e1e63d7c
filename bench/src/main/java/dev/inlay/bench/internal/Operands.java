package dev.inlay.bench.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** The buffers that every call of one thread reuses. Their contents are ASCII, and follow from a number. */
final class Operands {
    static final int FIELD_BYTES = 16;

    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long KEY_PREFIX = 0x3a74_6e75_6f63_6361L;
    private static final long LETTER_A_IN_EACH_BYTE = 0x6161_6161_6161_6161L;
    private static final int GOLDEN_RATIO = 0x9e37_79b9;

    final Shape shape;
    final byte[] key;
    final byte[] field = new byte[FIELD_BYTES];
    final byte[] value;
    private int valueNumber;

    Operands(Shape shape) {
        this.shape = shape;
        this.key = new byte[shape.keyBytes()];
        this.value = new byte[shape.valueBytes()];
        chooseField(0);
        chooseValue(0);
    }

    /** Writes {@code account:}, the number in eight letters, and then letters that look random. */
    void chooseKey(int number) {
        putWordAt(key, 0, KEY_PREFIX);
        putWordAt(key, Long.BYTES, letters(number));
        for (int offset = 2 * Long.BYTES; offset < key.length; offset += Long.BYTES) {
            putWordAt(key, Math.min(offset, key.length - Long.BYTES), letters((number + offset) * GOLDEN_RATIO));
        }
    }

    void chooseField(int number) {
        putWordAt(field, 0, KEY_PREFIX);
        putWordAt(field, Long.BYTES, letters(number));
    }

    void chooseValue(int number) {
        long letters = letters(number);
        for (int offset = Long.BYTES; offset + Long.BYTES < value.length; offset += Long.BYTES) {
            putWordAt(value, offset, letters + offset / Long.BYTES % Long.BYTES);
        }
        markValue(number);
    }

    void choose(int number) {
        chooseKey(number);
        chooseValue(number);
    }

    /** Writes only what {@link #checkValue} looks at, which is cheap enough for a timed loop. */
    void markValue(int number) {
        valueNumber = number;
        putWordAt(value, 0, letters(number));
        putWordAt(value, value.length - Long.BYTES, letters(number));
    }

    /** The number that was last given for the value. */
    int valueNumber() {
        return valueNumber;
    }

    /** Looks at the first word and the last, which also keeps a read from being optimised away. */
    void checkValue(int number) {
        long letters = letters(number);
        check(wordAt(value, 0) == letters && wordAt(value, value.length - Long.BYTES) == letters, number);
    }

    static void check(boolean isRight, int number) {
        if (!isRight) {
            throw new IllegalStateException("wrong answer for item " + number);
        }
    }

    /** Copies out what a map on the heap has found, and returns whether it found anything. */
    boolean copyValue(byte @Nullable [] found) {
        if (found == null) {
            return false;
        }
        System.arraycopy(found, 0, value, 0, found.length);
        return true;
    }

    static long wordAt(byte[] bytes, int offset) {
        return (long) WORD.get(bytes, offset);
    }

    static void putWordAt(byte[] bytes, int offset, long word) {
        WORD.set(bytes, offset, word);
    }

    /** One for each four bits. */
    private static long letters(int number) {
        long spread = Integer.toUnsignedLong(number);
        spread = (spread | (spread << 16)) & 0x0000_ffff_0000_ffffL;
        spread = (spread | (spread << 8)) & 0x00ff_00ff_00ff_00ffL;
        spread = (spread | (spread << 4)) & 0x0f0f_0f0f_0f0f_0f0fL;
        return spread + LETTER_A_IN_EACH_BYTE;
    }
}
