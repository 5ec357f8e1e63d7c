package dev.inlay.internal.reader;

import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.keyspace.ReadSlot;
import dev.inlay.internal.keyspace.ReadSlots;
import dev.inlay.internal.platform.Raw;
import dev.inlay.internal.table.HashFunction;
import dev.inlay.internal.table.Versions;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.CachedEpochClock;
import org.agrona.concurrent.EpochClock;
import org.jspecify.annotations.Nullable;

/**
 * The reads of one database's keys that take no lock. Each is tried until no writer gets in its way. It is declined,
 * having counted as nothing, where the locked way has more to do: for an error, a key that has expired, a miss that
 * somebody listens for, a very long value, a write that is not yet durable, or a writer that takes long.
 */
public final class KeyReads {
    /** In place of an answer: the caller must take the lock. */
    public static final long DECLINED = Reader.DECLINED;

    /** With a pause between two, they outlast any ordinary write. */
    private static final int MAX_TRIES = 128;

    final ReadSlots slots;
    final Versions versions;
    final HashFunction hashFunction;
    final long redisDb;

    private final int dbIndex;
    private final EpochClock clock;
    private final boolean isSystemClock;
    /** Any other clock may be safe only under the lock. */
    private final boolean isCachedClock;

    private final BooleanSupplier isInsideCall;
    private final Supplier<ReadSlot> newReader;

    /** The condition says whether the calling thread has the store's lock. */
    public KeyReads(Keyspace keyspace, Database db, BooleanSupplier isInsideCall) {
        this.slots = keyspace.readers();
        this.versions = keyspace.heap().versions();
        this.hashFunction = keyspace.heap().hashFunction();
        this.redisDb = db.struct().address();
        this.dbIndex = db.index();
        this.clock = keyspace.clock().source();
        this.isSystemClock = keyspace.clock().isSystemClock();
        this.isCachedClock = clock instanceof CachedEpochClock;
        this.isInsideCall = isInsideCall;
        this.newReader = () -> new Reader(versions, hashFunction);
    }

    public long read(Query query, DirectBuffer key) {
        return read(query, key, null, 0, null);
    }

    public long read(Query query, DirectBuffer key, long number) {
        return read(query, key, null, number, null);
    }

    public long read(Query query, DirectBuffer key, DirectBuffer member) {
        return read(query, key, Objects.requireNonNull(member), 0, null);
    }

    public long get(DirectBuffer key, MutableDirectBuffer out) {
        return read(Query.GET, key, null, 0, Objects.requireNonNull(out, "out"));
    }

    public long hget(DirectBuffer key, DirectBuffer field, MutableDirectBuffer out) {
        return read(Query.HGET, key, Objects.requireNonNull(field, "field"), 0, Objects.requireNonNull(out, "out"));
    }

    /**
     * Brings into the cache what a write to the key, or to a member of it, is about to look at, so that the write does not
     * wait for memory while it holds the lock. The score is a sorted set's new one, or else NaN. It counts as nothing.
     */
    public void fetch(DirectBuffer key, @Nullable DirectBuffer member, double score) {
        Reader reader = reader();
        if (reader == null) {
            return;
        }
        try {
            // A writer that gets in cuts it short. The next try finds most of the way in the cache.
            for (int tryCount = 1; reader.askAbout(key); tryCount++) {
                reader.beginRead(versions.epoch());
                if (reader.openAsked(redisDb, reader.hashOfAsked()) > 0 && member != null && reader.askAbout(member)) {
                    reader.fetchMember(score);
                }
                if (member == null || reader.isFresh() || !mayTryAgain(tryCount)) {
                    break;
                }
            }
        } finally {
            reader.state &= ~1;
            if (reader.borrowerId != 0) {
                reader.borrowerId = 0;
            }
            Reference.reachabilityFence(this);
        }
    }

    /** Null if the caller must take the lock. If it is borrowed, the caller gives it back. */
    @Nullable
    Reader reader() {
        // A use gets the second that the store last saw, and a clock that is set by hand may have leapt since.
        if (isCachedClock && clock.time() / 1000 > slots.useSecond()) {
            return null;
        }
        ReadSlot own = slots.own();
        return (Reader) (own != null ? own : slots.find(newReader));
    }

    /** The time, for a key that has a TTL; or the end of time, if only the lock can say whether it is alive. */
    long nowMillis() {
        // Inside a call, time stands still.
        return (isSystemClock || isCachedClock) && !isInsideCall.getAsBoolean() ? clock.time() : Long.MAX_VALUE;
    }

    boolean isInsideCall() {
        return isInsideCall.getAsBoolean();
    }

    void noteUse(Reader reader, long hash) {
        if (!slots.isRecent(reader.lru())) {
            reader.noteUse(dbIndex, reader.entry, hash);
        }
    }

    /** After a try that a writer spoiled. That writer may be the caller itself. */
    boolean mayTryAgain(int tryCount) {
        Thread.onSpinWait();
        return tryCount < MAX_TRIES && (tryCount > 1 || !isInsideCall.getAsBoolean());
    }

    private long read(
            Query query,
            DirectBuffer key,
            @Nullable DirectBuffer member,
            long number,
            @Nullable MutableDirectBuffer out) {
        byte[] array = key.byteArray();
        ByteBuffer owner = array == null ? key.byteBuffer() : null;
        int length = key.capacity();
        long offset = Raw.offsetOf(key, array, owner, length);
        Reader reader = length <= Reader.MAX_COPY_BYTES ? reader() : null;
        if (reader == null) {
            return DECLINED;
        }
        try {
            if (member != null && !reader.askAbout(member)) {
                return DECLINED;
            }
            long hash = hashFunction.of(array, offset, length);
            long result;
            int tryCount = 0;
            do {
                result = tryOnce(reader, query, array, offset, length, hash, number);
            } while (result == Lookup.STALE && mayTryAgain(++tryCount));
            if (out != null && result >= 0) {
                copyOut(reader, (int) result, out);
            }
            return result == Lookup.STALE ? DECLINED : result;
        } finally {
            reader.state &= ~1;
            if (reader.borrowerId != 0) {
                reader.borrowerId = 0;
            }
            Reference.reachabilityFence(owner);
            Reference.reachabilityFence(this);
        }
    }

    private long tryOnce(
            Reader reader, Query query, byte @Nullable [] array, long offset, int length, long hash, long number) {
        reader.beginRead(versions.epoch());
        long found = reader.open(redisDb, array, offset, length, hash);
        long result = found;
        if (found > 0) {
            result = query.type == reader.type() || query.type == Query.ANY_TYPE
                    ? reader.answer(query, number)
                    : DECLINED;
        }
        boolean fresh = reader.isFresh();
        reader.state &= ~1;
        if (!fresh || !Reader.isAnswer(result)) {
            return fresh ? result : Lookup.STALE;
        }
        if (!versions.isDurable(reader.counter)) {
            return DECLINED;
        }
        if (found == 0) {
            if (slots.missesAreHeard()) {
                return DECLINED;
            }
            reader.misses++;
            return query.ifAbsent;
        }
        if (reader.expireAtMillis != KeyEntry.NEVER) {
            long nowMillis = nowMillis();
            if (nowMillis >= reader.expireAtMillis) {
                return DECLINED;
            }
            result -= query == Query.PTTL ? nowMillis : 0;
        }
        reader.hits++;
        if (query.type != Query.ANY_TYPE) {
            noteUse(reader, hash);
        }
        return result;
    }

    private static void copyOut(Reader reader, int length, MutableDirectBuffer out) {
        if (length > out.capacity()) {
            Outputs.expand(out, length);
        }
        Raw.copy(reader.copied, Raw.arrayOffset() + reader.valueStart, out, length);
    }
}
