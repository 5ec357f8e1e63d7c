package dev.inlay.internal.store;

import static dev.inlay.internal.rdb.RdbKey.ABSENT;

import dev.inlay.api.ExpireIf;
import dev.inlay.api.IndexedVisitor;
import dev.inlay.api.Keys;
import dev.inlay.api.SortOptions;
import dev.inlay.api.ValueVisitor;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.operation.KeySearch;
import dev.inlay.internal.operation.TimeForm;
import dev.inlay.internal.rdb.Dumps;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.jspecify.annotations.Nullable;

final class EmbeddedKeys implements Keys {
    private final Gate gate;
    private final Database db;

    EmbeddedKeys(Gate gate, Database db) {
        this.gate = gate;
        this.db = db;
    }

    @Override
    public boolean del(DirectBuffer key) {
        Frame frame = gate.enterToWrite();
        try {
            return frame.ops.keys.del(db, frame.key(key));
        } finally {
            gate.exit();
        }
    }

    @Override
    public long del(DirectBuffer... keys) {
        Frame frame = gate.enterToWrite();
        try {
            return frame.ops.keys.del(db, frame.keys(keys));
        } finally {
            gate.exit();
        }
    }

    @Override
    public boolean exists(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            return frame.ops.keys.exists(db, frame.keys(key)) > 0;
        } finally {
            gate.exit();
        }
    }

    @Override
    public boolean touch(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            return frame.ops.keys.touch(db, frame.keys(key)) > 0;
        } finally {
            gate.exit();
        }
    }

    @Override
    public String type(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            return frame.ops.keys.type(db, frame.key(key));
        } finally {
            gate.exit();
        }
    }

    @Override
    public boolean pexpire(DirectBuffer key, long ttlMillis, ExpireIf condition) {
        Frame frame = gate.enterToWrite();
        try {
            long unixMillis = TimeForm.MILLIS.toExpiry(ttlMillis, frame.ops.keyspace.clock(), "pexpire");
            return frame.ops.keys.expireAt(db, frame.key(key), unixMillis, condition);
        } finally {
            gate.exit();
        }
    }

    @Override
    public boolean pexpireat(DirectBuffer key, long unixMillis, ExpireIf condition) {
        Frame frame = gate.enterToWrite();
        try {
            return frame.ops.keys.expireAt(db, frame.key(key), unixMillis, condition);
        } finally {
            gate.exit();
        }
    }

    @Override
    public boolean persist(DirectBuffer key) {
        Frame frame = gate.enterToWrite();
        try {
            return frame.ops.keys.persist(db, frame.key(key));
        } finally {
            gate.exit();
        }
    }

    @Override
    public long pttl(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            return frame.ops.keys.ttl(db, frame.key(key), TimeForm.MILLIS);
        } finally {
            gate.exit();
        }
    }

    @Override
    public long pexpiretime(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            return frame.ops.keys.ttl(db, frame.key(key), TimeForm.UNIX_MILLIS);
        } finally {
            gate.exit();
        }
    }

    @Override
    public void rename(DirectBuffer key, DirectBuffer newKey) {
        Frame frame = gate.enterToWrite();
        try {
            frame.ops.keys.rename(db, frame.key(key), frame.otherKey(newKey), true);
        } finally {
            gate.exit();
        }
    }

    @Override
    public boolean renamenx(DirectBuffer key, DirectBuffer newKey) {
        Frame frame = gate.enterToWrite();
        try {
            return frame.ops.keys.rename(db, frame.key(key), frame.otherKey(newKey), false);
        } finally {
            gate.exit();
        }
    }

    @Override
    public boolean move(DirectBuffer key, int targetDb) {
        Frame frame = gate.enterToWrite();
        try {
            return frame.ops.keys.move(db, frame.key(key), frame.ops.keyspace.database(targetDb));
        } finally {
            gate.exit();
        }
    }

    @Override
    public boolean copy(DirectBuffer key, int targetDb, DirectBuffer newKey, boolean replace) {
        Frame frame = gate.enterToGrow();
        try {
            Database target = frame.ops.keyspace.database(targetDb);
            return frame.ops.keys.copy(db, frame.key(key), target, frame.otherKey(newKey), replace);
        } finally {
            gate.exit();
        }
    }

    @Override
    public void keys(DirectBuffer pattern, ValueVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            frame.ops.search.keys(db, frame.copyOfKey(pattern), frame.visitors.values(visitor));
        } finally {
            gate.exit();
        }
    }

    @Override
    public long scan(long cursor, @Nullable DirectBuffer pattern, int count, ValueVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            return frame.ops.search.scan(
                    db, cursor, frame.scanFilter(pattern, count), KeySearch.ANY_TYPE, frame.visitors.values(visitor));
        } finally {
            gate.exit();
        }
    }

    @Override
    public long sort(DirectBuffer key, SortOptions options, IndexedVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            frame.ops.sort.request.set(options);
            return frame.ops.sort.sort(db, frame.key(key), frame.visitors.indexed(visitor));
        } finally {
            gate.exit();
        }
    }

    @Override
    public long sortstore(DirectBuffer destination, DirectBuffer key, SortOptions options) {
        Frame frame = gate.enterToGrow();
        try {
            frame.ops.sort.request.set(options);
            return frame.ops.sort.store(db, frame.key(key), frame.otherKey(destination));
        } finally {
            gate.exit();
        }
    }

    @Override
    public int randomkey(MutableDirectBuffer out) {
        Frame frame = gate.enterToRead();
        try {
            return Frame.copy(frame.ops.search.randomKey(db), out);
        } finally {
            gate.exit();
        }
    }

    @Override
    public @Nullable String encoding(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            long object = frame.ops.keys.object(db, frame.key(key));
            return object == 0 ? null : RedisObject.encodingName(RedisObject.encoding(object));
        } finally {
            gate.exit();
        }
    }

    @Override
    public long idletime(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            long object = frame.ops.keys.object(db, frame.key(key));
            return object == 0 ? -1 : frame.ops.keys.idleSeconds(object);
        } finally {
            gate.exit();
        }
    }

    @Override
    public long freq(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            long object = frame.ops.keys.object(db, frame.key(key));
            return object == 0 ? -1 : frame.ops.keys.frequency(object);
        } finally {
            gate.exit();
        }
    }

    @Override
    public int dump(DirectBuffer key, MutableDirectBuffer out) {
        Frame frame = gate.enterToRead();
        try {
            return Frame.copy(frame.dumps().dump(db, frame.key(key)), out);
        } finally {
            gate.exit();
        }
    }

    @Override
    public void restore(DirectBuffer key, long ttlMillis, DirectBuffer payload, boolean replace) {
        Frame frame = gate.enterToGrow();
        try {
            Slice name = frame.key(key);
            if (!replace) {
                Dumps.requireAbsent(db, name);
            }
            Dumps dumps = frame.dumps();
            Slice dumped = frame.value(payload);
            dumps.restore(db, name, dumped, dumps.expiryOf(ttlMillis, false, dumped), ABSENT, ABSENT);
        } finally {
            gate.exit();
        }
    }

    @Override
    public long memoryUsage(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            return frame.ops.keys.memoryUsage(db, frame.key(key));
        } finally {
            gate.exit();
        }
    }
}
