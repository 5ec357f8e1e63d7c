package dev.inlay.internal.store;

import dev.inlay.api.IndexedVisitor;
import dev.inlay.api.MatchVisitor;
import dev.inlay.api.Strings;
import dev.inlay.api.ValueVisitor;
import dev.inlay.api.When;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.operation.CommonSubsequence;
import dev.inlay.internal.operation.TimeForm;
import dev.inlay.internal.reader.BatchReads;
import dev.inlay.internal.reader.KeyReads;
import dev.inlay.internal.reader.Query;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.memory.Slice;
import java.util.Objects;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;

final class EmbeddedStrings implements Strings {
    private final Gate gate;
    private final Database db;
    private final KeyReads reads;
    private final KeyReads[] onePart;

    EmbeddedStrings(Gate gate, Database db, KeyReads reads) {
        this.gate = gate;
        this.db = db;
        this.reads = reads;
        this.onePart = new KeyReads[] {reads};
    }

    @Override
    public int get(DirectBuffer key, MutableDirectBuffer out) {
        long answer = reads.get(key, out);
        return answer != KeyReads.DECLINED ? (int) answer : getUnderLock(key, out);
    }

    private int getUnderLock(DirectBuffer key, MutableDirectBuffer out) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, Frame.copy(frame.ops.strings.get(db, frame.key(key)), out));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean get(DirectBuffer key, ValueVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            Slice value = frame.ops.strings.get(db, frame.key(key));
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
    public void mget(DirectBuffer[] keys, IndexedVisitor visitor) {
        if (BatchReads.mget(onePart, index -> 0, keys, visitor)) {
            return;
        }
        Frame frame = gate.enterToRead();
        try {
            frame.ops.strings.mget(db, frame.keys(keys), frame.visitors.indexed(visitor));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void set(DirectBuffer key, DirectBuffer value) {
        if (gate.isShared()) {
            reads.fetch(key, null, Double.NaN);
        }
        Frame frame = gate.enterToGrow();
        try {
            frame.ops.strings.set(db, frame.key(key), frame.value(value), KeyEntry.NEVER);
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean set(DirectBuffer key, DirectBuffer value, When when, long ttlMillis) {
        if (gate.isShared()) {
            reads.fetch(key, null, Double.NaN);
        }
        Frame frame = gate.enterToGrow();
        try {
            Objects.requireNonNull(when, "when");
            return gate.exit(
                    frame,
                    frame.ops.strings.set(
                            db, frame.key(key), frame.value(value), when, expiry(frame, ttlMillis, "set")));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int getset(DirectBuffer key, DirectBuffer value, When when, long ttlMillis, MutableDirectBuffer out) {
        Frame frame = gate.enterToGrow();
        try {
            Objects.requireNonNull(when, "when");
            Objects.requireNonNull(out, "out");
            Frame.Output old = frame.into(out);
            long expiry = expiry(frame, ttlMillis, "set");
            frame.ops.strings.getSet(db, frame.key(key), frame.copyOfValue(value), when, expiry, old);
            return gate.exit(frame, old.length());
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int getdel(DirectBuffer key, MutableDirectBuffer out) {
        Frame frame = gate.enterToWrite();
        try {
            Frame.Output value = frame.into(out);
            frame.ops.strings.getDel(db, frame.key(key), value);
            return gate.exit(frame, value.length());
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int getex(DirectBuffer key, long ttlMillis, MutableDirectBuffer out) {
        Frame frame = gate.enterToWrite();
        try {
            Frame.Output value = frame.into(out);
            frame.ops.strings.getEx(db, frame.key(key), expiry(frame, ttlMillis, "getex"), value);
            return gate.exit(frame, value.length());
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void mset(DirectBuffer... keysAndValues) {
        Frame frame = gate.enterToGrow();
        try {
            frame.ops.strings.mset(db, frame.pairs(keysAndValues), false);
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean msetnx(DirectBuffer... keysAndValues) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.strings.mset(db, frame.pairs(keysAndValues), true));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long incrby(DirectBuffer key, long increment) {
        if (gate.isShared()) {
            reads.fetch(key, null, Double.NaN);
        }
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.strings.incrBy(db, frame.key(key), increment));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int incrbyfloat(DirectBuffer key, DirectBuffer increment, MutableDirectBuffer out) {
        Frame frame = gate.enterToGrow();
        try {
            Frame.Output sum = frame.into(out);
            frame.ops.strings.incrByFloat(db, frame.key(key), frame.value(increment), sum);
            return gate.exit(frame, sum.length());
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long append(DirectBuffer key, DirectBuffer tail) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.strings.append(db, frame.key(key), frame.value(tail)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long setrange(DirectBuffer key, long offset, DirectBuffer bytes) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.strings.setRange(db, frame.key(key), offset, frame.value(bytes)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int getrange(DirectBuffer key, long start, long end, MutableDirectBuffer out) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, Frame.copy(frame.ops.strings.getRange(db, frame.key(key), start, end), out));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long strlen(DirectBuffer key) {
        long answer = reads.read(Query.STRLEN, key);
        if (answer != KeyReads.DECLINED) {
            return answer;
        }
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.strings.strlen(db, frame.key(key)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int lcs(DirectBuffer key, DirectBuffer otherKey, MutableDirectBuffer out) {
        Frame frame = gate.enterToRead();
        try {
            CommonSubsequence lcs = frame.ops.lcs.of(db, frame.key(key), frame.otherKey(otherKey));
            return gate.exit(frame, lcs.find(0, CommonSubsequence.NO_MATCHES, frame.into(out)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int lcs(DirectBuffer key, DirectBuffer otherKey, int minRunLength, MatchVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            CommonSubsequence lcs = frame.ops.lcs.of(db, frame.key(key), frame.otherKey(otherKey));
            return gate.exit(frame, lcs.find(minRunLength, frame.visitors.matches(visitor), SliceVisitor.IGNORE));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    private static long expiry(Frame frame, long ttlMillis, String command) {
        if (ttlMillis == NO_TTL) {
            return KeyEntry.NEVER;
        }
        return ttlMillis == KEEP_TTL
                ? Database.KEEP_TTL
                : TimeForm.MILLIS.toPositiveExpiry(ttlMillis, frame.ops.keyspace.clock(), command);
    }
}
