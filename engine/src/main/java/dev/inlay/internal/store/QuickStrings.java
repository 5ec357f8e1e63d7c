package dev.inlay.internal.store;

import dev.inlay.api.Strings;
import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.QuickReader;
import dev.inlay.internal.table.ShortKeys;
import dev.inlay.internal.type.Embstr;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.EpochClock;

/**
 * The short ways for GET and SET. Each handles the case in which nothing can go wrong, and otherwise declines with
 * nothing changed, so that every error and every side effect has its one place in the general way.
 */
final class QuickStrings {
    static final int DECLINED = -2;

    /** Far from overflowing when the time is added. */
    private static final long MAX_TTL_MILLIS = Long.MAX_VALUE / 4;

    private final Gate gate;
    private final Database db;
    private final QuickReader reader;
    private final ShortKeys shortKeys;
    private final EpochClock clock;
    private final Slice key = new Slice();
    private final Slice value = new Slice();

    QuickStrings(Gate gate, Database db) {
        this.gate = gate;
        this.db = db;
        this.shortKeys = gate.keyspace().heap().shortKeys();
        this.reader = new QuickReader(gate.keyspace(), db);
        this.clock = gate.keyspace().clock().source();
    }

    /** The value's length, -1 or {@link #DECLINED}. */
    int get(DirectBuffer keyBuffer, MutableDirectBuffer out) {
        if (!shortKeys.takes(keyBuffer) || !gate.tryEnterBriefly()) {
            return DECLINED;
        }
        try {
            long object = reader.find(keyBuffer);
            if (object <= 0) {
                return object == 0 ? -1 : DECLINED;
            }
            long content = Embstr.content(object);
            int length = Embstr.length(object);
            if (length < 0) {
                if (RedisObject.encoding(object) != RedisObject.ENCODING_RAW) {
                    return DECLINED;
                }
                content = RedisObject.ptr(object);
                length = (int) Sds.length(content);
            }
            if (length > out.capacity() || !reader.accept(object)) {
                return DECLINED;
            }
            Bridge.copy(content, out, length);
            return length;
        } finally {
            gate.exitBriefly();
        }
    }

    /** Returns whether the {@link SetBatch} took it. */
    boolean set(DirectBuffer keyBuffer, DirectBuffer valueBuffer, long ttlMillis) {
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
