package dev.inlay.internal.store;

import dev.inlay.api.AddIf;
import dev.inlay.api.Aggregate;
import dev.inlay.api.Range;
import dev.inlay.api.ScoreEnd;
import dev.inlay.api.ScoreVisitor;
import dev.inlay.api.SortedSets;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.operation.SortedSetAlgebra;
import dev.inlay.internal.operation.SortedSetAlgebra.Operator;
import dev.inlay.internal.operation.SortedSetRanges;
import dev.inlay.internal.reader.KeyReads;
import dev.inlay.internal.reader.Query;
import dev.inlay.internal.text.Slices;
import java.util.Objects;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

final class EmbeddedSortedSets implements SortedSets {
    private final Gate gate;
    private final Database db;
    private final KeyReads reads;

    private final BlockingPops blocking;

    EmbeddedSortedSets(Gate gate, Database db, KeyReads reads) {
        this.gate = gate;
        this.db = db;
        this.reads = reads;

        this.blocking = new BlockingPops(gate, db);
    }

    @Override
    public boolean zadd(DirectBuffer key, double score, DirectBuffer member) {
        if (gate.isShared()) {
            reads.fetch(key, member, score);
        }
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(
                    frame,
                    frame.ops.sortedSets.add(db, frame.key(key), score, frame.field(member), AddIf.ALWAYS, false));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean zadd(DirectBuffer key, double score, DirectBuffer member, AddIf condition) {
        if (gate.isShared()) {
            reads.fetch(key, member, score);
        }
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(
                    frame, frame.ops.sortedSets.add(db, frame.key(key), score, frame.field(member), condition, true));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zadd(DirectBuffer key, double[] scores, DirectBuffer[] members) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(
                    frame,
                    frame.ops.sortedSets.add(
                            db, frame.key(key), scores, paired(frame, members, scores), AddIf.ALWAYS, false));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zadd(DirectBuffer key, double[] scores, DirectBuffer[] members, AddIf condition) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(
                    frame,
                    frame.ops.sortedSets.add(
                            db, frame.key(key), scores, paired(frame, members, scores), condition, true));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public double zincrby(DirectBuffer key, double increment, DirectBuffer member, AddIf condition) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(
                    frame, frame.ops.sortedSets.incrBy(db, frame.key(key), increment, frame.field(member), condition));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean zrem(DirectBuffer key, DirectBuffer member) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.sortedSets.remove(db, frame.key(key), frame.values(member)) > 0);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zrem(DirectBuffer key, DirectBuffer... members) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.sortedSets.remove(db, frame.key(key), frame.values(members)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zcard(DirectBuffer key) {
        long answer = reads.read(Query.ZCARD, key);
        if (answer != KeyReads.DECLINED) {
            return answer;
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.sortedSets.size(db, frame.key(key)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public double zscore(DirectBuffer key, DirectBuffer member) {
        long answer = reads.read(Query.ZSCORE, key, member);
        if (answer != KeyReads.DECLINED) {
            return Double.longBitsToDouble(answer);
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.sortedSets.score(db, frame.key(key), frame.field(member)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int zmscore(DirectBuffer key, DirectBuffer[] members, double[] out) {
        Frame frame = gate.enterToRead();
        try {
            if (out.length < members.length) {
                throw new IllegalArgumentException(
                        "out has room for " + out.length + " scores, and " + members.length + " are asked for");
            }
            return gate.exit(frame, frame.ops.sortedSets.scores(db, frame.key(key), frame.values(members), out));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zrank(DirectBuffer key, DirectBuffer member) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.sortedSets.rank(db, frame.key(key), frame.field(member), false));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zrevrank(DirectBuffer key, DirectBuffer member) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.sortedSets.rank(db, frame.key(key), frame.field(member), true));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zrange(DirectBuffer key, Range range, ScoreVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(
                    frame,
                    frame.ops.sortedSets.ranges.visit(db, frame.key(key), range, frame.visitors.scored(visitor)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zcount(DirectBuffer key, Range range) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.sortedSets.ranges.count(db, frame.key(key), range));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zremrange(DirectBuffer key, Range range) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(frame, frame.ops.sortedSets.ranges.remove(db, frame.key(key), range));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zrangestore(DirectBuffer destination, DirectBuffer key, Range range) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(
                    frame, frame.ops.sortedSets.ranges.store(db, frame.otherKey(destination), frame.key(key), range));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zpop(DirectBuffer key, ScoreEnd end, long count, ScoreVisitor visitor) {
        Frame frame = gate.enterToWrite();
        try {
            return gate.exit(
                    frame,
                    frame.ops.sortedSets.ranges.pop(
                            db,
                            frame.key(key),
                            Objects.requireNonNull(end, "end"),
                            count,
                            frame.visitors.scored(visitor)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int zmpop(DirectBuffer[] keys, ScoreEnd end, long count, ScoreVisitor visitor) {
        Frame frame = gate.enterToWrite();
        try {
            if (count < 1) {
                throw Errors.of(SortedSetRanges.COUNT_BELOW_ONE);
            }
            int found = frame.ops.sortedSets.ranges.firstPresent(db, frame.keys(keys));
            if (found >= 0) {
                frame.ops.sortedSets.ranges.pop(
                        db,
                        frame.key(keys[found]),
                        Objects.requireNonNull(end, "end"),
                        count,
                        frame.visitors.scored(visitor));
            }
            return gate.exit(frame, found);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean bzpop(DirectBuffer key, ScoreEnd end, ScoreVisitor visitor, long timeoutMillis)
            throws InterruptedException {
        return blocking.popMember(key, end, visitor, timeoutMillis);
    }

    @Override
    public int bzmpop(DirectBuffer[] keys, ScoreEnd end, long count, ScoreVisitor visitor, long timeoutMillis)
            throws InterruptedException {
        return blocking.popMembers(keys, end, count, visitor, timeoutMillis);
    }

    @Override
    public void zrandmember(DirectBuffer key, long count, ScoreVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            frame.ops.sortedSets.randomMembers(db, frame.key(key), count, frame.visitors.scored(visitor));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zscan(DirectBuffer key, long cursor, @Nullable DirectBuffer pattern, int count, ScoreVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            long object = frame.ops.sortedSets.find(db, frame.key(key));
            return gate.exit(
                    frame,
                    frame.ops.sortedSets.scan(
                            object, cursor, frame.scanFilter(pattern, count), frame.visitors.scored(visitor)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void zunion(DirectBuffer[] keys, double @Nullable [] weights, Aggregate aggregate, ScoreVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            inputs(frame, keys, weights).aggregate(aggregate).visit(Operator.UNION, frame.visitors.scored(visitor));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zunionstore(
            DirectBuffer destination, DirectBuffer[] keys, double @Nullable [] weights, Aggregate aggregate) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(
                    frame,
                    inputs(frame, keys, weights)
                            .aggregate(aggregate)
                            .store(Operator.UNION, db, frame.key(destination)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void zinter(DirectBuffer[] keys, double @Nullable [] weights, Aggregate aggregate, ScoreVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            inputs(frame, keys, weights)
                    .aggregate(aggregate)
                    .visit(Operator.INTERSECTION, frame.visitors.scored(visitor));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zinterstore(
            DirectBuffer destination, DirectBuffer[] keys, double @Nullable [] weights, Aggregate aggregate) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(
                    frame,
                    inputs(frame, keys, weights)
                            .aggregate(aggregate)
                            .store(Operator.INTERSECTION, db, frame.key(destination)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void zdiff(DirectBuffer[] keys, ScoreVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            inputs(frame, keys, null).visit(Operator.DIFFERENCE, frame.visitors.scored(visitor));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zdiffstore(DirectBuffer destination, DirectBuffer... keys) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, inputs(frame, keys, null).store(Operator.DIFFERENCE, db, frame.key(destination)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long zintercard(DirectBuffer[] keys, long limit) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, inputs(frame, keys, null).countCommon(limit));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    private SortedSetAlgebra inputs(Frame frame, DirectBuffer[] keys, double @Nullable [] weights) {
        SortedSetAlgebra algebra = frame.ops.sortedSets.algebra.of(db, frame.keys(keys));
        if (weights != null) {
            requireOneEach(weights, "weights", keys, "keys");
            for (int i = 0; i < weights.length; i++) {
                algebra.weigh(i, weights[i]);
            }
        }
        return algebra;
    }

    private static Slices paired(Frame frame, DirectBuffer[] members, double[] scores) {
        requireOneEach(scores, "scores", members, "members");
        return frame.values(members);
    }

    private static void requireOneEach(double[] numbers, String numbersName, DirectBuffer[] owners, String ownersName) {
        if (numbers.length != owners.length) {
            throw new IllegalArgumentException(
                    "there are " + numbers.length + " " + numbersName + " for " + owners.length + " " + ownersName);
        }
    }
}
