package dev.inlay.internal.rdb;

import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes every key as it was when the walk began, a slice at a time, while writes go on.
 *
 * <p>Each database's dict is walked by a {@link KeyScan}. With shrinking paused, a key's hash alone says whether the cursor
 * has passed it. Before a write to a key that it has not, the key is taken and its block is marked as <i>settled</i>,
 * so that neither the walk nor a later write takes it again. A new key's block is settled from the start.
 *
 * <p>What is walked is the dict, wherever it goes: SWAPDB gives it another number, and a flush leaves it whole, with the
 * reclaimer, until the walk has done with it.
 */
final class SnapshotWalk {
    private static final int EFFORT_PER_BUCKET = 4;
    private static final int MOST_BUCKETS_PER_STEP = 32;
    private static final int BYTES_PER_SLICE = 32 * 1024;

    private final Keyspace keyspace;
    private final DraftQueue queue;
    private final int sliceEffort;
    private final int bucketsPerStep;
    private final AddressSet settled;
    private final KeyEmitter emitter;

    /** By the number of the database that has each now. Null where nothing is owed. */
    private final @Nullable Table[] tables;

    /** The flushed ones first, since memory waits on them. */
    private final Deque<Table> unfinished = new ArrayDeque<>();

    private boolean holdsDicts;
    private boolean writesWhole;

    /** How much of the store's memory the held dicts stand for, or 0 if that is not known. */
    private long flushedBytes;

    private long exemptBytes;

    /** What it keeps is not data and must not count against {@code maxmemory}, so the allocator is not the store's. */
    SnapshotWalk(
            Keyspace keyspace,
            DraftQueue queue,
            Allocator allocator,
            Map<String, String> aux,
            PartSizes sizes,
            Consumer<Throwable> onFailure) {
        this.keyspace = keyspace;
        this.queue = queue;
        this.sliceEffort = sizes.sliceEffort();
        this.bucketsPerStep = Math.min(MOST_BUCKETS_PER_STEP, 1 + sliceEffort / EFFORT_PER_BUCKET);
        this.settled = new AddressSet(allocator);
        this.emitter = new KeyEmitter(keyspace, queue, sizes, allocator, settled, onFailure);
        this.tables = new Table[keyspace.databaseCount()];
        RdbWriter header = emitter.begin();
        aux.forEach(header::aux);
        for (int index = 0; index < tables.length; index++) {
            Database db = keyspace.database(index);
            if (db.size() > 0) {
                header.tableSizes(index, db.size(), db.expiringCount());
                Table table = new Table(db);
                tables[index] = table;
                unfinished.add(table);
            }
        }
        keyspace.heap().changes().attach(emitter.owed());
        keyspace.heap().resizeLimits().pauseShrinking(true);
    }

    /** No write will come before the walk ends, so it need not take the memory to write a value by the part. */
    void expectNoWrites() {
        writesWhole = true;
    }

    /** Does a bounded amount of work, between operations. Returns whether more remains; if not, the draft is ended. */
    boolean slice() {
        long endBytes = queue.mainBytes() + BYTES_PER_SLICE;
        for (int effort = 0; effort < sliceEffort && queue.mainBytes() < endBytes; ) {
            if (emitter.owesValues()) {
                emitter.writePart();
                effort++;
                continue;
            }
            Table table = unfinished.peekFirst();
            holdDicts(table != null && table.flushed);
            if (table == null) {
                emitter.end();
                return false;
            }
            if (table.scan.isDone()) {
                unfinished.removeFirst();
            } else {
                table.scan.advance(bucketsPerStep, table.visit);
            }
            effort += EFFORT_PER_BUCKET * bucketsPerStep;
        }
        return true;
    }

    void beforeWrite(Database db, Slice key, long entry) {
        Table table = tables[db.index()];
        if (table != null && !table.hasPassed(key) && !settled.contains(entry)) {
            settled.add(entry);
            emitter.take(table.database, entry);
        }
    }

    void beforeFlush(Database db) {
        Table table = tables[db.index()];
        tables[db.index()] = null;
        if (table != null && unfinished.remove(table)) {
            table.flushed = true;
            unfinished.addFirst(table);
            holdDicts(true);
        }
        if (holdsDicts && db.size() == keyspace.keyCount()) {
            flushedBytes = keyspace.heap().allocator().usedBytes();
        }
    }

    void afterSwap(Database one, Database other) {
        Table table = tables[one.index()];
        tables[one.index()] = tables[other.index()];
        tables[other.index()] = table;
    }

    /**
     * Flushed keys count as used memory, and would have new ones refused or evicted. If they were all the keys, their
     * size is known and they are made exempt. Otherwise this returns whether they must be written now.
     */
    boolean isInTheWay() {
        if (!holdsDicts || !keyspace.limit().isPassed(0)) {
            return false;
        }
        long moreBytes = Math.max(0, flushedBytes - keyspace.limit().exemptBytes());
        exemptBytes += moreBytes;
        keyspace.limit().addExemptBytes(moreBytes);
        return flushedBytes == 0;
    }

    void close() {
        keyspace.heap().changes().detach(emitter.owed());
        holdDicts(false);
        keyspace.heap().resizeLimits().pauseShrinking(false);
        // The memory of a store that has stopped is not fit to be freed by the block.
        if (!keyspace.failures().hasStopped()) {
            emitter.owed().releaseAll();
        }
    }

    private void holdDicts(boolean held) {
        if (held != holdsDicts) {
            holdsDicts = held;
            keyspace.reclaimer().holdDicts(held);
            keyspace.limit().addExemptBytes(-exemptBytes);
            exemptBytes = 0;
            flushedBytes = 0;
        }
    }

    /** One database's dict as of the start. */
    private final class Table {
        private final int database;
        private final Dict entries;
        private final LongConsumer visit = this::visit;
        private final KeyScan scan;
        private boolean flushed;

        Table(Database db) {
            database = db.index();
            entries = new Dict(keyspace.heap().dictType()).wrap(db.entries().address());
            scan = new KeyScan(entries.address(), settled);
        }

        boolean hasPassed(Slice key) {
            return scan.hasPassed(entries.hash(key));
        }

        private void visit(long entry) {
            if (writesWhole) {
                emitter.writeWhole(database, entry);
            } else {
                emitter.take(database, entry);
            }
        }
    }
}
