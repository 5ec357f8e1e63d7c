package dev.inlay.memory;

import dev.inlay.internal.platform.ReadsUnderWay;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Mappings that hold no live block, on their way back to the system. Each waits until no read can be touching it, and a
 * large one then goes in slices.
 */
final class RetiredMappings {
    /** With more than this waiting, a thread that has stopped reading is made to say so. */
    private static final long PATIENT_BYTES = 16L << 20;

    private static final int SLICES_AT_ONCE = 2;

    private final LongArrayList mappings = new LongArrayList();
    private final LongArrayList epochs = new LongArrayList();
    private @Nullable ReadsUnderWay reads;
    private long waitingBytes;

    void waitFor(ReadsUnderWay newReads) {
        reads = newReads;
    }

    long waitingBytes() {
        return waitingBytes;
    }

    void add(long mapping) {
        if (reads == null) {
            Mapping.release(mapping);
            return;
        }
        mappings.addLong(mapping);
        epochs.addLong(reads.advance());
        waitingBytes += Mapping.capacityBytes(mapping);
        unmapSome(waitingBytes > PATIENT_BYTES);
    }

    /** Takes a few slices, and waits for no read. Returns whether it unmapped anything. */
    boolean unmapSome(boolean insists) {
        return unmap(SLICES_AT_ONCE * Mapping.SLICE_BYTES, insists);
    }

    /** Comes before this much is mapped, so that what waits cannot pile up without upkeep. Waits for no read. */
    void unmapAtLeast(long wantedBytes) {
        unmap(wantedBytes, waitingBytes > PATIENT_BYTES);
    }

    /** Returns whether there were any. */
    @SuppressWarnings("ThreadPriorityCheck") // The reader needs only a core, for under a microsecond.
    boolean unmapAll() {
        boolean any = !mappings.isEmpty();
        while (!mappings.isEmpty()) {
            if (!unmapSome(true)) {
                Thread.yield();
            }
        }
        return any;
    }

    private boolean unmap(long wantedBytes, boolean insists) {
        long startBytes = waitingBytes;
        while (reads != null
                && !mappings.isEmpty()
                && startBytes - waitingBytes < wantedBytes
                && reads.haveEnded(epochs.getLong(0), insists)) {
            // Off the list first: if an Error cuts this short, the mapping leaks and is not freed twice.
            long mapping = mappings.removeAt(0);
            long epoch = epochs.removeAt(0);
            waitingBytes -= Mapping.capacityBytes(mapping);
            if (!Mapping.releaseSome(mapping)) {
                waitingBytes += Mapping.capacityBytes(mapping);
                epochs.addLong(0, epoch);
                mappings.addLong(0, mapping);
            }
        }
        return waitingBytes != startBytes;
    }
}
