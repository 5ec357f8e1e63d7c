package dev.inlay.internal.type;

import static dev.inlay.struct.RedisObject.ENCODING_INT;
import static dev.inlay.struct.RedisObject.ENCODING_RAW;
import static dev.inlay.struct.RedisObject.encoding;
import static dev.inlay.struct.RedisObject.ptr;

import dev.inlay.internal.text.Integers;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Element;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;

/** A string: {@code int} and {@code embstr} lie wholly in their object, and only {@code raw} can change in place. */
public final class StringValue implements ValueType {
    private final Allocator allocator;
    private final ValueChanges changes;
    private final Element element = new Element();
    private final Slice bytes = new Slice();

    public StringValue(Heap heap) {
        this.allocator = heap.allocator();
        this.changes = heap.changes();
    }

    /** Valid until the string changes, or this view reads another. */
    public Slice read(long object) {
        long ptr = ptr(object);
        int embstrLength = Embstr.length(object);
        if (embstrLength >= 0) {
            return bytes.wrap(ptr, embstrLength);
        }
        return encoding(object) == ENCODING_INT ? element.set(ptr).text() : bytes.wrap(ptr, (int) Sds.length(ptr));
    }

    /** Adds to a raw string. */
    public void append(long object, Slice tail) {
        follow(object, Sds.append(allocator, ptr(object), tail));
    }

    /** Pads a raw string with zeros to at least this length, and returns the address of its bytes. */
    public long padTo(long object, long length) {
        follow(object, Sds.padTo(allocator, ptr(object), length));
        return ptr(object);
    }

    /** Comes before these bytes of a raw string are overwritten. */
    public void expectWrite(long object, long fromIndex, long count) {
        changes.beforeBytes(ptr(object), fromIndex, count);
    }

    /** Comes before a raw string is changed, moved or replaced in ways that this view does not see. */
    public void expectRewrite(long object) {
        expectWrite(object, 0, length(object));
        changes.afterMove(ptr(object), 0);
    }

    @Override
    public long length(long object) {
        return encoding(object) == ENCODING_INT ? Integers.length(ptr(object)) : Sds.length(ptr(object));
    }

    @Override
    public long usedBytes(long object) {
        return encoding(object) == ENCODING_RAW ? allocator.usableBytes(Sds.headerAddress(ptr(object))) : 0;
    }

    /** Not for an embstr, which has no contents apart from its object. */
    @Override
    public long copyContents(long object) {
        return encoding(object) == ENCODING_INT ? ptr(object) : Sds.create(allocator, read(object));
    }

    @Override
    public boolean freeSome(long object, int blockCount) {
        if (encoding(object) == ENCODING_RAW) {
            Sds.free(allocator, ptr(object));
        }
        return true;
    }

    @Override
    public void verify(long object) {
        RedisObject.verify(object);
    }

    private void follow(long object, long sds) {
        if (sds != ptr(object)) {
            changes.afterMove(ptr(object), sds);
            ptr(object, sds);
        }
    }
}
