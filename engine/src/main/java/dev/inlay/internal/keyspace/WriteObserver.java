package dev.inlay.internal.keyspace;

import dev.inlay.memory.Slice;

/**
 * Something attached to the {@link WritePath}. It is called under the store's lock, mostly in the middle of an
 * operation, where it must not throw, run users' code or change any database.
 */
public interface WriteObserver {

    /** Whether it wants {@link Event#KEYMISS}, which makes a read that misses take the lock. Asked as it attaches. */
    default boolean hearsMisses() {
        return false;
    }

    /** The key may be about to change. Its {@link KeyEntry} still has the old value, or is 0 if it is absent. */
    default void beforeWrite(Database db, Slice key, long entry) {}

    default void afterWrite(Database db, Slice key, Event event) {}

    /** The database is about to lose all its keys. */
    default void beforeFlush(Database db) {}

    default void afterSwap(Database one, Database other) {}

    /** The outermost call has finished writing. No operation is under way, so this may run some. */
    default void afterCall() {}
}
