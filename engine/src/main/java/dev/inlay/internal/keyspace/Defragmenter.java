package dev.inlay.internal.keyspace;

import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.platform.Compaction;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.Relocator;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import java.util.function.LongConsumer;

/**
 * Gives scattered memory back to the operating system: runs rounds of a {@link Compaction}, scanning every key in
 * bounded slices. A value too large for one step has its key noted, and is then walked by itself over many slices.
 *
 * <p>It stands aside while a snapshot runs, since that remembers where dicts are.
 */
public final class Defragmenter implements WriteObserver {
    private static final int EFFORT_PER_SLICE = 128;
    private static final long MIN_GAIN_BYTES = 2 << 20;
    private static final long RETRY_BYTES = 8 << 20;
    private static final long FIRST_REST_MILLIS = 250;
    private static final long LONGEST_REST_MILLIS = 64_000;

    private enum Stage {
        IDLE,
        PLANNING,
        MOVING,
        FINISHING
    }

    private final Keyspace keyspace;
    private final Heap heap;
    private final Allocator allocator;
    private final Compaction compaction;
    private final Relocator relocator;
    private final Dict largeKeys;
    private final Slice key = new Slice();
    private final LongConsumer visitKey = this::visitKey;

    private Stage stage = Stage.IDLE;
    private boolean requested;
    private boolean begunSinceRequest;
    private boolean interrupted;
    private long wasteAtStartBytes;

    // After a round that gained nothing, the next waits for clearly more waste, or for writes and an ever longer rest.
    // Waste and writes count from that round's start, since it chose its segments then.
    private long stubbornWasteBytes;
    private long restMillis;
    private long restedFromMillis;
    private long changeCountAtStart;

    private int dbIndex;
    private long keyCursor;
    private boolean dbScanned;

    /** The entry in {@link #largeKeys} whose value is being walked, or 0. */
    private long largeKey;

    private int largeEncoding;
    private long valueCursor;
    private boolean largeKeyWritten;

    Defragmenter(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.heap = keyspace.heap();
        this.allocator = heap.allocator();
        this.compaction = Bridge.newCompaction(allocator);
        this.relocator = new Relocator(heap, compaction);
        this.largeKeys = new Dict(heap.dictType());
    }

    /** Asks for rounds until one gains nothing, whatever the settings say. */
    public void request() {
        requested = true;
        begunSinceRequest = false;
    }

    public boolean isRequested() {
        return requested;
    }

    /** For its counts only. */
    Compaction compaction() {
        return compaction;
    }

    /** Returns whether there was anything to do. */
    boolean runSlice() {
        if (!heap.resizeLimits().mayShrink()) {
            requested = false;
            interrupted |= stage == Stage.PLANNING || stage == Stage.MOVING;
            stopMoving();
            return stage == Stage.FINISHING && finishSome();
        }
        return switch (stage) {
            case IDLE -> beginIfDue();
            case PLANNING -> planSome();
            case MOVING -> moveSome();
            case FINISHING -> finishSome();
        };
    }

    void stopMoving() {
        if (stage == Stage.MOVING) {
            keyspace.writePath().detach(this);
            largeKey = 0;
            largeKeys.free();
        }
        stage = stage == Stage.IDLE ? Stage.IDLE : Stage.FINISHING;
    }

    @Override
    public void beforeWrite(Database db, Slice writtenKey, long entry) {
        largeKeyWritten |= db.index() == dbIndex && Sds.matches(DictEntry.key(largeKey), writtenKey);
    }

    @Override
    public void beforeFlush(Database db) {
        largeKeyWritten = true;
    }

    @Override
    public void afterSwap(Database one, Database other) {
        largeKeyWritten = true;
    }

    private boolean beginIfDue() {
        Settings settings = heap.settings();
        long wasteBytes = wasteBytes();
        stubbornWasteBytes = Math.min(stubbornWasteBytes, wasteBytes);
        boolean due = settings.activeDefrag
                && wasteBytes > settings.defragIgnoredBytes
                && wasteBytes > allocator.usedBytes() / 100 * settings.defragThresholdPercent
                && (wasteBytes > stubbornWasteBytes + RETRY_BYTES || hasRested());
        if (due || requested) {
            compaction.begin();
            begunSinceRequest = true;
            interrupted = false;
            wasteAtStartBytes = wasteBytes();
            changeCountAtStart = keyspace.writePath().changeCount();
            stage = Stage.PLANNING;
        }
        return stage != Stage.IDLE;
    }

    private boolean hasRested() {
        return keyspace.writePath().changeCount() != changeCountAtStart
                && keyspace.clock().nowMillis() - restedFromMillis >= restMillis;
    }

    private boolean planSome() {
        if (compaction.planSome()) {
            try {
                largeKeys.create();
            } catch (MemoryRefusedError e) {
                stage = Stage.FINISHING;
                return true;
            }
            stage = Stage.MOVING;
            enterDatabase(0);
        }
        return true;
    }

    private boolean moveSome() {
        long endEffort = relocator.effort() + EFFORT_PER_SLICE;
        for (int steps = 0; stage == Stage.MOVING && steps < 2 * EFFORT_PER_SLICE && relocator.effort() < endEffort; ) {
            steps++;
            if (!compaction.isUnderWay()) {
                stopMoving();
            } else if (largeKeys.size() > 0) {
                stepThroughLargeValue();
            } else if (!dbScanned) {
                keyCursor = keyspace.database(dbIndex).entries().scan(keyCursor, visitKey);
                dbScanned = keyCursor == 0;
            } else if (dbIndex + 1 < keyspace.databaseCount()) {
                enterDatabase(dbIndex + 1);
            } else {
                stopMoving();
            }
        }
        return true;
    }

    private boolean finishSome() {
        if (compaction.finishSome()) {
            allocator.trim();
            stage = Stage.IDLE;
            boolean promising = interrupted || wasteBytes() <= wasteAtStartBytes - MIN_GAIN_BYTES;
            stubbornWasteBytes = promising ? 0 : wasteAtStartBytes;
            restMillis = promising ? 0 : Math.min(LONGEST_REST_MILLIS, Math.max(FIRST_REST_MILLIS, 2 * restMillis));
            restedFromMillis = keyspace.clock().nowMillis();
            requested &= promising || !begunSinceRequest;
        }
        return true;
    }

    private void enterDatabase(int index) {
        dbIndex = index;
        keyCursor = 0;
        dbScanned = false;
        Database db = keyspace.database(index);
        heap.versions().holdAll();
        relocator.moveDict(db.table().keys);
        relocator.moveDict(db.table().expires);
        db.struct().show(db.table());
    }

    private void visitKey(long oldEntry) {
        if (KeyEntry.holdsSds(KeyEntry.object(oldEntry)) && !compaction.shouldMove(oldEntry)) {
            return;
        }
        KeyTable table = keyspace.database(dbIndex).table();
        heap.versions().hold(table.keys.hash(KeyEntry.key(oldEntry, key)));
        long entry = table.relocate(oldEntry, relocator);
        if (KeyEntry.holdsSds(KeyEntry.object(entry))) {
            return;
        }
        long endEffort = relocator.effort() + EFFORT_PER_SLICE;
        long cursor = 0;
        do {
            cursor = relocator.step(KeyEntry.object(entry), cursor);
        } while (cursor != 0 && relocator.effort() < endEffort);
        if (cursor != 0) {
            try {
                largeKeys.add(KeyEntry.key(entry, key));
            } catch (MemoryRefusedError e) {
                // The rest of it waits for another round.
            }
        }
    }

    private void stepThroughLargeValue() {
        if (largeKey == 0) {
            largeKey = largeKeys.randomEntry(heap.random());
            valueCursor = 0;
            largeKeyWritten = false;
            keyspace.writePath().attach(this);
        }
        long entry = keyspace.database(dbIndex).entries().find(KeyEntry.key(largeKey, key));
        long object = entry == 0 ? 0 : KeyEntry.object(entry);
        if (object != 0 && !KeyEntry.holdsSds(object) && (valueCursor == 0 || cursorHoldsFor(object))) {
            heap.versions().hold(largeKeys.hash(key));
            largeEncoding = RedisObject.encoding(object);
            valueCursor = relocator.step(object, valueCursor);
        } else {
            valueCursor = 0;
        }
        if (valueCursor == 0) {
            keyspace.writePath().detach(this);
            largeKeys.remove(key);
            largeKey = 0;
        }
    }

    /** A list that is being written to is left for another round: it is renewing its nodes anyway. */
    private boolean cursorHoldsFor(long object) {
        return RedisObject.encoding(object) == largeEncoding
                && !(largeKeyWritten && RedisObject.type(object) == RedisObject.TYPE_LIST);
    }

    private long wasteBytes() {
        return allocator.reservedBytes() - allocator.usedBytes();
    }
}
