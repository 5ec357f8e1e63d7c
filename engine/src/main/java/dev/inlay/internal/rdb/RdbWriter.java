package dev.inlay.internal.rdb;

import dev.inlay.internal.config.Settings;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.memory.Slice;
import dev.inlay.struct.DictIterator;
import java.util.Locale;

/**
 * Writes a store's keys as an RDB file of version 9, or 10 if one holds a stream as the file begins. Call it under the
 * store's lock, which may be let go between calls.
 *
 * <pre>
 * begin   aux ...   (tableSizes | key) ...   end
 * </pre>
 *
 * <p>Keys of different databases may come in any order. Writing one changes nothing in the store and makes no garbage,
 * so it may be done from a {@link dev.inlay.internal.keyspace.WriteObserver}. A value is written whole, in one call.
 */
public final class RdbWriter {
    /** The release whose bytes these are. */
    private static final String REDIS_VERSION = "5.0.14";

    private static final int NO_DATABASE = -1;

    private final Keyspace keyspace;
    private final Settings settings;
    private final FieldSink out;
    private final ValueWriter values;
    private final Slice name = new Slice();
    private int selected = NO_DATABASE;

    public RdbWriter(Keyspace keyspace, RdbOutput output) {
        this(keyspace, new FieldEncoder(keyspace.heap(), output));
    }

    RdbWriter(Keyspace keyspace, FieldSink out) {
        this.keyspace = keyspace;
        this.settings = keyspace.heap().settings();
        this.out = out;
        this.values = new ValueWriter(keyspace.heap(), out);
    }

    /** The bytes that a file starts with. */
    public static byte[] header(boolean holdsStream) {
        int version = holdsStream ? RdbFormat.VERSION_WITH_STREAMS : RdbFormat.WRITTEN_VERSION;
        return Slice.of(String.format(Locale.ROOT, "REDIS%04d", version)).toBytes();
    }

    /** Starts a file, with the aux fields that every file has. */
    public RdbWriter begin() {
        out.restart();
        selected = NO_DATABASE;
        out.putBytes(Slice.of(header(keyspace.holdsStream())));
        return aux("redis-ver", REDIS_VERSION)
                .aux("redis-bits", Integer.toString(Long.SIZE))
                .aux("ctime", Long.toString(keyspace.clock().nowMillis() / 1000))
                .aux("used-mem", Long.toString(keyspace.heap().allocator().usedBytes()));
    }

    /** A fact about the file, such as {@code aof-base} or {@code repl-id}. */
    public RdbWriter aux(String field, String value) {
        out.putByte(RdbFormat.AUX);
        out.putString(Slice.of(field));
        out.putString(Slice.of(value));
        return this;
    }

    /** Lets whoever loads the file size the database's tables. It helps only before the database's first key. */
    public RdbWriter tableSizes(int database, long keyCount, long expiringCount) {
        select(database);
        out.putByte(RdbFormat.TABLE_SIZES);
        out.putLength(keyCount);
        out.putLength(expiringCount);
        return this;
    }

    /** Writes a {@link KeyEntry}, expired or not, with its idle time or frequency if the eviction policy uses that. */
    public RdbWriter key(int database, long entry) {
        keyWithoutValue(database, KeyEntry.key(entry, name), KeyEntry.object(entry), KeyEntry.expireAtMillis(entry));
        values.write(KeyEntry.object(entry));
        return this;
    }

    /** Writes the sizes and keys of every database, in one go. */
    public RdbWriter allKeys() {
        DictIterator iterator = new DictIterator();
        for (int index = 0; index < keyspace.databaseCount(); index++) {
            Database db = keyspace.database(index);
            if (db.size() > 0) {
                tableSizes(index, db.size(), db.expiringCount());
            }
            try (DictIterator entries = iterator.openUnsafe(db.entries())) {
                for (long entry; (entry = entries.next()) != 0; ) {
                    key(index, entry);
                }
            }
        }
        return this;
    }

    /** Ends the file with its checksum, or 0 if the settings want none. Only now has the output been given every byte. */
    public void end() {
        out.putByte(RdbFormat.END);
        out.putTrailer(settings.rdbChecksum);
    }

    /** For when another writer's keys come between two of its own. */
    void forgetSelection() {
        selected = NO_DATABASE;
    }

    /** Nothing but the value may follow. */
    void keyWithoutValue(int database, Slice key, long object, long expireAtMillis) {
        select(database);
        if (expireAtMillis != KeyEntry.NEVER) {
            out.putByte(RdbFormat.EXPIRY_MILLIS);
            out.putInteger(expireAtMillis, Long.BYTES);
        }
        if (settings.evictsByRecency()) {
            out.putByte(RdbFormat.IDLE);
            out.putLength(keyspace.usage().idleSeconds(object));
        } else if (settings.evictsByFrequency()) {
            out.putByte(RdbFormat.FREQUENCY);
            out.putByte(keyspace.usage().frequency(object));
        }
        out.putByte(ValueWriter.typeOf(object).code());
        out.putString(key);
    }

    private void select(int database) {
        if (database != selected) {
            selected = database;
            out.putByte(RdbFormat.SELECT);
            out.putLength(database);
        }
    }
}
