package dev.inlay.internal.keyspace;

import dev.inlay.api.StoreException;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;

/** Keeps used memory within {@code maxmemory}: says when it is passed, and frees or evicts until it is not. */
public final class MemoryLimit {
    private static final long BACKLOG_BYTES_PER_WRITE = 64 * 1024;

    private final Keyspace keyspace;
    private final Allocator allocator;
    private final Settings settings;
    private final Reclaimer reclaimer;
    private final Eviction eviction;
    private final ReservedLimit reservedLimit;

    /** The excess that a lowered {@code maxmemory} or a new table left. A write evicts a part, and upkeep the rest. */
    private long backlogBytes;

    private long exemptBytes;

    MemoryLimit(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.allocator = keyspace.heap().allocator();
        this.settings = keyspace.heap().settings();
        this.reclaimer = keyspace.reclaimer();
        this.eviction = new Eviction(keyspace);
        this.reservedLimit = new ReservedLimit(keyspace);
    }

    void settingsChanged() {
        backlogBytes = excessBytes();
        eviction.settingsChanged();
        reservedLimit.settingsChanged();
    }

    void countBigTable(long tableBytes) {
        backlogBytes = Math.min(backlogBytes + tableBytes, excessBytes());
    }

    /** Whether {@link #makeRoom} has anything to do. */
    boolean wantsRoom() {
        return isPassed(0) || reservedLimit.isPassed();
    }

    /** Evicts towards {@code maxmemory} in at most this many steps, and returns how many it took. */
    public int evictSome(int maxSteps) {
        int stepCount = 0;
        while (stepCount < maxSteps && isPassed(0) && freeSomething()) {
            stepCount++;
        }
        return stepCount;
    }

    /** What does not count towards {@code maxmemory}, since only snapshots still need it. */
    public long exemptBytes() {
        return exemptBytes;
    }

    /** Bytes that count again are a backlog, so that no one write has to free them all. */
    public void addExemptBytes(long changeBytes) {
        exemptBytes += changeBytes;
        if (changeBytes < 0) {
            backlogBytes = excessBytes();
        }
    }

    public boolean isPassed(long extraBytes) {
        return settings.maxMemoryBytes != 0
                && allocator.usedBytes() - exemptBytes + extraBytes > settings.maxMemoryBytes
                && keyspace.removesOwnKeys();
    }

    void makeRoom() {
        backlogBytes = Math.max(0, Math.min(backlogBytes, excessBytes()) - BACKLOG_BYTES_PER_WRITE);
        while (isPassed(-backlogBytes)) {
            if (!freeSomething()) {
                throw new StoreException("OOM command not allowed when used memory > 'maxmemory'.");
            }
        }
        if (reservedLimit.isPassed() && keyspace.mayRemoveExpired()) {
            reservedLimit.payShare();
        }
    }

    private long excessBytes() {
        return settings.maxMemoryBytes == 0
                ? 0
                : Math.max(0, allocator.usedBytes() - exemptBytes - settings.maxMemoryBytes);
    }

    private boolean freeSomething() {
        if (reclaimer.hasWork()) {
            reclaimer.freeSlice();
            return true;
        }
        try {
            keyspace.usage().applyOwnUses();
            return eviction.evictOne();
        } catch (MemoryRefusedError noRoomInJournal) {
            return false;
        } catch (Error e) {
            keyspace.failures().stop(e);
            throw e;
        }
    }
}
