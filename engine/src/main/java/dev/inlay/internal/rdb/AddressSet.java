package dev.inlay.internal.rdb;

import dev.inlay.internal.jit.Prefetch;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;

/**
 * A set of the addresses of blocks of at least 16 bytes: a bit for each 16 bytes of memory, under a table of pages like
 * a processor's. Blocks that are made one after another share a cache line here, and only the stretches of memory that
 * hold a member take any room. It never resizes, and its memory goes with the allocator.
 */
final class AddressSet {
    private static final int GRAIN_SHIFT = 4;
    private static final int LEAF_SHIFT = 19;
    private static final int LEAF_BYTES = 1 << (LEAF_SHIFT - GRAIN_SHIFT - 3);
    private static final int LEVEL_BITS = 10;
    private static final int TABLE_BYTES = Long.BYTES << LEVEL_BITS;
    private static final int TOP_SHIFT = LEAF_SHIFT + 3 * LEVEL_BITS;

    private final Allocator allocator;
    private long root;

    AddressSet(Allocator allocator) {
        this.allocator = allocator;
    }

    boolean contains(long block) {
        long leaf = leafOf(block);
        return leaf != 0 && (Memory.getLong(wordIn(leaf, block)) & bitOf(block)) != 0;
    }

    /** As {@link Prefetch#line}, for what {@link #contains} reads. */
    int prefetch(long block) {
        long leaf = leafOf(block);
        return leaf == 0 ? 0 : Prefetch.line(wordIn(leaf, block));
    }

    void add(long block) {
        if (root == 0) {
            root = allocator.allocateZeroed(TABLE_BYTES);
        }
        long node = root;
        for (int shift = TOP_SHIFT; shift >= LEAF_SHIFT; shift -= LEVEL_BITS) {
            long link = linkIn(node, block, shift);
            node = Memory.getLong(link);
            if (node == 0) {
                node = allocator.allocateZeroed(shift == LEAF_SHIFT ? LEAF_BYTES : TABLE_BYTES);
                Memory.putLong(link, node);
            }
        }
        long word = wordIn(node, block);
        Memory.putLong(word, Memory.getLong(word) | bitOf(block));
    }

    private long leafOf(long block) {
        long node = root;
        for (int shift = TOP_SHIFT; shift >= LEAF_SHIFT && node != 0; shift -= LEVEL_BITS) {
            node = Memory.getLong(linkIn(node, block, shift));
        }
        return node;
    }

    private static long linkIn(long table, long block, int shift) {
        return table + ((block >>> shift) & ((1 << LEVEL_BITS) - 1)) * Long.BYTES;
    }

    private static long wordIn(long leaf, long block) {
        return leaf + ((block >>> (GRAIN_SHIFT + 3)) & (LEAF_BYTES - Long.BYTES));
    }

    private static long bitOf(long block) {
        return 1L << (block >>> GRAIN_SHIFT);
    }
}
