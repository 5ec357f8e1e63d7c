package dev.inlay.internal.keyspace;

import static dev.inlay.internal.keyspace.KeyEntry.NEVER;

import dev.inlay.internal.jit.Prefetch;
import dev.inlay.internal.table.Chains;
import dev.inlay.internal.table.DictTable;
import dev.inlay.internal.table.Versions;
import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.Relocator;
import dev.inlay.internal.type.ValueChanges;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.RedisObject;

/** A database's {@code dict} and {@code expires}, kept in step as {@link KeyEntry} blocks come, go and change shape. */
final class KeyTable {
    final Dict keys;
    final Dict expires;

    /** Where the active expiry cycle has got to in {@code expires}. */
    long expiryCursor;

    long averageTtlMillis;

    private final Allocator allocator;
    private final Versions versions;
    private final ValueChanges changes;
    private final Slice movedKey = new Slice();

    KeyTable(Heap heap) {
        this.allocator = heap.allocator();
        this.versions = heap.versions();
        this.changes = heap.changes();
        this.keys = new Dict(heap.dictType()).create();
        this.expires = new Dict(heap.dictType()).create();
    }

    /** A block that is in no dict yet. Putting it in then needs no memory. */
    long newEntry(Slice key, int objectBytes, long expireAtMillis) {
        keys.reserve(1);
        if (expireAtMillis != NEVER) {
            expires.reserve(1);
        }
        long entry = KeyEntry.create(allocator, key, objectBytes, expireAtMillis);
        changes.added(entry);
        return entry;
    }

    /** Starts to fetch the bucket of {@code expires} that a new key would go in, so that it overlaps the key's lookup. */
    void expectExpiry(long hash, long expireAtMillis) {
        if (expireAtMillis >= 0) {
            long ht = expires.isRehashing() ? Chains.ht1(expires.address()) : Chains.ht0(expires.address());
            if (DictTable.size(ht) != 0) {
                Prefetch.lineAlone(DictTable.bucketLink(ht, hash));
            }
        }
    }

    void add(long entry, long hash, long expireAtMillis) {
        keys.link(entry, hash);
        if (expireAtMillis != NEVER) {
            linkExpiry(entry, hash);
        }
    }

    /** Keeps the value, though the entry may move. */
    void expireAt(long entry, Slice key, long hash, long expireAtMillis) {
        if (!KeyEntry.retime(entry, expireAtMillis)) {
            long moved = newEntry(key, KeyEntry.objectBytes(entry), expireAtMillis);
            moveObject(entry, moved);
            replace(entry, moved, hash, expireAtMillis);
        }
    }

    /** Leaves the block and its value to the caller. */
    void unlink(long entry, long hash) {
        keys.unlink(entry, hash);
        warnPassersBy();
        if (KeyEntry.expires(entry)) {
            unlinkExpiry(entry, hash);
        }
        keys.shrinkIfSparse();
    }

    /** Moves the key's own block if its segment is draining, and returns where it is now. */
    long relocate(long entry, Relocator relocator) {
        long copy = relocator.copyIfDraining(entry);
        if (copy == 0) {
            return entry;
        }
        relocator.rebaseEntry(entry, copy);
        moveObject(entry, copy);
        long expireAtMillis = KeyEntry.expireAtMillis(entry);
        if (expireAtMillis != NEVER) {
            DictEntry.place(KeyEntry.expiryEntry(copy), DictEntry.key(copy), expireAtMillis);
        }
        return replace(entry, copy, keys.hash(KeyEntry.key(copy, movedKey)), expireAtMillis);
    }

    /** The target has room for exactly the source's object, and takes over its contents. */
    static void moveObject(long fromEntry, long toEntry) {
        long from = KeyEntry.object(fromEntry);
        int objectBytes = KeyEntry.objectBytes(fromEntry);
        if (objectBytes == 0) {
            DictEntry.value(toEntry, from);
            return;
        }
        long to = KeyEntry.object(toEntry);
        Memory.copy(from, to, objectBytes);
        if (objectBytes > RedisObject.BYTES) {
            RedisObject.ptr(to, RedisObject.ptr(from) - from + to);
        }
    }

    /** Takes these two dicts in place of its own, and returns the old {@code dict}, which still holds every entry. */
    long exchange(long newKeys, long newExpires) {
        long detached = keys.address();
        keys.wrap(newKeys);
        expires.freeWithoutEntries();
        expires.wrap(newExpires);
        expiryCursor = 0;
        averageTtlMillis = 0;
        return detached;
    }

    /** Puts an entry in the place of the old one, whose block it frees. */
    long replace(long old, long entry, long hash, long expireAtMillis) {
        Chains.relink(keys.address(), old, entry, hash);
        if (KeyEntry.expires(old) && expireAtMillis != NEVER) {
            Chains.relink(expires.address(), KeyEntry.expiryEntry(old), KeyEntry.expiryEntry(entry), hash);
        } else if (KeyEntry.expires(old)) {
            unlinkExpiry(old, hash);
        } else if (expireAtMillis != NEVER) {
            linkExpiry(entry, hash);
        }
        warnPassersBy();
        allocator.free(old);
        return entry;
    }

    // Nothing is ever looked up in expires, so its changes take the rehash step that a find would have.

    private void linkExpiry(long entry, long hash) {
        expires.rehash(1);
        expires.link(KeyEntry.expiryEntry(entry), hash);
    }

    private void unlinkExpiry(long entry, long hash) {
        expires.rehash(1);
        expires.unlink(KeyEntry.expiryEntry(entry), hash);
        expires.shrinkIfSparse();
    }

    /** After an entry has left its chain. In a small table, readers of keys with other counters may be standing on it. */
    private void warnPassersBy() {
        if (Chains.fewestBuckets(keys.address()) < Versions.KEY_COUNTERS) {
            versions.advance();
        }
    }
}
