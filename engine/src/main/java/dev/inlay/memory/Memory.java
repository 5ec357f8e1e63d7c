package dev.inlay.memory;

import dev.inlay.internal.platform.Faults;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.platform.Raw;
import org.agrona.UnsafeApi;

/**
 * Reads and writes the blocks of an {@link Allocator}, little-endian and at any alignment.
 *
 * <p>An address is trusted as it is in C. With {@code -Dinlay.checked=true} every access is first held to the live
 * blocks, and a stray one throws {@link IllegalStateException}; without it the JIT removes the checks.
 */
public final class Memory {
    static final boolean CHECKED = Boolean.getBoolean("inlay.checked");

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
        Raw.copy(null, fromAddress, null, toAddress, lengthBytes);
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

    // Unchecked access, for the allocator's own records.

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

    /** In checked mode, whether the address lies in some allocator's mapping. */
    static boolean isMapped(long address) {
        return Shadow.covers(address);
    }
}
