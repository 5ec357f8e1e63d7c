package dev.inlay.internal.type;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;

import dev.inlay.api.End;
import dev.inlay.internal.bridge.Bridge;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Element;
import dev.inlay.struct.Quicklist;
import dev.inlay.struct.QuicklistCursor;
import dev.inlay.struct.RedisObject;

/** A list as a chain of ziplists. */
final class QuicklistForm implements ListForm {
    private static final int NODE_PAYLOAD = REDIS_5_0.struct("quicklistNode").offsetOf("zl");

    final Quicklist list;

    private final Allocator allocator;
    private final QuicklistCursor cursor;
    private final Element element = new Element();

    QuicklistForm(Heap heap) {
        this.allocator = heap.allocator();
        this.list = new Quicklist(allocator);
        this.cursor = new QuicklistCursor(allocator);
        Bridge.observeWith(list, cursor, heap.changes());
    }

    @Override
    public ListForm wrap(long object) {
        list.wrap(RedisObject.ptr(object));
        return this;
    }

    @Override
    public long address() {
        return list.address();
    }

    @Override
    public long length() {
        return list.count();
    }

    @Override
    public void push(End end, Slice value) {
        if (end == End.LEFT) {
            list.pushHead(value);
        } else {
            list.pushTail(value);
        }
    }

    @Override
    public Slice peek(End end) {
        return (end == End.LEFT ? list.peekHead(element) : list.peekTail(element)).text();
    }

    @Override
    public void remove(End end, long count) {
        if (count > 1) {
            list.deleteRange(end == End.LEFT ? 0 : -count, count);
        } else if (end == End.LEFT) {
            list.removeHead();
        } else {
            list.removeTail();
        }
    }

    @Override
    public void seek(long index) {
        cursor.seek(list, index);
    }

    @Override
    public boolean step(End towards) {
        return towards == End.RIGHT ? cursor.next() : cursor.previous();
    }

    @Override
    public Slice read() {
        return cursor.read(element).text();
    }

    @Override
    public boolean matches(Slice value) {
        return cursor.matches(value);
    }

    @Override
    public void replace(Slice value) {
        cursor.replace(value);
    }

    @Override
    public void insert(End side, Slice value) {
        if (side == End.LEFT) {
            cursor.insertBefore(value);
        } else {
            cursor.insertAfter(value);
        }
    }

    @Override
    public boolean deleteAndStep(End towards) {
        return towards == End.RIGHT ? cursor.deleteAndNext() : cursor.deleteAndPrevious();
    }

    @Override
    public void finishDeleting() {
        cursor.finish();
    }

    @Override
    public long usedBytes() {
        long usedBytes = allocator.usableBytes(list.address());
        for (long node = list.firstNode(); node != 0; node = list.nextNode(node)) {
            usedBytes += allocator.usableBytes(node) + allocator.usableBytes(Memory.getLong(node + NODE_PAYLOAD));
        }
        return usedBytes;
    }

    @Override
    public long copyContents() {
        return list.copyOf(list.address()).address();
    }

    @Override
    public boolean freeSome(int blockCount) {
        return list.freeSome(blockCount);
    }

    @Override
    public void verify() {
        list.verify();
    }
}
