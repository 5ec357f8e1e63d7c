package dev.inlay.internal.store;

import dev.inlay.api.Hashes;
import dev.inlay.api.IndexedVisitor;
import dev.inlay.api.PairVisitor;
import dev.inlay.api.ValueVisitor;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.reader.BatchReads;
import dev.inlay.internal.reader.KeyReads;
import dev.inlay.internal.reader.Query;
import dev.inlay.memory.Slice;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.jspecify.annotations.Nullable;

final class EmbeddedHashes implements Hashes {
    private final Gate gate;
    private final Database db;
    private final KeyReads reads;
    private final KeyReads[] onePart;

    EmbeddedHashes(Gate gate, Database db, KeyReads reads) {
        this.gate = gate;
        this.db = db;
        this.reads = reads;
        this.onePart = new KeyReads[] {reads};
    }

    @Override
    public int hget(DirectBuffer key, DirectBuffer field, MutableDirectBuffer out) {
        long answer = reads.hget(key, field, out);
        if (answer != KeyReads.DECLINED) {
            return (int) answer;
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, Frame.copy(frame.ops.hashes.get(db, frame.key(key), frame.field(field)), out));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean hget(DirectBuffer key, DirectBuffer field, ValueVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            Slice value = frame.ops.hashes.get(db, frame.key(key), frame.field(field));
            if (value != null) {
                frame.visitors.values(visitor).visit(value);
            }
            return gate.exit(frame, value != null);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void hmget(DirectBuffer key, DirectBuffer[] fields, IndexedVisitor visitor) {
        if (BatchReads.hmget(onePart, key, fields, visitor)) {
            return;
        }
        Frame frame = gate.enterToRead();
        try {
            frame.ops.hashes.mget(db, frame.key(key), frame.values(fields), frame.visitors.indexed(visitor));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean hexists(DirectBuffer key, DirectBuffer field) {
        long answer = reads.read(Query.HSTRLEN, key, field);
        if (answer != KeyReads.DECLINED) {
            return answer >= 0;
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.hashes.exists(db, frame.key(key), frame.field(field)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long hlen(DirectBuffer key) {
        long answer = reads.read(Query.HLEN, key);
        if (answer != KeyReads.DECLINED) {
            return answer;
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.hashes.length(db, frame.key(key)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long hstrlen(DirectBuffer key, DirectBuffer field) {
        long answer = reads.read(Query.HSTRLEN, key, field);
        if (answer != KeyReads.DECLINED) {
            return Math.max(0, answer);
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.hashes.strlen(db, frame.key(key), frame.field(field)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void hgetall(DirectBuffer key, PairVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            frame.ops.hashes.getAll(db, frame.key(key), frame.visitors.pairs(visitor));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void hkeys(DirectBuffer key, ValueVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            frame.ops.hashes.fields(db, frame.key(key), frame.visitors.values(visitor));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void hvals(DirectBuffer key, ValueVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            frame.ops.hashes.values(db, frame.key(key), frame.visitors.values(visitor));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long hscan(DirectBuffer key, long cursor, @Nullable DirectBuffer pattern, int count, PairVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            long object = frame.ops.hashes.find(db, frame.key(key));
            return gate.exit(
                    frame,
                    frame.ops.hashes.scan(
                            object, cursor, frame.scanFilter(pattern, count), frame.visitors.pairs(visitor)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int hrandfield(DirectBuffer key, MutableDirectBuffer out) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, Frame.copy(frame.ops.hashes.randomField(db, frame.key(key)), out));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void hrandfield(DirectBuffer key, long count, PairVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            frame.ops.hashes.randomPairs(db, frame.key(key), count, frame.visitors.pairs(visitor));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean hset(DirectBuffer key, DirectBuffer field, DirectBuffer value) {
        if (gate.isShared()) {
            reads.fetch(key, field, Double.NaN);
        }
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.hashes.set(db, frame.key(key), frame.field(field), frame.value(value)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long hset(DirectBuffer key, DirectBuffer... fieldsAndValues) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.hashes.set(db, frame.key(key), frame.pairs(fieldsAndValues)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean hsetnx(DirectBuffer key, DirectBuffer field, DirectBuffer value) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(
                    frame, frame.ops.hashes.setIfAbsent(db, frame.key(key), frame.field(field), frame.value(value)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long hincrby(DirectBuffer key, DirectBuffer field, long increment) {
        if (gate.isShared()) {
            reads.fetch(key, field, Double.NaN);
        }
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.hashes.incrBy(db, frame.key(key), frame.field(field), increment));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int hincrbyfloat(DirectBuffer key, DirectBuffer field, DirectBuffer increment, MutableDirectBuffer out) {
        Frame frame = gate.enterToGrow();
        try {
            Frame.Output sum = frame.into(out);
            frame.ops.hashes.incrByFloat(db, frame.key(key), frame.otherKey(field), frame.value(increment), sum);
            return gate.exit(frame, sum.length());
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean hdel(DirectBuffer key, DirectBuffer field) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.hashes.delete(db, frame.key(key), frame.values(field)) > 0);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long hdel(DirectBuffer key, DirectBuffer... fields) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.hashes.delete(db, frame.key(key), frame.values(fields)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }
}
