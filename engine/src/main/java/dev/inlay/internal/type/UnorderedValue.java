package dev.inlay.internal.type;

import dev.inlay.memory.Allocator;
import dev.inlay.struct.RedisObject;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;

/**
 * What the views of a hash and of a set share. A view keeps nothing but its object's address, so several may wrap one
 * object. A visitor may read through other views, but must not wrap this one elsewhere or change the collection.
 */
public abstract sealed class UnorderedValue implements ValueType, Population permits HashValue, SetValue {
    long object;

    /** The view of the wrapped object's contents. */
    abstract UnorderedEncoding encoding();

    /** Frees a value that no database holds, its object included. */
    void free(Allocator allocator) {
        encoding().free();
        allocator.free(object);
    }

    /** One step of a scan, which returns the next cursor. A compact encoding shows everything at once. */
    public long scan(long cursor, LongConsumer handleVisitor) {
        return encoding().scan(cursor, handleVisitor);
    }

    @Override
    public long size() {
        return encoding().size();
    }

    @Override
    public boolean drawsQuickly() {
        return encoding().drawsQuickly();
    }

    @Override
    public long randomHandle(RandomGenerator random) {
        return encoding().randomHandle(random);
    }

    @Override
    public void forEachHandle(LongConsumer visitor) {
        encoding().forEachHandle(visitor);
    }

    @Override
    public long length(long otherObject) {
        return encodingOf(otherObject).size();
    }

    @Override
    public long usedBytes(long otherObject) {
        return encodingOf(otherObject).usedBytes();
    }

    @Override
    public long copyContents(long otherObject) {
        return encodingOf(otherObject).copy();
    }

    @Override
    public boolean freeSome(long otherObject, int blockCount) {
        return encodingOf(otherObject).freeSome(blockCount);
    }

    @Override
    public void verify(long otherObject) {
        RedisObject.verify(otherObject);
        encodingOf(otherObject).verify();
    }

    private UnorderedEncoding encodingOf(long otherObject) {
        object = otherObject;
        return encoding();
    }
}
