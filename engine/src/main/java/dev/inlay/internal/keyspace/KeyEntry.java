package dev.inlay.internal.keyspace;

import dev.inlay.internal.type.Values;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;

/**
 * Everything that a key needs, side by side in one block, so that a lookup misses the cache once for all of it. Each
 * struct keeps its fields and its real pointers.
 *
 * <pre>
 * | dictEntry in dict | dictEntry in expires | redisObject | string's sds | key's sds |
 *                       only with a TTL        unless shared   if short
 * </pre>
 *
 * <p>A short string is an {@code embstr}, or a {@code raw} one whose {@code ptr} leads into the block. The latter moves
 * out before it is changed in place.
 *
 * <p>No flag says which parts are there: the distances between them do. So a key's TTL is found with no second lookup.
 */
public final class KeyEntry {
    /** The expiry time of a key that has no TTL. */
    public static final long NEVER = -1;

    /** Up to here the allocator's sizes are 8 bytes apart, so one block never takes more than two would. */
    private static final int MAX_SHARED_BLOCK_BYTES = 512;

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

    /** Whether a key's object is a string whose sds lies in the key's block. Not for an object that is a block of its own. */
    public static boolean holdsSds(long object) {
        // The key follows the object, so no other block's sds can start within a word of it.
        int encoding = RedisObject.encoding(object);
        return encoding == RedisObject.ENCODING_EMBSTR
                || (encoding == RedisObject.ENCODING_RAW
                        && Long.compareUnsigned(RedisObject.ptr(object) - object, RedisObject.BYTES + Long.BYTES) < 0);
    }

    /** Whether a raw string would lie in this key's block, even with a TTL. */
    static boolean hasRoomFor(Slice key, Slice value) {
        return 2L * DictEntry.BYTES + RedisObject.BYTES + Sds.sizeFor(value.length()) + Sds.sizeFor(key.length())
                <= MAX_SHARED_BLOCK_BYTES;
    }

    /** What the allocator counts for the key's own block and its value's. */
    public static long usedBytes(long entry, Allocator allocator, Values values) {
        long object = object(entry);
        return allocator.usableBytes(entry)
                + (holdsSds(object) ? 0 : values.of(object).usedBytes(object));
    }

    public static long expireAtMillis(long entry) {
        return expires(entry) ? DictEntry.value(expiryEntry(entry)) : NEVER;
    }

    static boolean expires(long entry) {
        return expires(entry, object(entry), DictEntry.key(entry));
    }

    /** From the entry's two pointers alone. */
    public static boolean expires(long entry, long object, long keySds) {
        // Any sds header is shorter than a dictEntry.
        long afterEntries = object > entry && object < keySds ? object : keySds;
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

    /** With its sds; 0 for a shared object. */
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
