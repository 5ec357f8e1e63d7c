package dev.inlay.struct;

import static dev.inlay.internal.format.RaxFormat.DATA;
import static dev.inlay.internal.format.RaxFormat.NUMNODES;
import static dev.inlay.internal.format.RaxFormat.child;
import static dev.inlay.internal.format.RaxFormat.childCount;
import static dev.inlay.internal.format.RaxFormat.isKey;
import static dev.inlay.internal.format.RaxFormat.isRun;
import static dev.inlay.internal.format.RaxFormat.link;
import static dev.inlay.internal.format.RaxFormat.size;
import static dev.inlay.internal.format.RaxFormat.value;

import dev.inlay.internal.format.RaxFormat;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;

/**
 * Makes and reshapes the nodes of a {@link Rax}, and keeps their count. A method that takes a link may put a
 * new node there and free the old one. A value of 0 stands for a node that is no key.
 *
 * <p>Each method leaves a sound tree with the keys that it had if memory is refused, though perhaps with two nodes where
 * one run would do. Those that take something away work in place, and need no memory.
 */
final class RaxNodes {
    private final Allocator allocator;
    private final Slice part = new Slice();

    long tree;

    RaxNodes(Allocator allocator) {
        this.allocator = allocator;
    }

    long leaf(long value) {
        return create(0, false, value);
    }

    /** The nodes that lead from this index of the key to its value. */
    long tail(Slice key, int fromIndex, long value) {
        long leaf = leaf(value);
        try {
            return run(part.wrap(key, fromIndex, key.length() - fromIndex), leaf, 0);
        } catch (MemoryRefusedError e) {
            free(leaf);
            throw e;
        }
    }

    void setValue(long link, long value) {
        long old = Memory.getLong(link);
        long node = create(size(old), isRun(old), value);
        Memory.copy(old + DATA, node + DATA, RaxFormat.valueAddress(old) - old - DATA);
        replace(link, node);
    }

    void dropValue(long link) {
        long node = Memory.getLong(link);
        shrink(link, size(node), isRun(node), 0);
    }

    /** Makes a node start at this byte of a run, which is not its first, and returns the link to that node. */
    long split(long link, int index) {
        long old = Memory.getLong(link);
        long rest = run(part.wrap(old + DATA + index, size(old) - index), child(old, 0), 0);
        long start;
        try {
            start = run(part.wrap(old + DATA, index), rest, value(old));
        } catch (MemoryRefusedError e) {
            if (index < size(old)) {
                free(rest);
            }
            throw e;
        }
        replace(link, start);
        return link(start, 0);
    }

    /** The node is a branch without this byte. */
    void addChild(long link, int unsignedByte, long child) {
        long old = Memory.getLong(link);
        int index = RaxFormat.childFrom(old, unsignedByte);
        long node = create(size(old) + 1, false, value(old));
        copyChildren(old, 0, node, 0, index);
        Memory.putByte(node + DATA + index, unsignedByte);
        Memory.putLong(link(node, index), child);
        copyChildren(old, index, node, index + 1, size(old) - index);
        replace(link, node);
    }

    /** The child stays the caller's to free. */
    void removeChild(long link, int index) {
        long node = Memory.getLong(link);
        long value = value(node);
        int keptCount = childCount(node) - 1;
        long oldLinks = link(node, 0);
        Memory.copy(node + DATA + index + 1, node + DATA + index, keptCount - index);
        Memory.copy(link(node, index + 1), link(node, index), (long) Long.BYTES * (keptCount - index));
        Memory.putInt(node, RaxFormat.header(keptCount, false, value != 0));
        Memory.fill(node + DATA + keptCount, link(node, 0) - node - DATA - keptCount, 0);
        Memory.copy(oldLinks, link(node, 0), (long) Long.BYTES * keptCount);
        shrink(link, keptCount, false, value);
    }

    /** While the node has one child, which is no key and has one child too, makes one run of both, if it can. */
    void join(long link) {
        while (canJoin(Memory.getLong(link))) {
            long old = Memory.getLong(link);
            long next = child(old, 0);
            long node;
            try {
                node = create(size(old) + size(next), true, value(old));
            } catch (MemoryRefusedError e) {
                return;
            }
            Memory.copy(old + DATA, node + DATA, size(old));
            Memory.copy(next + DATA, node + DATA + size(old), size(next));
            Memory.putLong(link(node, 0), child(next, 0));
            free(next);
            replace(link, node);
        }
    }

    private static boolean canJoin(long node) {
        return childCount(node) == 1 && !isKey(child(node, 0)) && childCount(child(node, 0)) == 1;
    }

    void free(long node) {
        allocator.free(node);
        count(-1);
    }

    /** Frees nodes that lead to one key only. */
    void freeChain(long first) {
        for (long node = first, next; node != 0; node = next) {
            next = childCount(node) == 0 ? 0 : child(node, 0);
            free(node);
        }
    }

    /** Gives the node its header and value, and then a block of its size if there is one to be had. */
    private void shrink(long link, int size, boolean isRun, long value) {
        long node = Memory.getLong(link);
        Memory.putInt(node, RaxFormat.header(size, isRun, value != 0));
        if (value != 0) {
            Memory.putLong(RaxFormat.valueAddress(node), value);
        }
        long nodeBytes = RaxFormat.nodeBytes(size, isRun, value != 0);
        try {
            long fitted = allocator.allocate(nodeBytes);
            Memory.copy(node, fitted, nodeBytes);
            allocator.free(node);
            Memory.putLong(link, fitted);
        } catch (MemoryRefusedError e) {
            // The larger block serves as well.
        }
    }

    private long run(Slice bytes, long child, long value) {
        if (bytes.length() == 0) {
            return child;
        }
        long node = create(bytes.length(), bytes.length() > 1, value);
        bytes.copyTo(node + DATA);
        Memory.putLong(link(node, 0), child);
        return node;
    }

    private long create(int size, boolean isRun, long value) {
        long node = allocator.allocate(RaxFormat.nodeBytes(size, isRun, value != 0));
        // The padding lies in the word before the children.
        Memory.putLong(node + RaxFormat.nodeBytes(size, true, false) - 2 * Long.BYTES, 0);
        Memory.putInt(node, RaxFormat.header(size, isRun, value != 0));
        if (value != 0) {
            Memory.putLong(RaxFormat.valueAddress(node), value);
        }
        count(1);
        return node;
    }

    private static void copyChildren(long from, int fromIndex, long to, int toIndex, int count) {
        if (count > 0) {
            Memory.copy(from + DATA + fromIndex, to + DATA + toIndex, count);
            Memory.copy(link(from, fromIndex), link(to, toIndex), (long) Long.BYTES * count);
        }
    }

    private void replace(long link, long node) {
        free(Memory.getLong(link));
        Memory.putLong(link, node);
    }

    private void count(int change) {
        Memory.putLong(tree + NUMNODES, Memory.getLong(tree + NUMNODES) + change);
    }
}
