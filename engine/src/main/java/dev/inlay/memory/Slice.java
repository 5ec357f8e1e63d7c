package dev.inlay.memory;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.internal.platform.Raw;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A reusable, read-only window on bytes in a Java array or in native memory: how keys and values pass between
 * structures without a copy. It owns nothing, and is valid for as long as those bytes stay where they are.
 *
 * <p>As with {@link Memory}, reads are held to their bounds in checked mode only.
 */
public final class Slice implements Comparable<Slice> {
    private byte @Nullable [] array;

    /** Held because the collector frees a direct buffer's bytes once nothing refers to it, even in mid-call. */
    private @Nullable ByteBuffer owner;

    private long offset;
    private int length;

    /** An empty slice. */
    public Slice() {}

    public static Slice of(byte[] bytes) {
        return new Slice().wrap(bytes, 0, bytes.length);
    }

    /** The text's UTF-8 bytes. */
    public static Slice of(String text) {
        return of(text.getBytes(UTF_8));
    }

    public Slice wrap(byte[] bytes, int fromIndex, int lengthBytes) {
        Objects.checkFromIndexSize(fromIndex, lengthBytes, bytes.length);
        return point(bytes, Raw.arrayOffset() + fromIndex, lengthBytes);
    }

    public Slice wrap(long address, int lengthBytes) {
        Memory.check(address, lengthBytes);
        return point(null, address, lengthBytes);
    }

    /**
     * The whole buffer, up to its capacity. A direct {@code ByteBuffer} under it lives as long as this slice shows it.
     */
    @SuppressWarnings("ReferenceEquality")
    public Slice wrap(DirectBuffer buffer) {
        byte[] bytes = buffer.byteArray();
        ByteBuffer direct = bytes == null ? buffer.byteBuffer() : null;
        int capacity = buffer.capacity();
        long start = Raw.offsetOf(buffer, bytes, direct, capacity);
        if (bytes == null && owner != direct) {
            owner = direct;
        }
        return point(bytes, start, capacity);
    }

    /** Lets go of what it showed. */
    void forget() {
        owner = null;
        point(null, 0, 0);
    }

    public Slice wrap(Slice other) {
        return point(other.array, other.offset, other.length);
    }

    public Slice wrap(Slice other, int fromIndex, int lengthBytes) {
        Objects.checkFromIndexSize(fromIndex, lengthBytes, other.length);
        return point(other.array, other.offset + fromIndex, lengthBytes);
    }

    @SuppressWarnings("ReferenceEquality")
    private Slice point(byte @Nullable [] newArray, long newOffset, int newLength) {
        // Storing a reference into an old object costs a fence under G1, and callers mostly reuse one array.
        if (array != newArray) {
            array = newArray;
        }
        offset = newOffset;
        length = newLength;
        return this;
    }

    public int length() {
        return length;
    }

    public byte getByte(int index) {
        check(index, Byte.BYTES);
        return Raw.getByte(array, offset + index);
    }

    public int getUnsignedByte(int index) {
        return Byte.toUnsignedInt(getByte(index));
    }

    /** Little-endian. */
    public int getInt(int index) {
        check(index, Integer.BYTES);
        return Raw.getInt(array, offset + index);
    }

    /** Little-endian. */
    public long getLong(int index) {
        check(index, Long.BYTES);
        return Raw.getLong(array, offset + index);
    }

    public void copyTo(long address) {
        check(0, length);
        Memory.check(address, length);
        Raw.copy(array, offset, null, address, length);
    }

    public void copyTo(byte[] bytes, int index) {
        check(0, length);
        Objects.checkFromIndexSize(index, length, bytes.length);
        Raw.copy(array, offset, bytes, Raw.arrayOffset() + index, length);
    }

    /** Copies to the start of the buffer, which must have the capacity. */
    public void copyTo(MutableDirectBuffer buffer) {
        check(0, length);
        Raw.copy(array, offset, buffer, length);
    }

    /** Points the buffer at the same bytes. */
    public void lendTo(DirectBuffer view) {
        if (array == null) {
            view.wrap(offset, length);
        } else {
            view.wrap(array, (int) (offset - Raw.arrayOffset()), length);
        }
    }

    public boolean matches(long address, long lengthBytes) {
        if (lengthBytes != length) {
            return false;
        }
        Memory.check(address, length);
        return sameBytes(null, address);
    }

    public boolean matches(Slice other) {
        other.check(0, other.length);
        return other.length == length && sameBytes(other.array, other.offset);
    }

    private boolean sameBytes(byte @Nullable [] otherArray, long other) {
        check(0, length);
        int last = length - Long.BYTES;
        if (last < 0) {
            return sameShortBytes(otherArray, other);
        }
        // The last word comes first: keys tend to share a prefix.
        if (Raw.getLong(array, offset + last) != Raw.getLong(otherArray, other + last)
                || Raw.getLong(array, offset) != Raw.getLong(otherArray, other)) {
            return false;
        }
        for (int i = Long.BYTES; i < last; i += Long.BYTES) {
            if (Raw.getLong(array, offset + i) != Raw.getLong(otherArray, other + i)) {
                return false;
            }
        }
        return true;
    }

    private boolean sameShortBytes(byte @Nullable [] otherArray, long other) {
        int last = length - Integer.BYTES;
        if (last >= 0) {
            return Raw.getInt(array, offset + last) == Raw.getInt(otherArray, other + last)
                    && Raw.getInt(array, offset) == Raw.getInt(otherArray, other);
        }
        for (int i = 0; i < length; i++) {
            if (Raw.getByte(array, offset + i) != Raw.getByte(otherArray, other + i)) {
                return false;
            }
        }
        return true;
    }

    /** Orders by unsigned bytes, a prefix first; negative when this slice comes before the other bytes. */
    public int compareTo(long address, int lengthBytes) {
        Memory.check(address, lengthBytes);
        return compare(null, address, lengthBytes);
    }

    /** Orders by unsigned bytes, a prefix first. */
    @Override
    public int compareTo(Slice other) {
        other.check(0, other.length);
        return compare(other.array, other.offset, other.length);
    }

    private int compare(byte @Nullable [] otherArray, long other, int otherLength) {
        check(0, length);
        int common = Math.min(length, otherLength);
        int i = 0;
        for (; i <= common - Long.BYTES; i += Long.BYTES) {
            long mine = Raw.getLong(array, offset + i);
            long theirs = Raw.getLong(otherArray, other + i);
            if (mine != theirs) {
                return Long.compareUnsigned(Long.reverseBytes(mine), Long.reverseBytes(theirs));
            }
        }
        for (; i < common; i++) {
            int order = Byte.compareUnsigned(Raw.getByte(array, offset + i), Raw.getByte(otherArray, other + i));
            if (order != 0) {
                return order;
            }
        }
        return Integer.compare(length, otherLength);
    }

    public byte[] toBytes() {
        byte[] bytes = new byte[length];
        copyTo(bytes, 0);
        return bytes;
    }

    /** The bytes decoded as UTF-8. */
    @Override
    public String toString() {
        return new String(toBytes(), UTF_8);
    }

    private void check(int index, int lengthBytes) {
        if (Memory.CHECKED) {
            Objects.checkFromIndexSize(index, lengthBytes, length);
            if (array == null && Shadow.covers(offset)) {
                Shadow.check(offset + index, lengthBytes);
            }
        }
    }
}
