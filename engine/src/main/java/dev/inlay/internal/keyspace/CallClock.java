package dev.inlay.internal.keyspace;

import dev.inlay.internal.platform.CacheLinePadding;
import org.agrona.concurrent.EpochClock;
import org.agrona.concurrent.SystemEpochClock;

/** The time of the current call: read when first needed, so most calls never pay for it, and then standing still. */
public final class CallClock extends CacheLinePadding {
    private static final long UNREAD = Long.MIN_VALUE;

    private final EpochClock clock;
    private long nowMillis = UNREAD;

    CallClock(EpochClock clock) {
        this.clock = clock;
    }

    public long nowMillis() {
        if (nowMillis == UNREAD) {
            nowMillis = clock.time();
        }
        return nowMillis;
    }

    /** For a call that spans several stores, which must agree on the time. */
    public void standAt(long unixMillis) {
        nowMillis = unixMillis;
    }

    public EpochClock source() {
        return clock;
    }

    /** Whether its time is the wall's, which cannot leap between two calls that come close together. */
    public boolean isSystemClock() {
        return clock instanceof SystemEpochClock;
    }

    void forget() {
        if (nowMillis != UNREAD) {
            nowMillis = UNREAD;
        }
    }
}
