package dev.inlay.memory;

import dev.inlay.internal.platform.PageToucher;

/** Finds runs of pages, first fit, and maps and unmaps the segments that hold them. */
final class PageHeap {
    private static final int DRAINING = -1;
    /** Up to here, a whole segment made resident ahead of its use would be too large a share. */
    private static final int SMALL_HEAP_SEGMENTS = 8;

    /** Each is marked with its longest stretch of free pages, or as draining. */
    private final MappingTable segments = new MappingTable();

    /** One empty segment is kept, so that use hovering at a segment's edge makes no system calls. */
    private long spareSegment;

    private int drainingCount;

    long takeRun(int pageCount, int blockBytes) {
        long segment = segments.firstMarked(pageCount, Integer.MAX_VALUE);
        if (segment == 0) {
            segment = segments.acquire(Segment.BYTES);
            Segment.format(segment);
            if (segments.count() > SMALL_HEAP_SEGMENTS) {
                segments.expectWrites(segment, Segment.BYTES);
            }
        } else if (segment == spareSegment) {
            spareSegment = 0;
        }
        long run = Segment.takeRun(segment, pageCount);
        segments.mark(segment, Segment.longestFreePages(segment));
        Run.format(run, pageCount, blockBytes);
        return run;
    }

    void giveBack(long run, int pageCount) {
        long segment = Segment.of(run);
        Segment.giveBack(run, pageCount);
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

    void releaseSpare() {
        if (spareSegment != 0) {
            segments.release(spareSegment);
            spareSegment = 0;
        }
    }

    /** The other must have no spare segment, and none that is draining. */
    void absorb(PageHeap other) {
        segments.absorb(other.segments);
    }

    void releaseAll() {
        segments.releaseAll();
        drainingCount = 0;
        spareSegment = 0;
    }

    long reservedBytes() {
        return (long) segments.count() * Segment.BYTES;
    }
}
