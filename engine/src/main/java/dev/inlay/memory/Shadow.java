package dev.inlay.memory;

import java.util.Arrays;

/**
 * Checked mode's record of which bytes are live, across all allocators.
 *
 * <p>Each 8-byte granule of a mapping has one shadow byte: how many of its bytes are live, and a flag where a block
 * starts, which catches an access that runs from one block into its neighbour.
 */
final class Shadow {
    private static final int GRANULE_SHIFT = 3;
    private static final int GRANULE_BYTES = 1 << GRANULE_SHIFT;
    private static final int LIVE_BYTES_MASK = 0x0F;
    private static final int STARTS_BLOCK = 0x10;

    /** Two levels of this many bits, above a segment's own, span a 48-bit address. */
    private static final int LEVEL_BITS = 13;

    private static final int LEVEL_MASK = (1 << LEVEL_BITS) - 1;
    private static final byte[] UNMAPPED = {};
    private static final byte[][] NO_REGIONS = unmappedRegions();
    private static final byte[][][] REGIONS = new byte[1 << LEVEL_BITS][][];

    static {
        Arrays.fill(REGIONS, NO_REGIONS);
    }

    private Shadow() {}

    @SuppressWarnings("ReferenceEquality")
    static synchronized void map(long address, long lengthBytes) {
        for (long region = address; region < address + lengthBytes; region += Segment.BYTES) {
            if (REGIONS[upperIndex(region)] == NO_REGIONS) {
                REGIONS[upperIndex(region)] = unmappedRegions();
            }
            long coveredBytes = Math.min(Segment.BYTES, address + lengthBytes - region);
            REGIONS[upperIndex(region)][lowerIndex(region)] = new byte[granuleCount(coveredBytes)];
        }
    }

    static synchronized void unmap(long address, long lengthBytes) {
        for (long region = address; region < address + lengthBytes; region += Segment.BYTES) {
            REGIONS[upperIndex(region)][lowerIndex(region)] = UNMAPPED;
        }
    }

    static void markLive(long block, long sizeBytes) {
        long wholeBytes = sizeBytes & -GRANULE_BYTES;
        fill(block, wholeBytes, GRANULE_BYTES);
        if (wholeBytes < sizeBytes) {
            fill(block + wholeBytes, GRANULE_BYTES, (int) (sizeBytes - wholeBytes));
        }
        regionOf(block)[granuleOf(block)] |= STARTS_BLOCK;
    }

    static void markDead(long block, long usableBytes) {
        fill(block, usableBytes, 0);
    }

    /** The size that a live block was asked for with. */
    static long liveBytes(long block, long usableBytes) {
        long liveBytes = 0;
        for (long granule = block; granule < block + usableBytes; granule += GRANULE_BYTES) {
            liveBytes += stateOf(granule) & LIVE_BYTES_MASK;
        }
        return liveBytes;
    }

    static void requireLiveBlock(long address) {
        if (address % GRANULE_BYTES != 0 || (stateOf(address) & STARTS_BLOCK) == 0) {
            throw new IllegalStateException(String.format("0x%x is not the start of a live block", address));
        }
    }

    /** Whether the address lies in some allocator's mapping. */
    static boolean covers(long address) {
        return granuleOf(address) < regionOf(address).length;
    }

    static void check(long address, long lengthBytes) {
        if (lengthBytes == 0) {
            return;
        }
        long end = address + lengthBytes;
        boolean live = lengthBytes > 0;
        for (long granule = address & -GRANULE_BYTES; live && granule < end; granule += GRANULE_BYTES) {
            int state = stateOf(granule);
            live = (state & LIVE_BYTES_MASK) >= Math.min(GRANULE_BYTES, end - granule)
                    && (granule <= address || (state & STARTS_BLOCK) == 0);
        }
        if (!live) {
            throw new IllegalStateException(
                    String.format("%d bytes at 0x%x are not within one live block", lengthBytes, address));
        }
    }

    private static int stateOf(long address) {
        byte[] region = regionOf(address);
        int granule = granuleOf(address);
        return granule < region.length ? region[granule] : 0;
    }

    private static void fill(long address, long lengthBytes, int state) {
        long end = address + lengthBytes;
        for (long from = address; from < end; ) {
            long to = Math.min(end, Segment.of(from) + Segment.BYTES);
            int first = granuleOf(from);
            Arrays.fill(regionOf(from), first, first + granuleCount(to - from), (byte) state);
            from = to;
        }
    }

    static byte[] regionOf(long address) {
        return REGIONS[upperIndex(address)][lowerIndex(address)];
    }

    private static int upperIndex(long address) {
        return (int) (address >>> (Segment.SHIFT + LEVEL_BITS)) & LEVEL_MASK;
    }

    private static int lowerIndex(long address) {
        return (int) (address >>> Segment.SHIFT) & LEVEL_MASK;
    }

    private static int granuleOf(long address) {
        return (int) (address - Segment.of(address)) >> GRANULE_SHIFT;
    }

    private static int granuleCount(long lengthBytes) {
        return (int) ((lengthBytes + GRANULE_BYTES - 1) >> GRANULE_SHIFT);
    }

    private static byte[][] unmappedRegions() {
        byte[][] regions = new byte[1 << LEVEL_BITS][];
        Arrays.fill(regions, UNMAPPED);
        return regions;
    }
}
