package dev.inlay.internal.rdb;

import dev.inlay.internal.format.ListpackFormat;
import dev.inlay.internal.format.ListpackWriter;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;

/**
 * Gives a stream's node the back-lengths of Redis 7.0, whose files the store writes. For a body of 16,383, 2,097,151 or
 * 268,435,455 bytes, later servers write one byte fewer, and Redis 7.0 then loses its place in the listpack.
 *
 * <pre>
 * 16383   7f ff   becomes   00 ff ff
 * </pre>
 */
final class StreamPadding {
    private static final int SHORTEST_BODY_BYTES = (1 << 14) - 1;
    private static final int MORE_DIGITS = 0x80;

    private StreamPadding() {}

    /** How many bytes longer the padded node is. */
    static int missingBytes(Blob node) {
        int count = 0;
        for (int item = 0; node.bytes().length() > SHORTEST_BODY_BYTES && item < node.count(); item++) {
            count += lacksPadding(node.bytes(), node.offsetOf(item)) ? 1 : 0;
        }
        return count;
    }

    /** Writes the padded node, which has this length. */
    static void write(Blob node, long listpack, int paddedBytes) {
        Slice bytes = node.bytes();
        Slice run = new Slice();
        long next = listpack;
        int copiedBytes = 0;
        for (int item = 0; item < node.count(); item++) {
            int entry = node.offsetOf(item);
            if (lacksPadding(bytes, entry)) {
                int backLength = entry + ListpackFormat.bodyBytes(bytes, entry);
                run.wrap(bytes, copiedBytes, backLength - copiedBytes).copyTo(next);
                next += run.length();
                Memory.putByte(next++, 0);
                Memory.putByte(next++, bytes.getUnsignedByte(backLength) | MORE_DIGITS);
                copiedBytes = backLength + 1;
            }
        }
        run.wrap(bytes, copiedBytes, bytes.length() - copiedBytes).copyTo(next);
        ListpackWriter.seal(listpack, paddedBytes, node.count());
    }

    private static boolean lacksPadding(Slice bytes, int entry) {
        int bodyBytes = ListpackFormat.bodyBytes(bytes, entry);
        return (bodyBytes == SHORTEST_BODY_BYTES || bodyBytes == (1 << 21) - 1 || bodyBytes == (1 << 28) - 1)
                && bytes.getByte(entry + bodyBytes) != 0;
    }
}
