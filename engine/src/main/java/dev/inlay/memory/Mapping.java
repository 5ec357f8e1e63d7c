package dev.inlay.memory;

import dev.inlay.internal.platform.Faults;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.platform.Raw;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Memory from the operating system, aligned to {@link Segment#BYTES}, that really goes back when it is released.
 *
 * <pre>
 * | origin:u64 | capacity:u64 | ownMmap:u32 | index:u32 | draining:u64 | the owner's ...
 * </pre>
 *
 * <p>glibc serves a request under 32 MiB from its heap once its mmap threshold has adapted, and keeps that memory when
 * it is freed. A larger request always gets its own mmap, and keeps it when it is shrunk. So a small mapping is asked
 * for large, then shrunk. The slack around the aligned part is never touched, and costs address space only.
 */
final class Mapping {
    private static final int ORIGIN = 0;
    private static final int CAPACITY = ORIGIN + Long.BYTES;
    private static final int OWN_MMAP = CAPACITY + Long.BYTES;
    private static final int INDEX = OWN_MMAP + Integer.BYTES;
    static final int DRAINING = INDEX + Integer.BYTES;
    static final int HEADER_BYTES = DRAINING + Long.BYTES;

    static final long SLICE_BYTES = Segment.BYTES;

    private static final long GLIBC_MAX_MMAP_THRESHOLD_BYTES = 32L << 20;

    /** Linux allows a process 65,530 mappings by default, and the JVM dies if it cannot make its own. */
    private static final int MAX_OWN_MMAPS = 30_000;

    private static final boolean LINUX = "Linux".equals(System.getProperty("os.name"));
    private static final AtomicInteger OWN_MMAPS = new AtomicInteger();

    private Mapping() {}

    /** The capacity includes the header. */
    static long acquire(long capacityBytes) {
        long requestBytes = capacityBytes + Segment.BYTES + Raw.SLACK_BYTES;
        boolean ownMmap = LINUX && requestBytes < GLIBC_MAX_MMAP_THRESHOLD_BYTES && OWN_MMAPS.get() < MAX_OWN_MMAPS;
        Faults.reach(Faults.Point.MAPPING);
        long origin = ownMmap ? mapAlone(requestBytes) : Memory.malloc(requestBytes);
        if (ownMmap) {
            OWN_MMAPS.incrementAndGet();
        }
        long mapping = Segment.of(origin + Segment.BYTES - 1);
        Memory.rawPutLong(mapping + ORIGIN, origin);
        Memory.rawPutLong(mapping + CAPACITY, capacityBytes);
        Memory.rawPutInt(mapping + OWN_MMAP, ownMmap ? 1 : 0);
        Memory.rawPutLong(mapping + DRAINING, 0);
        if (Memory.CHECKED) {
            Shadow.map(mapping, capacityBytes);
        }
        return mapping;
    }

    static void release(long mapping) {
        release(
                mapping,
                capacityBytes(mapping),
                Memory.rawLong(mapping + ORIGIN),
                Memory.rawInt(mapping + OWN_MMAP) != 0);
    }

    private static void release(long mapping, long capacityBytes, long origin, boolean ownMmap) {
        if (Memory.CHECKED) {
            Shadow.unmap(mapping, capacityBytes);
        }
        if (ownMmap) {
            OWN_MMAPS.decrementAndGet();
        }
        Memory.free(origin);
    }

    /**
     * Gives back the last {@link #SLICE_BYTES} of a mapping that is of no more use, or all of it if little is left, since
     * unmapping takes time for each page. Returns whether it is gone.
     */
    static boolean releaseSome(long mapping) {
        long capacityBytes = capacityBytes(mapping);
        if (!LINUX || capacityBytes <= 2 * SLICE_BYTES) {
            release(mapping);
            return true;
        }
        long keptBytes = (capacityBytes - SLICE_BYTES) & -Segment.BYTES;
        long origin = Memory.rawLong(mapping + ORIGIN);
        boolean ownMmap = Memory.rawInt(mapping + OWN_MMAP) != 0;
        if (Memory.CHECKED) {
            Shadow.unmap(mapping + keptBytes, capacityBytes - keptBytes);
        }
        Memory.rawPutLong(mapping + CAPACITY, keptBytes);
        long shrunk = Memory.realloc(origin, mapping - origin + keptBytes);
        if (shrunk != origin) {
            // A C library that copies in order to shrink would copy again for each slice.
            release(mapping, keptBytes, shrunk, ownMmap);
        }
        return shrunk != origin;
    }

    static long capacityBytes(long mapping) {
        return Memory.rawLong(mapping + CAPACITY);
    }

    /** Its place in the {@link MappingTable} that lists it. */
    static int index(long mapping) {
        return Memory.rawInt(mapping + INDEX);
    }

    static void index(long mapping, int index) {
        Memory.rawPutInt(mapping + INDEX, index);
    }

    /** Near a limit on address space there may be room for the mapping, though not for the large request. */
    private static long mapAlone(long requestBytes) {
        try {
            return Memory.realloc(Memory.malloc(GLIBC_MAX_MMAP_THRESHOLD_BYTES), requestBytes);
        } catch (MemoryRefusedError e) {
            return Memory.malloc(requestBytes);
        }
    }
}
