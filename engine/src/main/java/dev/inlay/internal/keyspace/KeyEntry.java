package dev.inlay.internal.keyspace;

import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.Sds;

/**
 * Everything that a key needs, side by side in one block, so that a lookup misses the cache once for all of it. Each
 * struct keeps its fields and its real pointers.
 *
 * <pre>
 * | dictEntry in dict | dictEntry in expires | redisObject | embstr's sds | key's sds |
 *                       only with a TTL        unless shared   if any
 * </pre>
 *
 * <p>No flag says which parts are there: the distances between them do. So a key's TTL is found with no second lookup.
 */
public final class KeyEntry {
    /** The expiry time of a key that has no TTL. */
    public static final long NEVER = -1;

    private KeyEntry() {}

    /** The caller writes the object, or for 0 bytes points the entry at a shared one. */
    static long create(Allocator allocator, Slice key, int objectBytes, long expireAtMillis) {
        int entriesBytes = expireAtMillis == NEVER ? DictEntry.BYTES : 2 * DictEntry.BYTES;
        long entry = allocator.allocate(entriesBytes + objectBytes + Sds.sizeFor(key.length()));
        long keySds = Sds.place(entry + entriesBytes + objectBytes, key);
        if (expireAtMillis != NEVER) {
            DictEntry.place(expiryEntry(entry), keySds, expireAtMillis);
        }
        return DictEntry.place(entry, keySds, objectBytes == 0 ? 0 : entry + entriesBytes);
    }

    public static Slice key(long entry, Slice into) {
        return Sds.read(DictEntry.key(entry), into);
    }

    public static long object(long entry) {
        return DictEntry.value(entry);
    }

    public static long expireAtMillis(long entry) {
        return expires(entry) ? DictEntry.value(expiryEntry(entry)) : NEVER;
    }

    /**
     * Where an object that is not shared lies. It is worked out rather than read, so that the processor knows where a
     * write goes before the entry has come from memory, and need not hold back later reads.
     */
    static long ownObject(long entry) {
        return entry + (expires(entry) ? 2 * DictEntry.BYTES : DictEntry.BYTES);
    }

    static boolean expires(long entry) {
        return expires(entry, object(entry));
    }

    /** For a caller that has read the entry's object already. */
    static boolean expires(long entry, long object) {
        if (object == expiryEntry(entry)) {
            return false;
        }
        // Any sds header is shorter than a dictEntry.
        long afterEntries = holdsObject(entry) ? object : DictEntry.key(entry);
        return afterEntries - entry >= 2L * DictEntry.BYTES;
    }

    /** Changes the expiry time in place. Returns false, having done nothing, if the block has the wrong shape for it. */
    static boolean retime(long entry, long expireAtMillis) {
        boolean expires = expires(entry);
        if (expires && expireAtMillis >= 0) {
            DictEntry.value(expiryEntry(entry), expireAtMillis);
        }
        return expires ? expireAtMillis != NEVER : expireAtMillis < 0;
    }

    /** With its embstr; 0 for a shared object. */
    static int objectBytes(long entry) {
        return holdsObject(entry) ? (int) (Sds.headerAddress(DictEntry.key(entry)) - object(entry)) : 0;
    }

    public static long expiryEntry(long entry) {
        return entry + DictEntry.BYTES;
    }

    public static long ofExpiryEntry(long expiryEntry) {
        return expiryEntry - DictEntry.BYTES;
    }

    private static boolean holdsObject(long entry) {
        long object = object(entry);
        return object > entry && object < DictEntry.key(entry);
    }
}
