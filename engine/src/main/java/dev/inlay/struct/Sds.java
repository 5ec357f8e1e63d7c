package dev.inlay.struct;

import static dev.inlay.internal.format.SdsFormat.FLAGS;
import static dev.inlay.internal.format.SdsFormat.HEADER_16;
import static dev.inlay.internal.format.SdsFormat.HEADER_32;
import static dev.inlay.internal.format.SdsFormat.HEADER_5;
import static dev.inlay.internal.format.SdsFormat.HEADER_64;
import static dev.inlay.internal.format.SdsFormat.HEADER_8;
import static dev.inlay.internal.format.SdsFormat.TYPE_16;
import static dev.inlay.internal.format.SdsFormat.TYPE_32;
import static dev.inlay.internal.format.SdsFormat.TYPE_5;
import static dev.inlay.internal.format.SdsFormat.TYPE_64;
import static dev.inlay.internal.format.SdsFormat.TYPE_8;
import static dev.inlay.internal.format.SdsFormat.TYPE_BITS;
import static dev.inlay.internal.format.SdsFormat.TYPE_MASK;
import static dev.inlay.internal.layout.Edition.REDIS_5_0;
import static dev.inlay.struct.CorruptStructureException.require;

import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import java.util.Objects;

/**
 * A binary-safe string that knows its length. As in C, an sds is the address of its content; the header lies before it.
 *
 * <pre>
 * sdshdr5            | flags:u8 | buf | 00 |                          "Hi" is 10 4869 00
 * sdshdr8 to 64      | len | alloc | flags:u8 | buf | 00 | room |     "H" plus "i" is 02 04 01 4869 00
 * </pre>
 *
 * <p>The low three bits of {@code flags} pick the header; an sdshdr5 keeps its length in the other five. Methods that
 * take an allocator and return an sds may move the string, and need one that is a block of its own.
 */
public final class Sds {

    private static final int ALLOC_8 = REDIS_5_0.struct("sdshdr8").offsetOf("alloc") - HEADER_8;
    private static final int ALLOC_16 = REDIS_5_0.struct("sdshdr16").offsetOf("alloc") - HEADER_16;
    private static final int ALLOC_32 = REDIS_5_0.struct("sdshdr32").offsetOf("alloc") - HEADER_32;
    private static final int ALLOC_64 = REDIS_5_0.struct("sdshdr64").offsetOf("alloc") - HEADER_64;

    private static final int MAX_SPARE_BYTES = 1 << 20;

    private Sds() {}

    /** A string with the smallest header and no spare room. */
    public static long create(Allocator allocator, Slice content) {
        return place(allocator.allocate(sizeFor(content.length())), content);
    }

    /** A string of zero bytes, with no spare room. */
    public static long createZeroed(Allocator allocator, long length) {
        int type = typeForNew(length);
        long sds = allocator.allocateZeroed(sizeFor(length)) + headerBytesOf(type);
        writeHeader(sds, type, length, length);
        return sds;
    }

    /** How many bytes {@link #place} needs. */
    public static long sizeFor(long length) {
        return headerBytesOf(typeForNew(length)) + length + 1;
    }

    /** Writes a new string at an address inside some other block, which then owns it. */
    public static long place(long address, Slice content) {
        return place(address, typeForNew(content.length()), content);
    }

    static long placeWithHeader8(long address, Slice content) {
        return place(address, TYPE_8, content);
    }

    static int sizeWithHeader8(int length) {
        return HEADER_8 + length + 1;
    }

    public static void free(Allocator allocator, long sds) {
        allocator.free(headerAddress(sds));
    }

    public static long length(long sds) {
        int flags = Memory.getUnsignedByte(sds + FLAGS);
        int type = flags & TYPE_MASK;
        if (type == TYPE_5) {
            return (long) flags >>> TYPE_BITS;
        }
        return type == TYPE_8 ? Memory.getUnsignedByte(sds - HEADER_8) : wideLength(sds, type);
    }

    /** The content's length plus the spare room. */
    public static long alloc(long sds) {
        return switch (typeOf(sds)) {
            case TYPE_5 -> length(sds);
            case TYPE_8 -> Memory.getUnsignedByte(sds + ALLOC_8);
            case TYPE_16 -> Memory.getUnsignedShort(sds + ALLOC_16);
            case TYPE_32 -> Memory.getUnsignedInt(sds + ALLOC_32);
            default -> Memory.getLong(sds + ALLOC_64);
        };
    }

    public static long headerAddress(long sds) {
        return sds - headerBytesOf(typeOf(sds));
    }

    /**
     * Points the slice at the content.
     *
     * @throws ArithmeticException if the string is 2 GiB or longer
     */
    public static Slice read(long sds, Slice into) {
        return into.wrap(sds, Math.toIntExact(length(sds)));
    }

    public static boolean matches(long sds, Slice bytes) {
        int length = bytes.length();
        // A short key's flags byte holds its length, so one comparison does for decoding the header.
        return Memory.getUnsignedByte(sds + FLAGS) == (long) length << TYPE_BITS
                ? bytes.matches(sds, length)
                : typeOf(sds) != TYPE_5 && bytes.matches(sds, length(sds));
    }

    /** The tail must not lie in the string itself. */
    public static long append(Allocator allocator, long sds, Slice tail) {
        long length = length(sds);
        long grown = reserve(allocator, sds, tail.length());
        tail.copyTo(grown + length);
        setLength(grown, length + tail.length());
        return grown;
    }

    /** Pads with zero bytes up to the length; a string that is long enough is left alone. */
    public static long padTo(Allocator allocator, long sds, long newLength) {
        long length = length(sds);
        if (newLength <= length) {
            return sds;
        }
        long grown = reserve(allocator, sds, newLength - length);
        Memory.fill(grown + length, newLength - length, 0);
        setLength(grown, newLength);
        return grown;
    }

    /** Makes room for more bytes, and when it must grow, for as many again as it then needs, up to 1 MiB. */
    public static long reserve(Allocator allocator, long sds, long extraBytes) {
        long needed = length(sds) + extraBytes;
        if (needed <= alloc(sds)) {
            return sds;
        }
        long alloc = grownAlloc(needed);
        return resize(allocator, sds, Math.max(TYPE_8, typeFor(alloc)), alloc);
    }

    static long grownAlloc(long neededBytes) {
        return neededBytes + Math.min(neededBytes, MAX_SPARE_BYTES);
    }

    /** Keeps only this part of the content, and all of the room. */
    public static void keep(long sds, long fromIndex, long newLength) {
        Objects.checkFromIndexSize(fromIndex, newLength, length(sds));
        Memory.copy(sds + fromIndex, sds, newLength);
        setLength(sds, newLength);
    }

    /** Gives the spare room back. The header changes only when one of the two smallest will do. */
    public static long shrinkToFit(Allocator allocator, long sds) {
        long length = length(sds);
        if (alloc(sds) == length) {
            return sds;
        }
        int smallest = typeFor(length);
        return resize(allocator, sds, smallest <= TYPE_8 ? smallest : typeOf(sds), length);
    }

    public static void verify(long sds) {
        require(typeOf(sds) <= TYPE_64, "sds", 0, "the flags name no header");
        long length = length(sds);
        require(length >= 0 && length <= alloc(sds), "sds", 0, "len exceeds alloc");
        require(Memory.getByte(sds + length) == 0, "sds", sds + length - headerAddress(sds), "expected a closing NUL");
    }

    private static long place(long address, int type, Slice content) {
        int length = content.length();
        long sds = address + headerBytesOf(type);
        content.copyTo(sds);
        writeHeader(sds, type, length, length);
        return sds;
    }

    private static long resize(Allocator allocator, long sds, int type, long alloc) {
        long length = length(sds);
        int headerBytes = headerBytesOf(type);
        long resized;
        if (type == typeOf(sds)) {
            resized = allocator.reallocate(sds - headerBytes, headerBytes + alloc + 1) + headerBytes;
        } else {
            resized = allocator.allocate(headerBytes + alloc + 1) + headerBytes;
            Memory.copy(sds, resized, length);
            free(allocator, sds);
        }
        writeHeader(resized, type, length, alloc);
        return resized;
    }

    private static void setLength(long sds, long length) {
        writeHeader(sds, typeOf(sds), length, alloc(sds));
    }

    private static void writeHeader(long sds, int type, long length, long alloc) {
        Memory.putByte(sds + length, 0);
        Memory.putByte(sds + FLAGS, type == TYPE_5 ? (int) length << TYPE_BITS : type);
        if (type == TYPE_8) {
            Memory.putByte(sds - HEADER_8, (int) length);
            Memory.putByte(sds + ALLOC_8, (int) alloc);
        } else if (type != TYPE_5) {
            writeWideHeader(sds, type, length, alloc);
        }
    }

    private static void writeWideHeader(long sds, int type, long length, long alloc) {
        if (type == TYPE_16) {
            Memory.putShort(sds - HEADER_16, (int) length);
            Memory.putShort(sds + ALLOC_16, (int) alloc);
        } else if (type == TYPE_32) {
            Memory.putInt(sds - HEADER_32, (int) length);
            Memory.putInt(sds + ALLOC_32, (int) alloc);
        } else {
            Memory.putLong(sds - HEADER_64, length);
            Memory.putLong(sds + ALLOC_64, alloc);
        }
    }

    private static long wideLength(long sds, int type) {
        return switch (type) {
            case TYPE_16 -> Memory.getUnsignedShort(sds - HEADER_16);
            case TYPE_32 -> Memory.getUnsignedInt(sds - HEADER_32);
            default -> Memory.getLong(sds - HEADER_64);
        };
    }

    private static int typeOf(long sds) {
        return Memory.getByte(sds + FLAGS) & TYPE_MASK;
    }

    /** An empty string is usually about to be appended to, which an sdshdr5 cannot record. */
    private static int typeForNew(long length) {
        return length == 0 ? TYPE_8 : typeFor(length);
    }

    private static int typeFor(long length) {
        if (length < 1 << Byte.SIZE) {
            return length < 1 << (Byte.SIZE - TYPE_BITS) ? TYPE_5 : TYPE_8;
        }
        if (length < 1 << Short.SIZE) {
            return TYPE_16;
        }
        return length < 1L << Integer.SIZE ? TYPE_32 : TYPE_64;
    }

    private static int headerBytesOf(int type) {
        if (type <= TYPE_8) {
            return type == TYPE_5 ? HEADER_5 : HEADER_8;
        }
        if (type == TYPE_16) {
            return HEADER_16;
        }
        return type == TYPE_32 ? HEADER_32 : HEADER_64;
    }
}
