package dev.inlay.internal.rdb;

import static dev.inlay.internal.rdb.RdbFormat.INT_16;
import static dev.inlay.internal.rdb.RdbFormat.INT_32;
import static dev.inlay.internal.rdb.RdbFormat.INT_8;

import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Crc64;
import dev.inlay.internal.text.Integers;
import dev.inlay.internal.text.Lzf;
import dev.inlay.internal.type.Heap;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import java.util.function.BooleanSupplier;

/** Writes numbers and strings in the forms that Redis would choose, and keeps their checksum. */
final class FieldEncoder extends FieldSink {
    /** Less would not pay for the encoding byte and the second length. */
    static final int MIN_GAIN_BYTES = 4;

    private static final int BUFFER_BYTES = 8 * 1024;
    private static final int MAX_INT_32_DIGITS = 11;
    private static final int MAX_UNCOMPRESSED_BYTES = 20;

    private final RdbOutput output;
    private final Allocator allocator;
    private final BooleanSupplier compresses;
    private final Lzf lzf = new Lzf();
    private final byte[] buffer = new byte[BUFFER_BYTES];
    private final byte[] smallDraft = new byte[BUFFER_BYTES];
    private final Slice buffered = new Slice();
    private final Slice compressed = new Slice();
    private int position;
    private long crc;

    FieldEncoder(Heap heap, RdbOutput output) {
        this(heap.allocator(), () -> heap.settings().rdbCompression, output);
    }

    FieldEncoder(Allocator allocator, BooleanSupplier compresses, RdbOutput output) {
        this.output = output;
        this.allocator = allocator;
        this.compresses = compresses;
    }

    @Override
    void restart() {
        position = 0;
        crc = 0;
    }

    @Override
    void putByte(int value) {
        if (position == BUFFER_BYTES) {
            flush();
        }
        buffer[position++] = (byte) value;
    }

    @Override
    void putString(Slice text) {
        boolean done = text.length() <= MAX_INT_32_DIGITS
                ? tryInteger(text)
                : text.length() > MAX_UNCOMPRESSED_BYTES && compresses.getAsBoolean() && tryCompressing(text);
        if (!done) {
            putLength(text.length());
            putBytes(text);
        }
    }

    @Override
    void putBytes(Slice bytes) {
        if (bytes.length() > BUFFER_BYTES - position) {
            flush();
        }
        if (bytes.length() > BUFFER_BYTES) {
            write(bytes);
        } else {
            bytes.copyTo(buffer, position);
            position += bytes.length();
        }
    }

    @Override
    void putTrailer(boolean checksums) {
        flush();
        putInteger(checksums ? crc : 0, Long.BYTES);
        flush();
    }

    @Override
    void flush() {
        if (position > 0) {
            buffered.wrap(buffer, 0, position);
            position = 0;
            write(buffered);
        }
    }

    private void write(Slice bytes) {
        crc = Crc64.update(crc, bytes);
        output.write(bytes);
    }

    private boolean tryInteger(Slice text) {
        long value = Integers.parse(text);
        if (value != (int) value || !Integers.isValid(text, value)) {
            return false;
        }
        int encoding = value == (byte) value ? INT_8 : value == (short) value ? INT_16 : INT_32;
        putByte(encoding);
        putInteger(value, 1 << (encoding - INT_8));
        return true;
    }

    private boolean tryCompressing(Slice text) {
        int roomBytes = text.length() - MIN_GAIN_BYTES;
        if (roomBytes > smallDraft.length) {
            return tryCompressingLarge(text, roomBytes);
        }
        int compressedBytes = lzf.compress(text, smallDraft, 0, roomBytes);
        if (compressedBytes > 0) {
            putCompressed(compressed.wrap(smallDraft, 0, compressedBytes), text.length());
        }
        return compressedBytes > 0;
    }

    /** Without memory for a draft the string is written as it is, so that saving never depends on memory. */
    private boolean tryCompressingLarge(Slice text, int roomBytes) {
        long draft;
        try {
            draft = allocator.allocate(roomBytes);
        } catch (MemoryRefusedError e) {
            return false;
        }
        try {
            int compressedBytes = lzf.compress(text, draft, roomBytes);
            if (compressedBytes > 0) {
                putCompressed(compressed.wrap(draft, compressedBytes), text.length());
            }
            return compressedBytes > 0;
        } finally {
            allocator.free(draft);
        }
    }
}
