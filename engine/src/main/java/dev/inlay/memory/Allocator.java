package dev.inlay.memory;

import dev.inlay.internal.platform.Compaction;
import dev.inlay.internal.platform.Faults;
import dev.inlay.internal.platform.Jvm;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.platform.PageToucher;
import dev.inlay.internal.platform.Raw;
import dev.inlay.internal.platform.ReadsUnderWay;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * A {@code malloc} for one thread at a time: no header on a block, no capacity to declare, and exact accounting.
 *
 * <h2>Terms</h2>
 *
 * <ul>
 *   <li>A <i>segment</i> is 4 MiB from the operating system, aligned to its size and cut into 8 KiB <i>pages</i>.
 *   <li>A <i>run</i> is adjacent pages of a segment. Its record, in the segment's header, gives its block size.
 *   <li>A <i>small</i> block, up to 64 KiB, is rounded up to a size class and shares a run, its <i>slab</i>, with
 *       others of that class. Classes are 8 bytes apart up to 512 bytes, and at most 6.25% apart above.
 *   <li>A <i>large</i> block, up to 1 MiB, is a run of its own.
 *   <li>A <i>huge</i> block has a mapping of its own, and is known by its place in it, where no other block can start.
 * </ul>
 *
 * <h2>Algorithm</h2>
 *
 * <p>Each class keeps a list of its slabs that have room, and allocates from the first. A slab leaves the list when it
 * fills, and returns to the front when one of its blocks is freed. An empty slab goes back to its segment unless it is
 * the last on the list, and an empty segment goes back to the operating system unless it is the only spare. These
 * sizes may change between releases: ask {@link #usableBytes}.
 *
 * <p>Blocks are aligned to 8 bytes and are not zeroed. In checked mode (see {@link Memory}) new and freed blocks are
 * poisoned, and freeing anything but a live block throws.
 */
public final class Allocator implements AutoCloseable {
    private static final int MAX_LARGE_BYTES = 1 << 20;
    private static final long MAX_HUGE_BYTES = 1L << 43;
    private static final int HUGE_USABLE_BYTES = Mapping.HEADER_BYTES;
    private static final int HUGE_BLOCK = 64;
    private static final int FRESH_POISON = 0xA5;
    private static final int FREED_POISON = 0xDE;

    private final long[] slabsWithRoom = new long[SizeClasses.COUNT];
    /** For each class, the slab on its list that was kept when it emptied, or 0. No other can be empty. */
    private final long[] keptSlabs = new long[SizeClasses.COUNT];

    private final RetiredMappings retired = new RetiredMappings();
    private final PageHeap pages = new PageHeap(retired);
    private final MappingTable hugeMappings = new MappingTable(retired);
    private long usedBytes;
    private long hugeBytes;
    private long takenBytes;
    private boolean closed;
    private boolean torn;

    /** Throws {@link IllegalStateException}, naming the flag, if the JVM lacks one that raw access needs. */
    public Allocator() {
        Jvm.requireSupported();
    }

    /** Throws {@link OutOfMemoryError} if the operating system refuses. */
    public long allocate(long sizeBytes) {
        Faults.reach(Faults.Point.ALLOCATION);
        long block;
        try {
            block = sizeBytes > 0 && sizeBytes <= SizeClasses.MAX_BYTES
                    ? allocateSmall(SizeClasses.classOf((int) sizeBytes))
                    : allocatePages(sizeBytes, sizeBytes);
        } catch (Error e) {
            torn |= !(e instanceof MemoryRefusedError);
            throw e;
        }
        if (Memory.CHECKED) {
            Memory.rawFill(block, sizeBytes, FRESH_POISON);
            Shadow.markLive(block, sizeBytes);
        }
        return block;
    }

    public long allocateZeroed(long sizeBytes) {
        long block = allocate(sizeBytes);
        Memory.fill(block, sizeBytes, 0);
        return block;
    }

    /**
     * Keeps the contents. The block stays where it is if it fits and would not waste more than a quarter. Only growth can
     * be refused, and then the block is as it was.
     */
    public long reallocate(long block, long sizeBytes) {
        long usableBytes = usableBytes(block);
        if (sizeBytes > usableBytes) {
            return isHuge(block)
                    ? growHuge(block, usableBytes, sizeBytes)
                    : move(block, allocate(sizeBytes), usableBytes);
        }
        if (sizeBytes >= usableBytes - usableBytes / 4 || usableBytes - sizeBytes < 8) {
            return resizedInPlace(block, usableBytes, sizeBytes);
        }
        try {
            return move(block, allocate(sizeBytes), sizeBytes);
        } catch (MemoryRefusedError e) {
            return resizedInPlace(block, usableBytes, sizeBytes);
        }
    }

    /** Does nothing for 0. */
    public void free(long block) {
        if (block == 0) {
            return;
        }
        if (Memory.CHECKED) {
            long usableBytes = usableBytes(block);
            Shadow.markDead(block, usableBytes);
            Memory.rawFill(block, usableBytes, FREED_POISON);
        }
        try {
            giveBack(block);
        } catch (Error e) {
            torn = true;
            throw e;
        }
    }

    private void giveBack(long block) {
        if (isHuge(block)) {
            accountHuge(block, 0);
            hugeMappings.release(Segment.of(block));
            return;
        }
        long run = Segment.runOf(block);
        int blockBytes = Run.blockBytes(run);
        usedBytes -= blockBytes;
        if (blockBytes <= SizeClasses.MAX_BYTES) {
            freeSmall(run, block, blockBytes);
        } else {
            pages.giveBack(run, Segment.pagesFor(blockBytes));
        }
    }

    /** What the block counts for in {@link #usedBytes()}: its size, rounded up. */
    public long usableBytes(long block) {
        if (Memory.CHECKED) {
            Shadow.requireLiveBlock(block);
        }
        return isHuge(block)
                ? Memory.rawLong(Segment.of(block) + HUGE_USABLE_BYTES)
                : Run.blockBytes(Segment.runOf(block));
    }

    /** The sum of {@link #usableBytes} over all live blocks. */
    public long usedBytes() {
        return usedBytes;
    }

    /** What is held from the operating system. Pages that were never written are not resident. */
    public long reservedBytes() {
        return pages.reservedBytes() + hugeBytes + retired.waitingBytes();
    }

    /** Gives back the empty slabs and the empty segment that are kept for quick reuse. */
    public void trim() {
        for (int sizeClass = 0; sizeClass < slabsWithRoom.length; sizeClass++) {
            long slab = keptSlabs[sizeClass];
            if (slab != 0 && Run.isEmpty(slab)) {
                releaseSlab(slab, sizeClass);
            }
        }
        pages.trim();
        retired.unmapSome(true);
    }

    /**
     * Takes over all of another allocator's blocks where they lie, in time proportional to its segments and slabs, and
     * closes it. So one thread can build a structure that another then owns. No compaction of it may be under way.
     */
    void absorb(Allocator other) {
        requireOpen();
        if (other.equals(this) || other.pages.drainingCount() > 0) {
            throw new IllegalArgumentException("an allocator cannot absorb itself, or one that is being compacted");
        }
        other.pages.keepNoReserve();
        other.trim();
        pages.absorb(other.pages);
        hugeMappings.absorb(other.hugeMappings);
        for (int sizeClass = 0; sizeClass < slabsWithRoom.length; sizeClass++) {
            for (long slab = other.slabsWithRoom[sizeClass], next; slab != 0; slab = next) {
                next = Run.next(slab);
                link(slab, sizeClass);
            }
        }
        usedBytes += other.usedBytes;
        hugeBytes += other.hugeBytes;
        other.close();
    }

    /** Frees every block at once. */
    @Override
    public void close() {
        closed = true;
        Arrays.fill(slabsWithRoom, 0);
        Arrays.fill(keptSlabs, 0);
        pages.releaseAll();
        hugeMappings.releaseAll();
        retired.unmapAll();
        usedBytes = 0;
        hugeBytes = 0;
    }

    void touchAheadWith(PageToucher toucher) {
        pages.touchAheadWith(toucher);
        hugeMappings.touchAheadWith(toucher);
    }

    /** Keeps 1 MiB of pages free. If the system refuses more, they go only to the requests that the condition allows. */
    void keepReserve(BooleanSupplier mayUse) {
        pages.keepReserve(mayUse);
    }

    /** From now on, memory goes back to the system only once these reads cannot be touching it. */
    void unmapAfter(ReadsUnderWay reads) {
        retired.waitFor(reads);
    }

    /** Gives back what was waiting for reads that have ended since, or a slice of it. Returns whether there was any. */
    boolean unmapRetired() {
        return retired.unmapSome(false);
    }

    /** Whether an Error, such as an overflow of the stack, has left its records half changed. */
    boolean isTorn() {
        return torn;
    }

    Compaction newCompaction() {
        return new SegmentCompaction(this);
    }

    PageHeap pages() {
        return pages;
    }

    long takenBytes() {
        return takenBytes;
    }

    long segmentUsedBytes() {
        return usedBytes - hugeBytes;
    }

    /** Puts a slab that has room on its class's list, or takes it off: those of a draining segment are on none. */
    void offerSlab(long slab, boolean offered) {
        int sizeClass = SizeClasses.classOf(Run.blockBytes(slab));
        if (offered) {
            link(slab, sizeClass);
        } else if (Run.isEmpty(slab)) {
            releaseSlab(slab, sizeClass);
        } else {
            unlink(slab, sizeClass);
        }
    }

    private long allocateSmall(int sizeClass) {
        long slab = slabsWithRoom[sizeClass];
        if (slab == 0) {
            slab = addSlab(sizeClass);
        }
        long block = Run.take(slab);
        usedBytes += Run.blockBytes(slab);
        if (Run.isFull(slab)) {
            unlink(slab, sizeClass);
        }
        return block;
    }

    private void freeSmall(long slab, long block, int blockBytes) {
        if (Run.isFull(slab) && !Segment.isDraining(Segment.of(slab))) {
            link(slab, SizeClasses.classOf(blockBytes));
        }
        Run.giveBack(slab, block);
        if (Run.isEmpty(slab)) {
            retire(slab, SizeClasses.classOf(blockBytes));
        }
    }

    private void retire(long emptySlab, int sizeClass) {
        if (Segment.isDraining(Segment.of(emptySlab))) {
            pages.giveBack(emptySlab, SizeClasses.slabPagesOf(sizeClass));
        } else if ((Run.prev(emptySlab) | Run.next(emptySlab)) != 0) {
            releaseSlab(emptySlab, sizeClass);
        } else {
            keptSlabs[sizeClass] = emptySlab;
        }
    }

    private long addSlab(int sizeClass) {
        requireOpen();
        long slab = takeRun(SizeClasses.slabPagesOf(sizeClass), SizeClasses.bytesOf(sizeClass));
        link(slab, sizeClass);
        return slab;
    }

    private long takeRun(int pageCount, int blockBytes) {
        long run = pages.takeRun(pageCount, blockBytes);
        takenBytes += (long) pageCount * Segment.PAGE_BYTES;
        return run;
    }

    private void releaseSlab(long slab, int sizeClass) {
        unlink(slab, sizeClass);
        pages.giveBack(slab, SizeClasses.slabPagesOf(sizeClass));
    }

    private void link(long slab, int sizeClass) {
        long first = slabsWithRoom[sizeClass];
        Run.prev(slab, 0);
        Run.next(slab, first);
        if (first != 0) {
            Run.prev(first, slab);
        }
        slabsWithRoom[sizeClass] = slab;
    }

    private void unlink(long slab, int sizeClass) {
        if (keptSlabs[sizeClass] == slab) {
            keptSlabs[sizeClass] = 0;
        }
        long prev = Run.prev(slab);
        long next = Run.next(slab);
        if (prev == 0) {
            slabsWithRoom[sizeClass] = next;
        } else {
            Run.next(prev, next);
        }
        if (next != 0) {
            Run.prev(next, prev);
        }
    }

    private long allocatePages(long sizeBytes, long roomBytes) {
        requireOpen();
        if (sizeBytes <= 0 || sizeBytes > MAX_HUGE_BYTES) {
            throw new IllegalArgumentException("a block holds from 1 byte to 8 TiB, not " + sizeBytes);
        }
        if (sizeBytes <= MAX_LARGE_BYTES) {
            int blockBytes = (int) wholePages(sizeBytes);
            long block = Run.take(takeRun(Segment.pagesFor(sizeBytes), blockBytes));
            usedBytes += blockBytes;
            return block;
        }
        long mapping = hugeMappings.acquire(HUGE_BLOCK + wholePages(roomBytes));
        Memory.rawPutLong(mapping + HUGE_USABLE_BYTES, 0);
        accountHuge(mapping + HUGE_BLOCK, wholePages(sizeBytes));
        hugeMappings.expectWrites(mapping, sizeBytes);
        return mapping + HUGE_BLOCK;
    }

    /** A huge block that grows gets untouched room to double in, so that growing by steps is not quadratic. */
    private long growHuge(long block, long usableBytes, long sizeBytes) {
        if (sizeBytes <= Mapping.capacityBytes(Segment.of(block)) - HUGE_BLOCK) {
            accountHuge(block, wholePages(sizeBytes));
            return resizedInPlace(block, usableBytes, sizeBytes);
        }
        long grown = allocatePages(sizeBytes, Math.max(sizeBytes, 2 * usableBytes));
        return move(block, resizedInPlace(grown, 0, sizeBytes), usableBytes);
    }

    private void accountHuge(long block, long usableBytes) {
        long field = Segment.of(block) + HUGE_USABLE_BYTES;
        long growthBytes = usableBytes - Memory.rawLong(field);
        Memory.rawPutLong(field, usableBytes);
        usedBytes += growthBytes;
        hugeBytes += growthBytes;
        takenBytes += Math.max(0, growthBytes);
    }

    private long move(long from, long to, long lengthBytes) {
        Raw.copy(null, from, null, to, lengthBytes);
        free(from);
        return to;
    }

    private static long resizedInPlace(long block, long oldUsableBytes, long sizeBytes) {
        if (Memory.CHECKED) {
            Shadow.markDead(block, oldUsableBytes);
            Shadow.markLive(block, sizeBytes);
        }
        return block;
    }

    private static boolean isHuge(long block) {
        return block - Segment.of(block) == HUGE_BLOCK;
    }

    private static long wholePages(long sizeBytes) {
        return (sizeBytes + Segment.PAGE_BYTES - 1) & -Segment.PAGE_BYTES;
    }

    private void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the allocator is closed");
        }
    }
}
