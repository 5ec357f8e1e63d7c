package dev.inlay.internal.rdb;

import static dev.inlay.internal.rdb.RdbFormat.LENGTH_14;
import static dev.inlay.internal.rdb.RdbFormat.LENGTH_32;
import static dev.inlay.internal.rdb.RdbFormat.LENGTH_64;
import static dev.inlay.internal.rdb.RdbFormat.LZF;

import dev.inlay.memory.Slice;

/** Takes the fields of an RDB file, to encode them now or later. */
abstract sealed class FieldSink permits FieldEncoder, DraftWriter {
    /** Forgets the checksum, and anything that a failure left unwritten. */
    abstract void restart();

    abstract void putByte(int value);

    abstract void putBytes(Slice bytes);

    /** As an integer, compressed or plain: whichever Redis would choose. */
    abstract void putString(Slice text);

    /** Ends a file with its checksum, or with 0, which stands for none, and flushes. */
    abstract void putTrailer(boolean checksums);

    abstract void flush();

    /** Little-endian. */
    final void putInteger(long value, int widthBytes) {
        for (int i = 0; i < widthBytes; i++) {
            putByte((int) (value >> (i * Byte.SIZE)));
        }
    }

    /** Takes any 64 bits as unsigned. */
    final void putLength(long length) {
        if (length >>> 6 == 0) {
            putByte((int) length);
        } else if (length >>> 14 == 0) {
            putByte(LENGTH_14 | (int) length >> Byte.SIZE);
            putByte((int) length);
        } else if (length >>> Integer.SIZE == 0) {
            putByte(LENGTH_32);
            putInteger(Integer.reverseBytes((int) length), Integer.BYTES);
        } else {
            putByte(LENGTH_64);
            putInteger(Long.reverseBytes(length), Long.BYTES);
        }
    }

    final void putCompressed(Slice rawLzf, int expandedBytes) {
        beginCompressed(rawLzf.length(), expandedBytes);
        putBytes(rawLzf);
    }

    /** The raw LZF follows. */
    final void beginCompressed(long lzfBytes, int expandedBytes) {
        putByte(LZF);
        putLength(lzfBytes);
        putLength(expandedBytes);
    }

    final void putScored(Slice member, double score) {
        putString(member);
        putInteger(Double.doubleToRawLongBits(score), Double.BYTES);
    }
}
