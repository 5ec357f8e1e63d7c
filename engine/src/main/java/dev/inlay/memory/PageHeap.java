package dev.inlay.memory;

import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.platform.PageToucher;
import java.util.function.BooleanSupplier;

/** Finds runs of pages, first fit, and maps and unmaps the segments that hold them. */
final class PageHeap {
    private static final int DRAINING = -1;
    /** Up to here, a whole segment made resident ahead of its use would be too large a share. */
    private static final int SMALL_HEAP_SEGMENTS = 8;

    private static final int RESERVE_PAGES = (1 << 20) / Segment.PAGE_BYTES;

    /** Each is marked with its longest stretch of free pages, or as draining. */
    private final MappingTable segments;

    /** One empty segment is kept, so that use hovering at a segment's edge makes no system calls. */
    private long spareSegment;

    private int drainingCount;
    private long freePageCount;
    private int reservePageCount;
    private BooleanSupplier mayUseReserve = () -> true;

    PageHeap(RetiredMappings retired) {
        segments = new MappingTable(retired);
    }

    /** Keeps some pages free. If the system refuses more, they go only to the requests that the condition allows. */
    void keepReserve(BooleanSupplier condition) {
        reservePageCount = RESERVE_PAGES;
        mayUseReserve = condition;
    }

    void keepNoReserve() {
        reservePageCount = 0;
    }

    long takeRun(int pageCount, int blockBytes) {
        long segment = segments.firstMarked(pageCount, Integer.MAX_VALUE);
        if (segment == 0) {
            segment = addSegment();
        } else if (freePageCount - pageCount < reservePageCount) {
            refillReserve();
        }
        if (segment == spareSegment) {
            spareSegment = 0;
        }
        long run = Segment.takeRun(segment, pageCount);
        freePageCount -= pageCount;
        segments.mark(segment, Segment.longestFreePages(segment));
        Run.format(run, pageCount, blockBytes);
        return run;
    }

    void giveBack(long run, int pageCount) {
        long segment = Segment.of(run);
        Segment.giveBack(run, pageCount);
        freePageCount += pageCount;
        int longestFreePages = Segment.longestFreePages(segment);
        if (longestFreePages == Segment.USABLE_PAGES) {
            setDraining(segment, false);
            releaseSpare();
            spareSegment = segment;
        } else if (!Segment.isDraining(segment)) {
            segments.mark(segment, longestFreePages);
        }
    }

    /** No run is taken from a draining segment. */
    void setDraining(long segment, boolean draining) {
        drainingCount += (draining ? 1 : 0) - (Segment.isDraining(segment) ? 1 : 0);
        Memory.rawPutLong(segment + Mapping.DRAINING, draining ? 1 : 0);
        segments.mark(segment, draining ? DRAINING : Segment.longestFreePages(segment));
    }

    void touchAheadWith(PageToucher toucher) {
        segments.touchAheadWith(toucher);
    }

    int drainingCount() {
        return drainingCount;
    }

    long anyDrainingSegment() {
        return segments.firstMarked(DRAINING, DRAINING);
    }

    int segmentCount() {
        return segments.count();
    }

    long segmentAt(int index) {
        return segments.at(index);
    }

    private void releaseSpare() {
        if (spareSegment != 0) {
            segments.release(spareSegment);
            freePageCount -= Segment.USABLE_PAGES;
            spareSegment = 0;
        }
    }

    /** The same, unless the spare holds the reserve. */
    void trim() {
        if (freePageCount - Segment.USABLE_PAGES >= reservePageCount) {
            releaseSpare();
        }
    }

    /** The other must have no spare segment, and none that is draining. */
    void absorb(PageHeap other) {
        segments.absorb(other.segments);
        freePageCount += other.freePageCount;
    }

    void releaseAll() {
        segments.releaseAll();
        freePageCount = 0;
        drainingCount = 0;
        spareSegment = 0;
    }

    long reservedBytes() {
        return (long) segments.count() * Segment.BYTES;
    }

    private long addSegment() {
        long segment = segments.acquire(Segment.BYTES);
        Segment.format(segment);
        segments.mark(segment, Segment.USABLE_PAGES);
        freePageCount += Segment.USABLE_PAGES;
        if (segments.count() > SMALL_HEAP_SEGMENTS) {
            segments.expectWrites(segment, Segment.BYTES);
        }
        return segment;
    }

    private void refillReserve() {
        try {
            spareSegment = addSegment();
        } catch (MemoryRefusedError e) {
            if (!mayUseReserve.getAsBoolean()) {
                throw e;
            }
        }
    }
}
