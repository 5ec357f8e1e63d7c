package dev.inlay.internal.rdb;

import dev.inlay.internal.type.Heap;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Rax;
import dev.inlay.struct.Sds;

/**
 * What has changed in the radix trees and the groups of streams. Before a tree first changes it gets an <i>overlay</i>,
 * which is kept under its address. That has a tree of its own, from each key that has changed since to its old value:
 * a copy of the block, or {@link #ABSENT}.
 *
 * <pre>
 * | old size | the live tree, or 0 once it is freed | tree of old values | sds of the old last key |
 * </pre>
 *
 * <p>A key above the old last one is never reached, so adding to a stream and delivering from it keep nothing.
 */
final class OldTrees {
    static final long ABSENT = 1;

    private static final int LIVE_TREE = Long.BYTES;
    private static final int OLD_VALUES = LIVE_TREE + Long.BYTES;
    private static final int LAST_KEY = OLD_VALUES + Long.BYTES;
    private static final int OVERLAY_BYTES = LAST_KEY + Long.BYTES;

    // A freed tree's address may come to be a group's, so the two are filed apart.
    private static final long OF_TREE = 0;
    private static final long OF_GROUP = 1;

    private final Allocator allocator;
    private final LongMap byAddress;
    private final Rax live;
    private final Rax oldValues;
    private final Slice lastKey = new Slice();

    OldTrees(Heap heap, Allocator allocator) {
        this.allocator = allocator;
        this.byAddress = new LongMap(allocator);
        this.live = new Rax(heap.allocator());
        this.oldValues = new Rax(allocator);
    }

    static long oldSize(long overlay) {
        return Memory.getLong(overlay);
    }

    static long liveTree(long overlay) {
        return Memory.getLong(overlay + LIVE_TREE);
    }

    static long oldValues(long overlay) {
        return Memory.getLong(overlay + OLD_VALUES);
    }

    /** 0 if the tree has not changed. */
    long overlayOf(long tree) {
        return byAddress.get(tree, OF_TREE);
    }

    /** The group itself, or a copy of it as it was. */
    long oldGroup(long group) {
        long copy = byAddress.get(group, OF_GROUP);
        return copy != 0 ? copy : group;
    }

    void keepGroup(long group, int groupBytes) {
        if (oldGroup(group) == group) {
            byAddress.add(group, OF_GROUP, copyOf(group, groupBytes));
        }
    }

    void keepKey(long tree, Slice key, long value, int blockBytes) {
        long overlay = overlayFor(tree);
        if (oldSize(overlay) > 0
                && liveTree(overlay) != 0
                && key.compareTo(Sds.read(Memory.getLong(overlay + LAST_KEY), lastKey)) <= 0
                && oldValues.wrap(oldValues(overlay)).get(key) == 0) {
            oldValues.put(key, value == 0 ? ABSENT : blockBytes == 0 ? value : copyOf(value, blockBytes));
        }
    }

    void markFreed(long tree) {
        Memory.putLong(overlayFor(tree) + LIVE_TREE, 0);
    }

    long copyOf(long block, int blockBytes) {
        long copy = allocator.allocate(blockBytes);
        Memory.copy(block, copy, blockBytes);
        return copy;
    }

    private long overlayFor(long tree) {
        long overlay = overlayOf(tree);
        if (overlay == 0) {
            overlay = allocator.allocateZeroed(OVERLAY_BYTES);
            Memory.putLong(overlay, live.wrap(tree).size());
            Memory.putLong(overlay + LIVE_TREE, tree);
            if (live.last() != 0) {
                Memory.putLong(overlay + OLD_VALUES, oldValues.create().address());
                Memory.putLong(overlay + LAST_KEY, Sds.create(allocator, live.key()));
            }
            byAddress.add(tree, OF_TREE, overlay);
        }
        return overlay;
    }
}
