package dev.inlay.internal.platform;

import java.lang.invoke.VarHandle;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.ConcurrentModificationException;
import org.agrona.BufferUtil;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.UnsafeApi;
import org.jspecify.annotations.Nullable;

/**
 * Unchecked access to bytes that lie in an array or, where the array is null, in native memory. The two cases are told
 * apart here because around an access that may be either, the JIT forgets every field that it has read.
 */
public final class Raw {
    /** Up to this length, four overlapping moves beat a call into the JVM's copy routine. */
    private static final int SHORT_COPY_BYTES = 32;

    private static final int BARE_ADDRESS_READINGS = 4;

    /**
     * Every mapping is followed by this much more address space. So a read that starts in a block, or within a prefetch of
     * it, cannot fault by being up to 256 KiB long.
     */
    public static final int SLACK_BYTES = 257 * 1024;

    private Raw() {}

    /** The offset of an array's first byte. */
    public static long arrayOffset() {
        return Arrays.BASE_OFFSET;
    }

    public static byte getByte(byte @Nullable [] array, long offset) {
        return array == null ? UnsafeApi.getByte(offset) : UnsafeApi.getByte(array, offset);
    }

    public static int getInt(byte @Nullable [] array, long offset) {
        return array == null ? UnsafeApi.getInt(offset) : UnsafeApi.getInt(array, offset);
    }

    public static long getLong(byte @Nullable [] array, long offset) {
        return array == null ? UnsafeApi.getLong(offset) : UnsafeApi.getLong(array, offset);
    }

    public static void copy(byte @Nullable [] fromArray, long from, byte @Nullable [] toArray, long to, long length) {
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

    public static void copy(byte @Nullable [] fromArray, long from, MutableDirectBuffer to, int lengthBytes) {
        if (lengthBytes > to.capacity()) {
            throw new IndexOutOfBoundsException(lengthBytes + " bytes do not fit a buffer of " + to.capacity());
        }
        byte[] array = to.byteArray();
        ByteBuffer owner = array == null ? to.byteBuffer() : null;
        try {
            copy(fromArray, from, array, offsetOf(to, array, owner, lengthBytes), lengthBytes);
        } finally {
            Reference.reachabilityFence(owner);
        }
    }

    /** Copies the start of the buffer. The array must have the room. */
    public static void copy(DirectBuffer from, int lengthBytes, byte[] to, int index) {
        byte[] array = from.byteArray();
        ByteBuffer owner = array == null ? from.byteBuffer() : null;
        long offset = offsetOf(from, array, owner, lengthBytes);
        try {
            copy(array, offset, to, Arrays.BASE_OFFSET + index, lengthBytes);
        } finally {
            Reference.reachabilityFence(owner);
        }
    }

    /**
     * Where the buffer starts, in the array or the direct buffer that it was seen to have. Another thread may be wrapping
     * it elsewhere, so its offset and its length are held to those.
     */
    public static long offsetOf(
            DirectBuffer buffer, byte @Nullable [] array, @Nullable ByteBuffer owner, int lengthBytes) {
        long offset = buffer.addressOffset();
        boolean fits;
        if (array != null) {
            fits = offset >= Arrays.BASE_OFFSET && offset - Arrays.BASE_OFFSET <= array.length - (long) lengthBytes;
        } else if (owner != null && owner.isDirect()) {
            long start = BufferUtil.address(owner);
            fits = offset >= start && offset - start <= owner.capacity() - (long) lengthBytes;
        } else {
            fits = lengthBytes == 0
                    || (offset >= Arrays.LOWEST_ADDRESS && staysBareAddress(buffer, offset, lengthBytes));
        }
        if (!fits || lengthBytes < 0) {
            throw new ConcurrentModificationException(
                    "a buffer was wrapped elsewhere during the call; give each thread its own");
        }
        return offset;
    }

    /**
     * A buffer that is being wrapped around an array and a direct buffer in turn can seem to have neither. Nothing bounds a
     * bare address, so it is believed only if the buffer shows the same several times over.
     */
    private static boolean staysBareAddress(DirectBuffer buffer, long address, int lengthBytes) {
        boolean same = true;
        for (int i = 0; same && i < BARE_ADDRESS_READINGS; i++) {
            VarHandle.acquireFence();
            same = buffer.byteBuffer() == null
                    && buffer.addressOffset() == address
                    && buffer.byteArray() == null
                    && buffer.capacity() >= lengthBytes;
        }
        return same;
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

    /** A holder, so that a missing JVM flag is reported each time and does not spoil this class. */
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
