package dev.inlay.internal.type;

import dev.inlay.api.End;
import dev.inlay.memory.Slice;

/**
 * One encoding of a list, as two ends and a cursor. Each move returns whether the cursor is on an element. A slice that
 * is returned is valid until the next call, and one that is given must not point into the list.
 */
interface ListForm extends Contents {
    /** Views the contents of an object in this encoding, and keeps its {@code ptr} true when they move. */
    ListForm wrap(long object);

    long length();

    void push(End end, Slice value);

    /** The list must not be empty. */
    Slice peek(End end);

    /** Removes at least one element, and no more than there are. */
    void remove(End end, long count);

    /** The index counts from the head, and is within the list. */
    void seek(long index);

    boolean step(End towards);

    Slice read();

    boolean matches(Slice value);

    void replace(Slice value);

    void insert(End side, Slice value);

    boolean deleteAndStep(End towards);

    /** Follows the last {@link #deleteAndStep} of a walk. */
    default void finishDeleting() {}

    long usedBytes();

    long copyContents();

    void verify();
}
