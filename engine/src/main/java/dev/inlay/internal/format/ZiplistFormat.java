package dev.inlay.internal.format;

import dev.inlay.internal.layout.Edition;
import dev.inlay.internal.text.Integers;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;

/**
 * The grammar of a ziplist. An entry is a prevlen, an encoding and a content.
 *
 * <pre>
 * prevlen    00..FD                 the size of the entry before
 *            FE, u32                the same for any size: 10086 is FE 66 27 00 00
 * encoding   00llllll               a string of up to 63 bytes
 *            01llllll llllllll      up to 16383 bytes; big-endian
 *            80, u32                any longer; big-endian
 *            F1..FD                 0 to 12, with no content
 *            FE, C0, F0, D0, E0     an int8, int16, int24, int32, int64; little-endian
 * </pre>
 *
 * <p>On bytes that have not been validated, ask {@link #isDecodable} before anything else about an entry.
 */
public final class ZiplistFormat {
    public static final int ZLBYTES = Edition.REDIS_5_0.struct("ziplist").offsetOf("zlbytes");
    public static final int ZLTAIL = Edition.REDIS_5_0.struct("ziplist").offsetOf("zltail");
    public static final int ZLLEN = Edition.REDIS_5_0.struct("ziplist").offsetOf("zllen");
    public static final int HEADER_BYTES = Edition.REDIS_5_0.struct("ziplist").offsetOf("entries");
    public static final int EMPTY_BYTES = HEADER_BYTES + 1;
    public static final int END = 0xFF;

    /** A {@code zllen} that means "walk to count". */
    public static final int UNKNOWN_COUNT = 0xFFFF;

    public static final int NARROW_PREVLEN_BYTES = 1;
    public static final int WIDE_PREVLEN_BYTES = 1 + Integer.BYTES;

    /** The widest prevlen, and the longest encoding of a string. */
    public static final int MAX_ENTRY_HEADER_BYTES = WIDE_PREVLEN_BYTES + 1 + Integer.BYTES;

    /** Up to here, a string's encoding is just its length. */
    public static final int MAX_SHORT_STRING_BYTES = 0x3F;

    private static final int MAX_MEDIUM_STRING_BYTES = 0x3FFF;
    private static final int WIDE_PREVLEN = 0xFE;
    private static final int MEDIUM_STRING = 0x40;
    private static final int LONG_STRING = 0x80;
    private static final int INT_8 = 0xFE;
    private static final int INT_16 = 0xC0;
    private static final int INT_24 = 0xF0;
    private static final int INT_32 = 0xD0;
    private static final int INT_64 = 0xE0;
    private static final int IMMEDIATE_ZERO = 0xF1;
    private static final int MAX_IMMEDIATE = 12;

    private ZiplistFormat() {}

    public static int zllen(Slice blob) {
        return blob.getUnsignedByte(ZLLEN) | blob.getUnsignedByte(ZLLEN + 1) << Byte.SIZE;
    }

    /** Whether the entry has a known encoding and ends before the blob's last byte. Safe on any bytes. */
    public static boolean isDecodable(Slice blob, int entry) {
        int roomBytes = blob.length() - 1 - entry;
        if (roomBytes <= 0 || blob.getUnsignedByte(entry) == END || prevlenBytes(blob, entry) >= roomBytes) {
            return false;
        }
        int encodingOffset = encodingOffset(blob, entry);
        int encoding = blob.getUnsignedByte(encodingOffset);
        roomBytes -= prevlenBytes(blob, entry) + encodingBytes(encoding);
        return isEncoding(encoding)
                && roomBytes >= 0
                && Integer.compareUnsigned(contentBytes(blob, encodingOffset), roomBytes) <= 0;
    }

    public static int entryBytes(Slice blob, int entry) {
        int encodingOffset = encodingOffset(blob, entry);
        return contentOffset(blob, encodingOffset) + contentBytes(blob, encodingOffset) - entry;
    }

    /** The first entry that is the value as text, or -1. It passes over {@code skip} entries after each that it looks at. */
    public static int find(Slice blob, int fromEntry, Slice value, int skip) {
        long integer = Integers.parse(value);
        boolean isInteger = Integers.isValid(value, integer);
        int toSkip = 0;
        for (int entry = fromEntry, first;
                (first = blob.getUnsignedByte(entry)) != END;
                toSkip = toSkip == 0 ? skip : toSkip - 1) {
            int encodingOffset = entry + prevlenBytesFor(first);
            int encoding = blob.getUnsignedByte(encodingOffset);
            int content = encodingOffset + encodingBytes(encoding);
            int contentBytes = encoding <= MAX_SHORT_STRING_BYTES ? encoding : contentBytes(blob, encodingOffset);
            if (toSkip == 0
                    && (isString(encoding)
                            ? contentBytes == value.length() && holdsAt(blob, content, value)
                            : isInteger && integer(blob, encodingOffset) == integer)) {
                return entry;
            }
            entry = content + contentBytes;
        }
        return -1;
    }

    public static int prevlenBytes(Slice blob, int entry) {
        return prevlenBytesFor(blob.getUnsignedByte(entry));
    }

    /** The width that a size needs; and, given a prevlen's first byte, the width that it has. */
    public static int prevlenBytesFor(int sizeBytes) {
        return sizeBytes < WIDE_PREVLEN ? NARROW_PREVLEN_BYTES : WIDE_PREVLEN_BYTES;
    }

    public static int prevlen(Slice blob, int entry) {
        int first = blob.getUnsignedByte(entry);
        return first < WIDE_PREVLEN ? first : blob.getInt(entry + 1);
    }

    public static int encodingOffset(Slice blob, int entry) {
        return entry + prevlenBytes(blob, entry);
    }

    public static boolean isEncoding(int encoding) {
        return isString(encoding) || integerBytes(encoding) > 0 || (encoding >= IMMEDIATE_ZERO && encoding < INT_8);
    }

    public static boolean isString(int encoding) {
        return encoding < INT_16;
    }

    public static int encodingBytes(int encoding) {
        if (encoding < MEDIUM_STRING || !isString(encoding)) {
            return 1;
        }
        return encoding < LONG_STRING ? Short.BYTES : 1 + Integer.BYTES;
    }

    public static int contentOffset(Slice blob, int encodingOffset) {
        return encodingOffset + encodingBytes(blob.getUnsignedByte(encodingOffset));
    }

    public static int contentBytes(Slice blob, int encodingOffset) {
        int encoding = blob.getUnsignedByte(encodingOffset);
        if (encoding < MEDIUM_STRING) {
            return encoding;
        }
        if (encoding < LONG_STRING) {
            return (encoding - MEDIUM_STRING) << Byte.SIZE | blob.getUnsignedByte(encodingOffset + 1);
        }
        return isString(encoding) ? Integer.reverseBytes(blob.getInt(encodingOffset + 1)) : integerBytes(encoding);
    }

    /** The value of an entry that is no string. */
    public static long integer(Slice blob, int encodingOffset) {
        int encoding = blob.getUnsignedByte(encodingOffset);
        int widthBytes = integerBytes(encoding);
        return widthBytes == 0 ? encoding - IMMEDIATE_ZERO : SignedInteger.get(blob, encodingOffset + 1, widthBytes);
    }

    /** The size of an integer encoding's content. */
    public static int integerBytes(int encoding) {
        return switch (encoding) {
            case INT_8 -> Byte.BYTES;
            case INT_16 -> Short.BYTES;
            case INT_24 -> Short.BYTES + 1;
            case INT_32 -> Integer.BYTES;
            case INT_64 -> Long.BYTES;
            default -> 0;
        };
    }

    /** The smallest encoding that holds the value. */
    public static int integerEncodingFor(long value) {
        if (value >= 0 && value <= MAX_IMMEDIATE) {
            return IMMEDIATE_ZERO + (int) value;
        }
        return switch (SignedInteger.widthOf(value)) {
            case Byte.BYTES -> INT_8;
            case Short.BYTES -> INT_16;
            case Short.BYTES + 1 -> INT_24;
            case Integer.BYTES -> INT_32;
            default -> INT_64;
        };
    }

    public static int stringEncodingBytesFor(int lengthBytes) {
        if (lengthBytes <= MAX_SHORT_STRING_BYTES) {
            return 1;
        }
        return lengthBytes <= MAX_MEDIUM_STRING_BYTES ? Short.BYTES : 1 + Integer.BYTES;
    }

    public static void putPrevlen(long address, int widthBytes, int sizeBytes) {
        if (widthBytes == NARROW_PREVLEN_BYTES) {
            Memory.putByte(address, sizeBytes);
        } else {
            Memory.putByte(address, WIDE_PREVLEN);
            Memory.putInt(address + 1, sizeBytes);
        }
    }

    /** Writes the encoding and the content. */
    public static void putString(long address, Slice text) {
        int lengthBytes = text.length();
        if (lengthBytes <= MAX_SHORT_STRING_BYTES) {
            Memory.putByte(address, lengthBytes);
        } else if (lengthBytes <= MAX_MEDIUM_STRING_BYTES) {
            Memory.putByte(address, MEDIUM_STRING | lengthBytes >> Byte.SIZE);
            Memory.putByte(address + 1, lengthBytes);
        } else {
            Memory.putByte(address, LONG_STRING);
            Memory.putInt(address + 1, Integer.reverseBytes(lengthBytes));
        }
        text.copyTo(address + stringEncodingBytesFor(lengthBytes));
    }

    /** Writes the encoding and the content. */
    public static void putInteger(long address, int encoding, long value) {
        Memory.putByte(address, encoding);
        SignedInteger.put(address + 1, integerBytes(encoding), value);
    }

    /** From the end, since names tend to share a prefix. */
    private static boolean holdsAt(Slice blob, int offset, Slice value) {
        int left = value.length();
        for (; left >= Long.BYTES; left -= Long.BYTES) {
            if (blob.getLong(offset + left - Long.BYTES) != value.getLong(left - Long.BYTES)) {
                return false;
            }
        }
        while (left > 0 && blob.getByte(offset + left - 1) == value.getByte(left - 1)) {
            left--;
        }
        return left == 0;
    }
}
