package dev.inlay.struct;

import dev.inlay.internal.layout.Edition;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Lzf;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;

/**
 * Turns a quicklist's node between its two forms, and reads either without changing it.
 *
 * <pre>
 * quicklistLZF   | sz:u32 | compressed |
 * </pre>
 */
final class QuicklistCompressor {
    private static final int SZ = Edition.REDIS_5_0.struct("quicklistLZF").offsetOf("sz");
    private static final int COMPRESSED =
            Edition.REDIS_5_0.struct("quicklistLZF").offsetOf("compressed");

    /** Blocks are 8 bytes apart in size, so a smaller gain may be none. */
    private static final int MIN_GAIN_BYTES = 8;

    /** Bounds both the time that one node takes and the Java heap that reading it needs. */
    private static final int MAX_ZIPLIST_BYTES = 1 << 20;

    private final Allocator allocator;
    private final Slice input = new Slice();
    private final Lzf lzf = new Lzf();
    private byte[] scratch = new byte[0];

    QuicklistCompressor(Allocator allocator) {
        this.allocator = allocator;
    }

    static int payloadBytes(long node) {
        return QuicklistNode.isCompressed(node) ? COMPRESSED + lzfBytes(node) : QuicklistNode.ziplistBytes(node);
    }

    static Slice lzfOf(long node, Slice into) {
        return into.wrap(QuicklistNode.payload(node) + COMPRESSED, lzfBytes(node));
    }

    /** Leaves the node raw where compression gains nothing, or the memory for it is refused. */
    void compress(long node) {
        if (QuicklistNode.isCompressed(node)) {
            return;
        }
        QuicklistNode.markRaw(node);
        int ziplistBytes = QuicklistNode.ziplistBytes(node);
        int roomBytes = ziplistBytes - COMPRESSED - MIN_GAIN_BYTES;
        if (roomBytes <= 0 || ziplistBytes > MAX_ZIPLIST_BYTES) {
            return;
        }
        long draft = 0;
        try {
            draft = allocator.allocate(roomBytes);
            int lzfBytes = lzf.compress(ziplistOf(node, input), draft, roomBytes);
            if (lzfBytes > 0) {
                long block = allocator.allocate((long) COMPRESSED + lzfBytes);
                Memory.putInt(block + SZ, lzfBytes);
                Memory.copy(draft, block + COMPRESSED, lzfBytes);
                replacePayload(node, block);
                QuicklistNode.markCompressed(node);
            }
        } catch (MemoryRefusedError e) {
            // It reads the same raw.
        }
        allocator.free(draft);
    }

    void expandIfPossible(long node) {
        try {
            expand(node);
        } catch (MemoryRefusedError e) {
            // The next edit of the node expands it.
        }
    }

    void expand(long node) {
        if (QuicklistNode.isCompressed(node)) {
            int ziplistBytes = QuicklistNode.ziplistBytes(node);
            long block = allocator.allocate(ziplistBytes);
            requireExpanded(Lzf.expand(lzfOf(node, input), block, ziplistBytes));
            replacePayload(node, block);
            QuicklistNode.markRaw(node);
        }
    }

    /**
     * A compressed node is expanded onto the Java heap, so nothing needs freeing; it lasts until the next such call.
     */
    Slice ziplistOf(long node, Slice into) {
        int ziplistBytes = QuicklistNode.ziplistBytes(node);
        if (!QuicklistNode.isCompressed(node)) {
            return into.wrap(QuicklistNode.payload(node), ziplistBytes);
        }
        if (scratch.length < ziplistBytes) {
            scratch = new byte[Integer.highestOneBit(ziplistBytes - 1) << 1];
        }
        requireExpanded(Lzf.expand(lzfOf(node, input), scratch, 0, ziplistBytes));
        return into.wrap(scratch, 0, ziplistBytes);
    }

    private static void requireExpanded(boolean expanded) {
        CorruptStructureException.require(
                expanded, "quicklistLZF", COMPRESSED, "expected LZF that expands to the node's sz");
    }

    private void replacePayload(long node, long block) {
        allocator.free(QuicklistNode.payload(node));
        QuicklistNode.payload(node, block);
    }

    private static int lzfBytes(long node) {
        return Memory.getInt(QuicklistNode.payload(node) + SZ);
    }
}
