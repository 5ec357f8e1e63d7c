package dev.inlay.internal.keyspace;

import static dev.inlay.struct.RedisObject.ENCODING_EMBSTR;
import static dev.inlay.struct.RedisObject.ENCODING_INT;
import static dev.inlay.struct.RedisObject.ENCODING_RAW;
import static dev.inlay.struct.RedisObject.TYPE_STRING;

import dev.inlay.internal.config.Settings;
import dev.inlay.internal.text.Integers;
import dev.inlay.internal.type.Heap;
import dev.inlay.memory.Slice;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import dev.inlay.struct.SharedIntegers;

/** {@link Database#put} for strings: chooses the encoding, and whether the bytes share their key's block. */
public final class StringPuts {
    private final Database db;
    private final Heap heap;
    private final Settings settings;

    StringPuts(Database db, Heap heap) {
        this.db = db;
        this.heap = heap;
        this.settings = heap.settings();
    }

    /** In the most compact of the three encodings. */
    public long put(Slice key, Slice value, long expireAtMillis) {
        long integer = Integers.parse(value);
        return Integers.isValid(value, integer)
                ? putInteger(key, integer, expireAtMillis)
                : putText(key, value, expireAtMillis);
    }

    /** As embstr or raw, even if it spells an integer. */
    public long putText(Slice key, Slice value, long expireAtMillis) {
        return value.length() <= settings.embstrMaxBytes || KeyEntry.hasRoomFor(key, value)
                ? putInBlock(
                        key,
                        value,
                        value.length() <= settings.embstrMaxBytes ? ENCODING_EMBSTR : ENCODING_RAW,
                        expireAtMillis)
                : putRaw(key, value, expireAtMillis);
    }

    /** In a block of its own, where it can grow. The value may be the key's own: it is copied first. */
    public long putRaw(Slice key, Slice value, long expireAtMillis) {
        return db.put(key, TYPE_STRING, ENCODING_RAW, Sds.create(heap.allocator(), value), expireAtMillis);
    }

    public long putInteger(Slice key, long value, long expireAtMillis) {
        if (!SharedIntegers.covers(value) || !settings.sharesIntegers()) {
            return db.place(key, TYPE_STRING, ENCODING_INT, value, expireAtMillis);
        }
        long shared = heap.integers().objectOf(value);
        DictEntry.value(db.entryFor(key, 0, expireAtMillis), shared);
        return db.stamped(shared);
    }

    long putInBlock(Slice key, Slice value, int encoding, long expireAtMillis) {
        if (encoding == ENCODING_EMBSTR) {
            return db.stamped(RedisObject.placeEmbstr(
                    KeyEntry.object(db.entryFor(key, RedisObject.embstrBytes(value.length()), expireAtMillis)), value));
        }
        long object = KeyEntry.object(
                db.entryFor(key, RedisObject.BYTES + (int) Sds.sizeFor(value.length()), expireAtMillis));
        return db.stamped(
                RedisObject.place(object, TYPE_STRING, ENCODING_RAW, Sds.place(object + RedisObject.BYTES, value)));
    }
}
