package dev.inlay.internal.rdb;

import dev.inlay.internal.keyspace.CallClock;

/** Measures an interval by the store's clock, which may be set back: only its steps forward count. */
public final class Stopwatch {
    private final CallClock clock;
    private long readAtMillis;
    private long elapsedMillis;

    public Stopwatch(CallClock clock, long startMillis) {
        this.clock = clock;
        this.readAtMillis = startMillis;
    }

    public void restart() {
        readAtMillis = clock.nowMillis();
        elapsedMillis = 0;
    }

    /** A step back hides the time since the last reading, so whoever waits should read it often. */
    public long elapsedMillis() {
        long nowMillis = clock.nowMillis();
        elapsedMillis += Math.max(0, nowMillis - readAtMillis);
        readAtMillis = nowMillis;
        return elapsedMillis;
    }
}
