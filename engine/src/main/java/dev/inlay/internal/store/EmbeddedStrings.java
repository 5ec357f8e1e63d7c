package dev.inlay.internal.store;

import dev.inlay.api.IndexedVisitor;
import dev.inlay.api.MatchVisitor;
import dev.inlay.api.Strings;
import dev.inlay.api.ValueVisitor;
import dev.inlay.api.When;
import dev.inlay.internal.jit.OutOfLine;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.QuickReader;
import dev.inlay.internal.operation.CommonSubsequence;
import dev.inlay.internal.operation.TimeForm;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.memory.Slice;
import java.util.Objects;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;

final class EmbeddedStrings implements Strings {
    private final Gate gate;
    private final Database db;
    private final QuickReader quick;
    private final QuickSet quickSet;

    EmbeddedStrings(Gate gate, Database db) {
        this.gate = gate;
        this.db = db;
        this.quick = new QuickReader(gate.keyspace(), db);
        this.quickSet = new QuickSet(gate, db);
    }

    @Override
    public int get(DirectBuffer key, MutableDirectBuffer out) {
        int length = gate.isIdleAndOwned() ? quick.get(key, out) : getQuicklyUnderLock(key, out);
        return length != QuickReader.DECLINED
                ? length
                : (int) OutOfLine.pass(EmbeddedStrings::getInFull, this, key, out);
    }

    private int getQuicklyUnderLock(DirectBuffer key, MutableDirectBuffer out) {
        if (!quick.mayTake(key) || !gate.tryLockIfIdle()) {
            return QuickReader.DECLINED;
        }
        try {
            return quick.get(key, out);
        } finally {
            gate.exitBriefly();
        }
    }

    private long getInFull(DirectBuffer key, MutableDirectBuffer out) {
        Frame frame = gate.enterToRead();
        try {
            return Frame.copy(frame.ops.strings.get(db, frame.key(key)), out);
        } finally {
            gate.exit();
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
            return value != null;
        } finally {
            gate.exit();
        }
    }

    @Override
    public void mget(DirectBuffer[] keys, IndexedVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            frame.ops.strings.mget(db, frame.keys(keys), frame.visitors.indexed(visitor));
        } finally {
            gate.exit();
        }
    }

    @Override
    public void set(DirectBuffer key, DirectBuffer value) {
        if (quickSet.offer(key, value, NO_TTL)) {
            return;
        }
        Frame frame = gate.enterToSet(db);
        try {
            frame.ops.strings.set(db, frame.key(key), frame.value(value), KeyEntry.NEVER);
        } finally {
            gate.exit();
        }
    }

    @Override
    public boolean set(DirectBuffer key, DirectBuffer value, When when, long ttlMillis) {
        if (when == When.ALWAYS && quickSet.offer(key, value, ttlMillis)) {
            return true;
        }
        Frame frame = when == When.ALWAYS ? gate.enterToSet(db) : gate.enterToGrow();
        try {
            Objects.requireNonNull(when, "when");
            return frame.ops.strings.set(db, frame.key(key), frame.value(value), when, expiry(frame, ttlMillis, "set"));
        } finally {
            gate.exit();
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
            frame.ops.strings.getSet(db, frame.copyOfKey(key), frame.copyOfOther(value), when, expiry, old);
            return old.length();
        } finally {
            gate.exit();
        }
    }

    @Override
    public int getdel(DirectBuffer key, MutableDirectBuffer out) {
        Frame frame = gate.enterToWrite();
        try {
            Frame.Output value = frame.into(out);
            frame.ops.strings.getDel(db, frame.copyOfKey(key), value);
            return value.length();
        } finally {
            gate.exit();
        }
    }

    @Override
    public int getex(DirectBuffer key, long ttlMillis, MutableDirectBuffer out) {
        Frame frame = gate.enterToWrite();
        try {
            Frame.Output value = frame.into(out);
            frame.ops.strings.getEx(db, frame.copyOfKey(key), expiry(frame, ttlMillis, "getex"), value);
            return value.length();
        } finally {
            gate.exit();
        }
    }

    @Override
    public void mset(DirectBuffer... keysAndValues) {
        Frame frame = gate.enterToGrow();
        try {
            frame.ops.strings.mset(db, frame.values(keysAndValues), false);
        } finally {
            gate.exit();
        }
    }

    @Override
    public boolean msetnx(DirectBuffer... keysAndValues) {
        Frame frame = gate.enterToGrow();
        try {
            return frame.ops.strings.mset(db, frame.values(keysAndValues), true);
        } finally {
            gate.exit();
        }
    }

    @Override
    public long incrby(DirectBuffer key, long increment) {
        Frame frame = gate.enterToGrow();
        try {
            return frame.ops.strings.incrBy(db, frame.key(key), increment);
        } finally {
            gate.exit();
        }
    }

    @Override
    public int incrbyfloat(DirectBuffer key, DirectBuffer increment, MutableDirectBuffer out) {
        Frame frame = gate.enterToGrow();
        try {
            Frame.Output sum = frame.into(out);
            frame.ops.strings.incrByFloat(db, frame.copyOfKey(key), frame.value(increment), sum);
            return sum.length();
        } finally {
            gate.exit();
        }
    }

    @Override
    public long append(DirectBuffer key, DirectBuffer tail) {
        Frame frame = gate.enterToGrow();
        try {
            return frame.ops.strings.append(db, frame.key(key), frame.value(tail));
        } finally {
            gate.exit();
        }
    }

    @Override
    public long setrange(DirectBuffer key, long offset, DirectBuffer bytes) {
        Frame frame = gate.enterToGrow();
        try {
            return frame.ops.strings.setRange(db, frame.key(key), offset, frame.value(bytes));
        } finally {
            gate.exit();
        }
    }

    @Override
    public int getrange(DirectBuffer key, long start, long end, MutableDirectBuffer out) {
        Frame frame = gate.enterToRead();
        try {
            return Frame.copy(frame.ops.strings.getRange(db, frame.key(key), start, end), out);
        } finally {
            gate.exit();
        }
    }

    @Override
    public long strlen(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            return frame.ops.strings.strlen(db, frame.key(key));
        } finally {
            gate.exit();
        }
    }

    @Override
    public int lcs(DirectBuffer key, DirectBuffer otherKey, MutableDirectBuffer out) {
        Frame frame = gate.enterToRead();
        try {
            CommonSubsequence lcs = frame.ops.lcs.of(db, frame.key(key), frame.otherKey(otherKey));
            return lcs.find(0, CommonSubsequence.NO_MATCHES, frame.into(out));
        } finally {
            gate.exit();
        }
    }

    @Override
    public int lcs(DirectBuffer key, DirectBuffer otherKey, int minRunLength, MatchVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            CommonSubsequence lcs = frame.ops.lcs.of(db, frame.key(key), frame.otherKey(otherKey));
            return lcs.find(minRunLength, frame.visitors.matches(visitor), SliceVisitor.IGNORE);
        } finally {
            gate.exit();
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
