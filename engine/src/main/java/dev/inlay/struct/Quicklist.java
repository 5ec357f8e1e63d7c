package dev.inlay.struct;

import static dev.inlay.struct.QuicklistNodes.CHAIN;

import dev.inlay.internal.table.NodeObserver;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import java.util.NoSuchElementException;

/**
 * A list of any length, kept as a doubly linked chain of {@link Ziplist}s whose inner ones may be compressed.
 *
 * <pre>
 * | head | tail | count:u64 | len:u64 | fill:16 compress:16 |
 *     |
 *     node &lt;-&gt; node &lt;-&gt; node &lt;-&gt; node
 *     |        |        |        |
 *     ziplist  LZF      LZF      ziplist             with a compress depth of 1
 * </pre>
 *
 * <p>The list never moves. A slice given to an edit must not point into it, so copy a peeked element before pushing it
 * back. A {@link QuicklistCursor} reads and edits the middle.
 */
public final class Quicklist {
    private final QuicklistNodes nodes;
    private final ZiplistReader loaded = new ZiplistReader();
    private final Element element = new Element();

    public Quicklist(Allocator allocator) {
        nodes = new QuicklistNodes(allocator);
    }

    /**
     * Makes an empty list and wraps it. Arguments beyond their range count as the nearest within it.
     *
     * @param fill -1 to -5 cap a node at 4, 8, 16, 32 or 64 KiB; up to 32767 cap its entries, and its size at 8 KiB. A
     *     single entry may pass the cap.
     * @param compressDepth how many nodes at each end stay raw, up to 65535; 0 compresses nothing. A node of over 1 MiB
     *     stays raw too.
     */
    public Quicklist create(int fill, int compressDepth) {
        nodes.create(fill, compressDepth);
        return this;
    }

    /** Makes a list of the same nodes and wraps it. */
    public Quicklist copyOf(long sourceAddress) {
        nodes.copyOf(sourceAddress);
        return this;
    }

    public Quicklist wrap(long address) {
        nodes.wrap(address);
        return this;
    }

    public long address() {
        return nodes.address();
    }

    public void free() {
        nodes.freeSome(Long.MAX_VALUE);
    }

    /** Frees up to so many nodes, and returns whether the list is gone. Until it is, it is only fit to be freed. */
    public boolean freeSome(long nodeCount) {
        return nodes.freeSome(nodeCount);
    }

    public long count() {
        return nodes.count();
    }

    public long nodeCount() {
        return CHAIN.length(address());
    }

    public void pushHead(Slice value) {
        long head = nodes.head();
        if (hasRoom(head, value)) {
            nodes.open(head).pushHead(value);
            nodes.commit(head);
        } else {
            nodes.addAlone(0, value);
        }
    }

    public void pushTail(Slice value) {
        long tail = nodes.tail();
        if (hasRoom(tail, value)) {
            nodes.open(tail).pushTail(value);
            nodes.commit(tail);
        } else {
            nodes.addAlone(tail, value);
        }
    }

    /** Adds the entries at the tail: as one node of the same bytes if the fill allows, or else one by one. */
    public void appendZiplist(Slice validatedBlob) {
        int count = loaded.wrap(validatedBlob).count();
        if (count > 0 && QuicklistFill.tolerates(nodes.fill(), count, validatedBlob.length())) {
            nodes.ziplist().copyOf(validatedBlob);
            nodes.addAfter(nodes.tail());
            return;
        }
        for (int entry = loaded.first(); entry != Ziplist.NONE; entry = loaded.next(entry)) {
            pushTail(loaded.read(entry, element).text());
        }
    }

    /** Throws {@link NoSuchElementException} if the list is empty. */
    public Element peekHead(Element into) {
        Ziplist ziplist = nodes.openToRead(existing(nodes.head()));
        return ziplist.read(ziplist.first(), into);
    }

    /** Throws {@link NoSuchElementException} if the list is empty. */
    public Element peekTail(Element into) {
        Ziplist ziplist = nodes.openToRead(existing(nodes.tail()));
        return ziplist.read(ziplist.last(), into);
    }

    /** Throws {@link NoSuchElementException} if the list is empty. */
    public void removeHead() {
        removeFromEnd(existing(nodes.head()), true);
    }

    /** Throws {@link NoSuchElementException} if the list is empty. */
    public void removeTail() {
        removeFromEnd(existing(nodes.tail()), false);
    }

    /** Deletes up to {@code count} entries from an index on, where -1 is the last. Returns how many there were. */
    public long deleteRange(long start, long count) {
        long node = nodes.locate(start);
        if (node != 0 && count > 0) {
            nodes.expandLastOfRange(node, count);
        }
        long deleted = 0;
        for (int from = nodes.locatedIndex(); node != 0 && deleted < count; from = 0) {
            long next = CHAIN.next(node);
            int inNode = (int) Math.min(count - deleted, (long) QuicklistNode.count(node) - from);
            deleteInNode(node, from, inNode);
            deleted += inNode;
            node = next;
        }
        nodes.restoreEnds();
        return deleted;
    }

    /**
     * The first node, or 0. Walk the nodes to see how the list is packed, or to save it without expanding it; {@link
     * #appendZiplist} takes a saved node back. A node is good until the list changes.
     */
    public long firstNode() {
        return nodes.head();
    }

    /** The node after this one, or 0. */
    public long nextNode(long node) {
        return CHAIN.next(node);
    }

    public boolean isCompressed(long node) {
        return QuicklistNode.isCompressed(node);
    }

    /** The size of the node's ziplist when expanded. */
    public int ziplistBytes(long node) {
        return QuicklistNode.ziplistBytes(node);
    }

    /** Points the slice at the node's ziplist, expanded if need be, until the list changes or this is called again. */
    public Slice ziplistOf(long node, Slice into) {
        return nodes.ziplistOf(node, into);
    }

    /** Points the slice at the raw LZF of a node that {@link #isCompressed}. */
    public Slice lzfOf(long node, Slice into) {
        if (!isCompressed(node)) {
            throw new IllegalArgumentException("the node is not compressed");
        }
        return QuicklistCompressor.lzfOf(node, into);
    }

    /** Throws {@link CorruptStructureException} if a link, a count, a node or its ziplist breaks a rule. */
    public void verify() {
        nodes.verify();
    }

    /** The observer is told of each edit through this view. */
    void observeWith(NodeObserver observer) {
        nodes.observeWith(observer);
    }

    private boolean hasRoom(long node, Slice value) {
        return node != 0 && QuicklistFill.allowsPush(nodes.fill(), node, value.length());
    }

    private void removeFromEnd(long node, boolean first) {
        if (QuicklistNode.count(node) == 1) {
            nodes.drop(node);
            nodes.restoreEnds();
        } else {
            Ziplist ziplist = nodes.open(node);
            ziplist.delete(first ? ziplist.first() : ziplist.last(), 1);
            nodes.commit(node);
        }
    }

    private void deleteInNode(long node, int fromIndex, int count) {
        if (count == QuicklistNode.count(node)) {
            nodes.drop(node);
        } else {
            Ziplist ziplist = nodes.open(node);
            ziplist.delete(ziplist.index(fromIndex), count);
            nodes.commit(node);
            nodes.settle(node);
        }
    }

    private static long existing(long node) {
        if (node == 0) {
            throw new NoSuchElementException("the quicklist is empty");
        }
        return node;
    }
}
