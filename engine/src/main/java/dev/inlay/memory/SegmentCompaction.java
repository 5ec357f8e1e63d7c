package dev.inlay.memory;

import dev.inlay.internal.platform.Compaction;
import dev.inlay.internal.platform.Raw;

/** Chooses the segments to drain, and keeps their slabs off the allocator's lists meanwhile. */
final class SegmentCompaction implements Compaction {
    private static final int SEGMENTS_PER_STEP = 8;
    private static final long MAX_SPARSE_BYTES = Segment.BYTES / 8 * 7;

    /** Segments empty only near the end of a round, so until then what is moved counts twice. This bounds it. */
    private static final int BUDGET_DIVISOR = 8;

    private static final long MIN_BUDGET_BYTES = 2L * Segment.BYTES;

    private final Allocator allocator;
    private final PageHeap pages;
    private int nextIndex;
    private int segmentsLeft;
    private long budgetBytes;
    private long sparseBytes;
    private long copiedBytes;

    SegmentCompaction(Allocator allocator) {
        this.allocator = allocator;
        this.pages = allocator.pages();
    }

    @Override
    public long takenBytes() {
        return allocator.takenBytes();
    }

    @Override
    public long copiedBytes() {
        return copiedBytes;
    }

    @Override
    public void begin() {
        allocator.trim();
        segmentsLeft = pages.segmentCount();
        budgetBytes = Math.max(MIN_BUDGET_BYTES, allocator.usedBytes() / BUDGET_DIVISOR);
        // Those a little above the average and below: moving a fuller one gains least.
        long averageBytes = allocator.segmentUsedBytes() / Math.max(1, segmentsLeft);
        sparseBytes = Math.min(MAX_SPARSE_BYTES, averageBytes + Segment.BYTES / 16);
    }

    @Override
    public boolean planSome() {
        for (int i = 0; i < SEGMENTS_PER_STEP && segmentsLeft > 0 && pages.segmentCount() > 1; i++, segmentsLeft--) {
            // The first segment stays: it holds what was allocated first, which tends to be what cannot move.
            nextIndex = nextIndex + 1 >= pages.segmentCount() ? 1 : nextIndex + 1;
            long segment = pages.segmentAt(nextIndex);
            long liveBytes = liveBytesOf(segment);
            if (liveBytes > 0 && liveBytes <= Math.min(sparseBytes, budgetBytes) && !Segment.isDraining(segment)) {
                budgetBytes -= liveBytes;
                setDraining(segment, true);
            }
        }
        return segmentsLeft == 0 || pages.segmentCount() <= 1;
    }

    @Override
    public boolean isUnderWay() {
        return pages.drainingCount() > 0;
    }

    @Override
    public boolean shouldMove(long block) {
        return block != 0 && Segment.isDraining(Segment.of(block));
    }

    @Override
    public long copy(long block) {
        long usableBytes = allocator.usableBytes(block);
        long copy = allocator.allocate(usableBytes);
        Raw.copy(null, block, null, copy, usableBytes);
        copiedBytes += usableBytes;
        if (Memory.CHECKED) {
            Shadow.markDead(copy, usableBytes);
            Shadow.markLive(copy, Shadow.liveBytes(block, usableBytes));
        }
        return copy;
    }

    @Override
    public boolean finishSome() {
        for (int i = 0; i < SEGMENTS_PER_STEP && isUnderWay(); i++) {
            setDraining(pages.anyDrainingSegment(), false);
        }
        return !isUnderWay();
    }

    private void setDraining(long segment, boolean draining) {
        pages.setDraining(segment, draining);
        for (long run = Segment.firstRun(segment), next; run != 0; run = next) {
            next = Segment.nextRun(run);
            if (!Run.isFull(run)) {
                allocator.offerSlab(run, !draining);
            }
        }
    }

    private static long liveBytesOf(long segment) {
        long liveBytes = 0;
        for (long run = Segment.firstRun(segment); run != 0; run = Segment.nextRun(run)) {
            liveBytes += Run.liveBytes(run);
        }
        return liveBytes;
    }
}
