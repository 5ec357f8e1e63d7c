package dev.inlay.memory;

import dev.inlay.internal.platform.Faults;
import dev.inlay.internal.platform.MemoryRefusedError;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.ConcurrentModificationException;
import org.agrona.BufferUtil;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.UnsafeApi;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the blocks of an {@link Allocator}, little-endian and at any alignment.
 *
 * <p>An address is trusted as it is in C. With {@code -Dinlay.checked=true} every access is first held to the live
 * blocks, and a stray one throws {@link IllegalStateException}; without it the JIT removes the checks.
 */
public final class Memory {
    static final boolean CHECKED = Boolean.getBoolean("inlay.checked");

    /** Up to this length, four overlapping moves beat a call into the JVM's copy routine. */
    private static final int SHORT_COPY_BYTES = 32;

    private Memory() {}

    public static byte getByte(long address) {
        check(address, Byte.BYTES);
        return UnsafeApi.getByte(address);
    }

    public static int getUnsignedByte(long address) {
        return Byte.toUnsignedInt(getByte(address));
    }

    public static short getShort(long address) {
        check(address, Short.BYTES);
        return UnsafeApi.getShort(address);
    }

    public static int getUnsignedShort(long address) {
        return Short.toUnsignedInt(getShort(address));
    }

    public static int getInt(long address) {
        check(address, Integer.BYTES);
        return UnsafeApi.getInt(address);
    }

    public static long getUnsignedInt(long address) {
        return Integer.toUnsignedLong(getInt(address));
    }

    public static long getLong(long address) {
        check(address, Long.BYTES);
        return UnsafeApi.getLong(address);
    }

    public static double getDouble(long address) {
        check(address, Double.BYTES);
        return UnsafeApi.getDouble(address);
    }

    /** Stores the low 8 bits. */
    public static void putByte(long address, int value) {
        check(address, Byte.BYTES);
        UnsafeApi.putByte(address, (byte) value);
    }

    /** Stores the low 16 bits. */
    public static void putShort(long address, int value) {
        check(address, Short.BYTES);
        UnsafeApi.putShort(address, (short) value);
    }

    public static void putInt(long address, int value) {
        check(address, Integer.BYTES);
        UnsafeApi.putInt(address, value);
    }

    public static void putLong(long address, long value) {
        check(address, Long.BYTES);
        UnsafeApi.putLong(address, value);
    }

    public static void putDouble(long address, double value) {
        check(address, Double.BYTES);
        UnsafeApi.putDouble(address, value);
    }

    /** The two ranges may overlap. */
    public static void copy(long fromAddress, long toAddress, long lengthBytes) {
        check(fromAddress, lengthBytes);
        check(toAddress, lengthBytes);
        rawCopy(null, fromAddress, null, toAddress, lengthBytes);
    }

    /** Copies to the start of the buffer, which must have the capacity. */
    static void copy(long fromAddress, MutableDirectBuffer to, int lengthBytes) {
        check(fromAddress, lengthBytes);
        rawCopy(null, fromAddress, to, lengthBytes);
    }

    /** Copies the start of the buffer. The array must have the room. */
    static void copy(DirectBuffer from, int lengthBytes, byte[] to, int index) {
        byte[] array = from.byteArray();
        ByteBuffer owner = array == null ? from.byteBuffer() : null;
        long offset = offsetOf(from, array, owner, lengthBytes);
        rawCopy(array, offset, to, Arrays.BASE_OFFSET + index, lengthBytes);
        Reference.reachabilityFence(owner);
    }

    static void rawCopy(byte @Nullable [] fromArray, long from, MutableDirectBuffer to, int lengthBytes) {
        if (lengthBytes > to.capacity()) {
            throw new IndexOutOfBoundsException(lengthBytes + " bytes do not fit a buffer of " + to.capacity());
        }
        byte[] array = to.byteArray();
        ByteBuffer owner = array == null ? to.byteBuffer() : null;
        rawCopy(fromArray, from, array, offsetOf(to, array, owner, lengthBytes), lengthBytes);
        Reference.reachabilityFence(owner);
    }

    /**
     * Where the buffer starts, in the array or the direct buffer that it was seen to have. Another thread may be wrapping
     * it elsewhere, so its offset and its length are held to those.
     */
    static long offsetOf(DirectBuffer buffer, byte @Nullable [] array, @Nullable ByteBuffer owner, int lengthBytes) {
        long offset = buffer.addressOffset();
        boolean fits;
        if (array != null) {
            fits = offset >= Arrays.BASE_OFFSET && offset - Arrays.BASE_OFFSET <= array.length - (long) lengthBytes;
        } else if (owner != null && owner.isDirect()) {
            long start = BufferUtil.address(owner);
            fits = offset >= start && offset - start <= owner.capacity() - (long) lengthBytes;
        } else {
            fits = lengthBytes == 0 || offset >= Arrays.LOWEST_ADDRESS;
        }
        if (!fits || lengthBytes < 0) {
            throw new ConcurrentModificationException(
                    "a buffer was wrapped elsewhere during the call; give each thread its own");
        }
        return offset;
    }

    public static void fill(long address, long lengthBytes, int value) {
        check(address, lengthBytes);
        rawFill(address, lengthBytes, value);
    }

    static void check(long address, long lengthBytes) {
        if (CHECKED) {
            Faults.reach(Faults.Point.ACCESS);
            Shadow.check(address, lengthBytes);
        }
    }

    // Unchecked access, for the allocator's own records and for slices. A null array means native memory. The
    // two cases are told apart here because around an access that may be either, the JIT forgets every field it has
    // read.

    static long arrayOffset() {
        return Arrays.BASE_OFFSET;
    }

    static byte rawByte(byte @Nullable [] array, long offset) {
        return array == null ? UnsafeApi.getByte(offset) : UnsafeApi.getByte(array, offset);
    }

    static int rawInt(byte @Nullable [] array, long offset) {
        return array == null ? UnsafeApi.getInt(offset) : UnsafeApi.getInt(array, offset);
    }

    static long rawLong(byte @Nullable [] array, long offset) {
        return array == null ? UnsafeApi.getLong(offset) : UnsafeApi.getLong(array, offset);
    }

    static int rawUnsignedShort(long address) {
        return Short.toUnsignedInt(UnsafeApi.getShort(address));
    }

    static int rawInt(long address) {
        return UnsafeApi.getInt(address);
    }

    static long rawLong(long address) {
        return UnsafeApi.getLong(address);
    }

    static void rawPutShort(long address, int value) {
        UnsafeApi.putShort(address, (short) value);
    }

    static void rawPutInt(long address, int value) {
        UnsafeApi.putInt(address, value);
    }

    static void rawPutLong(long address, long value) {
        UnsafeApi.putLong(address, value);
    }

    static void rawFill(long address, long lengthBytes, int value) {
        UnsafeApi.setMemory(address, lengthBytes, (byte) value);
    }

    static void rawCopy(byte @Nullable [] fromArray, long from, byte @Nullable [] toArray, long to, long length) {
        if (length > SHORT_COPY_BYTES) {
            UnsafeApi.copyMemory(fromArray, from, toArray, to, length);
        } else if (toArray == null) {
            if (fromArray == null) {
                copyShort(null, from, null, to, length);
            } else {
                copyShort(fromArray, from, null, to, length);
            }
        } else if (fromArray == null) {
            copyShort(null, from, toArray, to, length);
        } else {
            copyShort(fromArray, from, toArray, to, length);
        }
    }

    private static void copyShort(
            byte @Nullable [] fromArray, long from, byte @Nullable [] toArray, long to, long length) {
        if ((int) length >= 16) {
            long first = UnsafeApi.getLong(fromArray, from);
            long second = UnsafeApi.getLong(fromArray, from + 8);
            long nextToLast = UnsafeApi.getLong(fromArray, from + length - 16);
            long last = UnsafeApi.getLong(fromArray, from + length - 8);
            UnsafeApi.putLong(toArray, to, first);
            UnsafeApi.putLong(toArray, to + 8, second);
            UnsafeApi.putLong(toArray, to + length - 16, nextToLast);
            UnsafeApi.putLong(toArray, to + length - 8, last);
        } else {
            copyUnder16(fromArray, from, toArray, to, length);
        }
    }

    private static void copyUnder16(
            byte @Nullable [] fromArray, long from, byte @Nullable [] toArray, long to, long n) {
        if (n >= 8) {
            long first = UnsafeApi.getLong(fromArray, from);
            long last = UnsafeApi.getLong(fromArray, from + n - 8);
            UnsafeApi.putLong(toArray, to, first);
            UnsafeApi.putLong(toArray, to + n - 8, last);
        } else if (n >= 4) {
            int first = UnsafeApi.getInt(fromArray, from);
            int last = UnsafeApi.getInt(fromArray, from + n - 4);
            UnsafeApi.putInt(toArray, to, first);
            UnsafeApi.putInt(toArray, to + n - 4, last);
        } else if (n > 0) {
            byte first = UnsafeApi.getByte(fromArray, from);
            byte middle = UnsafeApi.getByte(fromArray, from + (n >> 1));
            byte last = UnsafeApi.getByte(fromArray, from + n - 1);
            UnsafeApi.putByte(toArray, to, first);
            UnsafeApi.putByte(toArray, to + (n >> 1), middle);
            UnsafeApi.putByte(toArray, to + n - 1, last);
        }
    }

    static long malloc(long sizeBytes) {
        try {
            return UnsafeApi.allocateMemory(sizeBytes);
        } catch (OutOfMemoryError e) {
            throw new MemoryRefusedError(sizeBytes);
        }
    }

    static long realloc(long address, long sizeBytes) {
        return UnsafeApi.reallocateMemory(address, sizeBytes);
    }

    static void free(long address) {
        UnsafeApi.freeMemory(address);
    }

    /** A holder, so that a missing JVM flag is reported each time and does not spoil {@code Memory} itself. */
    private static final class Arrays {
        static final long BASE_OFFSET = UnsafeApi.arrayBaseOffset(byte[].class);

        /** A smaller number is an offset into an array. Native memory lies far above those, in most processes. */
        static final long LOWEST_ADDRESS = lowestAddress();

        private Arrays() {}

        private static long lowestAddress() {
            long sample = UnsafeApi.allocateMemory(1);
            UnsafeApi.freeMemory(sample);
            return sample >>> Integer.SIZE == 0 ? 1 << 16 : BASE_OFFSET + Integer.MAX_VALUE;
        }
    }
}
