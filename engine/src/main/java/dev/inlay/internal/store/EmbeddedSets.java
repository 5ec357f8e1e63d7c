package dev.inlay.internal.store;

import dev.inlay.api.Sets;
import dev.inlay.api.ValueVisitor;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.operation.SetAlgebra.Operator;
import dev.inlay.internal.reader.KeyReads;
import dev.inlay.internal.reader.Query;
import dev.inlay.internal.text.Slices;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.jspecify.annotations.Nullable;

final class EmbeddedSets implements Sets {
    private final Gate gate;
    private final Database db;
    private final KeyReads reads;

    EmbeddedSets(Gate gate, Database db, KeyReads reads) {
        this.gate = gate;
        this.db = db;
        this.reads = reads;
    }

    @Override
    public boolean sismember(DirectBuffer key, DirectBuffer member) {
        long answer = reads.read(Query.SISMEMBER, key, member);
        if (answer != KeyReads.DECLINED) {
            return answer != 0;
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(
                    frame, frame.ops.sets.contains(frame.ops.sets.find(db, frame.key(key)), frame.field(member)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean sismember(DirectBuffer key, long member) {
        long answer = reads.read(Query.SISMEMBER_OF_INTEGER, key, member);
        if (answer != KeyReads.DECLINED) {
            return answer != 0;
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.sets.contains(frame.ops.sets.find(db, frame.key(key)), member));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int smismember(DirectBuffer key, DirectBuffer[] members, boolean[] out) {
        Frame frame = gate.enterToRead();
        try {
            if (out.length < members.length) {
                throw new IllegalArgumentException(members.length + " answers do not fit an array of " + out.length);
            }
            Slices asked = frame.values(members);
            long object = frame.ops.sets.find(db, frame.key(key));
            int foundCount = 0;
            for (int i = 0; i < asked.count(); i++) {
                out[i] = frame.ops.sets.contains(object, asked.get(i));
                foundCount += out[i] ? 1 : 0;
            }
            return gate.exit(frame, foundCount);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long scard(DirectBuffer key) {
        long answer = reads.read(Query.SCARD, key);
        if (answer != KeyReads.DECLINED) {
            return answer;
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.sets.size(db, frame.key(key)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void smembers(DirectBuffer key, ValueVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            frame.ops.sets.members(db, frame.key(key), frame.visitors.values(visitor));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long sscan(DirectBuffer key, long cursor, @Nullable DirectBuffer pattern, int count, ValueVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            long object = frame.ops.sets.find(db, frame.key(key));
            return gate.exit(
                    frame,
                    frame.ops.sets.scan(
                            object, cursor, frame.scanFilter(pattern, count), frame.visitors.values(visitor)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int srandmember(DirectBuffer key, MutableDirectBuffer out) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, Frame.copy(frame.ops.sets.randomMember(db, frame.key(key)), out));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void srandmember(DirectBuffer key, long count, ValueVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            frame.ops.sets.randomMembers(db, frame.key(key), count, frame.visitors.values(visitor));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean sadd(DirectBuffer key, DirectBuffer member) {
        if (gate.isShared()) {
            reads.fetch(key, member, Double.NaN);
        }
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.sets.add(db, frame.key(key), frame.values(member)) > 0);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean sadd(DirectBuffer key, long member) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.sets.add(db, frame.key(key), member));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long sadd(DirectBuffer key, DirectBuffer... members) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.sets.add(db, frame.key(key), frame.values(members)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean srem(DirectBuffer key, DirectBuffer member) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.sets.remove(db, frame.key(key), frame.values(member)) > 0);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean srem(DirectBuffer key, long member) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.sets.remove(db, frame.key(key), member));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long srem(DirectBuffer key, DirectBuffer... members) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.sets.remove(db, frame.key(key), frame.values(members)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean smove(DirectBuffer source, DirectBuffer destination, DirectBuffer member) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(
                    frame,
                    frame.ops.sets.move(db, frame.key(source), frame.otherKey(destination), frame.field(member)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int spop(DirectBuffer key, MutableDirectBuffer out) {
        Frame frame = gate.enterToWrite();
        try {
            Frame.Output member = frame.into(out);
            frame.ops.sets.pop(db, frame.key(key), 1, member);
            return gate.exit(frame, member.length());
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long spop(DirectBuffer key, long count, ValueVisitor visitor) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.sets.pop(db, frame.key(key), count, frame.visitors.values(visitor)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long sintercard(DirectBuffer[] keys, long limit) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.setAlgebra.countCommon(db, frame.keys(keys), limit));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void sinter(DirectBuffer[] keys, ValueVisitor visitor) {
        show(Operator.INTERSECTION, keys, visitor);
    }

    @Override
    public long sinterstore(DirectBuffer destination, DirectBuffer... keys) {
        return store(Operator.INTERSECTION, destination, keys);
    }

    @Override
    public void sunion(DirectBuffer[] keys, ValueVisitor visitor) {
        show(Operator.UNION, keys, visitor);
    }

    @Override
    public long sunionstore(DirectBuffer destination, DirectBuffer... keys) {
        return store(Operator.UNION, destination, keys);
    }

    @Override
    public void sdiff(DirectBuffer[] keys, ValueVisitor visitor) {
        show(Operator.DIFFERENCE, keys, visitor);
    }

    @Override
    public long sdiffstore(DirectBuffer destination, DirectBuffer... keys) {
        return store(Operator.DIFFERENCE, destination, keys);
    }

    private void show(Operator operator, DirectBuffer[] keys, ValueVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            frame.ops.setAlgebra.show(db, operator, frame.keys(keys), frame.visitors.values(visitor));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    private long store(Operator operator, DirectBuffer destination, DirectBuffer[] keys) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.setAlgebra.store(db, operator, frame.key(destination), frame.keys(keys)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }
}
