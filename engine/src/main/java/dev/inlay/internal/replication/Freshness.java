package dev.inlay.internal.replication;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * How recent a replica's data is known to be. The stream cannot tell: it carries no times, and bytes that arrive now may
 * have queued for long. So the master is asked for its offset, and once the replica has reached that, it has all that
 * the master had when it was asked. Any thread may use it.
 */
final class Freshness {
    private static final int MAX_PENDING = 1024;
    private static final long NOTHING_APPLIED = -1;

    /** The answers whose offsets are yet to be reached, oldest first. */
    private final Deque<MasterStatus> pending = new ArrayDeque<>();

    private long appliedOffset = NOTHING_APPLIED;
    private @Nullable MasterStatus reached;

    /** A master that is cut off from its own has data of unknown age, so such answers do not count here. */
    private @Nullable MasterStatus reachedWhileFed;

    private @Nullable String refusal;
    private long refusedAtNanos;

    /** For a new connection, whose offsets may be those of another history. */
    synchronized void restart() {
        pending.clear();
        appliedOffset = NOTHING_APPLIED;
    }

    /** Leaving an answer out can only make the data seem older. */
    synchronized void expect(MasterStatus status) {
        refusal = null;
        if (pending.size() == MAX_PENDING) {
            pending.removeLast();
        }
        pending.add(status);
        applied(appliedOffset);
    }

    synchronized void applied(long offset) {
        appliedOffset = offset;
        while (!pending.isEmpty() && pending.getFirst().offset() <= offset) {
            reached = pending.removeFirst();
            reachedWhileFed = reached.isCutOff() ? reachedWhileFed : reached;
        }
    }

    /** Returns whether that is news. */
    synchronized boolean refused(String reason) {
        boolean isNews = refusal == null;
        refusal = reason;
        refusedAtNanos = System.nanoTime();
        return isNews;
    }

    synchronized boolean isRefused() {
        return refusal != null;
    }

    /** Why the master would not tell its offset, if that has happened since this moment. */
    synchronized @Nullable String refusalSince(long nanos) {
        return refusedAtNanos - nanos >= 0 ? refusal : null;
    }

    /** Whether the replica has all that its master had at this moment. */
    synchronized boolean covers(long nanos) {
        return reached != null && reached.askedAtNanos() - nanos >= 0;
    }

    /** {@link Long#MAX_VALUE} while nothing is known. */
    synchronized long lagNanos() {
        return reachedWhileFed == null ? Long.MAX_VALUE : System.nanoTime() - reachedWhileFed.askedAtNanos();
    }
}
