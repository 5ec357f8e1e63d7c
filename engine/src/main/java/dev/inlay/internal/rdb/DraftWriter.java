package dev.inlay.internal.rdb;

import dev.inlay.memory.Slice;

/**
 * Writes a <i>draft</i>: an RDB whose strings are only copied, so that another thread can encode and compress them. It
 * is a series of items, each with a header of four bytes, little-endian.
 *
 * <pre>
 * | n, above 0 | n bytes |     bytes of the file, as they are
 * | ~n         | n bytes |     a string
 * | 0          | offset:u64 |  the items of a second draft, up to that offset in it
 * </pre>
 */
final class DraftWriter extends FieldSink {
    static final int HEADER_BYTES = Integer.BYTES;
    static final int SPLICE = 0;

    private static final int BUFFER_BYTES = 8 * 1024;
    private static final int NO_RUN = -1;

    private final RdbOutput output;
    private final byte[] buffer = new byte[BUFFER_BYTES];
    private final Slice buffered = new Slice();
    private int position;

    /** Where the header is of the item of plain bytes that is still being added to. */
    private int run = NO_RUN;

    DraftWriter(RdbOutput output) {
        this.output = output;
    }

    @Override
    void restart() {
        position = 0;
        run = NO_RUN;
    }

    @Override
    void putByte(int value) {
        if (run == NO_RUN || position == BUFFER_BYTES) {
            putHeader(0, 1);
            run = position - HEADER_BYTES;
        }
        buffer[position++] = (byte) value;
    }

    @Override
    void putBytes(Slice bytes) {
        if (bytes.length() > 0) {
            putHeader(bytes.length(), 0);
            putContents(bytes);
        }
    }

    @Override
    void putString(Slice text) {
        beginString(text.length());
        putContents(text);
    }

    /** Exactly so many bytes must follow, through {@link #putContents}. */
    void beginString(int lengthBytes) {
        putHeader(~lengthBytes, 0);
    }

    void putContents(Slice bytes) {
        if (bytes.length() > BUFFER_BYTES - position) {
            flush();
        }
        if (bytes.length() > BUFFER_BYTES) {
            output.write(bytes);
        } else {
            bytes.copyTo(buffer, position);
            position += bytes.length();
        }
    }

    void putSplice(long endOffset) {
        putHeader(SPLICE, Long.BYTES);
        setInt(position, (int) endOffset);
        setInt(position + Integer.BYTES, (int) (endOffset >>> Integer.SIZE));
        position += Long.BYTES;
    }

    /** Whoever encodes the draft adds the trailer. */
    @Override
    void putTrailer(boolean checksums) {
        flush();
    }

    @Override
    void flush() {
        endRun();
        if (position > 0) {
            buffered.wrap(buffer, 0, position);
            position = 0;
            output.write(buffered);
        }
    }

    private void putHeader(int header, int roomBytes) {
        endRun();
        if (HEADER_BYTES + roomBytes > BUFFER_BYTES - position) {
            flush();
        }
        setInt(position, header);
        position += HEADER_BYTES;
    }

    private void endRun() {
        if (run != NO_RUN) {
            setInt(run, position - run - HEADER_BYTES);
            run = NO_RUN;
        }
    }

    private void setInt(int index, int value) {
        for (int i = 0; i < Integer.BYTES; i++) {
            buffer[index + i] = (byte) (value >> (i * Byte.SIZE));
        }
    }
}
