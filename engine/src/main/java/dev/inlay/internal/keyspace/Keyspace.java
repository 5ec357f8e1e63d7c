package dev.inlay.internal.keyspace;

import dev.inlay.api.Fsync;
import dev.inlay.api.StoreException;
import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.table.Versions;
import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.Values;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.agrona.collections.LongArrayList;
import org.agrona.concurrent.EpochClock;
import org.jspecify.annotations.Nullable;

/** All the databases of one store, and what they share. Not thread-safe: callers hold the store's lock. */
public final class Keyspace {

    private final Heap heap;
    private final Allocator allocator;
    private final Settings settings;
    private final CallClock clock;
    private final Values values;
    private final Usage usage;
    private final Reclaimer reclaimer;
    private final Expiry expiry;

    private final Defragmenter defragmenter;
    private final MemoryLimit limit;
    private final KeyspaceUpkeep upkeep;
    private final Watches watches;
    private final Waiters waiters;
    private final Channels channels;
    private final Failures failures;
    private final Database[] databases;
    private final Versions versions;
    private final ReadSlots readers;
    private final WritePath writePath;
    private final Journal journal;
    private final SyncDebt syncDebt;
    private final LongArrayList freshDicts = new LongArrayList();
    private final Dict freshDict;
    private final Counters counters;
    private final List<Runnable> settingsListeners = new ArrayList<>();

    private final long openedAtMillis;

    private int visitorDepth;
    private boolean replaying;
    private boolean closed;
    private boolean leavesRemovalsToMaster;
    private @Nullable String diskRefusal;
    private @Nullable Consumer<Slice> newKeyCheck;
    private @Nullable String roleRefusal;

    /** The first of those two. */
    private @Nullable String writeRefusal;

    public Keyspace(Settings settings, EpochClock epochClock) {
        this(Heap.create(settings), epochClock);
        Bridge.keepReserve(allocator, failures.reserveAccess());
        Bridge.unmapAfter(allocator, readers);
    }

    Keyspace(Heap heap, EpochClock epochClock) {
        this.heap = heap;
        this.allocator = heap.allocator();
        this.settings = heap.settings();
        this.versions = heap.versions();
        this.readers = new ReadSlots(versions);
        this.writePath = new WritePath(versions, readers);
        this.counters = new Counters(readers);
        try {
            this.journal = new Journal(writePath);
        } catch (MemoryRefusedError e) {
            allocator.close();
            throw e;
        }
        this.syncDebt = new SyncDebt(versions, journal);
        this.freshDict = new Dict(heap.dictType());
        this.clock = new CallClock(epochClock);
        this.openedAtMillis = clock.nowMillis();
        this.values = new Values(heap);
        this.databases = new Database[settings.databases];
        this.usage = new Usage(this);
        this.reclaimer = new Reclaimer(heap, writePath);
        this.expiry = new Expiry(this);

        this.defragmenter = new Defragmenter(this);
        this.limit = new MemoryLimit(this);
        this.upkeep = new KeyspaceUpkeep(this);
        this.watches = new Watches(this);
        this.waiters = new Waiters(this);
        this.channels = new Channels(this);
        this.failures = new Failures(this);
        try {
            for (int index = 0; index < databases.length; index++) {
                databases[index] = new Database(index, this, new RedisDb(heap, index));
            }
        } catch (MemoryRefusedError e) {
            close();
            throw e;
        }
        heap.resizeLimits().growOnlyIf(tableBytes -> !limit.isPassed(tableBytes));
        heap.resizeLimits().onBigTable(limit::countBigTable);
        settingsChanged();
        clock.forget();
    }

    public Heap heap() {
        return heap;
    }

    public CallClock clock() {
        return clock;
    }

    public long openedAtMillis() {
        return openedAtMillis;
    }

    public WritePath writePath() {
        return writePath;
    }

    public Journal journal() {
        return journal;
    }

    public SyncDebt syncDebt() {
        return syncDebt;
    }

    public Counters counters() {
        return counters;
    }

    public Usage usage() {
        return usage;
    }

    public Reclaimer reclaimer() {
        return reclaimer;
    }

    public Expiry expiry() {
        return expiry;
    }

    public MemoryLimit limit() {
        return limit;
    }

    public Watches watches() {
        return watches;
    }

    public Waiters waiters() {
        return waiters;
    }

    public Channels channels() {
        return channels;
    }

    public Failures failures() {
        return failures;
    }

    public ReadSlots readers() {
        return readers;
    }

    /** Ends every wait, watch and subscription, as the store closes. */
    public void releaseClients() {
        waiters.close();
        watches.close();
        channels.close();
    }

    public Defragmenter defragmenter() {
        return defragmenter;
    }

    public KeyspaceUpkeep upkeep() {
        return upkeep;
    }

    Values values() {
        return values;
    }

    public int databaseCount() {
        return databases.length;
    }

    public Database database(long index) {
        if (index < 0 || index >= databases.length) {
            throw new StoreException("ERR DB index is out of range");
        }
        return databases[(int) index];
    }

    /** Whether any key holds a stream, which takes a later version of RDB than all else does. */
    public boolean holdsStream() {
        return Arrays.stream(databases).anyMatch(db -> db.streamCount() > 0);
    }

    public long keyCount() {
        long count = 0;
        for (Database db : databases) {
            count += db.size();
        }
        return count;
    }

    /** Removes every key of so many databases: of all of them, or if memory is refused, of none. */
    public void flush(int firstIndex, int count) {
        freshDicts.clear();
        try {
            while (freshDicts.size() < 2 * count) {
                freshDicts.addLong(freshDict.create().address());
            }
        } catch (MemoryRefusedError e) {
            freshDicts.forEachOrderedLong(address -> freshDict.wrap(address).free());
            throw e;
        }
        for (int i = 0; i < count; i++) {
            databases[firstIndex + i].replaceKeys(freshDicts.getLong(2 * i), freshDicts.getLong(2 * i + 1));
        }
    }

    /**
     * The listener runs after each CONFIG SET, whatever it set. It may refuse the change with a {@code StoreException}:
     * then the settings are put back, and every listener runs again.
     */
    public void onSettingsChanged(Runnable listener) {
        settingsListeners.add(listener);
    }

    public void settingsChanged() {
        usage.settingsChanged();
        limit.settingsChanged();
        settingsListeners.forEach(Runnable::run);
    }

    /** How many of users' visitors are running, one inside another. While any is, nothing may be removed. */
    public int visitorDepth() {
        return visitorDepth;
    }

    public void countVisitors(int change) {
        visitorDepth += change;
    }

    /** While a journal is replayed, no key expires or is evicted: the journal says when each went. */
    public void replaying(boolean on) {
        replaying = on;
    }

    public boolean isReplaying() {
        return replaying;
    }

    /** Whether a key with this expiry time is gone. */
    public boolean hasPassed(long expireAtMillis) {
        return clock.nowMillis() > expireAtMillis && !replaying;
    }

    boolean mayRemoveExpired() {
        return visitorDepth == 0 && removesOwnKeys();
    }

    /** False while a journal or a master says which keys go. */
    boolean removesOwnKeys() {
        return !replaying && !leavesRemovalsToMaster;
    }

    /**
     * For a replica: expired keys are hidden but stay, and nothing is evicted. Writes must be refused meanwhile, and no
     * transaction may be under way, since a write would take a hidden key for an absent one.
     */
    public void leaveRemovalsToMaster(boolean on) {
        leavesRemovalsToMaster = on;
    }

    /** Makes every write fail with this error text, as when the disk is full; null allows them again. */
    public void refuseWrites(@Nullable String errorText) {
        diskRefusal = errorText;
        writeRefusal = diskRefusal != null ? diskRefusal : roleRefusal;
    }

    /** The same, as when the store is a replica. Either refusal holds whatever becomes of the other. */
    public void refuseWritesByRole(@Nullable String errorText) {
        roleRefusal = errorText;
        refuseWrites(diskRefusal);
    }

    /** Whether {@link #requireWritable} would pass, for a read that may leave something behind. */
    public boolean isWritable() {
        return visitorDepth == 0 && (writeRefusal == null || replaying);
    }

    /** The check is shown each key before it is added, and may refuse it by throwing. */
    public void checkNewKeysWith(Consumer<Slice> check) {
        newKeyCheck = check;
    }

    void admitNewKey(Slice key) {
        if (newKeyCheck != null) {
            newKeyCheck.accept(key);
        }
    }

    /** Comes before any operation that may write. */
    public void requireWritable() {
        if (visitorDepth != 0 || readers.isCallerVisiting()) {
            throw new IllegalStateException("a visitor must not write to the store; collect, and write afterwards");
        }
        failures.expectGrowth(false);
        if (writeRefusal != null && !replaying) {
            throw new StoreException(writeRefusal);
        }
    }

    /**
     * Evicts until the store is within {@code maxmemory}, before an operation that may take more. A call that has
     * written already goes on regardless, so that a transaction is never cut short.
     *
     * @throws StoreException if the policy leaves nothing to evict
     */
    public void requireRoom() {
        failures.expectGrowth(true);
        if (limit.wantsRoom() && writePath.changeCount() == writePath.changeCountAtCallStart) {
            limit.makeRoom();
        }
    }

    /** Whether the current call has changed nothing yet and is in no operation, so that a snapshot would split none. */
    public boolean isSettled() {
        return visitorDepth == 0 && writePath.changeCount() == writePath.changeCountAtCallStart;
    }

    /** Whether a call is to be durable when it returns, and has no group around it that sees to that. */
    public boolean syncsEachCall() {
        return settings.appendOnly && settings.appendFsync == Fsync.ALWAYS && !journal.isGrouping();
    }

    /** Lets readers that have no lock see what has been written. No operation or transaction may be half done. */
    public void publish() {
        versions.publish();
    }

    /** Ends the outermost call. While a group of calls waits for one sync, its writes stay unpublished. */
    public void endCall() {
        long changeCount = writePath.changeCount();
        if (changeCount != writePath.changeCountAtCallStart || journal.holdsRoom()) {
            if (writePath.wantsFollowUp()) {
                followUpWrites();
            } else {
                writePath.changeCountAtCallStart = changeCount;
            }
        }
        if (!journal.isGrouping()) {
            versions.publish();
        }
        failures.expectGrowth(replaying);
        clock.forget();
    }

    public void verify() {
        new KeyspaceCheck(this).run();
    }

    /** Frees everything block by block, where {@link #close} unmaps it wholesale, and returns what was leaked. */
    public long dismantle() {
        versions.close();
        defragmenter.stopMoving();
        for (Database db : databases) {
            reclaimer.freeKeys(db.table().keys.address());
            db.table().expires.freeWithoutEntries();
            db.struct().free();
        }
        reclaimer.freeAll();
        heap.free();
        return allocator.usedBytes();
    }

    /** All the native memory that it holds. Closing them closes it. */
    public List<Allocator> allocators() {
        return List.of(journal.allocator(), allocator);
    }

    public boolean isClosed() {
        return closed;
    }

    public void close() {
        closed = true;
        versions.close();
        allocators().forEach(Allocator::close);
    }

    private void followUpWrites() {
        if (failures.hasStopped()) {
            return;
        }
        try {
            writePath.afterCall();
            journal.commit();
            if (reclaimer.hasWork()) {
                reclaimer.freeSlice();
            }
            if (expiry.isOwedSlice()) {
                expiry.run();
                journal.commit();
            }
        } catch (Error e) {
            failures.stop(e);
            throw e;
        } finally {
            writePath.wantFollowUp(writePath.isObserved() || journal.isAttached() || reclaimer.hasWork());
            writePath.changeCountAtCallStart = writePath.changeCount();
            clock.forget();
        }
    }
}
