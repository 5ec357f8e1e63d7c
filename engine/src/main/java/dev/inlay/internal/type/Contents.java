package dev.inlay.internal.type;

import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.struct.RedisObject;

/** A view of the structure that an object's {@code ptr} names. */
interface Contents {
    /** Where the structure is now: an edit may have moved it. */
    long address();

    /** As {@link ValueType#freeSome}. */
    boolean freeSome(int blockCount);

    default void free() {
        boolean gone;
        do {
            gone = freeSome(Integer.MAX_VALUE);
        } while (!gone);
    }

    /** Returns an object, a block of its own, that holds these new contents. If it is refused they are freed. */
    default long intoObject(Allocator allocator, int type, int encoding) {
        try {
            return RedisObject.create(allocator, type, encoding, address());
        } catch (MemoryRefusedError e) {
            free();
            throw e;
        }
    }
}
