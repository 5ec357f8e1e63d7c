package dev.inlay.internal.rdb;

import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;

/**
 * The record of a large value that a snapshot has yet to finish. It has all that the key was when the snapshot began,
 * so it does not matter what becomes of the key.
 *
 * <pre>
 * | next | redisObject | expireAtMillis | database | exemptBytes | leftCount | cursor | kept | name | name's sds |
 * </pre>
 *
 * <p>The object's {@code ptr} names the live contents. What {@code leftCount}, {@code cursor} and {@code kept} mean is up to its {@link OldForm}.
 */
final class OwedValue {
    /** In place of a database: the contents are only to be kept alive until the records before this one are written. */
    static final int NO_KEY = -1;

    /** In place of exempt bytes: a key still holds the contents, or another snapshot does. */
    static final long NOT_OWNED = -1;

    private static final int OBJECT = Long.BYTES;
    private static final int EXPIRE_AT = OBJECT + RedisObject.BYTES;
    private static final int DATABASE = EXPIRE_AT + Long.BYTES;
    private static final int EXEMPT_BYTES = DATABASE + Long.BYTES;
    private static final int LEFT_COUNT = EXEMPT_BYTES + Long.BYTES;
    private static final int CURSOR = LEFT_COUNT + Long.BYTES;
    private static final int KEPT = CURSOR + Long.BYTES;
    private static final int NAME_SDS = KEPT + Long.BYTES;
    private static final int BYTES = NAME_SDS + Long.BYTES;

    private OwedValue() {}

    static long create(Allocator allocator, int database, Slice name, long object, long expireAtMillis) {
        long value = allocator.allocate(BYTES + Sds.sizeFor(name.length()));
        Memory.fill(value, BYTES, 0);
        Memory.copy(object, object(value), RedisObject.BYTES);
        Memory.putLong(value + EXPIRE_AT, expireAtMillis);
        Memory.putLong(value + DATABASE, database);
        Memory.putLong(value + NAME_SDS, Sds.place(value + BYTES, name));
        exemptBytes(value, NOT_OWNED);
        return value;
    }

    static long next(long value) {
        return Memory.getLong(value);
    }

    static void next(long value, long next) {
        Memory.putLong(value, next);
    }

    static long exemptBytes(long value) {
        return Memory.getLong(value + EXEMPT_BYTES);
    }

    static void exemptBytes(long value, long exemptBytes) {
        Memory.putLong(value + EXEMPT_BYTES, exemptBytes);
    }

    static long leftCount(long value) {
        return Memory.getLong(value + LEFT_COUNT);
    }

    static void leftCount(long value, long leftCount) {
        Memory.putLong(value + LEFT_COUNT, leftCount);
    }

    static long cursor(long value) {
        return Memory.getLong(value + CURSOR);
    }

    static void cursor(long value, long cursor) {
        Memory.putLong(value + CURSOR, cursor);
    }

    static long kept(long value) {
        return Memory.getLong(value + KEPT);
    }

    static void kept(long value, long kept) {
        Memory.putLong(value + KEPT, kept);
    }

    static long object(long value) {
        return value + OBJECT;
    }

    static long contents(long value) {
        return RedisObject.ptr(object(value));
    }

    static long expireAtMillis(long value) {
        return Memory.getLong(value + EXPIRE_AT);
    }

    static int database(long value) {
        return (int) Memory.getLong(value + DATABASE);
    }

    static Slice name(long value, Slice into) {
        return Sds.read(Memory.getLong(value + NAME_SDS), into);
    }

    /** Counts so many as written, and returns whether any are left. */
    static boolean countDown(long value, long count) {
        leftCount(value, leftCount(value) - count);
        return leftCount(value) > 0;
    }
}
