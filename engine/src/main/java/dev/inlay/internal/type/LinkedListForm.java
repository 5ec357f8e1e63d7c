package dev.inlay.internal.type;

import static dev.inlay.struct.RedisObject.ENCODING_INT;
import static dev.inlay.struct.RedisObject.ENCODING_RAW;
import static dev.inlay.struct.RedisObject.TYPE_STRING;

import dev.inlay.api.End;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Integers;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.DoublyLinkedList;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import dev.inlay.struct.SharedIntegers;

/** A large classic list: a node for each element, whose value is a string object in its most compact encoding. */
final class LinkedListForm implements ListForm {
    final DoublyLinkedList list;

    private final Heap heap;
    private final Allocator allocator;
    private final StringValue string;
    private final ValueChanges changes;
    private long node;

    LinkedListForm(Heap heap) {
        this.heap = heap;
        this.allocator = heap.allocator();
        this.list = new DoublyLinkedList(allocator);
        this.string = new StringValue(heap);
        this.changes = heap.changes();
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
        return list.length();
    }

    @Override
    public void push(End end, Slice value) {
        insertAfter(end == End.LEFT ? 0 : list.tail(), value);
    }

    @Override
    public Slice peek(End end) {
        node = nodeAt(end);
        return read();
    }

    @Override
    public void remove(End end, long count) {
        for (long i = 0; i < count; i++) {
            drop(nodeAt(end));
        }
    }

    @Override
    public void seek(long index) {
        node = list.index(index);
    }

    @Override
    public boolean step(End towards) {
        node = towards == End.RIGHT ? list.next(node) : list.previous(node);
        return node != 0;
    }

    @Override
    public Slice read() {
        return string.read(list.value(node));
    }

    @Override
    public boolean matches(Slice value) {
        return value.matches(read());
    }

    @Override
    public void replace(Slice value) {
        changes.beforeNode(list.address(), node);
        long old = list.value(node);
        list.value(node, createString(value));
        freeString(old);
    }

    @Override
    public void insert(End side, Slice value) {
        insertAfter(side == End.LEFT ? list.previous(node) : node, value);
    }

    @Override
    public boolean deleteAndStep(End towards) {
        long doomed = node;
        boolean more = step(towards);
        drop(doomed);
        return more;
    }

    @Override
    public long usedBytes() {
        long usedBytes = allocator.usableBytes(list.address());
        for (long at = list.head(); at != 0; at = list.next(at)) {
            long value = list.value(at);
            usedBytes += allocator.usableBytes(at);
            usedBytes += RedisObject.isShared(value) ? 0 : allocator.usableBytes(value) + string.usedBytes(value);
        }
        return usedBytes;
    }

    @Override
    public long copyContents() {
        node = list.head();
        list.create();
        try {
            for (; node != 0; node = list.next(node)) {
                push(End.RIGHT, read());
            }
        } catch (MemoryRefusedError e) {
            free();
            throw e;
        }
        return list.address();
    }

    @Override
    public boolean freeSome(int blockCount) {
        remove(End.LEFT, Math.min(blockCount, length()));
        if (length() > 0) {
            return false;
        }
        list.free();
        return true;
    }

    @Override
    public void verify() {
        list.verify();
        for (long at = list.head(); at != 0; at = list.next(at)) {
            string.verify(list.value(at));
        }
    }

    private long nodeAt(End end) {
        return end == End.LEFT ? list.head() : list.tail();
    }

    private void drop(long doomed) {
        changes.beforeNode(list.address(), doomed);
        beforeLink(list.previous(doomed));
        freeString(list.remove(doomed));
    }

    private void beforeLink(long previous) {
        if (previous != 0) {
            changes.beforeLink(list.address(), previous);
        }
    }

    private void insertAfter(long previous, Slice value) {
        beforeLink(previous);
        long element = createString(value);
        try {
            list.insertAfter(previous, element);
        } catch (MemoryRefusedError e) {
            freeString(element);
            throw e;
        }
    }

    private long createString(Slice value) {
        long integer = Integers.parse(value);
        if (Integers.isValid(value, integer)) {
            return SharedIntegers.covers(integer) && heap.settings().sharesIntegers()
                    ? heap.integers().objectOf(integer)
                    : RedisObject.create(allocator, TYPE_STRING, ENCODING_INT, integer);
        }
        if (value.length() <= heap.settings().embstrMaxBytes) {
            return RedisObject.createEmbstr(allocator, value);
        }
        long sds = Sds.create(allocator, value);
        try {
            return RedisObject.create(allocator, TYPE_STRING, ENCODING_RAW, sds);
        } catch (MemoryRefusedError e) {
            Sds.free(allocator, sds);
            throw e;
        }
    }

    private void freeString(long value) {
        if (RedisObject.release(value)) {
            string.freeSome(value, 1);
            allocator.free(value);
        }
    }
}
