package dev.inlay.struct;

import static dev.inlay.internal.format.RaxFormat.DATA;
import static dev.inlay.internal.format.RaxFormat.HEAD;
import static dev.inlay.internal.format.RaxFormat.NUMELE;
import static dev.inlay.internal.format.RaxFormat.NUMNODES;
import static dev.inlay.internal.format.RaxFormat.byteAt;
import static dev.inlay.internal.format.RaxFormat.child;
import static dev.inlay.internal.format.RaxFormat.childCount;
import static dev.inlay.internal.format.RaxFormat.edgeBytes;
import static dev.inlay.internal.format.RaxFormat.isKey;
import static dev.inlay.internal.format.RaxFormat.isRun;
import static dev.inlay.internal.format.RaxFormat.link;
import static dev.inlay.internal.format.RaxFormat.value;
import static dev.inlay.struct.CorruptStructureException.require;

import dev.inlay.internal.format.RaxFormat;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;

/**
 * A radix tree: byte strings in order, each with a value that is not 0. A shared prefix is stored once.
 *
 * <pre>
 * | head | numele | numnodes |        {"tea", "ten"} is   "te" ─ [a n] ┬ leaf with the value of "tea"
 *                                                                      └ leaf with the value of "ten"
 * </pre>
 *
 * <p>Each search returns a value, or 0 for none. It starts from the head, so a walk survives any change to the tree:
 *
 * <pre>
 * for (long value = rax.first(); value != 0; value = rax.higher(rax.key())) ...
 * </pre>
 */
public final class Rax {
    private final Allocator allocator;
    private final RaxNodes nodes;
    private final ByteSink found = new ByteSink();
    private final Slice edge = new Slice();

    private long address;

    public Rax(Allocator allocator) {
        this.allocator = allocator;
        this.nodes = new RaxNodes(allocator);
    }

    /** Wraps a new, empty tree, whose address never changes. */
    public Rax create() {
        wrap(allocator.allocateZeroed(RaxFormat.BYTES));
        try {
            Memory.putLong(address + HEAD, nodes.leaf(0));
        } catch (MemoryRefusedError e) {
            allocator.free(address);
            throw e;
        }
        return this;
    }

    public Rax wrap(long treeAddress) {
        address = treeAddress;
        nodes.tree = treeAddress;
        return this;
    }

    public long address() {
        return address;
    }

    public long size() {
        return Memory.getLong(address + NUMELE);
    }

    public long nodeCount() {
        return Memory.getLong(address + NUMNODES);
    }

    public long get(Slice key) {
        long node = head();
        for (int depth = 0; depth < key.length(); ) {
            int index = childAlong(node, key, depth);
            if (index < 0) {
                return 0;
            }
            depth += edgeBytes(node);
            node = child(node, index);
        }
        return value(node);
    }

    /**
     * Returns the value that the key had.
     *
     * @throws IllegalArgumentException if the value is 0, or the key has 512 MiB or more
     */
    public long put(Slice key, long value) {
        if (value == 0 || key.length() > RaxFormat.MAX_SIZE) {
            throw new IllegalArgumentException("a radix tree needs a key under 512 MiB and a value other than 0");
        }
        long link = address + HEAD;
        int depth = 0;
        for (int index; (index = childAlong(Memory.getLong(link), key, depth)) >= 0; ) {
            long node = Memory.getLong(link);
            depth += edgeBytes(node);
            link = link(node, index);
        }
        long old = depth == key.length() ? value(Memory.getLong(link)) : 0;
        if (old == 0) {
            insert(link, key, depth, value);
            Memory.putLong(address + NUMELE, size() + 1);
        } else {
            Memory.putLong(RaxFormat.valueAddress(Memory.getLong(link)), value);
        }
        return old;
    }

    /** Returns the value that the key had. It needs no memory. */
    public long remove(Slice key) {
        long link = address + HEAD;
        long parentLink = 0;
        // The last node on the path that would still be needed without this key.
        long forkLink = link;
        long forkParentLink = 0;
        int forkIndex = 0;
        for (int depth = 0; depth < key.length(); ) {
            long node = Memory.getLong(link);
            int index = childAlong(node, key, depth);
            if (index < 0) {
                return 0;
            }
            if (isKey(node) || childCount(node) > 1) {
                forkLink = link;
                forkParentLink = parentLink;
                forkIndex = index;
            }
            depth += edgeBytes(node);
            parentLink = link;
            link = link(node, index);
        }
        long old = value(Memory.getLong(link));
        if (old == 0) {
            return 0;
        }
        if (parentLink != 0 && childCount(Memory.getLong(link)) == 0) {
            cut(forkLink, forkIndex);
            joinAround(forkLink, forkParentLink);
        } else {
            nodes.dropValue(link);
            joinAround(link, parentLink);
        }
        Memory.putLong(address + NUMELE, size() - 1);
        return old;
    }

    /** The key that {@link #first}, {@link #last} or a search from a bound found. Valid until the next of them. */
    public Slice key() {
        return found.slice();
    }

    public long first() {
        found.clear();
        return leastUnder(head());
    }

    public long last() {
        found.clear();
        return greatestUnder(head());
    }

    /** Finds the least key that is not below the bound. */
    public long ceiling(Slice bound) {
        return above(bound, true);
    }

    /** Finds the least key above the bound. */
    public long higher(Slice bound) {
        return above(bound, false);
    }

    /** Finds the greatest key that is not above the bound. */
    public long floor(Slice bound) {
        return below(bound, true);
    }

    /** Finds the greatest key below the bound. */
    public long lower(Slice bound) {
        return below(bound, false);
    }

    /** What the allocator counts for the tree, without whatever its values point at. Walks every node. */
    public long usedBytes() {
        long[] totalBytes = {allocator.usableBytes(address)};
        RaxFormat.forEachNode(address, node -> totalBytes[0] += allocator.usableBytes(node));
        return totalBytes[0];
    }

    /** Whatever the values point at stays the caller's. */
    public void free() {
        if (size() == 0) {
            allocator.free(head());
        } else {
            RaxFormat.forEachNode(address, allocator::free);
        }
        allocator.free(address);
        wrap(0);
    }

    /** Throws {@link CorruptStructureException} if the tree breaks a rule. */
    public void verify() {
        long[] counts = new long[2];
        RaxFormat.forEachNode(address, node -> {
            verifyNode(node);
            counts[0]++;
            counts[1] += isKey(node) ? 1 : 0;
        });
        require(counts[0] == nodeCount(), "rax", NUMNODES, "numnodes is not the number of nodes");
        require(counts[1] == size(), "rax", NUMELE, "numele is not the number of keys");
    }

    private long head() {
        return Memory.getLong(address + HEAD);
    }

    /** The child that the key leads to from this depth, or -1. */
    private static int childAlong(long node, Slice key, int depth) {
        if (depth == key.length()) {
            return -1;
        }
        if (isRun(node)) {
            return sharedBytes(node, key, depth) == RaxFormat.size(node) ? 0 : -1;
        }
        int index = RaxFormat.childFrom(node, key.getUnsignedByte(depth));
        return index < RaxFormat.size(node) && byteAt(node, index) == key.getUnsignedByte(depth) ? index : -1;
    }

    private static int sharedBytes(long run, Slice key, int depth) {
        int limit = Math.min(RaxFormat.size(run), key.length() - depth);
        int count = 0;
        while (count < limit && byteAt(run, count) == key.getUnsignedByte(depth + count)) {
            count++;
        }
        return count;
    }

    /** How many of the node's children hold only keys below this one, which does not end at this depth. */
    private static int childrenBelow(long node, Slice key, int depth) {
        if (!isRun(node)) {
            return RaxFormat.childFrom(node, key.getUnsignedByte(depth));
        }
        int shared = sharedBytes(node, key, depth);
        boolean differs = shared < RaxFormat.size(node) && depth + shared < key.length();
        return differs && byteAt(node, shared) < key.getUnsignedByte(depth + shared) ? 1 : 0;
    }

    /** The key leaves the tree's paths at or inside the linked node. */
    private void insert(long lastLink, Slice key, int lastDepth, long value) {
        int shared = isRun(Memory.getLong(lastLink)) ? sharedBytes(Memory.getLong(lastLink), key, lastDepth) : 0;
        long link = shared == 0 ? lastLink : nodes.split(lastLink, shared);
        int depth = lastDepth + shared;
        if (depth == key.length()) {
            nodes.setValue(link, value);
            return;
        }
        if (isRun(Memory.getLong(link))) {
            nodes.split(link, 1);
        }
        long tail = nodes.tail(key, depth + 1, value);
        try {
            nodes.addChild(link, key.getUnsignedByte(depth), tail);
        } catch (MemoryRefusedError e) {
            nodes.freeChain(tail);
            throw e;
        }
        nodes.join(link);
    }

    /** Removes a child that leads to one key only. */
    private void cut(long link, int index) {
        long node = child(Memory.getLong(link), index);
        nodes.removeChild(link, index);
        nodes.freeChain(node);
    }

    private void joinAround(long link, long parentLink) {
        nodes.join(link);
        if (parentLink != 0) {
            nodes.join(parentLink);
        }
    }

    private long above(Slice bound, boolean inclusive) {
        // The deepest place on the bound's path from which a greater key can be reached.
        long turn = 0;
        int turnIndex = 0;
        int turnDepth = 0;
        long node = head();
        for (int depth = 0, index = 0; index >= 0; ) {
            if (depth == bound.length() && inclusive && isKey(node)) {
                return foundAt(node, bound, depth);
            }
            index = childAlong(node, bound, depth);
            int greater = index >= 0 || depth == bound.length() ? index + 1 : childrenBelow(node, bound, depth);
            if (greater < childCount(node)) {
                turn = node;
                turnIndex = greater;
                turnDepth = depth;
            }
            depth += edgeBytes(node);
            node = index < 0 ? 0 : child(node, index);
        }
        if (turn == 0) {
            return 0;
        }
        foundAt(turn, bound, turnDepth);
        return leastUnder(descend(turn, turnIndex));
    }

    private long below(Slice bound, boolean inclusive) {
        // As above, but a node's own key is less than all of its children's: that is index -1.
        long turn = 0;
        int turnIndex = 0;
        int turnDepth = 0;
        long node = head();
        int depth = 0;
        while (node != 0 && depth < bound.length()) {
            int index = childAlong(node, bound, depth);
            int lesser = (index >= 0 ? index : childrenBelow(node, bound, depth)) - 1;
            if (lesser >= 0 || isKey(node)) {
                turn = node;
                turnIndex = lesser;
                turnDepth = depth;
            }
            depth += edgeBytes(node);
            node = index < 0 ? 0 : child(node, index);
        }
        if (node != 0 && inclusive && isKey(node)) {
            return foundAt(node, bound, depth);
        }
        if (turn == 0) {
            return 0;
        }
        long ownValue = foundAt(turn, bound, turnDepth);
        return turnIndex < 0 ? ownValue : greatestUnder(descend(turn, turnIndex));
    }

    /** The bound may be the key found last, whose bytes are then copied onto themselves. */
    private long foundAt(long node, Slice bound, int depth) {
        edge.wrap(bound, 0, depth);
        found.clear().put(edge);
        return value(node);
    }

    private long leastUnder(long top) {
        long node = top;
        while (!isKey(node) && childCount(node) > 0) {
            node = descend(node, 0);
        }
        return value(node);
    }

    private long greatestUnder(long top) {
        long node = top;
        while (childCount(node) > 0) {
            node = descend(node, childCount(node) - 1);
        }
        return value(node);
    }

    private long descend(long node, int index) {
        found.put(edge.wrap(node + DATA + index, edgeBytes(node)));
        return child(node, index);
    }

    private void verifyNode(long node) {
        require(!isRun(node) || RaxFormat.size(node) > 1, "raxNode", 0, "a run has under two bytes");
        require(isKey(node) || childCount(node) > 0 || node == head(), "raxNode", 0, "a leaf is no key");
        require(!isKey(node) || value(node) != 0, "raxNode", 0, "a key has no value");

        for (int i = 1; i < childCount(node); i++) {
            require(byteAt(node, i - 1) < byteAt(node, i), "raxNode", DATA + i, "its bytes do not ascend");
        }
    }
}
