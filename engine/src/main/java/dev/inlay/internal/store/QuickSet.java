package dev.inlay.internal.store;

import dev.inlay.api.Strings;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.memory.Slice;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.EpochClock;

/**
 * The short way for a SET that continues a long run. It declines whatever could go wrong, with nothing changed, so that
 * every error has its one place in the general way.
 */
final class QuickSet {
    /** Far from overflowing when the time is added. */
    private static final long MAX_TTL_MILLIS = Long.MAX_VALUE / 4;

    private final Gate gate;
    private final Database db;
    private final EpochClock clock;
    private final Slice key = new Slice();
    private final Slice value = new Slice();

    QuickSet(Gate gate, Database db) {
        this.gate = gate;
        this.db = db;
        this.clock = gate.keyspace().clock().source();
    }

    /** Returns whether the {@link SetBatch} took it. */
    boolean offer(DirectBuffer keyBuffer, DirectBuffer valueBuffer, long ttlMillis) {
        boolean hasTtl = ttlMillis > 0 && ttlMillis < MAX_TTL_MILLIS;
        SetBatch batch = hasTtl || ttlMillis == Strings.NO_TTL ? gate.tryEnterSetRun() : null;
        if (batch == null) {
            return false;
        }
        try {
            long expiry = hasTtl ? clock.time() + ttlMillis : KeyEntry.NEVER;
            return batch.offer(db, key.wrap(keyBuffer), value.wrap(valueBuffer), expiry);
        } finally {
            gate.exitBriefly();
        }
    }
}
