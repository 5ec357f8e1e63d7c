package dev.inlay.internal.rdb;

import dev.inlay.internal.keyspace.CallClock;
import org.jspecify.annotations.Nullable;

/** How the snapshots of one kind have gone, for INFO and for spacing out retries. */
public final class Attempts {
    private static final long FIRST_RETRY_MILLIS = 5000;
    private static final int MAX_DOUBLINGS = 20;

    private final Stopwatch sinceStart;
    private final long maxRetryMillis;
    private long lastSeconds = -1;
    private long count;
    private int failuresInARow;

    /** The wait after a failure starts at five seconds, and doubles up to this. */
    public Attempts(CallClock clock, long maxRetryMillis) {
        this.sinceStart = new Stopwatch(clock, clock.nowMillis());
        this.maxRetryMillis = maxRetryMillis;
    }

    public void begin() {
        sinceStart.restart();
        count++;
    }

    /** Null is success. */
    public void end(@Nullable Throwable cause) {
        lastSeconds = runningSeconds();
        failuresInARow = cause == null ? 0 : failuresInARow + 1;
    }

    public boolean mayRetry() {
        if (failuresInARow == 0) {
            return true;
        }
        long waitMillis = FIRST_RETRY_MILLIS << Math.min(MAX_DOUBLINGS, failuresInARow - 1);
        return sinceStart.elapsedMillis() >= Math.min(maxRetryMillis, waitMillis);
    }

    public String status() {
        return failuresInARow == 0 ? "ok" : "err";
    }

    public int failuresInARow() {
        return failuresInARow;
    }

    /** Or -1 before any has ended. */
    public long lastSeconds() {
        return lastSeconds;
    }

    public long runningSeconds() {
        return sinceStart.elapsedMillis() / 1000;
    }

    public long count() {
        return count;
    }

    public void resetCount() {
        count = 0;
    }
}
