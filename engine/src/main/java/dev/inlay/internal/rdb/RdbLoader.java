package dev.inlay.internal.rdb;

import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.rdb.RdbException.Reason;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.DictIterator;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import java.io.IOException;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** Fills an empty store from an RDB file, validating all that it keeps. */
public final class RdbLoader extends CollectionBuilder {
    /** A type, a key of one byte, and an empty string. */
    private static final int MIN_KEY_BYTES = 4;

    private static final int MAX_AUX_FIELDS = 64;
    private static final int MAX_AUX_BYTES = 1024;

    private final boolean skipsUnsupported;
    private final Map<String, String> aux = new LinkedHashMap<>();
    private final Map<Unsupported, Long> skipped = new EnumMap<>(Unsupported.class);
    private final KeyFeed feed;
    private final Slice noBytes = new Slice();
    private Database db;
    private int version;
    private long reservedKeys;
    private long loadedKeys;
    private long expiredKeys;
    private long emptyKeys;
    private boolean wantsCollection;

    private RdbLoader(Keyspace keyspace, Allocator scratch, boolean skipsUnsupported) {
        super(keyspace, scratch);
        this.skipsUnsupported = skipsUnsupported;
        this.feed = new KeyFeed(keyspace, scratch);
        this.db = keyspace.database(0);
    }

    /**
     * Call it under the store's lock. Nothing is journalled or evicted. Keys whose time has passed are dropped, unless
     * the keyspace is {@linkplain Keyspace#replaying replaying}. What follows the RDB is left in the source. A second thread may be
     * filling the store whenever the source is read, so a progress listener must leave the store alone.
     *
     * @param skipsUnsupported whether what is {@link Unsupported} is left out and counted, or ends the load
     * @throws RdbException if the file cannot be loaded whole; the store is then empty again
     * @throws dev.inlay.internal.platform.MemoryRefusedError likewise
     * @throws IllegalStateException if the store has keys
     */
    public static LoadReport load(Keyspace keyspace, RdbSource source, boolean skipsUnsupported) {
        return load(keyspace, source, skipsUnsupported, false);
    }

    /** As {@link #load}, for a caller that reads no further: commands after the RDB count as unsupported. */
    public static LoadReport loadAlone(Keyspace keyspace, RdbSource source, boolean skipsUnsupported) {
        return load(keyspace, source, skipsUnsupported, true);
    }

    private static LoadReport load(Keyspace keyspace, RdbSource source, boolean skipsUnsupported, boolean isAlone) {
        if (keyspace.keyCount() != 0) {
            throw new IllegalStateException("a file can be loaded only into an empty store");
        }
        try (Allocator scratch = new Allocator()) {
            return new RdbLoader(keyspace, scratch, skipsUnsupported).run(source, isAlone);
        }
    }

    @Override
    public void version(int fileVersion) {
        version = fileVersion;
    }

    @Override
    public void aux(Slice field, Slice value) {
        if (aux.size() < MAX_AUX_FIELDS && Math.max(field.length(), value.length()) <= MAX_AUX_BYTES) {
            aux.put(field.toString(), value.toString());
        }
    }

    @Override
    public void select(long database) {
        if (database >= keyspace.databaseCount()) {
            throw reader.unsupported("the file has a database " + database + ", but the store has only "
                    + keyspace.databaseCount() + ": raise the setting 'databases'");
        }
        db = keyspace.database(database);
    }

    /** Room that earlier hints took and no key has filled counts against what the rest of the input could hold. */
    @Override
    public void tableSizes(long keyCount, long expiringCount) {
        long unfilled = Math.max(0, reservedKeys - loadedKeys - expiredKeys);
        long count = Math.max(0, Math.min(keyCount, reader.plausible(Long.MAX_VALUE, MIN_KEY_BYTES) - unfilled));
        feed.awaitStore();
        if (db.size() == 0 && count > 0) {
            db.reserve(count, Math.min(count, expiringCount));
            reservedKeys += count;
        }
    }

    @Override
    public void function(Slice code) {
        skip(Unsupported.FUNCTION);
    }

    @Override
    public void moduleAux(long moduleId) {
        skip(Unsupported.MODULE);
    }

    @Override
    public void slotImport(long firstSlot, long lastSlot) {
        skip(Unsupported.SLOT_IMPORT);
    }

    @Override
    public boolean key(RdbKey key) {
        Unsupported unsupported = Unsupported.of(key.type());
        wantsCollection = false;
        if (key.expireAtMillis() != RdbKey.ABSENT && keyspace.hasPassed(key.expireAtMillis())) {
            expiredKeys++;
            return false;
        }
        if (unsupported != null) {
            skip(unsupported);
            return false;
        }
        if (key.type() != RdbType.STRING) {
            wantsCollection = true;
            begin(key.type().kind());
        }
        return true;
    }

    @Override
    public void string(Slice value) {
        if (value.length() <= KeyBatch.MAX_STAGED_BYTES) {
            add(0, RedisObject.TYPE_STRING, value);
        } else {
            feed.awaitStore();
            long sds = Sds.create(keyspace.heap().allocator(), value);
            add(objectFor(RedisObject.TYPE_STRING, RedisObject.ENCODING_RAW, sds, Sds.headerAddress(sds)));
        }
    }

    @Override
    public void endKey(RdbKey key) {
        super.endKey(key);
        if (!isEmpty()) {
            add(take());
        } else if (wantsCollection) {
            emptyKeys++;
        }
    }

    @Override
    void beforeBuilding() {
        feed.awaitStore();
    }

    @Override
    void packed(int type, Slice contents) {
        wantsCollection = false;
        add(0, type, contents);
    }

    private void add(long object) {
        add(object, RedisObject.type(object), noBytes);
    }

    private void add(long object, int type, Slice bytes) {
        feed.add(reader.key(), object, type, bytes);
        loadedKeys++;
    }

    private LoadReport run(RdbSource source, boolean isAlone) {
        boolean whole = false;
        try {
            reader.readFile(source, this);
            feed.flush();
            if (isAlone) {
                skipAnyCommands(source);
            }
            whole = true;
        } finally {
            feed.close();
            release();
            if (!whole) {
                discardAll(keyspace);
            }
        }
        return new LoadReport(
                version,
                Collections.unmodifiableMap(aux),
                loadedKeys,
                expiredKeys,
                emptyKeys,
                Collections.unmodifiableMap(skipped));
    }

    /** Other bytes, such as padding or a replication stream's end mark, hold no data. */
    private void skipAnyCommands(RdbSource source) {
        long offset = source.offset();
        Slice rest;
        try {
            rest = source.next();
        } catch (IOException e) {
            throw new RdbException(Reason.UNREADABLE, offset, null, "cannot read on: " + e.getMessage(), e);
        }
        if (rest.length() == 0 || (rest.getByte(0) != '*' && rest.getByte(0) != '#')) {
            return;
        }
        if (!skipsUnsupported) {
            String problem = "a snapshot cannot hold " + Unsupported.AOF_TAIL.description();
            throw new RdbException(Reason.UNSUPPORTED, offset, null, problem, null);
        }
        skip(Unsupported.AOF_TAIL);
    }

    private void skip(Unsupported kind) {
        if (!skipsUnsupported) {
            throw reader.unsupported(kind.refusal());
        }
        skipped.merge(kind, 1L, Long::sum);
    }

    /** Undoes a load. It cannot be refused memory, and journals nothing. */
    public static void discardAll(Keyspace keyspace) {
        for (int index = 0; index < keyspace.databaseCount(); index++) {
            if (keyspace.database(index).entries().bucketCount() > 0) {
                discard(keyspace.database(index));
            }
        }
        keyspace.reclaimer().freeAll();
    }

    /** A flush takes memory for new tables, which a load that has run out may not get. Deleting takes none. */
    private static void discard(Database loaded) {
        try {
            loaded.flush();
        } catch (MemoryRefusedError e) {
            Slice key = new Slice();
            try (DictIterator entries = new DictIterator().openSafe(loaded.entries())) {
                for (long entry; (entry = entries.next()) != 0; ) {
                    loaded.delete(KeyEntry.key(entry, key));
                }
            }
        }
    }
}
