package dev.inlay.internal.operation;

import static dev.inlay.struct.RedisObject.TYPE_SET;

import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.keyspace.Reclaimer;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.SetValue;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Element;
import java.util.function.LongConsumer;

/**
 * Intersections, unions and differences of sets. Each walks one source at a time, and where it must, probes the others
 * for each member. A result is gathered in a set of its own, so that one of few integers comes out in ascending order.
 */
public final class SetAlgebra {
    public enum Operator {
        INTERSECTION(Event.SINTERSTORE),
        UNION(Event.SUNIONSTORE),
        /** The first set less all the others. */
        DIFFERENCE(Event.SDIFFSTORE);

        private final Event storeEvent;

        Operator(Event storeEvent) {
            this.storeEvent = storeEvent;
        }
    }

    private final Reclaimer reclaimer;
    private final KeyOperations keys;
    private final SetValue walked;
    private final SetValue probed;
    private final SetValue result;
    private final LongConsumer keep = this::keep;
    private final LongConsumer discard = this::discard;
    private final LongConsumer keepIfCommon = this::keepIfCommon;
    private final LongConsumer keepIfOnlyInFirst = this::keepIfOnlyInFirst;
    private final LongConsumer countIfCommon = this::countIfCommon;

    /** An object for each key of the call, or 0. The one to walk, when only one is, comes first. */
    private long[] sources = new long[0];

    private int sourceCount;
    private long commonCount;

    SetAlgebra(Keyspace keyspace, KeyOperations keys) {
        this.reclaimer = keyspace.reclaimer();
        this.keys = keys;
        this.walked = new SetValue(keyspace.heap());
        this.probed = new SetValue(keyspace.heap());
        this.result = new SetValue(keyspace.heap());
    }

    public void show(Database db, Operator operator, Slices sourceKeys, SliceVisitor visitor) {
        long object = compute(db, operator, sourceKeys);
        try {
            result.forEach(visitor);
        } finally {
            reclaimer.free(object);
        }
    }

    /** Replaces whatever the target held, or deletes it if the result is empty. Returns the result's size. */
    public long store(Database db, Operator operator, Slice targetKey, Slices sourceKeys) {
        long object = compute(db, operator, sourceKeys);
        long size = result.size();
        if (size == 0) {
            reclaimer.free(object);
            keys.del(db, targetKey);
        } else {
            db.put(targetKey, object);
            db.changed(targetKey, operator.storeEvent, 1);
            db.journal(operator.storeEvent.name(), targetKey).add(sourceKeys);
        }
        return size;
    }

    /** The size of the intersection, counted no further than a limit that is not 0. */
    public long countCommon(Database db, Slices sourceKeys, long limit) {
        if (limit < 0) {
            throw Errors.of("LIMIT can't be negative");
        }
        findSources(db, sourceKeys);
        moveSmallestFirst();
        commonCount = 0;
        if (limit == 0 || sources[0] == 0) {
            walk(0, countIfCommon);
            return commonCount;
        }
        // A scan can stop early, and repeats nothing here: no rehash step falls between its steps.
        long cursor = 0;
        do {
            cursor = walked.wrap(sources[0]).scan(cursor, countIfCommon);
        } while (cursor != 0 && commonCount < limit);
        return Math.min(commonCount, limit);
    }

    /** Returns a new object that no key holds, and leaves {@code result} wrapping it. */
    private long compute(Database db, Operator operator, Slices sourceKeys) {
        findSources(db, sourceKeys);
        long object = result.create();
        try {
            switch (operator) {
                case INTERSECTION -> intersect();
                case UNION -> walkFrom(0, keep);
                case DIFFERENCE -> subtract();
            }
        } catch (MemoryRefusedError e) {
            reclaimer.free(object);
            throw e;
        }
        return object;
    }

    private void intersect() {
        moveSmallestFirst();
        walk(0, keepIfCommon);
    }

    private void subtract() {
        long presentCount = 0;
        long totalSize = 0;
        for (int i = 0; i < sourceCount; i++) {
            presentCount += sources[i] == 0 ? 0 : 1;
            totalSize += sizeOf(i);
        }
        // Probing stops at the first set that has a member: on average, half way.
        if (sizeOf(0) * presentCount / 2 <= totalSize) {
            walk(0, keepIfOnlyInFirst);
        } else {
            walk(0, keep);
            walkFrom(1, discard);
        }
    }

    private void findSources(Database db, Slices sourceKeys) {
        sourceCount = sourceKeys.count();
        if (sourceCount > sources.length) {
            sources = new long[2 * sourceCount];
        }
        for (int i = 0; i < sourceCount; i++) {
            sources[i] = db.read(sourceKeys.get(i), TYPE_SET);
        }
    }

    private void moveSmallestFirst() {
        for (int i = 1; i < sourceCount; i++) {
            if (sizeOf(i) < sizeOf(0)) {
                long smaller = sources[i];
                sources[i] = sources[0];
                sources[0] = smaller;
            }
        }
    }

    private long sizeOf(int index) {
        return sources[index] == 0 ? 0 : probed.length(sources[index]);
    }

    private void walkFrom(int firstIndex, LongConsumer action) {
        for (int i = firstIndex; i < sourceCount; i++) {
            walk(i, action);
        }
    }

    private void walk(int index, LongConsumer action) {
        if (sources[index] != 0) {
            walked.wrap(sources[index]).forEachHandle(action);
        }
    }

    /** Whether every source after the first has the member, or with {@code present} false, lacks it. */
    private boolean othersAgree(long handle, boolean present) {
        Element member = walked.member(handle);
        for (int i = 1; i < sourceCount; i++) {
            if ((sources[i] != 0 && probed.wrap(sources[i]).contains(member)) != present) {
                return false;
            }
        }
        return true;
    }

    private void keep(long handle) {
        result.add(walked.member(handle));
    }

    private void discard(long handle) {
        result.remove(walked.member(handle));
    }

    private void keepIfCommon(long handle) {
        if (othersAgree(handle, true)) {
            keep(handle);
        }
    }

    private void keepIfOnlyInFirst(long handle) {
        if (othersAgree(handle, false)) {
            keep(handle);
        }
    }

    private void countIfCommon(long handle) {
        commonCount += othersAgree(handle, true) ? 1 : 0;
    }
}
