package dev.inlay.internal.platform;

import dev.inlay.internal.jit.Prefetch;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;

/**
 * Takes the faults of fresh pages on a background thread, ahead of the writers that will fill them. A fault costs as
 * much as many inserts, above all under a hypervisor.
 *
 * <p>It holds no store's lock. A touch changes nothing, so it may race with any write. Only unmapping has to wait for it,
 * and then for one page.
 */
public final class PageToucher {
    private static final int PAGE_BYTES = 4096;
    private static final int MAX_RANGES = 8;
    private static final long NONE = 0;
    /** A range is one long: the number of its next page, above the count of the pages that are left. */
    private static final int COUNT_BITS = 24;

    private static final long MAX_COUNT = (1L << COUNT_BITS) - 1;

    private final AtomicLongArray ranges = new AtomicLongArray(MAX_RANGES);
    private volatile long rangeInHand = NONE;

    /**
     * The range is dropped if too many are waiting. Nobody is woken, since a woken thread tends to land on its waker's
     * core.
     */
    public void offer(long address, long lengthBytes) {
        long pageCount = Math.min(lengthBytes / PAGE_BYTES, MAX_COUNT);
        long range = (address / PAGE_BYTES) << COUNT_BITS | pageCount;
        boolean needsPlace = pageCount > 0 && addressOf(range) == address;
        for (int i = 0; i < MAX_RANGES && needsPlace; i++) {
            needsPlace = !ranges.compareAndSet(i, NONE, range);
        }
    }

    /** Once this returns, nothing in a mapping is touched any more. Nothing in it may be offered meanwhile. */
    public void withdraw(long mapping, long lengthBytes) {
        for (int i = 0; i < MAX_RANGES; i++) {
            for (long range = ranges.get(i); isWithin(range, mapping, lengthBytes); range = ranges.get(i)) {
                ranges.compareAndSet(i, range, NONE);
            }
        }
        while (isWithin(rangeInHand, mapping, lengthBytes)) {
            LockSupport.parkNanos(this, 1);
        }
    }

    /** Touches a page of each range in turn, for about this long. Returns false if there was none to touch. */
    public boolean touchFor(long nanos) {
        long startNanos = System.nanoTime();
        boolean touchedAny = touchEach();
        for (boolean touched = touchedAny; touched && System.nanoTime() - startNanos < nanos; ) {
            touched = touchEach();
        }
        return touchedAny;
    }

    private boolean touchEach() {
        boolean touchedAny = false;
        for (int i = 0; i < MAX_RANGES; i++) {
            long range = ranges.get(i);
            if (range != NONE) {
                touchFirstPage(i, range);
                touchedAny = true;
            }
        }
        return touchedAny;
    }

    /** The range is shown as in hand before it is claimed, so either the claim fails or a withdrawal waits. */
    private void touchFirstPage(int index, long range) {
        rangeInHand = range;
        try {
            if (ranges.compareAndSet(index, range, (range & MAX_COUNT) == 1 ? NONE : range + (1L << COUNT_BITS) - 1)) {
                Prefetch.page(addressOf(range));
            }
        } finally {
            rangeInHand = NONE;
        }
    }

    private static boolean isWithin(long range, long mapping, long lengthBytes) {
        return addressOf(range) >= mapping && addressOf(range) < mapping + lengthBytes;
    }

    private static long addressOf(long range) {
        return (range >>> COUNT_BITS) * PAGE_BYTES;
    }
}
