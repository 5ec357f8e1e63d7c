package dev.inlay.internal.keyspace;

import dev.inlay.internal.platform.CacheLinePadding;
import dev.inlay.internal.platform.ReadsUnderWay;
import dev.inlay.internal.table.Versions;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A store's {@link ReadSlot}s. A thread owns one of the two that its id leads to, for as long as it lives. If both are
 * taken it borrows another for each call, at the price of a compare-and-set. Their number is fixed, so threads that come
 * and go leave nothing behind.
 */
public final class ReadSlots extends CacheLinePadding implements ReadsUnderWay {

    private static final int OWNED_COUNT = 256;
    private static final int LENT_COUNT = 64;
    private static final long SCATTER = 0x9E3779B97F4A7C15L;
    private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(ReadSlot[].class);

    private final Versions versions;
    private final @Nullable ReadSlot[] slots = new ReadSlot[OWNED_COUNT + LENT_COUNT];
    /** Those that exist, for walking. Each is listed before its first use. */
    private volatile ReadSlot[] all = {};

    private volatile @Nullable Thread onlyReader;
    private volatile boolean anyVisitor;

    // What readers need to know of the store's state. Each is written only when it changes.
    private int useStamp;
    private int recentTickCount;
    private long useSecond;
    private boolean missesAreHeard;

    ReadSlots(Versions versions) {
        this.versions = versions;
    }

    /** This thread's slot if it has the first of its two; or else null. */
    public @Nullable ReadSlot own() {
        long id = Thread.currentThread().getId();
        ReadSlot slot = slots[(int) id & (OWNED_COUNT - 1)];
        return slot != null && slot.ownerId == id ? slot : null;
    }

    /** After {@link #own} has failed. If the slot's {@code borrowerId} is set, the caller clears it. Null if there is none. */
    public @Nullable ReadSlot find(Supplier<ReadSlot> maker) {
        Thread thread = Thread.currentThread();
        if (onlyReader != null && !thread.equals(onlyReader)) {
            return null;
        }
        long id = thread.getId();
        ReadSlot second = slots[secondIndexOf(id)];
        if (second != null && second.ownerId == id) {
            return second;
        }
        ReadSlot first = slotAt((int) id & (OWNED_COUNT - 1), maker);
        if (first.tryOwn(thread)) {
            return first;
        }
        second = slotAt(secondIndexOf(id), maker);
        if (second.tryOwn(thread)) {
            return second;
        }
        for (int i = 0; i < LENT_COUNT; i++) {
            ReadSlot lent = slotAt(OWNED_COUNT + (((int) id + i) & (LENT_COUNT - 1)), maker);
            if (lent.tryBorrow(id)) {
                return lent;
            }
        }
        return null;
    }

    /** For a single-threaded store. Only the thread that it had before may call this. */
    public void admitOnly(Thread reader) {
        onlyReader = reader;
        versions.omitFences();
        for (ReadSlot slot : all) {
            slot.ownerId = 0;
            slot.owner = null;
        }
    }

    /** Whether a key whose {@code lru} field is this gains nothing from another use. */
    public boolean isRecent(int lru) {
        return ((useStamp - lru) & Usage.FIELD_MASK) < recentTickCount;
    }

    public int count() {
        return all.length;
    }

    /** The second that a use would be stamped with. */
    public long useSecond() {
        return useSecond;
    }

    /** If so, a miss has to be made under the lock. */
    public boolean missesAreHeard() {
        return missesAreHeard;
    }

    /** Comes before a slot's {@code isVisiting} is set. */
    public void expectVisitor() {
        if (!anyVisitor) {
            anyVisitor = true;
        }
    }

    public boolean isCallerVisiting() {
        if (!anyVisitor) {
            return false;
        }
        ReadSlot own = own();
        if (own != null) {
            return own.isVisiting;
        }
        long id = Thread.currentThread().getId();
        for (ReadSlot slot : all) {
            if (slot.isVisiting && (slot.ownerId == id || slot.borrowerId == id)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public long advance() {
        return versions.advance();
    }

    /**
     * A slot that shows this epoch or a later one proves that its earlier reads are over. One that looks idle proves nothing
     * by itself, since the mark of a read may not have left its processor yet. It has, if the thread is not running, or has
     * been brought to a safepoint since: taking its stack trace does that.
     */
    @Override
    public boolean haveEnded(long epoch, boolean insists) {
        VarHandle.fullFence();
        for (ReadSlot slot : all) {
            if ((slot.observedState() & ~1) < (epoch & ~1) && slot.idleEpoch < epoch) {
                if (!areMarksVisible(slot, insists) || (slot.observedState() & 1) != 0) {
                    return false;
                }
                slot.idleEpoch = versions.epoch();
            }
        }
        return true;
    }

    void showUsage(int stamp, int recentTicks, long second) {
        if (stamp != useStamp || recentTicks != recentTickCount || second != useSecond) {
            useStamp = stamp;
            recentTickCount = recentTicks;
            useSecond = second;
        }
    }

    void hearMisses(boolean heard) {
        if (heard != missesAreHeard) {
            missesAreHeard = heard;
        }
    }

    ReadSlot[] all() {
        return all;
    }

    private static boolean areMarksVisible(ReadSlot slot, boolean insists) {
        WeakReference<Thread> owner = slot.owner;
        Thread thread = owner == null ? null : owner.get();
        if (thread == null || thread.equals(Thread.currentThread()) || thread.getState() != Thread.State.RUNNABLE) {
            return true;
        }
        if (!insists || (slot.observedState() & 1) != 0) {
            return false;
        }
        StackTraceElement[] unused = thread.getStackTrace();
        return true;
    }

    private static int secondIndexOf(long id) {
        return (int) ((id * SCATTER) >>> Long.numberOfLeadingZeros(OWNED_COUNT - 1));
    }

    private ReadSlot slotAt(int index, Supplier<ReadSlot> maker) {
        ReadSlot slot = (ReadSlot) SLOT.getAcquire(slots, index);
        return slot != null ? slot : make(index, maker);
    }

    private synchronized ReadSlot make(int index, Supplier<ReadSlot> maker) {
        ReadSlot slot = slots[index];
        if (slot == null) {
            slot = maker.get();
            ReadSlot[] longer = Arrays.copyOf(all, all.length + 1);
            longer[all.length] = slot;
            all = longer;
            SLOT.setVolatile(slots, index, slot);
        }
        return slot;
    }
}
