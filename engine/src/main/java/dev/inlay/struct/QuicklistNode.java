package dev.inlay.struct;

import dev.inlay.internal.layout.Edition;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;

/**
 * The fields of a quicklist's node, other than its links.
 *
 * <pre>
 * | prev | next | zl | sz:u32 | count:16 encoding:2 container:2 recompress:1 attempted_compress:1 extra:10 |
 * </pre>
 *
 * <p>{@code sz} is the size of the ziplist, also while {@code zl} points at its compressed form.
 */
final class QuicklistNode {
    static final String STRUCT = "quicklistNode";
    static final int SZ = Edition.REDIS_5_0.struct(STRUCT).offsetOf("sz");
    static final int COUNT = offsetBits("count") / Byte.SIZE;

    /** The byte that holds {@code encoding}, {@code container} and {@code recompress}. */
    static final int FLAGS = offsetBits("encoding") / Byte.SIZE;

    private static final int NODE_BYTES = Edition.REDIS_5_0.struct(STRUCT).size();
    private static final int ZL = Edition.REDIS_5_0.struct(STRUCT).offsetOf("zl");
    private static final int IN_ZIPLIST = flag("container", 2);
    private static final int RAW = IN_ZIPLIST | flag("encoding", 1);
    private static final int COMPRESSED = IN_ZIPLIST | flag("encoding", 2);
    private static final int AWAITING_COMPRESSION = RAW | flag("recompress", 1);

    private QuicklistNode() {}

    /** Makes an unlinked node, and takes ownership of the ziplist. */
    static long create(Allocator allocator, Ziplist ziplist) {
        long node = allocator.allocateZeroed(NODE_BYTES);
        hold(node, ziplist);
        markRaw(node);
        return node;
    }

    /** Makes an unlinked node with the same fields and its own copy of the payload. */
    static long copy(Allocator allocator, long node, int payloadBytes) {
        long copy = allocator.allocate(NODE_BYTES);
        Memory.copy(node, copy, NODE_BYTES);
        try {
            payload(copy, allocator.allocate(payloadBytes));
        } catch (MemoryRefusedError e) {
            allocator.free(copy);
            throw e;
        }
        Memory.copy(payload(node), payload(copy), payloadBytes);
        return copy;
    }

    /** Records where the ziplist is after an edit, and what it holds. */
    static void hold(long node, Ziplist ziplist) {
        payload(node, ziplist.address());
        Memory.putInt(node + SZ, ziplist.sizeBytes());
        Memory.putShort(node + COUNT, ziplist.count());
    }

    static long payload(long node) {
        return Memory.getLong(node + ZL);
    }

    static void payload(long node, long address) {
        Memory.putLong(node + ZL, address);
    }

    static int ziplistBytes(long node) {
        return Memory.getInt(node + SZ);
    }

    static int count(long node) {
        return Memory.getUnsignedShort(node + COUNT);
    }

    static boolean isCompressed(long node) {
        return flags(node) == COMPRESSED;
    }

    static boolean isAwaitingCompression(long node) {
        return flags(node) == AWAITING_COMPRESSION;
    }

    static boolean hasKnownFlags(long node) {
        return flags(node) == RAW || isCompressed(node) || isAwaitingCompression(node);
    }

    static void markRaw(long node) {
        Memory.putByte(node + FLAGS, RAW);
    }

    static void markCompressed(long node) {
        Memory.putByte(node + FLAGS, COMPRESSED);
    }

    static void markAwaitingCompression(long node) {
        Memory.putByte(node + FLAGS, AWAITING_COMPRESSION);
    }

    private static int flags(long node) {
        return Memory.getUnsignedByte(node + FLAGS);
    }

    private static int flag(String field, int value) {
        return value << (offsetBits(field) - FLAGS * Byte.SIZE);
    }

    private static int offsetBits(String field) {
        return Edition.REDIS_5_0.struct(STRUCT).field(field).offsetBits();
    }
}
