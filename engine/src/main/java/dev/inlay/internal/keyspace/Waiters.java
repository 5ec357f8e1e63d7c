package dev.inlay.internal.keyspace;

import static dev.inlay.struct.RedisObject.TYPE_STRING;

import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.PackedSlices;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.DictIterator;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import java.util.function.Consumer;
import org.agrona.collections.IntArrayList;

/**
 * The blocked pops and reads, in each database's {@code blocking_keys}.
 *
 * <p>A write to an awaited key only notes it in {@code ready_keys}. When the writer's outermost call ends, it serves the
 * ready keys in the order noted, and each key's waiters in the order they came. So a waiter never sees the middle of a
 * transaction, and nobody can take an element between its arrival and its waiter's turn.
 */
public final class Waiters implements WriteObserver {
    /** As a timeout. */
    public static final long FOR_EVER = 0;

    private static final long NO_DEADLINE = Long.MAX_VALUE;

    private final Keyspace keyspace;
    private final KeyQueues<Waiter> queues;
    private final DictIterator iterator = new DictIterator();
    private final Slice storedKey = new Slice();
    private final ByteSink servedKey = new ByteSink();

    // The keys of ready_keys, in order.
    private final IntArrayList readyDbIndexes = new IntArrayList();
    private final PackedSlices readyKeys = new PackedSlices();

    private int servedCount;
    private boolean serving;

    /** Whether a stream's reader may be among them, to whom the loss of a key matters too. */
    private boolean hasReaders;

    /** No waiter's deadline is earlier. */
    private long nextDeadlineMillis = NO_DEADLINE;

    Waiters(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.queues = new KeyQueues<>(keyspace, RedisDb::blockingKeys, this);
    }

    /** Makes it wait until it {@linkplain Waiter#isReady is ready} for one of the keys, which are to hold this type. */
    public void add(Waiter waiter, Database db, Slices keys, int type, long timeoutMillis) {
        hasReaders = type == RedisObject.TYPE_STREAM || (hasReaders && !queues.isEmpty());
        waiter.type = type;
        waiter.deadlineMillis = deadlineAfter(timeoutMillis);
        nextDeadlineMillis = Math.min(nextDeadlineMillis, waiter.deadlineMillis);
        try {
            for (int i = 0; i < keys.count(); i++) {
                queues.join(waiter, db, keys.get(i));
            }
        } catch (MemoryRefusedError e) {
            cancel(waiter);
            throw e;
        }
    }

    /** Ends the wait, if it still lasts, without a call to the waiter. */
    public void cancel(Waiter waiter) {
        queues.leave(waiter);
        if (queues.isEmpty() && !serving && !keyspace.failures().hasStopped()) {
            // This has left the write path, so nothing else would clear the ready keys.
            afterCall();
        }
    }

    public int count() {
        int count = 0;
        for (int id = 0; id < queues.idLimit(); id++) {
            count += queues.withId(id) == null ? 0 : 1;
        }
        return count;
    }

    /** Ends the waits whose time has come by the store's clock, and returns how many. */
    public int timeOutOverdue() {
        if (queues.isEmpty() || keyspace.clock().nowMillis() < nextDeadlineMillis) {
            return 0;
        }
        nextDeadlineMillis = NO_DEADLINE;
        int count = 0;
        for (int id = 0; id < queues.idLimit(); id++) {
            Waiter waiter = queues.withId(id);
            if (waiter != null && waiter.deadlineMillis <= keyspace.clock().nowMillis()) {
                cancel(waiter);
                waiter.timeOut();
                count++;
            } else if (waiter != null) {
                nextDeadlineMillis = Math.min(nextDeadlineMillis, waiter.deadlineMillis);
            }
        }
        return count;
    }

    @Override
    public void afterWrite(Database db, Slice key, Event event) {
        if (event.isChange() && queues.first(db, key) != 0) {
            noteIfReady(db, key);
        }
    }

    @Override
    public void beforeFlush(Database db) {
        if (hasReaders) {
            noteAllReady(db);
        }
    }

    @Override
    public void afterSwap(Database one, Database other) {
        noteAllReady(one);
        noteAllReady(other);
    }

    @Override
    public void afterCall() {
        serving = true;
        try {
            // Serving a move can make another key ready, which lengthens the list.
            while (servedCount < readyKeys.count()) {
                int i = servedCount++;
                Database db = keyspace.database(readyDbIndexes.getInt(i));
                Slice key = servedKey.clear().put(readyKeys.get(i, storedKey)).slice();
                db.struct().readyKeys().remove(key);
                serve(db, key);
            }
            readyDbIndexes.clear();
            readyKeys.clear();
            servedCount = 0;
        } finally {
            serving = false;
        }
    }

    /** Ends every wait with this error. */
    public void refuseAll(String errorText) {
        endAll(waiter -> waiter.refuse(errorText));
    }

    void close() {
        endAll(Waiter::storeClosed);
    }

    /** By the store's clock, for a wait that starts now. */
    public long deadlineAfter(long timeoutMillis) {
        if (timeoutMillis == FOR_EVER) {
            return NO_DEADLINE;
        }
        // Part of the wall clock's current millisecond has gone, and must not count as waited.
        long startMillis = keyspace.clock().nowMillis() + (keyspace.clock().isSystemClock() ? 1 : 0);
        return startMillis + timeoutMillis < startMillis ? NO_DEADLINE : startMillis + timeoutMillis;
    }

    private void endAll(Consumer<Waiter> ending) {
        for (int id = 0; id < queues.idLimit(); id++) {
            Waiter waiter = queues.withId(id);
            if (waiter != null) {
                cancel(waiter);
                ending.accept(waiter);
            }
        }
    }

    private void noteAllReady(Database db) {
        try (DictIterator entries = iterator.openSafe(queues.dictOf(db))) {
            for (long entry; (entry = entries.next()) != 0; ) {
                noteIfReady(db, Sds.read(DictEntry.key(entry), storedKey));
            }
        }
    }

    private void noteIfReady(Database db, Slice key) {
        long entry = db.table().keys.find(key);
        if (!hasReaders && (entry == 0 || RedisObject.type(KeyEntry.object(entry)) == TYPE_STRING)) {
            return;
        }
        try {
            if (db.struct().readyKeys().add(key) == 0) {
                return;
            }
        } catch (MemoryRefusedError e) {
            // The dict only keeps a key from being listed twice, which does no harm.
        }
        readyDbIndexes.addInt(db.index());
        readyKeys.add(key);
    }

    private void serve(Database db, Slice key) {
        long node = queues.first(db, key);
        for (long entry; node != 0 && ((entry = entryOf(db, key)) != 0 || hasReaders); ) {
            Waiter waiter = queues.memberAt(node);
            node = queues.next(node);
            if (waiter.isReady(key, entry == 0 ? 0 : KeyEntry.object(entry))) {
                queues.leave(waiter);
                keyspace.journal().answerFor(waiter);
                waiter.serve(key);
            }
        }
    }

    /** A key that has expired is absent, even if the journal has no room to hear of its removal yet. */
    private static long entryOf(Database db, Slice key) {
        try {
            return db.peekEntry(key);
        } catch (MemoryRefusedError e) {
            return 0;
        }
    }
}
