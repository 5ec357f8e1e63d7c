package dev.inlay.internal.table;

import java.util.function.LongConsumer;
import java.util.function.LongPredicate;

/** What holds back the resizing of a family of dicts. */
public final class ResizeLimits {
    private LongPredicate affordsTable = tableBytes -> true;
    private LongConsumer bigTableListener = tableBytes -> {};

    /** Set when an Error cuts a rehash step short. It is a field since the stack may have no room for a call. */
    public boolean isRehashTorn;

    private boolean resizePaused;
    private int shrinkPauseCount;

    public void pauseResize(boolean paused) {
        resizePaused = paused;
    }

    /** While paused, no dict starts to shrink, so a scan shows no entry twice. Pauses add up: end each one. */
    public void pauseShrinking(boolean paused) {
        shrinkPauseCount += paused ? 1 : -1;
    }

    /** Asked with a new table's size in bytes. A dict that is refused waits until it has two entries a bucket. */
    public void growOnlyIf(LongPredicate affordable) {
        affordsTable = affordable;
    }

    /** The listener is given the bytes of each big table that a resize has allocated. */
    public void onBigTable(LongConsumer listener) {
        bigTableListener = listener;
    }

    public void announceBigTable(long tableBytes) {
        bigTableListener.accept(tableBytes);
    }

    public boolean isResizePaused() {
        return resizePaused;
    }

    public boolean mayShrink() {
        return !resizePaused && shrinkPauseCount == 0;
    }

    public boolean affords(long tableBytes) {
        return affordsTable.test(tableBytes);
    }
}
