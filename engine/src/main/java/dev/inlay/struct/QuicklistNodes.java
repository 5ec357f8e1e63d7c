package dev.inlay.struct;

import static dev.inlay.struct.CorruptStructureException.require;

import dev.inlay.internal.layout.Edition;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.table.NodeObserver;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import org.jspecify.annotations.Nullable;

/**
 * A quicklist as a chain of nodes: adds, edits, splits and drops them, keeping the header's counts true and the nodes
 * near each end raw. An edit of a node is {@link #open}, a change to the ziplist, {@link #commit} and {@link #settle}.
 */
final class QuicklistNodes {
    private static final String STRUCT = "quicklist";

    static final NodeChain CHAIN = NodeChain.of(STRUCT, QuicklistNode.STRUCT);

    private static final int LIST_BYTES = Edition.REDIS_5_0.struct(STRUCT).size();
    private static final int COUNT = Edition.REDIS_5_0.struct(STRUCT).offsetOf("count");
    private static final int FILL =
            Edition.REDIS_5_0.struct(STRUCT).field("fill").offsetBits() / Byte.SIZE;
    private static final int COMPRESS =
            Edition.REDIS_5_0.struct(STRUCT).field("compress").offsetBits() / Byte.SIZE;
    private static final int MAX_DEPTH = 0xFFFF;

    private final Allocator allocator;
    private final QuicklistCompressor compressor;
    private final Ziplist ziplist;
    private final Slice bytes = new Slice();
    private @Nullable NodeObserver observer;
    private long address;
    private int locatedIndex;

    QuicklistNodes(Allocator allocator) {
        this.allocator = allocator;
        compressor = new QuicklistCompressor(allocator);
        ziplist = new Ziplist(allocator);
    }

    void observeWith(NodeObserver newObserver) {
        observer = newObserver;
    }

    void create(int fill, int compressDepth) {
        address = allocator.allocateZeroed(LIST_BYTES);
        Memory.putShort(address + FILL, QuicklistFill.clamp(fill));
        Memory.putShort(address + COMPRESS, Math.max(0, Math.min(MAX_DEPTH, compressDepth)));
    }

    void copyOf(long source) {
        wrap(source);
        create(fill(), compressDepth());
        try {
            for (long node = CHAIN.head(source); node != 0; node = CHAIN.next(node)) {
                link(tail(), QuicklistNode.copy(allocator, node, QuicklistCompressor.payloadBytes(node)));
            }
        } catch (MemoryRefusedError e) {
            freeSome(Long.MAX_VALUE);
            throw e;
        }
    }

    void wrap(long newAddress) {
        address = newAddress;
    }

    long address() {
        return address;
    }

    boolean freeSome(long nodeBudget) {
        for (long freed = 0; freed < nodeBudget && head() != 0; freed++) {
            drop(head());
        }
        if (head() != 0) {
            return false;
        }
        allocator.free(address);
        return true;
    }

    long head() {
        return CHAIN.head(address);
    }

    long tail() {
        return CHAIN.tail(address);
    }

    long count() {
        return Memory.getLong(address + COUNT);
    }

    int fill() {
        return Memory.getShort(address + FILL);
    }

    int compressDepth() {
        return Memory.getUnsignedShort(address + COMPRESS);
    }

    /** The node that holds an index, where -1 is the last, or 0. Sets {@link #locatedIndex()}. */
    long locate(long index) {
        long fromHead = index < 0 ? count() + index : index;
        if (fromHead < 0 || fromHead >= count()) {
            return 0;
        }
        return fromHead <= count() / 2
                ? locate(head(), fromHead)
                : locate(tail(), fromHead - count() + QuicklistNode.count(tail()));
    }

    /** The same for an index that counts from a node's first entry, and that lies within the list. */
    long locate(long fromNode, long index) {
        long node = fromNode;
        long rest = index;
        while (rest < 0) {
            node = CHAIN.previous(node);
            rest += QuicklistNode.count(node);
        }
        while (rest >= QuicklistNode.count(node)) {
            rest -= QuicklistNode.count(node);
            node = CHAIN.next(node);
        }
        locatedIndex = (int) rest;
        return node;
    }

    /** The index within its node of the entry last located. */
    int locatedIndex() {
        return locatedIndex;
    }

    Slice ziplistOf(long node, Slice into) {
        return compressor.ziplistOf(node, into);
    }

    /** The view that {@link #open} returns, for making the ziplist of a new node. */
    Ziplist ziplist() {
        return ziplist;
    }

    /** Takes ownership of the ziplist that {@link #ziplist()} wraps, even if it is refused. After 0 means first. */
    void addAfter(long previous) {
        link(previous, nodeOfZiplist());
        restoreEnds();
    }

    /** Adds a node that holds one value. After 0 means first. */
    void addAlone(long previous, Slice value) {
        ziplist.create();
        try {
            ziplist.pushTail(value);
        } catch (MemoryRefusedError e) {
            ziplist.free();
            throw e;
        }
        addAfter(previous);
        settle(previous == 0 ? head() : CHAIN.next(previous));
    }

    /**
     * Expands the node in which a range from the located entry ends, if it ends within one. Of the steps that delete the
     * range, only the first can then need memory.
     */
    void expandLastOfRange(long firstNode, long count) {
        long node = firstNode;
        long left = locatedIndex + Math.min(count, count());
        for (; node != 0 && left >= QuicklistNode.count(node); node = CHAIN.next(node)) {
            left -= QuicklistNode.count(node);
        }
        if (node != 0 && left > 0) {
            compressor.expand(node);
        }
    }

    /** Follow one or more of these with {@link #restoreEnds}. */
    void drop(long node) {
        beforeNode(node);
        beforeLink(CHAIN.previous(node));
        CHAIN.unlink(address, node);
        addToCount(-QuicklistNode.count(node));
        allocator.free(QuicklistNode.payload(node));
        allocator.free(node);
    }

    Ziplist open(long node) {
        beforeNode(node);
        return openToRead(node);
    }

    Ziplist openToRead(long node) {
        compressor.expand(node);
        return ziplist.wrap(QuicklistNode.payload(node));
    }

    void commit(long node) {
        addToCount((long) ziplist.count() - QuicklistNode.count(node));
        QuicklistNode.hold(node, ziplist);
    }

    /** Compresses the node unless it is near an end. */
    void settle(long node) {
        if (compressDepth() == 0) {
            return;
        }
        if (!isNearAnEnd(node)) {
            compressor.compress(node);
        } else if (!QuicklistNode.isCompressed(node)) {
            QuicklistNode.markRaw(node);
        }
    }

    /** Splits a node that has two entries or more. */
    void halve(long node) {
        split(node, entriesInFirstHalf(open(node)));
    }

    /** Moves all but the first so many entries to a new node after this one, and settles both. */
    void split(long node, int keptCount) {
        open(node);
        ziplist.copyOf(ziplist.bytes(bytes)).delete(ziplist.first(), keptCount);
        long secondHalf = nodeOfZiplist();
        open(node).delete(ziplist.index(keptCount), Integer.MAX_VALUE);
        commit(node);
        link(node, secondHalf);
        restoreEnds();
        settle(node);
        settle(secondHalf);
    }

    /** Expands the nodes near each end, and compresses the one that an added node may have pushed inwards. */
    void restoreEnds() {
        int depth = compressDepth();
        long front = head();
        long back = tail();
        for (int i = 0; i < depth && front != 0; i++) {
            compressor.expandIfPossible(front);
            compressor.expandIfPossible(back);
            front = CHAIN.next(front);
            back = CHAIN.previous(back);
        }
        if (depth > 0 && CHAIN.length(address) > 2L * depth) {
            compressor.compress(front);
            compressor.compress(back);
        }
    }

    void verify() {
        CHAIN.verify(address, STRUCT, QuicklistNode.STRUCT);
        require(fill() == QuicklistFill.clamp(fill()), STRUCT, FILL, "expected a fill of -5 or more");
        long count = 0;
        for (long node = head(); node != 0; node = CHAIN.next(node)) {
            verify(node);
            count += QuicklistNode.count(node);
        }
        require(count == count(), STRUCT, COUNT, "expected count to be the sum over the nodes");
    }

    private void beforeNode(long node) {
        if (observer != null) {
            observer.beforeNode(address, node);
        }
    }

    private void beforeLink(long node) {
        if (observer != null && node != 0) {
            observer.beforeLink(address, node);
        }
    }

    private void verify(long node) {
        int count = QuicklistNode.count(node);
        // A node near an end stays compressed if the memory to expand it was refused.
        boolean mustBeRaw = compressDepth() == 0;
        requireOfNode(QuicklistNode.hasKnownFlags(node), QuicklistNode.FLAGS, "expected a raw or an LZF ziplist");
        requireOfNode(!mustBeRaw || !QuicklistNode.isCompressed(node), QuicklistNode.FLAGS, "expected a raw node");
        requireOfNode(
                Integer.toUnsignedLong(QuicklistCompressor.payloadBytes(node))
                        <= allocator.usableBytes(QuicklistNode.payload(node)),
                QuicklistNode.SZ,
                "expected a size within the block");
        requireOfNode(
                count > 0 && count == Ziplist.validate(ziplistOf(node, bytes)),
                QuicklistNode.COUNT,
                "expected count to be that of a ziplist with entries");
        requireOfNode(
                QuicklistFill.explains(fill(), count, QuicklistNode.ziplistBytes(node)),
                QuicklistNode.SZ,
                "expected a node within the cap that fill sets");
    }

    private static void requireOfNode(boolean holds, int offset, String problem) {
        require(holds, QuicklistNode.STRUCT, offset, problem);
    }

    private long nodeOfZiplist() {
        try {
            return QuicklistNode.create(allocator, ziplist);
        } catch (MemoryRefusedError e) {
            ziplist.free();
            throw e;
        }
    }

    private boolean isNearAnEnd(long node) {
        long before = node;
        long after = node;
        for (int steps = compressDepth(); steps > 0 && before != 0 && after != 0; steps--) {
            before = CHAIN.previous(before);
            after = CHAIN.next(after);
        }
        return before == 0 || after == 0;
    }

    /** Halving by size rather than by count cuts right beside a huge entry. Each half gets at least one entry. */
    private static int entriesInFirstHalf(Ziplist whole) {
        int count = 1;
        int entry = whole.next(whole.first());
        for (; entry < whole.sizeBytes() / 2 && entry != whole.last(); entry = whole.next(entry)) {
            count++;
        }
        return count;
    }

    private void link(long previous, long node) {
        beforeLink(previous);
        CHAIN.linkAfter(address, previous, node);
        addToCount(QuicklistNode.count(node));
    }

    private void addToCount(long change) {
        Memory.putLong(address + COUNT, count() + change);
    }
}
