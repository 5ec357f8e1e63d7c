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
import dev.inlay.internal.reader.KeyReads;
import dev.inlay.internal.reader.Query;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.jspecify.annotations.Nullable;

final class EmbeddedKeys implements Keys {
    private final Gate gate;
    private final Database db;
    private final KeyReads reads;

    EmbeddedKeys(Gate gate, Database db, KeyReads reads) {
        this.gate = gate;
        this.db = db;
        this.reads = reads;
    }

    @Override
    public boolean del(DirectBuffer key) {
        if (gate.isShared()) {
            reads.fetch(key, null, Double.NaN);
        }
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.keys.del(db, frame.key(key)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long del(DirectBuffer... keys) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.keys.del(db, frame.keys(keys)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean exists(DirectBuffer key) {
        long answer = reads.read(Query.TYPE, key);
        if (answer != KeyReads.DECLINED) {
            return answer >= 0;
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.keys.exists(db, frame.keys(key)) > 0);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean touch(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.keys.touch(db, frame.keys(key)) > 0);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public String type(DirectBuffer key) {
        long answer = reads.read(Query.TYPE, key);
        if (answer != KeyReads.DECLINED) {
            return answer < 0 ? "none" : RedisObject.typeName((int) answer);
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.keys.type(db, frame.key(key)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean pexpire(DirectBuffer key, long ttlMillis, ExpireIf condition) {
        Frame frame = gate.enterToWrite();
        try {
            long unixMillis = TimeForm.MILLIS.toExpiry(ttlMillis, frame.ops.keyspace.clock(), "pexpire");
            return gate.exit(frame, frame.ops.keys.expireAt(db, frame.key(key), unixMillis, condition));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean pexpireat(DirectBuffer key, long unixMillis, ExpireIf condition) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.keys.expireAt(db, frame.key(key), unixMillis, condition));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean persist(DirectBuffer key) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.keys.persist(db, frame.key(key)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long pttl(DirectBuffer key) {
        long answer = reads.read(Query.PTTL, key);
        if (answer != KeyReads.DECLINED) {
            return answer;
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.keys.ttl(db, frame.key(key), TimeForm.MILLIS));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long pexpiretime(DirectBuffer key) {
        long answer = reads.read(Query.PEXPIRETIME, key);
        if (answer != KeyReads.DECLINED) {
            return answer;
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.keys.ttl(db, frame.key(key), TimeForm.UNIX_MILLIS));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void rename(DirectBuffer key, DirectBuffer newKey) {
        Frame frame = gate.enterToWrite();
        try {
            frame.ops.keys.rename(db, frame.key(key), frame.otherKey(newKey), true);
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean renamenx(DirectBuffer key, DirectBuffer newKey) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.keys.rename(db, frame.key(key), frame.otherKey(newKey), false));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean move(DirectBuffer key, int targetDb) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.keys.move(db, frame.key(key), frame.ops.keyspace.database(targetDb)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean copy(DirectBuffer key, int targetDb, DirectBuffer newKey, boolean replace) {
        Frame frame = gate.enterToGrow();
        try {
            Database target = frame.ops.keyspace.database(targetDb);
            return gate.exit(frame, frame.ops.keys.copy(db, frame.key(key), target, frame.otherKey(newKey), replace));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void keys(DirectBuffer pattern, ValueVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            frame.ops.search.keys(db, frame.key(pattern), frame.visitors.values(visitor));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long scan(long cursor, @Nullable DirectBuffer pattern, int count, ValueVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(
                    frame,
                    frame.ops.search.scan(
                            db,
                            cursor,
                            frame.scanFilter(pattern, count),
                            KeySearch.ANY_TYPE,
                            frame.visitors.values(visitor)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long sort(DirectBuffer key, SortOptions options, IndexedVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            frame.ops.sort.request.set(options);
            return gate.exit(frame, frame.ops.sort.sort(db, frame.key(key), frame.visitors.indexed(visitor)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long sortstore(DirectBuffer destination, DirectBuffer key, SortOptions options) {
        Frame frame = gate.enterToGrow();
        try {
            frame.ops.sort.request.set(options);
            return gate.exit(frame, frame.ops.sort.store(db, frame.key(key), frame.otherKey(destination)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int randomkey(MutableDirectBuffer out) {
        // Among expired keys it searches the whole table, and lets go of the lock between slices.
        long cursor = 0;
        int length;
        do {
            Frame frame = gate.enterToRead();
            try {
                KeySearch search = frame.ops.search;
                Slice key = cursor == 0 ? search.randomKey(db) : null;
                length = Frame.copy(key != null ? key : search.liveKeyFrom(db, cursor), out);
                cursor = gate.exit(frame, search.searchCursor());
            } catch (Throwable e) {
                frame.failure = e;
                throw gate.abort(frame, e);
            }
        } while (length < 0 && cursor != 0);
        return length;
    }

    @Override
    public @Nullable String encoding(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            long object = frame.ops.keys.object(db, frame.key(key));
            String name = object == 0 ? null : RedisObject.encodingName(RedisObject.encoding(object));
            gate.exit(frame);
            return name;
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long idletime(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            long object = frame.ops.keys.object(db, frame.key(key));
            return gate.exit(frame, object == 0 ? -1 : frame.ops.keys.idleSeconds(object));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long freq(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            long object = frame.ops.keys.object(db, frame.key(key));
            return gate.exit(frame, object == 0 ? -1 : frame.ops.keys.frequency(object));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int dump(DirectBuffer key, MutableDirectBuffer out) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, Frame.copy(frame.dumps().dump(db, frame.key(key)), out));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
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
            Slice dumped = frame.copyOfValue(payload);
            dumps.restore(db, name, dumped, dumps.expiryOf(ttlMillis, false, dumped), ABSENT, ABSENT);
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long memoryUsage(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.keys.memoryUsage(db, frame.key(key), Long.MAX_VALUE));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }
}
