package dev.inlay.internal.rdb;

import static dev.inlay.internal.keyspace.KeyEntry.NEVER;

import dev.inlay.api.StoreException;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.keyspace.Usage;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import org.jspecify.annotations.Nullable;

/** DUMP and RESTORE, by the rules of {@link dev.inlay.internal.operation.Operations}. Neither runs a visitor. */
public final class Dumps {
    /** Redis 7.0 must be able to replay the journal, and reads no later payload. */
    private static final int LAST_JOURNALLED_VERSION = 10;

    private final Keyspace keyspace;
    private final ByteSink payload = new ByteSink();
    private final FieldEncoder out;
    private final ValueWriter writer;
    private final Restored restored;

    public Dumps(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.out = new FieldEncoder(keyspace.heap(), payload::put);
        this.writer = new ValueWriter(keyspace.heap(), out);
        this.restored = new Restored(keyspace);
    }

    /** Null if there is no such key. Valid until the next call. */
    public @Nullable Slice dump(Database db, Slice key) {
        long object = db.read(key);
        return object == 0 ? null : payloadOf(object);
    }

    /** Lets go of a large payload. */
    public void release() {
        payload.release();
    }

    /** RESTORE without REPLACE starts with this, since it is refused before its other arguments are. */
    public static void requireAbsent(Database db, Slice key) {
        if (db.peekEntry(key) != 0) {
            throw new StoreException("BUSYKEY Target key name already exists.");
        }
    }

    /** The expiry time for RESTORE's TTL argument, in which 0 means none. A bad payload outranks an overflow. */
    public long expiryOf(long ttlMillis, boolean isAbsolute, Slice dumped) {
        if (ttlMillis < 0) {
            throw Errors.of("Invalid TTL value, must be >= 0");
        }
        long expireAtMillis =
                isAbsolute ? ttlMillis : ttlMillis + keyspace.clock().nowMillis();
        if (expireAtMillis < 0) {
            requireFooter(dumped);
            throw Errors.invalidExpireTime("restore");
        }
        return ttlMillis == 0 ? NEVER : expireAtMillis;
    }

    /** Replaces whatever the key holds. The idle time and the frequency may each be {@link RdbKey#ABSENT}. */
    public void restore(Database db, Slice key, Slice dumped, long expireAtMillis, long idleSeconds, int frequency) {
        requireFooter(dumped);
        try {
            restored.read(dumped);
            if (expireAtMillis == NEVER || !keyspace.hasPassed(expireAtMillis - 1)) {
                Slice replayable = replayable(db, dumped);
                long object = replace(db, key, expireAtMillis);
                restoreUsage(keyspace.usage(), object, idleSeconds, frequency);
                Journal journal = describe(db, key, replayable, expireAtMillis);
                if (idleSeconds != RdbKey.ABSENT) {
                    journal.add("IDLETIME").add(idleSeconds);
                } else if (frequency != RdbKey.ABSENT) {
                    journal.add("FREQ").add(frequency);
                }
                db.changed(key, Event.RESTORE, 1);
            } else if (db.delete(key)) {
                db.changed(key, Event.DEL, 1);
                db.journal("DEL", key);
            }
        } finally {
            restored.releaseAll();
        }
    }

    static void restoreUsage(Usage usage, long object, long idleSeconds, int frequency) {
        if (idleSeconds != RdbKey.ABSENT) {
            usage.restoreIdleSeconds(object, idleSeconds);
        }
        if (frequency != RdbKey.ABSENT) {
            usage.restoreFrequency(object, frequency);
        }
    }

    private static void requireFooter(Slice dumped) {
        if (!RdbReader.hasPayloadFooter(dumped)) {
            throw Errors.of("DUMP payload version or checksum are wrong");
        }
    }

    /** The key counts as new, but is not deleted first, so that it keeps its old value if memory is refused. */
    private long replace(Database db, Slice key, long expireAtMillis) {
        boolean existed = db.peekEntry(key) != 0;
        long object = restored.putInto(db, key, expireAtMillis);
        if (existed) {
            db.renew(key, object);
        }
        return object;
    }

    /** The payload for the journal. One that is written anew may be the longer, so room is taken for it. */
    private Slice replayable(Database db, Slice dumped) {
        boolean wasPadded = !restored.isEmpty()
                && RedisObject.type(restored.collection()) == RedisObject.TYPE_STREAM
                && restored.wasPadded();
        if (!keyspace.journal().isAttached()
                || (RdbReader.payloadVersion(dumped) <= LAST_JOURNALLED_VERSION && !wasPadded)) {
            return dumped;
        }
        Slice rewritten = restored.isEmpty() ? payloadOf(restored.text()) : payloadOf(restored.collection());
        db.expectInJournal(rewritten.length());
        return rewritten;
    }

    private static Journal describe(Database db, Slice key, Slice replayable, long expireAtMillis) {
        return db.journal("RESTORE", key)
                .add(expireAtMillis == NEVER ? 0 : expireAtMillis)
                .add(replayable)
                .add("REPLACE")
                .add("ABSTTL");
    }

    private Slice payloadOf(long object) {
        beginPayload(ValueWriter.typeOf(object));
        writer.write(object);
        return endPayload(RedisObject.type(object) == RedisObject.TYPE_STREAM);
    }

    private Slice payloadOf(Slice string) {
        beginPayload(RdbType.STRING);
        out.putString(string);
        return endPayload(false);
    }

    private void beginPayload(RdbType type) {
        payload.clear();
        out.restart();
        out.putByte(type.code());
    }

    private Slice endPayload(boolean isStream) {
        out.putInteger(isStream ? RdbFormat.VERSION_WITH_STREAMS : RdbFormat.WRITTEN_VERSION, Short.BYTES);
        out.putTrailer(true);
        return payload.slice();
    }

    /** A payload's value, held apart from the store until all of the payload has proved sound. */
    private static final class Restored extends CollectionBuilder {
        private final Scratch string;
        private int stringBytes;

        Restored(Keyspace keyspace) {
            super(keyspace, keyspace.heap().allocator());
            string = new Scratch(keyspace.heap().allocator());
        }

        void read(Slice dumped) {
            stringBytes = -1;
            try {
                reader.readPayload(dumped, this);
            } catch (RdbException e) {
                boolean isSound = e.reason() == RdbException.Reason.UNSUPPORTED;
                throw new StoreException(isSound ? "ERR " + e.problem() : "ERR Bad data format", e);
            }
            if (stringBytes < 0 && isEmpty()) {
                throw Errors.of("Bad data format");
            }
        }

        long putInto(Database db, Slice key, long expireAtMillis) {
            return stringBytes < 0
                    ? db.put(key, take(), expireAtMillis)
                    : db.strings().put(key, text(), expireAtMillis);
        }

        /** If the value is a string. */
        Slice text() {
            return string.slice(stringBytes);
        }

        void releaseAll() {
            release();
            string.release();
        }

        @Override
        public boolean key(RdbKey key) {
            Unsupported unsupported = Unsupported.of(key.type());
            if (unsupported != null) {
                throw reader.unsupported(unsupported.refusal());
            }
            begin(key.type().kind());
            return true;
        }

        @Override
        public void string(Slice value) {
            stringBytes = string.copyOf(value).length();
        }
    }
}
