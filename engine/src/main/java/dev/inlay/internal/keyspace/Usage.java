package dev.inlay.internal.keyspace;

import dev.inlay.internal.config.Settings;
import dev.inlay.internal.platform.CacheLinePadding;
import dev.inlay.struct.RedisObject;
import java.util.SplittableRandom;

/**
 * Keeps each object's 24-bit {@code lru} field: how recently it was used, or under an LFU policy how often.
 *
 * <p><b>Recency</b> is a tick of a clock that advances every second. In process a second holds millions of calls, and
 * keys that share a tick cannot be told apart. So while an LRU policy evicts, the clock also ticks whenever the calls
 * since the last tick number 1/128 of the keys: fine enough to order them, and slow enough that the field wraps only
 * after 130,000 calls a key. A {@link TickHistory} turns ticks back into seconds for OBJECT IDLETIME.
 *
 * <p>A reader that has no lock only notes a use in its slot, for a writer or upkeep to apply. It spares a key that was
 * used within this second and the last quarter of a sweep: that key is far from eviction, and stamping it would take its
 * cache line from every other reader.
 *
 * <p><b>Frequency</b> is 16 bits of minutes above a counter that starts at 5, rises ever less readily, and falls by one
 * for each idle {@code lfu-decay-time}.
 */
public final class Usage extends CacheLinePadding {
    static final int FIELD_MASK = (1 << 24) - 1;
    private static final int COUNTER_BITS = 8;
    private static final int MAX_COUNTER = (1 << COUNTER_BITS) - 1;
    private static final int MINUTES_MASK = FIELD_MASK >> COUNTER_BITS;
    private static final int INITIAL_COUNTER = 5;
    private static final int TICKS_PER_SWEEP_OF_KEYS = 128;
    private static final int MIN_USES_PER_TICK = 4;
    private static final int MAX_SPARED_TICKS = TICKS_PER_SWEEP_OF_KEYS / 4;
    private static final int KEYS_PER_SPARED_TICK = 1024;
    private static final int MAX_USES_PER_CLOCK_READ = 1024;

    private final Settings settings;
    private final SplittableRandom random;
    private final CallClock clock;
    private final Keyspace keyspace;
    private final ReadSlots readers;
    private final TickHistory history = new TickHistory();

    /** The field for the object that goes where a database has just made room. */
    int inheritedLru;

    private boolean countsFrequency;
    private int stamp;
    private int usesUntilClockRead;
    private long usesUntilTick;
    private long tick;
    private long second;
    private long firstTickOfSecond;
    private int nextSlot;
    private int sparedTickCount;

    Usage(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.settings = keyspace.heap().settings();
        this.random = keyspace.heap().random();
        this.clock = keyspace.clock();
        this.readers = keyspace.readers();
    }

    public long idleSeconds(long object) {
        applyUses();
        readClock();
        return second - history.secondOf(tick - idleTicks(object), tick, second);
    }

    /** The logarithmic counter, after decay. */
    public int frequency(long object) {
        applyUses();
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

    /** Counts the uses that readers have noted, in all their slots. */
    public void applyUses() {
        applyUses(Integer.MAX_VALUE);
    }

    /** The same for one slot after another, until it has counted about so many. */
    void applyUses(int enoughCount) {
        ReadSlot[] slots = readers.all();
        for (int i = 0, count = 0; i < slots.length && count < enoughCount; i++) {
            nextSlot = (nextSlot + 1) % slots.length;
            count += applyUsesOf(slots[nextSlot]);
        }
    }

    /** Before an eviction: this thread's, whose keys are still in its cache, and one other slot's if they are piling up. */
    void applyOwnUses() {
        ReadSlot own = readers.own();
        if (own != null) {
            applyUsesOf(own);
        }
        ReadSlot[] slots = readers.all();
        if (slots.length > 0) {
            nextSlot = (nextSlot + 1) % slots.length;
            ReadSlot other = slots[nextSlot];
            if (other.waitingUseCount() > ReadSlot.USE_CAPACITY / 2) {
                applyUsesOf(other);
            }
        }
    }

    /** The clock is read afterwards, if at all, so that they get the time at which they were noted. */
    private int applyUsesOf(ReadSlot slot) {
        int count = slot.applyUses(keyspace);
        usesUntilClockRead -= count;
        return count;
    }

    void stamp(long object) {
        int field = RedisObject.lru(object);
        int fresh = stamped(field);
        // A needless store would take the key's cache line from every reader.
        if (fresh != field) {
            RedisObject.lru(object, fresh);
        }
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
            applyUses();
            if (tick > firstTickOfSecond) {
                history.add(tick + 1, second + 1);
            }
            tick += nowSecond - second;
            second = nowSecond;
            firstTickOfSecond = tick;
        }
        countsFrequency = settings.evictsByFrequency();
        stamp = countsFrequency ? ((int) (second / 60) & MINUTES_MASK) << COUNTER_BITS : (int) tick & FIELD_MASK;
        readers.showUsage(
                stamp, countsFrequency ? 0 : 1 + (int) Math.min(tick - firstTickOfSecond, sparedTickCount), second);
    }

    void settingsChanged() {
        applyUses();
        usesUntilTick = 0;
        usesUntilClockRead = 0;
        readClock();
    }

    private void countUse() {
        if (--usesUntilClockRead <= 0) {
            advance();
        }
    }

    private void advance() {
        usesUntilTick += Math.min(0, usesUntilClockRead);
        usesUntilClockRead = clock.isSystemClock() ? MAX_USES_PER_CLOCK_READ : 1;
        if (settings.maxMemoryBytes != 0 && settings.evictsByRecency()) {
            if (usesUntilTick <= 0) {
                readClock();
                history.add(firstTickOfSecond, second);
                tick++;
                usesUntilTick = Math.max(MIN_USES_PER_TICK, keyspace.keyCount() / TICKS_PER_SWEEP_OF_KEYS);
                sparedTickCount = (int) Math.min(MAX_SPARED_TICKS, keyspace.keyCount() / KEYS_PER_SPARED_TICK);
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
