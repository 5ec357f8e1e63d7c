package dev.inlay.internal.keyspace;

import dev.inlay.internal.type.Values;
import dev.inlay.struct.DictIterator;
import dev.inlay.struct.RedisObject;

/** Walks every key and value, and throws at the first broken invariant. */
final class KeyspaceCheck {
    private final Keyspace keyspace;
    private final Values values;
    private final DictIterator iterator = new DictIterator();

    KeyspaceCheck(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.values = keyspace.values();
    }

    void run() {
        for (int index = 0; index < keyspace.databaseCount(); index++) {
            verifyDatabase(keyspace.database(index));
        }
    }

    private void verifyDatabase(Database db) {
        KeyTable table = db.table();
        table.keys.verify();
        table.expires.verify();
        long expiringCount = 0;
        long streamCount = 0;
        try (DictIterator entries = iterator.openUnsafe(table.keys)) {
            for (long entry; (entry = entries.next()) != 0; ) {
                verifyValue(KeyEntry.object(entry));
                expiringCount += KeyEntry.expires(entry) ? 1 : 0;
                streamCount += RedisObject.type(KeyEntry.object(entry)) == RedisObject.TYPE_STREAM ? 1 : 0;
            }
        }
        if (streamCount != db.streamCount()) {
            throw new IllegalStateException("the count of streams is wrong in database " + db.index());
        }
        if (expiringCount != table.expires.size()) {
            throw new IllegalStateException("expires and dict disagree in database " + db.index());
        }
    }

    private void verifyValue(long object) {
        RedisObject.verify(object);
        values.of(object).verify(object);
        if (RedisObject.type(object) != RedisObject.TYPE_STRING
                && RedisObject.type(object) != RedisObject.TYPE_STREAM
                && values.of(object).length(object) == 0) {
            throw new IllegalStateException("a key holds an empty " + RedisObject.typeName(RedisObject.type(object)));
        }
    }
}
