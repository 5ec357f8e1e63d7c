package dev.inlay.internal.keyspace;

import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.type.Heap;
import org.agrona.concurrent.SystemEpochClock;

/**
 * A second set of databases, which another thread fills without the store's lock and which then replaces the first in
 * one step. It has an allocator of its own, whose segments change hands whole, so no key is touched twice.
 *
 * <p>Its values point at the store's shared integers: the store must stay open while they are being put in.
 */
public final class Understudy implements AutoCloseable {
    private final Keyspace live;
    private final Keyspace staged;

    /** Under the lock. */
    public Understudy(Keyspace live) {
        this.live = live;
        long nowMillis = live.clock().nowMillis();
        Heap heap = live.heap().sibling();
        try {
            // A user's clock need not be safe on another thread.
            this.staged =
                    new Keyspace(heap, live.clock().isSystemClock() ? SystemEpochClock.INSTANCE : () -> nowMillis);
        } catch (RuntimeException | Error e) {
            heap.allocator().close();
            throw e;
        }
        staged.replaying(true);
    }

    /** Nothing in it expires or is evicted. */
    public Keyspace keyspace() {
        return staged;
    }

    /** Under the lock, between operations. Observers see each database flushed and then swapped with itself. */
    public void takeOver() {
        staged.reclaimer().freeAll();
        for (int index = 0; index < staged.databaseCount(); index++) {
            staged.database(index).struct().free();
        }
        Bridge.absorb(live.heap().allocator(), staged.heap().allocator());
        for (int index = 0; index < staged.databaseCount(); index++) {
            live.database(index).takeKeysOf(staged.database(index));
        }
    }

    /** Frees whatever it has not handed over. Needs no lock. */
    @Override
    public void close() {
        staged.close();
    }
}
