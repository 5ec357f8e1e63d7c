package dev.inlay.struct;

import static dev.inlay.struct.QuicklistNodes.CHAIN;

import dev.inlay.internal.format.ZiplistFormat;
import dev.inlay.internal.table.NodeObserver;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import java.util.NoSuchElementException;

/**
 * A reusable position in a {@link Quicklist}, for reading and editing it in either direction.
 *
 * <pre>
 * for (boolean more = cursor.seek(list, 0); more; ) {
 *     more = cursor.matches(unwanted) ? cursor.deleteAndNext() : cursor.next();
 * }
 * </pre>
 *
 * <p>Every move returns whether the cursor is on an entry; once it is not, anything but {@link #seek} and {@link
 * #finish} throws {@link NoSuchElementException}. Reading never changes the list, so cursors may share one, but after
 * an edit every other cursor must seek again. A slice given to an edit must not point into the list.
 */
public final class QuicklistCursor {
    private final QuicklistNodes nodes;
    private final Slice bytes = new Slice();
    private final ZiplistReader reader = new ZiplistReader(bytes);
    private final Element old = new Element();
    private long node;
    private int entry;
    private int indexInNode;
    private boolean hasDeletedInNode;

    /** The allocator is that of the lists it will visit. */
    public QuicklistCursor(Allocator allocator) {
        nodes = new QuicklistNodes(allocator);
    }

    /** Goes to an index, where -1 is the last, from the nearer end. The view may wrap another list afterwards. */
    public boolean seek(Quicklist list, long index) {
        nodes.wrap(list.address());
        hasDeletedInNode = false;
        long found = nodes.locate(index);
        return enter(found, nodes.locatedIndex());
    }

    public boolean next() {
        requireEntry();
        entry = reader.next(entry);
        indexInNode++;
        return entry != Ziplist.NONE || leaveFor(CHAIN.next(node), 0);
    }

    public boolean previous() {
        requireEntry();
        entry = reader.previous(entry);
        indexInNode--;
        return entry != Ziplist.NONE || leaveFor(CHAIN.previous(node), -1);
    }

    /** The element's bytes are valid until the cursor moves or the list changes. */
    public Element read(Element into) {
        requireEntry();
        return reader.read(entry, into);
    }

    /** Whether the entry, as text, is these bytes. */
    public boolean matches(Slice value) {
        requireEntry();
        return reader.matches(entry, value);
    }

    /** The cursor ends on the new value. */
    public void replace(Slice value) {
        requireEntry();
        makeRoom(indexInNode, 1, value.length() - read(old).text().length());
        open().replace(entry, value);
        commitAndEnter(indexInNode);
    }

    /** The cursor stays on its entry. */
    public void insertBefore(Slice value) {
        if (makeRoom(indexInNode, 0, value.length())) {
            open().insertBefore(entry, value);
            commitAndEnter(indexInNode + 1);
        } else {
            nodes.addAlone(CHAIN.previous(node), value);
            enter(node, 0);
        }
    }

    /** The cursor stays on its entry. */
    public void insertAfter(Slice value) {
        if (makeRoom(indexInNode + 1, 0, value.length())) {
            Ziplist ziplist = open();
            ziplist.insertBefore(ziplist.next(entry), value);
            commitAndEnter(indexInNode);
        } else {
            nodes.addAlone(node, value);
            enter(node, indexInNode);
        }
    }

    /** Deletes the entry and goes to the one that followed it. See {@link #finish}. */
    public boolean deleteAndNext() {
        requireEntry();
        if (QuicklistNode.count(node) == 1) {
            return dropNodeFor(CHAIN.next(node), 0);
        }
        entry = deleteInNode();
        return entry != Ziplist.NONE || leaveFor(CHAIN.next(node), 0);
    }

    /** Deletes the entry and goes to the one that preceded it. See {@link #finish}. */
    public boolean deleteAndPrevious() {
        requireEntry();
        if (QuicklistNode.count(node) == 1) {
            return dropNodeFor(CHAIN.previous(node), -1);
        }
        int before = reader.previous(entry);
        deleteInNode();
        entry = before;
        indexInNode--;
        return entry != Ziplist.NONE || leaveFor(CHAIN.previous(node), -1);
    }

    /**
     * Ends a walk that has deleted entries and stops short of the list's end; call it before any other edit of the
     * list. A node is compressed again only when the cursor leaves it, so without this call one node may stay raw.
     */
    public void finish() {
        leaveFor(0, 0);
    }

    /** The observer is told of each edit through this view. */
    void observeWith(NodeObserver observer) {
        nodes.observeWith(observer);
    }

    private Ziplist open() {
        requireEntry();
        return nodes.open(node);
    }

    /**
     * Splits the entry's node until an edit fits it that replaces so many entries from an index on with one. Returns whether
     * it does; if not, the place is at the edge of a node. It comes before the edit, so that refused memory finds the entries
     * unchanged. An edit that adds nothing never splits, even if a push has left the node a little past its cap.
     */
    private boolean makeRoom(int index, int replacedCount, int addedBytes) {
        requireEntry();
        int offset = index - indexInNode;
        long growthBytes = addedBytes + 2L * ZiplistFormat.MAX_ENTRY_HEADER_BYTES;
        boolean needsOwnNode = !QuicklistFill.allows(nodes.fill(), 2, 2 * growthBytes);
        while ((replacedCount == 0 || addedBytes > 0)
                && !QuicklistFill.allows(
                        nodes.fill(),
                        QuicklistNode.count(node) + 1 - replacedCount,
                        QuicklistNode.ziplistBytes(node) + growthBytes)) {
            int from = indexInNode + offset;
            int cut = from > 0 ? from : replacedCount;
            if (QuicklistNode.count(node) == 1 || (needsOwnNode && (cut == 0 || cut == QuicklistNode.count(node)))) {
                return false;
            }
            if (needsOwnNode) {
                nodes.split(node, cut);
            } else {
                nodes.halve(node);
            }
            hasDeletedInNode = false;
            enter(nodes.locate(node, indexInNode), nodes.locatedIndex());
        }
        return true;
    }

    private void commitAndEnter(int index) {
        nodes.commit(node);
        nodes.settle(node);
        hasDeletedInNode = false;
        enter(node, index);
    }

    private int deleteInNode() {
        boolean wasCompressed = QuicklistNode.isCompressed(node);
        int following = nodes.open(node).delete(entry, 1);
        nodes.commit(node);
        if (wasCompressed) {
            QuicklistNode.markAwaitingCompression(node);
        }
        hasDeletedInNode = true;
        nodes.ziplistOf(node, bytes);
        return following;
    }

    private boolean dropNodeFor(long neighbour, int index) {
        nodes.drop(node);
        nodes.restoreEnds();
        hasDeletedInNode = false;
        return enter(neighbour, index);
    }

    private boolean leaveFor(long neighbour, int index) {
        if (hasDeletedInNode) {
            nodes.settle(node);
            hasDeletedInNode = false;
        }
        return enter(neighbour, index);
    }

    private boolean enter(long newNode, int index) {
        node = newNode;
        if (node == 0) {
            return false;
        }
        nodes.ziplistOf(node, bytes);
        indexInNode = index < 0 ? QuicklistNode.count(node) + index : index;
        entry = reader.index(indexInNode);
        return true;
    }

    private void requireEntry() {
        if (node == 0) {
            throw new NoSuchElementException("the cursor is on no entry: seek first");
        }
    }
}
