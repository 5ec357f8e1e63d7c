package dev.inlay.internal.operation;

import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.memory.Slice;
import dev.inlay.struct.DictIterator;
import dev.inlay.struct.RedisObject;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Finds keys without being given their names: KEYS, SCAN and RANDOMKEY. As in Redis, only KEYS leaves an expired key. */
public final class KeySearch {
    public static final int ANY_TYPE = -1;

    private static final int MAX_RANDOM_TRIES = 100;
    private static final int BUCKETS_PER_SEARCH = 4096;

    private final Keyspace keyspace;
    private final ScanFilter filter = new ScanFilter();
    private final DictIterator iterator = new DictIterator();
    private final Slice key = new Slice();
    private final LongConsumer offerOrRemove = this::offerOrRemove;
    private final LongConsumer noteIfLive = this::noteIfLive;

    // What the walk under way is looking for.
    private int dbIndex;
    private int wantedType;
    private ScanFilter walkFilter = filter;
    private SliceVisitor walkVisitor = SliceVisitor.IGNORE;
    private long liveEntry;
    private long searchCursor;

    KeySearch(Keyspace keyspace) {
        this.keyspace = keyspace;
    }

    public void keys(Database db, Slice pattern, SliceVisitor visitor) {
        begin(db, filter.reset().match(pattern), ANY_TYPE, visitor);
        try (DictIterator entries = iterator.openSafe(db.entries())) {
            for (long entry; (entry = entries.next()) != 0; ) {
                offer(entry);
            }
        }
    }

    /** Returns the next cursor. */
    public long scan(Database db, long cursor, ScanFilter scanFilter, int type, SliceVisitor visitor) {
        begin(db, scanFilter, type, visitor);
        long next = cursor;
        do {
            next = db.entries().scan(next, offerOrRemove);
        } while (scanFilter.continuesFrom(next));
        return next;
    }

    /** Its search is bounded, so in a large table where nearly every key has expired it may miss the live ones. */
    public @Nullable Slice randomKey(Database db) {
        for (int i = 0; i < MAX_RANDOM_TRIES && db.size() > 0; i++) {
            long entry = db.entries().randomEntry(keyspace.heap().random());
            if (!db.hasExpired(entry)) {
                return KeyEntry.key(entry, key);
            }
            removeExpired(db, entry);
        }
        long bucketCount = db.entries().bucketCount();
        return liveKeyFrom(
                db,
                bucketCount <= BUCKETS_PER_SEARCH ? 0 : keyspace.heap().random().nextLong(bucketCount));
    }

    /** Takes a bounded number of a scan's steps, up to the first key that has not expired. */
    public @Nullable Slice liveKeyFrom(Database db, long cursor) {
        dbIndex = db.index();
        liveEntry = 0;
        searchCursor = cursor;
        int stepCount = 0;
        do {
            searchCursor = db.entries().scan(searchCursor, noteIfLive);
        } while (liveEntry == 0 && searchCursor != 0 && ++stepCount < BUCKETS_PER_SEARCH);
        return liveEntry == 0 ? null : KeyEntry.key(liveEntry, key);
    }

    /** Where {@link #liveKeyFrom} stopped: 0 at the end of the table. */
    public long searchCursor() {
        return searchCursor;
    }

    private void noteIfLive(long entry) {
        if (!keyspace.database(dbIndex).hasExpired(entry)) {
            liveEntry = entry;
        }
    }

    private void begin(Database db, ScanFilter scanFilter, int type, SliceVisitor visitor) {
        dbIndex = db.index();
        wantedType = type;
        walkFilter = scanFilter;
        walkVisitor = visitor;
    }

    /** The lookup does it, unless a visitor is running or the store is a replica. */
    private void removeExpired(Database db, long entry) {
        db.peekEntry(KeyEntry.key(entry, key));
    }

    private void offerOrRemove(long entry) {
        Database db = keyspace.database(dbIndex);
        if (!db.hasExpired(entry)) {
            offer(entry);
        } else if (walkFilter.accepts(KeyEntry.key(entry, key))) {
            removeExpired(db, entry);
        }
    }

    private void offer(long entry) {
        if (walkFilter.accepts(KeyEntry.key(entry, key))
                && (wantedType == ANY_TYPE || wantedType == RedisObject.type(KeyEntry.object(entry)))
                && !keyspace.database(dbIndex).hasExpired(entry)) {
            walkVisitor.visit(key);
        }
    }
}
