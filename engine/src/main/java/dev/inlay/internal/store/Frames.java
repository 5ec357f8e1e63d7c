package dev.inlay.internal.store;

import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.platform.CacheLinePadding;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Frame}s of a store's calls, one inside another. Its fields are open to the gate, which must get from taking
 * the lock to having a frame without a call.
 */
final class Frames extends CacheLinePadding {
    private static final int OUTER_COUNT = 8;

    /** Threads keep to one of these for their outermost calls, so that its memory stays in their own core's cache. */
    final @Nullable Frame[] outer = new Frame[OUTER_COUNT];
    /** Which of them the call under way has. */
    int outerIndex;
    /** How many calls are under way. */
    int depth;

    private final Keyspace keyspace;
    private final List<Frame> inner = new ArrayList<>();

    Frames(Keyspace keyspace) {
        this.keyspace = keyspace;
    }

    /** Among the outer frames. */
    static int indexOfCaller() {
        return (int) Thread.currentThread().getId() & (OUTER_COUNT - 1);
    }

    Frame beginInner() {
        if (inner.size() < depth) {
            inner.add(new Frame(keyspace, depth + 1));
        }
        Frame frame = inner.get(depth - 1).begin();
        depth++;
        return frame;
    }

    Frame at(int level) {
        return level == 1 ? Objects.requireNonNull(outer[outerIndex]) : inner.get(level - 2);
    }

    /** For one whose views may have been left in the middle of a walk. */
    void replace(Frame frame) {
        Frame fresh = new Frame(keyspace, frame.depth).begin();
        if (frame.depth == 1) {
            outer[outerIndex] = fresh;
        } else {
            inner.set(frame.depth - 2, fresh);
        }
    }

    /** Needs no lock. */
    synchronized void addOuter(int index) {
        if (outer[index] == null) {
            Frame frame = new Frame(keyspace, 1);
            VarHandle.releaseFence();
            outer[index] = frame;
        }
    }
}
