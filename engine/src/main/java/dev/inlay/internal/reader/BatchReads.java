package dev.inlay.internal.reader;

import dev.inlay.api.IndexedVisitor;
import dev.inlay.internal.table.Versions;
import dev.inlay.struct.RedisObject;
import java.lang.ref.Reference;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * MGET and HMGET without the lock. Every value is copied, and then every stamp is checked again, so there was a moment
 * at which the store held them all. The visitor is shown the copies. Each method returns false, having shown and counted
 * nothing, if the caller must take the lock.
 */
public final class BatchReads {
    private static final int MAX_TRIES = 8;
    private static final int KEYS_PER_FETCH = 32;

    private BatchReads() {}

    /** The function gives the index among the parts of each key's partition. */
    public static boolean mget(
            KeyReads[] parts, IntUnaryOperator partOfKey, DirectBuffer[] keys, IndexedVisitor visitor) {
        return keys.length > 0 && read(parts, partOfKey, keys, null, visitor);
    }

    public static boolean hmget(KeyReads[] onePart, DirectBuffer key, DirectBuffer[] fields, IndexedVisitor visitor) {
        return fields.length > 0 && read(onePart, index -> 0, fields, Objects.requireNonNull(key, "key"), visitor);
    }

    private static boolean read(
            KeyReads[] parts,
            IntUnaryOperator partOfKey,
            DirectBuffer[] names,
            @Nullable DirectBuffer hashKey,
            IndexedVisitor visitor) {
        Objects.requireNonNull(visitor, "visitor");
        KeyReads home = parts[partOfKey.applyAsInt(0)];
        Reader reader = names.length > Batch.MAX_COUNT || home.isInsideCall() || home.slots.isCallerVisiting()
                ? null
                : home.reader();
        if (reader == null) {
            return false;
        }
        try {
            Batch batch = reader.batch();
            long result = Lookup.STALE;
            for (int tryCount = 0; result == Lookup.STALE && tryCount < MAX_TRIES; tryCount++) {
                batch.begin(names.length);
                result = hashKey == null
                        ? tryKeys(parts, partOfKey, names, reader, home)
                        : tryFields(home, reader, hashKey, names);
                reader.state &= ~1;
            }
            int missCount = (hashKey == null ? names.length : 1) - batch.hitCount;
            if (result != 0
                    || (missCount > 0 && home.slots.missesAreHeard())
                    || (batch.earliestExpiry != Long.MAX_VALUE && home.nowMillis() >= batch.earliestExpiry)) {
                return false;
            }
            reader.hits += batch.hitCount;
            reader.misses += missCount;
            home.slots.expectVisitor();
            reader.isVisiting = true;
            batch.show(names.length, visitor);
            return true;
        } finally {
            reader.isVisiting = false;
            reader.state &= ~1;
            if (reader.borrowerId != 0) {
                reader.borrowerId = 0;
            }
            Reference.reachabilityFence(parts);
        }
    }

    /** Returns 0 unless it fails. */
    private static long tryKeys(
            KeyReads[] parts, IntUnaryOperator partOfKey, DirectBuffer[] keys, Reader homeReader, KeyReads home) {
        Batch batch = homeReader.batch();
        long wanted = 0;
        for (int i = 0; i < keys.length; i++) {
            wanted |= 1L << partOfKey.applyAsInt(i);
        }
        for (; wanted != 0; wanted &= wanted - 1) {
            int part = Long.numberOfTrailingZeros(wanted);
            boolean isHome = parts[part].equals(home);
            Reader reader = isHome ? homeReader : parts[part].reader();
            if (reader == null) {
                return Reader.DECLINED;
            }
            try {
                long result = tryKeysOf(parts[part], part, partOfKey, keys, reader, batch);
                if (result != 0) {
                    return result;
                }
            } finally {
                reader.state &= ~1;
                if (!isHome && reader.borrowerId != 0) {
                    reader.borrowerId = 0;
                }
            }
        }
        for (int i = 0; i < keys.length; i++) {
            Versions versions = parts[partOfKey.applyAsInt(i)].versions;
            int counter = Versions.counterOf(batch.hashes[i]);
            if (!versions.holds(counter, batch.stamps[i])) {
                return Lookup.STALE;
            }
            if (!versions.isDurable(counter)) {
                return Reader.DECLINED;
            }
        }
        return 0;
    }

    private static long tryKeysOf(
            KeyReads reads, int part, IntUnaryOperator partOfKey, DirectBuffer[] keys, Reader reader, Batch batch) {
        reader.beginRead(reads.versions.epoch());
        for (int i = 0; i < keys.length; i++) {
            if (i % KEYS_PER_FETCH == 0 && !fetch(reads, part, partOfKey, keys, i, reader, batch)) {
                return Reader.DECLINED;
            }
            if (partOfKey.applyAsInt(i) == part) {
                long found =
                        reader.askAbout(keys[i]) ? reader.openAsked(reads.redisDb, batch.hashes[i]) : Reader.DECLINED;
                long length = found > 0 && reader.type() == RedisObject.TYPE_STRING
                        ? reader.string()
                        : found < 0 ? found : -1;
                if (!Reader.isAnswer(length) || !batch.keep(i, reader, (int) length)) {
                    return length == Lookup.STALE ? length : Reader.DECLINED;
                }
                batch.stamps[i] = reader.stamp;
                if (found > 0) {
                    batch.countHit(reader);
                    reads.noteUse(reader, batch.hashes[i]);
                }
            }
        }
        return 0;
    }

    /** Hashes some keys, and overlaps the cache misses of their buckets, and then of the entries that those lead to. */
    private static boolean fetch(
            KeyReads reads,
            int part,
            IntUnaryOperator partOfKey,
            DirectBuffer[] keys,
            int first,
            Reader reader,
            Batch batch) {
        int end = Math.min(keys.length, first + KEYS_PER_FETCH);
        for (int i = first; i < end; i++) {
            batch.places[i] = 0;
            if (partOfKey.applyAsInt(i) == part) {
                if (!reader.askAbout(keys[i])) {
                    return false;
                }
                batch.hashes[i] = reader.hashOfAsked();
                batch.places[i] = reader.bucketOf(reads.redisDb, batch.hashes[i]);
                batch.stamps[i] = reader.stamp;
            }
        }
        for (int i = first; i < end; i++) {
            batch.places[i] = batch.places[i] == 0 ? 0 : Unlocked.getLong(batch.places[i]);
        }
        for (int i = first; i < end; i++) {
            if (batch.places[i] != 0 && reads.versions.holds(Versions.counterOf(batch.hashes[i]), batch.stamps[i])) {
                Lookup.fetchWholeBlock(batch.places[i]);
            }
        }
        return true;
    }

    /** Returns 0 unless it fails. */
    private static long tryFields(KeyReads reads, Reader reader, DirectBuffer key, DirectBuffer[] fields) {
        if (!reader.askAbout(key)) {
            return Reader.DECLINED;
        }
        Batch batch = reader.batch();
        long hash = reader.hashOfAsked();
        reader.beginRead(reads.versions.epoch());
        long found = reader.openAsked(reads.redisDb, hash);
        long opened = found <= 0 ? found : reader.type() == RedisObject.TYPE_HASH ? reader.openHash() : Reader.DECLINED;
        if (opened != 0) {
            return opened;
        }
        for (int i = 0; i < fields.length; i++) {
            long length = !reader.askAbout(fields[i]) ? Reader.DECLINED : found == 0 ? -1 : reader.field(true);
            if (!Reader.isAnswer(length) || !batch.keep(i, reader, (int) length)) {
                return length == Lookup.STALE ? length : Reader.DECLINED;
            }
        }
        if (found > 0) {
            batch.countHit(reader);
            reads.noteUse(reader, hash);
        }
        if (!reader.isFresh()) {
            return Lookup.STALE;
        }
        return reads.versions.isDurable(reader.counter) ? 0 : Reader.DECLINED;
    }
}
