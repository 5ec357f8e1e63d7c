package dev.inlay.internal.rdb;

import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Lzf;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import java.io.IOException;
import org.agrona.collections.LongArrayList;

/**
 * Compresses a string that arrives in pieces, in bounded memory. Its compressed length has to come first, so the
 * compressed pieces are held back. Once they fill their allowance, the rest of the string becomes LZF's literal runs,
 * whose size is known in advance.
 */
final class LongStringEncoder {
    private static final long MAX_HELD_BYTES = 16 << 20;
    private static final int RUN_BYTES = 32;

    /** Whole runs, and no more than is compressed in one go, so that each piece expands by itself. */
    private static final int PIECE_BYTES = DraftReader.MAX_BYTES - RUN_BYTES;

    private final Allocator allocator;
    private final FieldEncoder out;
    private final Lzf lzf = new Lzf();
    private final Slice bytes = new Slice();

    /** Of each piece that is held, its address and then its size. */
    private final LongArrayList held = new LongArrayList();

    private byte[] scratch = new byte[0];
    private long heldBytes;

    LongStringEncoder(Allocator allocator, FieldEncoder out) {
        this.allocator = allocator;
        this.out = out;
    }

    void encode(DraftReader in, int lengthBytes) throws IOException {
        if (scratch.length == 0) {
            scratch = new byte[2 * PIECE_BYTES];
        }
        int leftBytes = lengthBytes;
        while (leftBytes > 0 && heldBytes < MAX_HELD_BYTES && tryToHold(in.peek(Math.min(leftBytes, PIECE_BYTES)))) {
            leftBytes -= in.take(Math.min(leftBytes, PIECE_BYTES)).length();
        }
        long lzfBytes = heldBytes + leftBytes + ((long) leftBytes + RUN_BYTES - 1) / RUN_BYTES;
        if (lzfBytes <= lengthBytes - FieldEncoder.MIN_GAIN_BYTES) {
            out.beginCompressed(lzfBytes, lengthBytes);
            putHeld(lengthBytes, false);
            putRuns(in, leftBytes);
        } else {
            out.putLength(lengthBytes);
            putHeld(lengthBytes, true);
            in.copyTo(out, leftBytes);
        }
    }

    private boolean tryToHold(Slice piece) {
        int lzfBytes = lzf.compress(piece, scratch, 0, scratch.length);
        long block;
        try {
            block = allocator.allocate(lzfBytes);
        } catch (MemoryRefusedError e) {
            return false;
        }
        bytes.wrap(scratch, 0, lzfBytes).copyTo(block);
        held.addLong(block);
        held.addLong(lzfBytes);
        heldBytes += lzfBytes;
        return true;
    }

    private void putHeld(int lengthBytes, boolean expanded) {
        for (int i = 0; i < held.size(); i += 2) {
            bytes.wrap(held.getLong(i), (int) held.getLong(i + 1));
            if (expanded) {
                int pieceBytes = Math.min(PIECE_BYTES, lengthBytes - i / 2 * PIECE_BYTES);
                if (!Lzf.expand(bytes, scratch, 0, pieceBytes)) {
                    throw new IllegalStateException("a piece of a string does not expand to what it was");
                }
                bytes.wrap(scratch, 0, pieceBytes);
            }
            out.putBytes(bytes);
            allocator.free(held.getLong(i));
        }
        held.clear();
        heldBytes = 0;
    }

    private void putRuns(DraftReader in, int lengthBytes) throws IOException {
        for (int leftBytes = lengthBytes; leftBytes > 0; leftBytes -= RUN_BYTES) {
            int runBytes = Math.min(leftBytes, RUN_BYTES);
            out.putByte(runBytes - 1);
            out.putBytes(in.take(runBytes));
        }
    }
}
