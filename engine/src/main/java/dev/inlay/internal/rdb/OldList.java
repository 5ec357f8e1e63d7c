package dev.inlay.internal.rdb;

import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.ListValue;
import dev.inlay.internal.type.StringValue;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Quicklist;
import dev.inlay.struct.RedisObject;

/**
 * A quicklist or a linked list, by the node. The cursor is the address that the next old node had. Before a node's link
 * or contents first change they are kept under its address, so the old chain can be followed through freed nodes.
 *
 * <pre>
 * link       | next | contents, or 0 while the live node has them |
 * contents   | length:u32 | expanded length, or 0 if it is not LZF:u32 | bytes |
 * </pre>
 *
 * <p>A node that is new, or written already, may be kept too. No chain leads to it.
 */
final class OldList implements OldForm {
    private static final int CONTENTS = Long.BYTES;
    private static final int LINK_BYTES = CONTENTS + Long.BYTES;
    private static final int EXPANDED_LENGTH = Integer.BYTES;
    private static final int BYTES = EXPANDED_LENGTH + Integer.BYTES;

    private final Allocator allocator;
    private final DraftWriter out;
    private final LongMap links;
    private final ListValue list;
    private final StringValue string;
    private final Slice bytes = new Slice();

    OldList(Heap heap, Allocator allocator, DraftWriter out) {
        this.allocator = allocator;
        this.out = out;
        this.links = new LongMap(allocator);
        this.list = new ListValue(heap);
        this.string = new StringValue(heap);
    }

    @Override
    public void track(long value) {
        list.wrap(OwedValue.object(value));
        boolean linked = isLinked(value);
        OwedValue.leftCount(value, linked ? list.length() : list.quicklist().nodeCount());
        OwedValue.cursor(
                value, linked ? list.linkedList().head() : list.quicklist().firstNode());
    }

    long keepLink(long value, long node) {
        long link = links.get(node, 0);
        if (link == 0) {
            link = allocator.allocateZeroed(LINK_BYTES);
            Memory.putLong(link, liveNext(value, node));
            links.add(node, 0, link);
        }
        return link;
    }

    void keepNode(long value, long node) {
        long link = keepLink(value, node);
        if (Memory.getLong(link + CONTENTS) == 0) {
            Slice live = liveBytes(value, node);
            long contents = allocator.allocate((long) BYTES + live.length());
            Memory.putInt(contents, live.length());
            Memory.putInt(contents + EXPANDED_LENGTH, liveExpandedLength(value, node));
            live.copyTo(contents + BYTES);
            Memory.putLong(link + CONTENTS, contents);
        }
    }

    @Override
    public void begin(long value) {
        out.putLength(OwedValue.leftCount(value));
    }

    @Override
    public boolean writePart(long value) {
        long node = OwedValue.cursor(value);
        long link = links.remove(node, 0);
        long contents = link == 0 ? 0 : Memory.getLong(link + CONTENTS);
        if (contents == 0) {
            put(liveBytes(value, node), liveExpandedLength(value, node));
        } else {
            put(bytes.wrap(contents + BYTES, Memory.getInt(contents)), Memory.getInt(contents + EXPANDED_LENGTH));
        }
        OwedValue.cursor(value, link == 0 ? liveNext(value, node) : Memory.getLong(link));
        allocator.free(contents);
        allocator.free(link);
        return OwedValue.countDown(value, 1);
    }

    private void put(Slice nodeBytes, int expandedLength) {
        if (expandedLength == 0) {
            out.putString(nodeBytes);
        } else {
            out.putCompressed(nodeBytes, expandedLength);
        }
    }

    private long liveNext(long value, long node) {
        return isLinked(value) ? list.linkedList().next(node) : list.quicklist().nextNode(node);
    }

    private Slice liveBytes(long value, long node) {
        if (isLinked(value)) {
            return string.read(list.linkedList().value(node));
        }
        Quicklist nodes = list.quicklist();
        return nodes.isCompressed(node) ? nodes.lzfOf(node, bytes) : nodes.ziplistOf(node, bytes);
    }

    private int liveExpandedLength(long value, long node) {
        return !isLinked(value) && list.quicklist().isCompressed(node)
                ? list.quicklist().ziplistBytes(node)
                : 0;
    }

    private static boolean isLinked(long value) {
        return RedisObject.encoding(OwedValue.object(value)) == RedisObject.ENCODING_LINKEDLIST;
    }
}
