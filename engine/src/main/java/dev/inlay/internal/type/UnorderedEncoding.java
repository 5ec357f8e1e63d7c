package dev.inlay.internal.type;

import java.util.function.LongConsumer;

/** What every encoding of a hash or a set can do, as a view of the structure that an object's {@code ptr} names. */
interface UnorderedEncoding extends Population, Contents {

    /** One step of a scan, which returns the next cursor. A compact encoding shows everything at once. */
    default long scan(long cursor, LongConsumer handleVisitor) {
        forEachHandle(handleVisitor);
        return 0;
    }

    long usedBytes();

    /** The address of a copy. May leave this view wrapped elsewhere. */
    long copy();

    void verify();
}
