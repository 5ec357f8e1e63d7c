package dev.inlay.internal.keyspace;

import dev.inlay.internal.config.Settings;
import dev.inlay.internal.jit.OutOfLine;
import dev.inlay.internal.type.Heap;
import dev.inlay.struct.RedisObject;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;

/**
 * Keeps each object's 24-bit {@code lru} field: how recently it was used, or under an LFU policy how often.
 *
 * <p><b>Recency</b> is a tick of a clock that advances every second. In process a second holds millions of calls, and
 * keys that share a tick cannot be told apart. So while an LRU policy evicts, the clock also ticks whenever the calls
 * since the last tick number 1/128 of the keys: fine enough to order them, and slow enough that the field wraps only
 * after 130,000 calls a key. A {@link TickHistory} turns ticks back into seconds for OBJECT IDLETIME.
 *
 * <p><b>Frequency</b> is 16 bits of minutes above a counter that starts at 5, rises ever less readily, and falls by one
 * for each idle {@code lfu-decay-time}.
 */
public final class Usage {
    private static final int FIELD_MASK = (1 << 24) - 1;
    private static final int COUNTER_BITS = 8;
    private static final int MAX_COUNTER = (1 << COUNTER_BITS) - 1;
    private static final int MINUTES_MASK = FIELD_MASK >> COUNTER_BITS;
    private static final int INITIAL_COUNTER = 5;
    private static final int TICKS_PER_SWEEP_OF_KEYS = 128;
    private static final int MIN_USES_PER_TICK = 4;
    private static final int MAX_USES_PER_CLOCK_READ = 1024;

    private final Settings settings;
    private final SplittableRandom random;
    private final CallClock clock;
    private final LongSupplier keyCount;
    private final TickHistory history = new TickHistory();

    private boolean countsFrequency;
    private int stamp;
    private int usesUntilClockRead;
    private long usesUntilTick;
    private long tick;
    private long second;
    private long firstTickOfSecond;

    Usage(Heap heap, CallClock clock, LongSupplier keyCount) {
        this.settings = heap.settings();
        this.random = heap.random();
        this.clock = clock;
        this.keyCount = keyCount;
    }

    public long idleSeconds(long object) {
        readClock();
        return second - history.secondOf(tick - idleTicks(object), tick, second);
    }

    /** The logarithmic counter, after decay. */
    public int frequency(long object) {
        readClock();
        return decayedCounter(RedisObject.lru(object));
    }

    /** As a file or RESTORE gives it; ignored under an LFU policy. */
    public void restoreIdleSeconds(long object, long idleSeconds) {
        readClock();
        if (!countsFrequency && !RedisObject.isShared(object)) {
            RedisObject.lru(object, (int) (tick - Math.min(idleSeconds, FIELD_MASK)));
        }
    }

    /** As a file or RESTORE gives it; ignored unless under an LFU policy. */
    public void restoreFrequency(long object, int counter) {
        readClock();
        if (countsFrequency && !RedisObject.isShared(object)) {
            RedisObject.lru(object, stamp | counter);
        }
    }

    void touch(long object) {
        countUse();
        stamp(object);
    }

    boolean touchUnlessClockIsDue(long object) {
        if (usesUntilClockRead <= 1) {
            return false;
        }
        usesUntilClockRead--;
        stamp(object);
        return true;
    }

    private void stamp(long object) {
        // Asking whether it has changed would be a branch that the processor often guesses wrong, and finds out late.
        RedisObject.lru(object, stamped(RedisObject.lru(object)));
    }

    /** The field of an object that is used now, or that replaces one with this field. */
    int afterUse(int field) {
        countUse();
        return stamped(field);
    }

    private int stamped(int field) {
        return countsFrequency ? stamp | raised(decayedCounter(field)) : stamp;
    }

    int ofNewKey() {
        countUse();
        return countsFrequency ? stamp | INITIAL_COUNTER : stamp;
    }

    /** The higher, the sooner the policy would evict it. */
    long coldness(long object) {
        return countsFrequency ? MAX_COUNTER - decayedCounter(RedisObject.lru(object)) : idleTicks(object);
    }

    /** Catches up with the time and the settings. */
    void readClock() {
        long nowSecond = clock.nowMillis() / 1000;
        if (nowSecond > second) {
            if (tick > firstTickOfSecond) {
                history.add(tick + 1, second + 1);
            }
            tick += nowSecond - second;
            second = nowSecond;
            firstTickOfSecond = tick;
        }
        countsFrequency = settings.evictsByFrequency();
        stamp = countsFrequency ? ((int) (second / 60) & MINUTES_MASK) << COUNTER_BITS : (int) tick & FIELD_MASK;
    }

    void settingsChanged() {
        usesUntilTick = 0;
        usesUntilClockRead = 0;
        readClock();
    }

    private void countUse() {
        if (--usesUntilClockRead <= 0) {
            OutOfLine.run(Usage::advance, this);
        }
    }

    private void advance() {
        usesUntilClockRead = clock.isSystemClock() ? MAX_USES_PER_CLOCK_READ : 1;
        if (settings.maxMemoryBytes != 0 && settings.evictsByRecency()) {
            if (usesUntilTick <= 0) {
                readClock();
                history.add(firstTickOfSecond, second);
                tick++;
                usesUntilTick = Math.max(MIN_USES_PER_TICK, keyCount.getAsLong() / TICKS_PER_SWEEP_OF_KEYS);
            }
            usesUntilClockRead = (int) Math.min(usesUntilClockRead, usesUntilTick);
            usesUntilTick -= usesUntilClockRead;
        }
        readClock();
    }

    private long idleTicks(long object) {
        return (tick - RedisObject.lru(object)) & FIELD_MASK;
    }

    private int decayedCounter(int field) {
        int idleMinutes = ((stamp >> COUNTER_BITS) - (field >> COUNTER_BITS)) & MINUTES_MASK;
        int decay = idleMinutes == 0 || settings.lfuDecayMinutes == 0 ? 0 : idleMinutes / settings.lfuDecayMinutes;
        return Math.max(0, (field & MAX_COUNTER) - decay);
    }

    private int raised(int counter) {
        long odds = (long) Math.max(0, counter - INITIAL_COUNTER) * settings.lfuLogFactor + 1;
        return counter < MAX_COUNTER && random.nextDouble() * odds < 1 ? counter + 1 : counter;
    }
}
