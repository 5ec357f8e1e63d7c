package dev.inlay.internal.type;

import dev.inlay.api.End;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Element;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Ziplist;

/** A small classic list: one ziplist. */
final class ZiplistListForm implements ListForm {
    final Ziplist list;

    private final Allocator allocator;
    private final Element element = new Element();
    private final Slice bytes = new Slice();
    private long object;
    private int entry;

    ZiplistListForm(Allocator allocator) {
        this.allocator = allocator;
        this.list = new Ziplist(allocator);
    }

    @Override
    public ListForm wrap(long newObject) {
        object = newObject;
        list.wrap(RedisObject.ptr(object));
        return this;
    }

    @Override
    public long address() {
        return list.address();
    }

    /** Replaces the contents with the same bytes as the blob's. */
    void load(Slice validatedBlob) {
        long old = list.address();
        list.copyOf(validatedBlob);
        allocator.free(old);
        followMove();
    }

    @Override
    public long length() {
        return list.count();
    }

    @Override
    public void push(End end, Slice value) {
        list.insertBefore(end == End.LEFT ? list.first() : Ziplist.NONE, value);
        followMove();
    }

    @Override
    public Slice peek(End end) {
        entry = end == End.LEFT ? list.first() : list.last();
        return read();
    }

    @Override
    public void remove(End end, long count) {
        list.delete(end == End.LEFT ? list.first() : list.index((int) -count), (int) count);
        followMove();
    }

    @Override
    public void seek(long index) {
        entry = list.index((int) index);
    }

    @Override
    public boolean step(End towards) {
        entry = towards == End.RIGHT ? list.next(entry) : list.previous(entry);
        return entry != Ziplist.NONE;
    }

    @Override
    public Slice read() {
        return list.read(entry, element).text();
    }

    @Override
    public boolean matches(Slice value) {
        return list.matches(entry, value);
    }

    @Override
    public void replace(Slice value) {
        list.replace(entry, value);
        followMove();
    }

    @Override
    public void insert(End side, Slice value) {
        list.insertBefore(side == End.LEFT ? entry : list.next(entry), value);
        followMove();
    }

    @Override
    public boolean deleteAndStep(End towards) {
        int preceding = list.previous(entry);
        int following = list.delete(entry, 1);
        followMove();
        entry = towards == End.RIGHT ? following : preceding;
        return entry != Ziplist.NONE;
    }

    @Override
    public long usedBytes() {
        return allocator.usableBytes(list.address());
    }

    @Override
    public long copyContents() {
        return list.copyOf(list.bytes(bytes)).address();
    }

    @Override
    public boolean freeSome(int blockCount) {
        list.free();
        return true;
    }

    @Override
    public void verify() {
        list.verify();
    }

    private void followMove() {
        RedisObject.ptr(object, list.address());
    }
}
