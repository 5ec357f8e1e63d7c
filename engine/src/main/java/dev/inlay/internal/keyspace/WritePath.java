package dev.inlay.internal.keyspace;

import dev.inlay.internal.platform.CacheLinePadding;
import dev.inlay.internal.table.Versions;
import dev.inlay.memory.Slice;
import java.util.Arrays;

/**
 * The one point that every change passes before it is made, and the one after. Watches, notifications, blocked pops and
 * snapshots attach here while they have something to do; with none attached, each point costs one test.
 */
public final class WritePath extends CacheLinePadding {
    private final Versions versions;
    private final ReadSlots readers;
    private WriteObserver[] attached = new WriteObserver[4];
    private int count;
    private long changeCount;
    private long begunCount;
    long changeCountAtCallStart;
    private boolean followUpWanted;
    private long savedChangeCount;

    WritePath(Versions versions, ReadSlots readers) {
        this.versions = versions;
        this.readers = readers;
    }

    /** Attaching twice is attaching once. Makes no garbage, so an observer may come and go with each use. */
    public void attach(WriteObserver observer) {
        if (indexOf(observer) < 0) {
            if (count == attached.length) {
                attached = Arrays.copyOf(attached, 2 * count);
            }
            attached[count++] = observer;
            followUpWanted = true;
        }
        askWhoHearsMisses();
    }

    /** An observer may detach itself while it is called. */
    public void detach(WriteObserver observer) {
        int index = indexOf(observer);
        if (index >= 0) {
            System.arraycopy(attached, index + 1, attached, index, --count - index);
            askWhoHearsMisses();
        }
    }

    public boolean isObserved() {
        return count > 0;
    }

    /** Changes since the store opened: Redis's dirty count, which here is never reset. */
    public long changeCount() {
        return changeCount;
    }

    /** How many changes have been begun. While it stands still, no key is half changed. */
    public long begunCount() {
        return begunCount;
    }

    /** For changes that came with no event of their own, as a file's keys do. */
    public void countChanges(long changes) {
        changeCount += changes;
    }

    /** Notes that a snapshot holds the data as it was at this {@link #changeCount()}. */
    public void markSaved(long changeCountAtSnapshot) {
        savedChangeCount = changeCountAtSnapshot;
    }

    public long changesSinceSave() {
        return changeCount - savedChangeCount;
    }

    /** Whether the end of a writing call may have work to do: one test, where asking everyone would be five. */
    boolean wantsFollowUp() {
        return followUpWanted;
    }

    void wantFollowUp(boolean wanted) {
        followUpWanted = wanted;
    }

    // The loops run backwards so that an observer's leaving moves only those that have been called.

    void before(Database db, Slice key, long hash, long entry) {
        begunCount++;
        versions.hold(hash);
        for (int i = count; --i >= 0; ) {
            attached[i].beforeWrite(db, key, entry);
        }
    }

    void after(Database db, Slice key, Event event, long changes) {
        changeCount += changes;
        for (int i = count; --i >= 0; ) {
            attached[i].afterWrite(db, key, event);
        }
    }

    void countChange() {
        changeCount++;
    }

    /** For a change that has no one key, or an operation that may take memory before it comes to its key. */
    public void beginChange() {
        begunCount++;
    }

    void beforeFlush(Database db) {
        begunCount++;
        versions.holdAll();
        changeCount += Math.max(1, db.size());
        for (int i = count; --i >= 0; ) {
            attached[i].beforeFlush(db);
        }
    }

    void afterSwap(Database one, Database other) {
        changeCount++;
        tellOfSwap(one, other);
    }

    /** To observers it is a swap with itself. The loader has counted the changes. */
    void afterLoad(Database db) {
        tellOfSwap(db, db);
    }

    void afterCall() {
        // An observer that runs operations here can make others leave too.
        for (int i = count; --i >= 0; i = Math.min(i, count)) {
            attached[i].afterCall();
        }
    }

    private void tellOfSwap(Database one, Database other) {
        for (int i = count; --i >= 0; ) {
            attached[i].afterSwap(one, other);
        }
    }

    private void askWhoHearsMisses() {
        boolean heard = false;
        for (int i = 0; i < count; i++) {
            heard |= attached[i].hearsMisses();
        }
        readers.hearMisses(heard);
    }

    @SuppressWarnings("ReferenceEquality")
    private int indexOf(WriteObserver observer) {
        for (int i = 0; i < count; i++) {
            if (attached[i] == observer) {
                return i;
            }
        }
        return -1;
    }
}
