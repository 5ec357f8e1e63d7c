package dev.inlay.internal.rdb;

import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.rdb.RdbException.Reason;
import dev.inlay.internal.table.ChainFetcher;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Ziplist;
import java.util.ArrayList;
import java.util.List;

/** Keys on their way into a store. Adding one leaves the store alone; {@link #flush} does all the work there. */
final class KeyBatch {
    static final int MAX_STAGED_BYTES = 512 * 1024;

    private static final int CAPACITY = 4096;
    /** Adding a key to a large dict misses the cache twice. This many keys wait for their misses at once. */
    private static final int GROUP = 32;

    private final Keyspace keyspace;
    private final Scratch staged;
    private final Ziplist ziplist;
    private final List<Row> rows = new ArrayList<>();
    private final ChainFetcher fetcher = new ChainFetcher();
    private final Slice name = new Slice();
    private final Slice contents = new Slice();
    private long stagedAddress;
    private long stagedBytes;
    private int count;

    KeyBatch(Keyspace keyspace, Allocator scratch) {
        this.keyspace = keyspace;
        this.staged = new Scratch(scratch);
        this.ziplist = new Ziplist(keyspace.heap().allocator());
    }

    boolean isFull() {
        return count == CAPACITY || stagedBytes > MAX_STAGED_BYTES;
    }

    /** Takes ownership of the object. If that is 0, the bytes are a string, or for any other type a ziplist. */
    void add(RdbKey key, long object, int type, Slice bytes) {
        if (count == rows.size()) {
            rows.add(new Row());
        }
        Row row = rows.get(count++);
        row.object = object;
        row.type = type;
        row.start = stagedBytes;
        row.nameBytes = key.name().length();
        row.contentsBytes = bytes.length();
        row.database = key.database();
        row.offset = key.offset();
        row.expireAtMillis = key.expireAtMillis();
        row.idleSeconds = key.idleSeconds();
        row.frequency = key.frequency();
        stagedBytes += (long) row.nameBytes + row.contentsBytes;
        stagedAddress = staged.reserve(stagedBytes);
        key.name().copyTo(stagedAddress + row.start);
        bytes.copyTo(stagedAddress + row.start + row.nameBytes);
    }

    /** Throws {@link RdbException} for a key that its database has already. */
    void flush() {
        for (int first = 0; first < count; first += GROUP) {
            int groupCount = Math.min(GROUP, count - first);
            Dict dict = keyspace.database(rows.get(first).database).entries();
            for (int i = 0; i < groupCount; i++) {
                fetcher.addLookup(dict.address(), dict.hash(nameOf(rows.get(first + i))));
            }
            fetcher.fetch();
            for (int i = 0; i < groupCount; i++) {
                put(rows.get(first + i));
            }
        }
        count = 0;
        stagedBytes = 0;
    }

    /** Frees the objects that no database has taken. */
    void discard() {
        for (int i = 0; i < count; i++) {
            if (rows.get(i).object != 0) {
                keyspace.reclaimer().free(rows.get(i).object);
            }
        }
        count = 0;
    }

    private Slice nameOf(Row row) {
        return name.wrap(stagedAddress + row.start, row.nameBytes);
    }

    private void put(Row row) {
        Database db = keyspace.database(row.database);
        long sizeBefore = db.size();
        long placed = place(db, nameOf(row), row);
        // Comparing sizes afterwards spares every key a second lookup.
        if (db.size() == sizeBefore) {
            String problem = "expected each key once in database " + db.index() + ", found this one again";
            throw new RdbException(Reason.DAMAGED, row.offset, name, problem, null);
        }
        Dumps.restoreUsage(keyspace.usage(), placed, row.idleSeconds, row.frequency);
    }

    private long place(Database db, Slice key, Row row) {
        if (row.object != 0) {
            // The database takes the object even if it is refused memory, and then frees it.
            long object = row.object;
            row.object = 0;
            return db.put(key, object, row.expireAtMillis);
        }
        contents.wrap(stagedAddress + row.start + row.nameBytes, row.contentsBytes);
        if (row.type == RedisObject.TYPE_STRING) {
            return db.strings().put(key, contents, row.expireAtMillis);
        }
        long copy = ziplist.copyOf(contents).address();
        return db.put(key, row.type, RedisObject.ENCODING_ZIPLIST, copy, row.expireAtMillis);
    }

    /** Its name and its contents are staged one after the other. */
    private static final class Row {
        long object;
        int type;
        long start;
        int nameBytes;
        int contentsBytes;
        long database;
        long offset;
        long expireAtMillis;
        long idleSeconds;
        int frequency;
    }
}
