package dev.inlay.internal.keyspace;

import static dev.inlay.internal.keyspace.KeyEntry.NEVER;
import static dev.inlay.struct.RedisObject.ENCODING_EMBSTR;
import static dev.inlay.struct.RedisObject.ENCODING_RAW;

import dev.inlay.api.StoreException;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.table.ChainFetcher;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.Heap;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import org.jspecify.annotations.Nullable;

/**
 * One numbered database: the only way to reach a key's object, and so where expiry on access, statistics and the
 * {@link WritePath} apply. A write goes:
 *
 * <pre>
 * long object = db.edit(key, TYPE_HASH);    // or put, delete, expireAt: each passes the point before
 * ...                                       // change it
 * db.changed(key, Event.HSET, 1);           // the point after
 * db.journal("HSET", key).add(fieldsAndValues);
 * </pre>
 *
 * <p>An object's address holds until its own key is put, deleted, moved, or gains or loses a TTL. Keys and values that
 * are passed in must not lie in the entry that they replace.
 */
public final class Database {
    /** In place of an expiry time: leaves the key's TTL as it is. */
    public static final long KEEP_TTL = -2;

    private final int index;
    private final Keyspace keyspace;
    private final Heap heap;
    private final WritePath writePath;
    private final Counters counters;
    private final Usage usage;
    private final RedisDb struct;
    private final StringPuts strings;
    private final Slice doomedKey = new Slice();
    private KeyTable table;
    private long streamCount;

    /** What {@link #create} was given, until that key has changed. */
    private @Nullable Slice provisionalKey;

    Database(int index, Keyspace keyspace, RedisDb struct) {
        this.index = index;
        this.keyspace = keyspace;
        this.heap = keyspace.heap();
        this.writePath = keyspace.writePath();
        this.counters = keyspace.counters();
        this.usage = keyspace.usage();
        this.struct = struct;
        this.strings = new StringPuts(this, heap);
        this.table = new KeyTable(heap);
        struct.show(table);
    }

    public int index() {
        return index;
    }

    public RedisDb struct() {
        return struct;
    }

    public StringPuts strings() {
        return strings;
    }

    /** Counts keys that have expired and are not yet removed. */
    public long size() {
        return table.keys.size();
    }

    public long expiringCount() {
        return table.expires.size();
    }

    /** Its {@link KeyEntry}s, for walking and sampling only. The view must not be wrapped elsewhere. */
    public Dict entries() {
        return table.keys;
    }

    /** Makes room in an empty database for keys about to be loaded. */
    public void reserve(long keyCount, long expiringCount) {
        table.keys.reserve(keyCount);
        table.expires.reserve(expiringCount);
    }

    /** Adds the key's chain to what the fetcher will fetch. */
    public void expectLookup(Slice key, ChainFetcher fetcher) {
        fetcher.addLookup(table.keys.address(), table.keys.hash(key));
    }

    /** The key's object, or 0. Counts as a hit or a miss, and as a use of the key. */
    public long read(Slice key) {
        long entry = readEntry(key);
        if (entry == 0) {
            return 0;
        }
        long object = KeyEntry.object(entry);
        usage.touch(object);
        return object;
    }

    /** The same, for a live entry that has been found already. */
    long readFound(long entry) {
        counters.hits++;
        long object = KeyEntry.object(entry);
        usage.touch(object);
        return object;
    }

    public long read(Slice key, int type) {
        return requireType(read(key), type);
    }

    /** The key's entry, or 0. Counts as a hit or a miss, but not as a use: for commands about the key itself. */
    public long readEntry(Slice key) {
        long entry = peekEntry(key);
        if (entry != 0) {
            counters.hits++;
        } else {
            counters.misses++;
            writePath.after(this, key, Event.KEYMISS, 0);
        }
        return entry;
    }

    /** The key's entry, or 0. Counts as nothing. */
    public long peekEntry(Slice key) {
        return find(key, table.keys.hash(key));
    }

    /** Which of the keys a pop from many takes from, or -1 if none exists. One of another type before it is refused. */
    public int firstPresent(Slices keys, int type) {
        for (int i = 0; i < keys.count(); i++) {
            long entry = peekEntry(keys.get(i));
            if (entry != 0) {
                requireType(KeyEntry.object(entry), type);
                return i;
            }
        }
        return -1;
    }

    /** The key's object, to change in place, or 0. Counts as a use. */
    public long edit(Slice key) {
        long hash = table.keys.hash(key);
        long entry = find(key, hash);
        if (entry == 0) {
            return 0;
        }
        writePath.before(this, key, hash, entry);
        long object = KeyEntry.object(entry);
        usage.touch(object);
        return object;
    }

    public long edit(Slice key, int type) {
        return requireType(edit(key), type);
    }

    /**
     * Replaces whatever the key held, with no TTL. Takes an object that is a block of its own, and frees it
     * if the memory for the key is refused. Returns where it is now.
     */
    public long put(Slice key, long object) {
        return put(key, object, NEVER);
    }

    public long put(Slice key, long object, long expireAtMillis) {
        long placed;
        try {
            placed = place(
                    key,
                    RedisObject.type(object),
                    RedisObject.encoding(object),
                    RedisObject.ptr(object),
                    expireAtMillis);
        } catch (MemoryRefusedError | RuntimeException e) {
            keyspace.reclaimer().free(object);
            throw e;
        }
        heap.allocator().free(object);
        return placed;
    }

    /** The same for contents that are one block: a raw string's sds, or a ziplist. */
    public long put(Slice key, int type, int encoding, long ptr, long expireAtMillis) {
        try {
            return place(key, type, encoding, ptr, expireAtMillis);
        } catch (MemoryRefusedError | RuntimeException e) {
            heap.allocator().free(encoding == ENCODING_RAW ? Sds.headerAddress(ptr) : ptr);
            throw e;
        }
    }

    /**
     * As {@link #put}, for a key that is absent and a collection that is yet to get its first element. The key counts as
     * new once {@link #changed} is given this same slice. If memory is refused before that, it goes again unnoticed.
     */
    public long create(Slice key, long object) {
        provisionalKey = key;
        try {
            return put(key, object);
        } catch (MemoryRefusedError | RuntimeException e) {
            provisionalKey = null;
            throw e;
        }
    }

    /** Takes another key's object, in any database, in the same encoding. Returns the copy. */
    public long putCopy(Slice key, long object, long expireAtMillis) {
        int encoding = RedisObject.encoding(object);
        if (encoding == ENCODING_EMBSTR
                || (KeyEntry.holdsSds(object)
                        && KeyEntry.hasRoomFor(key, keyspace.values().string.read(object)))) {
            return strings.putInBlock(key, keyspace.values().string.read(object), encoding, expireAtMillis);
        }
        long copy = RedisObject.create(heap.allocator(), RedisObject.type(object), encoding, 0);
        try {
            RedisObject.ptr(copy, keyspace.values().of(object).copyContents(object));
        } catch (MemoryRefusedError e) {
            heap.allocator().free(copy);
            throw e;
        }
        return put(key, copy, expireAtMillis);
    }

    /** Makes a key whose value has just been replaced count as deleted and added again. */
    public void renew(Slice key, long object) {
        if (!RedisObject.isShared(object)) {
            RedisObject.lru(object, usage.ofNewKey());
        }
        writePath.after(this, key, Event.NEW, 0);
    }

    public boolean delete(Slice key) {
        long hash = table.keys.hash(key);
        long entry = find(key, hash);
        if (entry != 0) {
            unlink(entry, key, hash);
            keyspace.reclaimer().freeEntry(entry);
        }
        return entry != 0;
    }

    /** Deletes a collection that has lost its last element, and says so. The journal needs no word of it. */
    public void deleteEmptied(Slice key) {
        delete(key);
        changed(key, Event.DEL, 0);
    }

    /** Moves a key that exists, with its value and TTL, to another name, in place of whatever that held. */
    public void move(Slice key, Database target, Slice newKey) {
        long hash = table.keys.hash(key);
        long entry = find(key, hash);
        boolean replaces = target.peekEntry(newKey) != 0;
        long moved = target.entryFor(newKey, KeyEntry.objectBytes(entry), KeyEntry.expireAtMillis(entry));
        KeyTable.moveObject(entry, moved);
        target.streamCount += streamsIn(entry);
        unlink(entry, key, hash);
        heap.allocator().free(entry);
        if (replaces) {
            writePath.after(target, newKey, Event.NEW, 0);
        }
    }

    /** Sets the expiry time of a key that exists, or with {@link KeyEntry#NEVER} takes its TTL away. */
    public void expireAt(Slice key, long expireAtMillis) {
        long hash = table.keys.hash(key);
        long entry = find(key, hash);
        writePath.before(this, key, hash, entry);
        table.expireAt(entry, key, hash, expireAtMillis);
        keyspace.expiry().countNewTtl();
    }

    /** The point after a write; {@code changes} adds to the dirty count. */
    @SuppressWarnings("ReferenceEquality")
    public void changed(Slice key, Event event, long changes) {
        if (key == provisionalKey) {
            provisionalKey = null;
            writePath.after(this, key, Event.NEW, 0);
        }
        writePath.after(this, key, event, changes);
    }

    /** For a write that must be saved, but that Redis tells no watcher or subscriber of. */
    public void changedUnannounced() {
        writePath.countChange();
    }

    public Journal journal(String command, Slice key) {
        return keylessJournal(command).add(key);
    }

    /** For a command whose first argument is not a key. */
    public Journal keylessJournal(String command) {
        return keyspace.journal().begin(index, command);
    }

    /** Before a change that the journal is told of in more bytes than the operation was given: takes room for them. */
    public void expectInJournal(long commandBytes) {
        keyspace.journal().expectCommand(commandBytes);
    }

    /** Whether the entry's time has passed, so that a walk over {@link #entries()} must skip it. */
    public boolean hasExpired(long entry) {
        return KeyEntry.expires(entry) && keyspace.hasPassed(DictEntry.value(KeyEntry.expiryEntry(entry)));
    }

    /** Removes every key. All but the first few are freed later, in slices. */
    public void flush() {
        keyspace.flush(index, 1);
    }

    /** Takes these two dicts in place of its own. */
    void replaceKeys(long keys, long expires) {
        writePath.beforeFlush(this);
        keyspace.reclaimer().freeKeys(table.exchange(keys, expires));
        streamCount = 0;
        struct.show(table);
    }

    /** Takes out the key of a {@link #create} that no change has followed. */
    void dropProvisionalKey() {
        if (provisionalKey != null) {
            delete(provisionalKey);
            provisionalKey = null;
        }
    }

    public void swapWith(Database other) {
        writePath.beginChange();
        heap.versions().holdAll();
        KeyTable mine = table;
        table = other.table;
        other.table = mine;
        long myStreamCount = streamCount;
        streamCount = other.streamCount;
        other.streamCount = myStreamCount;
        struct.show(table);
        other.struct.show(mine);
        writePath.afterSwap(this, other);
    }

    /** Takes the keys of another keyspace's database, whose memory this keyspace has absorbed, in place of its own. */
    void takeKeysOf(Database staged) {
        replaceKeys(staged.table.keys.address(), staged.table.expires.address());
        streamCount = staged.streamCount;
        writePath.countChanges(size());
        writePath.afterSwap(this, this);
    }

    /** For keys that have come in with no events, as a file's do: alerts their watchers and waiters. */
    public void announceLoaded() {
        writePath.afterLoad(this);
    }

    long streamCount() {
        return streamCount;
    }

    KeyTable table() {
        return table;
    }

    /** Removes a key that nobody asked to remove: one that has expired or is evicted. */
    void drop(long entry, Event reason) {
        Slice key = KeyEntry.key(entry, doomedKey);
        keyspace.journal().expectCommand(key.length());
        unlink(entry, key, table.keys.hash(key));
        if (reason == Event.EXPIRED) {
            counters.expiredKeys++;
        } else {
            counters.evictedKeys++;
        }
        changed(key, reason, 1);
        journal("DEL", key);
        keyspace.reclaimer().freeEntry(entry);
    }

    private long find(Slice key, long hash) {
        long entry = table.keys.find(key, hash);
        return entry == 0 || !hasExpired(entry) ? entry : expire(entry);
    }

    /** Returns 0: the entry that a lookup of the key now finds. */
    private long expire(long entry) {
        if (keyspace.mayRemoveExpired() && !keyspace.expiry().hidesOnly()) {
            drop(entry, Event.EXPIRED);
        }
        return 0;
    }

    /** The key's entry, new or emptied of its old value, with room for an object of this size. */
    long entryFor(Slice key, int objectBytes, long expireAtMillis) {
        long hash = table.keys.hash(key);
        table.expectExpiry(hash, expireAtMillis);
        long old = find(key, hash);
        writePath.before(this, key, hash, old);
        return makeEntry(key, hash, old, objectBytes, expireAtMillis);
    }

    @SuppressWarnings("ReferenceEquality")
    private long makeEntry(Slice key, long hash, long old, int objectBytes, long expireAtMillis) {
        if (old == 0) {
            keyspace.admitNewKey(key);
        }
        long expiry = expireAtMillis != KEEP_TTL ? expireAtMillis : old == 0 ? NEVER : KeyEntry.expireAtMillis(old);
        boolean inPlace = old != 0 && KeyEntry.objectBytes(old) == objectBytes && KeyEntry.retime(old, expiry);
        long entry = inPlace ? old : table.newEntry(key, objectBytes, expiry);
        if (expireAtMillis >= 0) {
            keyspace.expiry().countNewTtl();
        }
        if (old == 0) {
            usage.inheritedLru = usage.ofNewKey();
            if (key != provisionalKey) {
                writePath.after(this, key, Event.NEW, 0);
            }
            table.add(entry, hash, expiry);
            return entry;
        }
        long oldObject = KeyEntry.object(old);
        usage.inheritedLru = usage.afterUse(RedisObject.lru(oldObject));
        if (streamsIn(old) != 0) {
            streamCount--;
        }
        keyspace.reclaimer().freeValueOf(old);
        return inPlace ? old : table.replace(old, entry, hash, expiry);
    }

    long place(Slice key, int type, int encoding, long ptr, long expireAtMillis) {
        long entry = entryFor(key, RedisObject.BYTES, expireAtMillis);
        streamCount += type == RedisObject.TYPE_STREAM ? 1 : 0;
        return stamped(RedisObject.place(KeyEntry.object(entry), type, encoding, ptr));
    }

    long stamped(long object) {
        RedisObject.lru(object, usage.inheritedLru);
        return object;
    }

    private void unlink(long entry, Slice key, long hash) {
        writePath.before(this, key, hash, entry);
        streamCount -= streamsIn(entry);
        table.unlink(entry, hash);
    }

    private int streamsIn(long entry) {
        return streamCount > 0 && RedisObject.type(KeyEntry.object(entry)) == RedisObject.TYPE_STREAM ? 1 : 0;
    }

    public static long requireType(long object, int type) {
        if (object != 0 && RedisObject.type(object) != type) {
            throw new StoreException("WRONGTYPE Operation against a key holding the wrong kind of value");
        }
        return object;
    }
}
