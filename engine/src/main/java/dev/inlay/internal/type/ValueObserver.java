package dev.inlay.internal.type;

import dev.inlay.internal.table.NodeObserver;
import dev.inlay.memory.Slice;

/**
 * Is told which part of a value is about to change, so that a snapshot can keep that part alone. A value is named by
 * its contents: the {@code ptr} of its object. Values that are one ziplist or intset say nothing, and a stream says
 * nothing of its own struct.
 *
 * <p>It is called in the middle of an operation, where it must not throw or change the value.
 */
public interface ValueObserver extends NodeObserver {
    /** This block holds a new key, or an element of a hash, set or sorted set that has just been written. */
    void added(long block);

    /** The element of a hash, set or sorted set that has this dict entry and this hash is about to change or go. */
    void beforeElement(long contents, long entry, long hash);

    /** These bytes of a raw string are about to be overwritten. They may lie past its end. */
    void beforeBytes(long sds, long fromIndex, long count);

    /** A raw string has moved with its bytes. A move to 0 says that all of it is changing, and no more will be told. */
    void afterMove(long oldSds, long sds);

    /**
     * A key in one of a stream's radix trees is about to come or go, or the block that is its value to change.
     *
     * @param value 0 if the key is absent
     * @param blockBytes the size of that block, or 0 if it belongs to another tree
     */
    void beforeTreeKey(long stream, long tree, Slice key, long value, int blockBytes);

    void beforeTreeFreed(long stream, long tree);

    /** The fields of a group's own struct are about to change. */
    void beforeGroup(long stream, long group, int groupBytes);

    /** A group has moved whole from the stream to another stream's object, which is about to be freed. */
    void afterDetach(long stream, long holderObject);

    /** Offers contents that are about to be freed. Returns whether it has taken them, and will have them freed later. */
    boolean takeOver(long object);
}
