package dev.inlay.internal.keyspace;

import dev.inlay.internal.platform.CacheLinePadding;
import dev.inlay.internal.table.Chains;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * What one thread writes when it reads without the lock: that it is reading, its hits and misses, and the keys that it
 * has used. Nobody else writes here, but to empty the buffer of uses.
 */
public abstract class ReadSlot extends CacheLinePadding {
    /** A use that finds the buffer full is lost. */
    static final int USE_CAPACITY = 256;

    private static final int DB_SHIFT = 40;
    private static final long HASH_MASK = (1L << DB_SHIFT) - 1;
    private static final VarHandle STATE = field("state", long.class);
    private static final VarHandle OWNER = field("owner", WeakReference.class);
    private static final VarHandle BORROWER_ID = field("borrowerId", long.class);

    /** The epoch in which its latest read began, with the low bit set until that ends. Ending must need no call. */
    public long state;

    public long hits;
    public long misses;
    /** Whether its thread is showing copies to a visitor, which must not write. */
    public boolean isVisiting;
    /** The thread that has it for one call, or 0. */
    public volatile long borrowerId;

    /** The thread that has it for life. No other can find its own id here. */
    long ownerId;

    volatile @Nullable WeakReference<Thread> owner;
    /** The writers' note of the last epoch in which they found it idle beyond doubt. */
    long idleEpoch;

    /** Pairs of an entry, and its database above the low bits of its hash. */
    private final long[] uses = new long[2 * USE_CAPACITY];

    private int addedCount;
    private int takenCount;

    /**
     * No fence keeps an owner's processor from reading before this is seen; {@link ReadSlots#haveEnded} makes up for that. It
     * cannot for a borrower, whose thread it does not know.
     */
    public final void beginRead(long epoch) {
        state = epoch | 1;
        if (ownerId == 0) {
            VarHandle.fullFence();
        }
        VarHandle.releaseFence();
    }

    public final void noteUse(int dbIndex, long entry, long hash) {
        int added = addedCount;
        if (added - takenCount < USE_CAPACITY) {
            int index = 2 * (added & (USE_CAPACITY - 1));
            uses[index] = entry;
            uses[index + 1] = (long) dbIndex << DB_SHIFT | (hash & HASH_MASK);
            VarHandle.storeStoreFence();
            addedCount = added + 1;
        }
    }

    /** Under the lock. Counts the uses of those keys that are still there, and returns how many it took. */
    final int applyUses(Keyspace keyspace) {
        int added = addedCount;
        int count = added - takenCount;
        VarHandle.acquireFence();
        for (int taken = takenCount; taken != added; taken++) {
            int index = 2 * (taken & (USE_CAPACITY - 1));
            long dict =
                    keyspace.database(uses[index + 1] >>> DB_SHIFT).entries().address();
            if (Chains.holds(dict, uses[index], uses[index + 1])) {
                keyspace.usage().stamp(KeyEntry.object(uses[index]));
            }
        }
        if (count != 0) {
            VarHandle.releaseFence();
            takenCount = added;
        }
        return count;
    }

    final int waitingUseCount() {
        return addedCount - takenCount;
    }

    final long observedState() {
        return (long) STATE.getVolatile(this);
    }

    /** Returns whether it has become this thread's, as it can if its owner has ended. */
    final boolean tryOwn(Thread thread) {
        WeakReference<Thread> last = owner;
        Thread lastThread = last == null ? null : last.get();
        if ((lastThread != null && lastThread.isAlive())
                || !OWNER.compareAndSet(this, last, new WeakReference<>(thread))) {
            return false;
        }
        ownerId = thread.getId();
        return true;
    }

    final boolean tryBorrow(long threadId) {
        return borrowerId == 0 && BORROWER_ID.compareAndSet(this, 0L, threadId);
    }

    private static VarHandle field(String name, Class<?> type) {
        try {
            return MethodHandles.lookup().findVarHandle(ReadSlot.class, name, type);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("no field " + name, e);
        }
    }
}
