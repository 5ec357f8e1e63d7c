package dev.inlay.internal.rdb;

import dev.inlay.internal.config.Settings;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.table.ChainFetcher;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DictType;
import dev.inlay.struct.KeyHash;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes every key as it was when the walk began, a slice at a time, while writes go on.
 *
 * <p>Each database's dict is walked in SCAN order. With shrinking paused, a key's hash alone says whether the cursor
 * has passed it. Before a write to a key that it has not, the old value is written and the name is noted, so that
 * neither the walk nor a later write writes it again. A name that had no value is only noted.
 *
 * <p>What is walked is the dict, wherever it goes: SWAPDB gives it another number, and a flush leaves it whole, with the
 * reclaimer, until the walk has done with it.
 */
final class SnapshotWalk {
    private static final int STEPS_PER_SLICE = 256;
    private static final int STEPS_LOOKED_AHEAD = 32;
    private static final int BYTES_PER_SLICE = 32 * 1024;

    private final Keyspace keyspace;

    /** Its own, since a snapshot's notes are not data and must not count against {@code maxmemory}. */
    private final Allocator allocator = new Allocator();

    private final KeyEmitter emitter;
    private final Slice name = new Slice();
    private final ChainFetcher fetcher = new ChainFetcher();
    /** By the number of the database that has each now. Null where nothing is owed. */
    private final @Nullable Table[] tables;

    /** The flushed ones first, since memory waits on them. */
    private final Deque<Table> unfinished = new ArrayDeque<>();

    private boolean holdsDicts;

    /** The output gets all of a file but its checksum. */
    SnapshotWalk(Keyspace keyspace, RdbOutput output, Map<String, String> aux) {
        this.keyspace = keyspace;
        this.emitter = new KeyEmitter(keyspace, output, allocator);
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
        keyspace.heap().resizeLimits().pauseShrinking(true);
    }

    /** Does a bounded amount of work, between operations. Returns whether more remains; if not, the file is ended. */
    boolean slice() {
        long endBytes = emitter.writtenBytes() + BYTES_PER_SLICE;
        for (int step = 0; step < STEPS_PER_SLICE && emitter.writtenBytes() < endBytes; step++) {
            if (emitter.hasLargeKeys()) {
                emitter.writePiece();
                continue;
            }
            Table table = unfinished.peekFirst();
            holdDicts(table != null && table.flushed);
            if (table == null) {
                emitter.end();
                return false;
            }
            if (table.done) {
                unfinished.removeFirst();
            } else {
                table.step();
            }
        }
        return true;
    }

    void beforeWrite(Database db, Slice key, long entry) {
        Table table = tables[db.index()];
        if (table != null && !table.hasPassed(key) && table.note(key)) {
            if (entry != 0) {
                emitter.writeNow(table.database, entry);
            }
        } else if (entry != 0) {
            emitter.finishIfOwed(entry);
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
    }

    void afterSwap(Database one, Database other) {
        Table table = tables[one.index()];
        tables[one.index()] = tables[other.index()];
        tables[other.index()] = table;
    }

    /** Whether the memory of a flushed database is waiting for this walk. */
    boolean holdsDicts() {
        return holdsDicts;
    }

    void close() {
        holdDicts(false);
        keyspace.heap().resizeLimits().pauseShrinking(false);
        allocator.close();
    }

    /** With the keys' own hash, the notes would crowd into the buckets that the cursor has not reached. */
    private DictType newNotesType() {
        ThreadLocalRandom secrets = ThreadLocalRandom.current();
        KeyHash hash = keyspace.heap().settings().dictHash == Settings.DictHash.FOLD
                ? KeyHash.fold(secrets.nextLong(), secrets.nextLong())
                : KeyHash.sipHash(secrets.nextLong(), secrets.nextLong());
        return new DictType(allocator, hash);
    }

    private void holdDicts(boolean held) {
        if (held != holdsDicts) {
            holdsDicts = held;
            keyspace.reclaimer().holdDicts(held);
        }
    }

    /** One database's dict as of the start. It stays among the unfinished until its large keys are written too. */
    private final class Table {
        private final int database;
        private final Dict entries;

        /** Made at the first note, so that a walk during which nothing is written takes no memory. */
        private @Nullable Dict noted;

        private final LongConsumer visit = this::visit;
        private final LongConsumer expectVisit = this::expectVisit;
        private long cursor;
        private long stepCount;
        private boolean done;
        private boolean flushed;

        Table(Database db) {
            database = db.index();
            entries = new Dict(keyspace.heap().dictType()).wrap(db.entries().address());
        }

        /** Returns whether the name is new. */
        boolean note(Slice key) {
            if (noted == null) {
                noted = new Dict(newNotesType()).create();
            }
            return noted.add(key) != 0;
        }

        void step() {
            if (stepCount++ % STEPS_LOOKED_AHEAD == 0 && noted != null && noted.size() >= ChainFetcher.MIN_BUCKETS) {
                fetchNotesAhead();
            }
            cursor = entries.scan(cursor, visit);
            done = cursor == 0;
        }

        private void fetchNotesAhead() {
            long ahead = entries.scan(cursor, expectVisit);
            for (int step = 1; step < STEPS_LOOKED_AHEAD && ahead != 0; step++) {
                ahead = entries.scan(ahead, expectVisit);
            }
            fetcher.fetch();
        }

        void expectLookup(Slice key) {
            if (noted != null) {
                fetcher.addLookup(noted.address(), noted.hash(key));
            }
        }

        boolean hasPassed(Slice key) {
            return done || Long.compareUnsigned(Long.reverse(entries.hash(key)), Long.reverse(cursor)) < 0;
        }

        private void expectVisit(long entry) {
            expectLookup(KeyEntry.key(entry, name));
        }

        private void visit(long entry) {
            if (noted == null || noted.size() == 0 || !noted.remove(KeyEntry.key(entry, name))) {
                emitter.writeSoon(database, entry);
            }
        }
    }
}
