package dev.inlay.internal.text;

import dev.inlay.api.StoreException;
import dev.inlay.memory.Slice;
import java.util.Arrays;

/** A reusable, growing array of bytes on the Java heap. */
public final class ByteSink {
    private static final int INITIAL_BYTES = 64;
    private static final int MAX_BYTES = Integer.MAX_VALUE - 16;
    private static final int RETAINED_BYTES = 1 << 20;

    private final Slice whole = new Slice();
    private byte[] bytes = new byte[INITIAL_BYTES];
    private int length;

    public int length() {
        return length;
    }

    /** Valid until the next write. */
    public byte[] array() {
        return bytes;
    }

    /** Valid until the next write. */
    public Slice slice() {
        return whole.wrap(bytes, 0, length);
    }

    /** Empties it, and lets go of an array that some earlier, much larger contents needed. */
    public ByteSink clear() {
        if (bytes.length > RETAINED_BYTES && length < bytes.length / 8) {
            bytes = new byte[INITIAL_BYTES];
        }
        length = 0;
        return this;
    }

    /** Empties it once its contents have served, and lets go of an array that large ones needed. */
    public void release() {
        length = 0;
        trim(RETAINED_BYTES);
    }

    public int capacity() {
        return bytes.length;
    }

    /** Lets go of the array if it is empty and larger than this. */
    public void trim(int retainedBytes) {
        if (length == 0 && bytes.length > retainedBytes) {
            bytes = new byte[INITIAL_BYTES];
            whole.wrap(bytes, 0, 0);
        }
    }

    public void truncate(int newLength) {
        length = newLength;
    }

    public ByteSink putByte(int value) {
        reserve(1);
        bytes[length++] = (byte) value;
        return this;
    }

    public ByteSink put(Slice content) {
        reserve(content.length());
        content.copyTo(bytes, length);
        length += content.length();
        return this;
    }

    public ByteSink putAscii(String text) {
        reserve(text.length());
        for (int i = 0; i < text.length(); i++) {
            bytes[length++] = (byte) text.charAt(i);
        }
        return this;
    }

    public ByteSink putDecimal(long value) {
        reserve(Integers.MAX_LENGTH);
        length = Integers.format(value, bytes, length);
        return this;
    }

    /** Lengthens it by bytes that the caller then writes into {@link #array()}, and returns where they start. */
    public int extend(int extraBytes) {
        reserve(extraBytes);
        length += extraBytes;
        return length - extraBytes;
    }

    private void reserve(int extraBytes) {
        if (extraBytes > bytes.length - length) {
            grow((long) length + extraBytes);
        }
    }

    private void grow(long neededBytes) {
        if (neededBytes > MAX_BYTES) {
            throw new StoreException("ERR the result is larger than 2 GiB; ask for it in parts");
        }
        try {
            bytes = Arrays.copyOf(bytes, (int) Math.min(MAX_BYTES, Math.max(neededBytes + INITIAL_BYTES, 2L * length)));
        } catch (OutOfMemoryError e) {
            throw new StoreException(
                    "ERR a result of " + neededBytes + " bytes does not fit the Java heap; ask for it in parts", e);
        }
    }
}
