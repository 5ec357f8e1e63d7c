package dev.inlay.memory;

import dev.inlay.internal.platform.ReadsUnderWay;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/** Mappings that hold no live block, on their way back to the system: each waits until no read can be touching it. */
final class RetiredMappings {
    /** With more than this waiting, a thread that has stopped reading is made to say so. */
    private static final long PATIENT_BYTES = 16L << 20;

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

    /** Waits for no read. */
    void unmapSome(boolean insists) {
        while (reads != null && !mappings.isEmpty() && reads.haveEnded(epochs.getLong(0), insists)) {
            long mapping = mappings.removeAt(0);
            epochs.removeAt(0);
            waitingBytes -= Mapping.capacityBytes(mapping);
            Mapping.release(mapping);
        }
    }

    /** Returns whether there were any. */
    @SuppressWarnings("ThreadPriorityCheck") // The reader needs only a core, for under a microsecond.
    boolean unmapAll() {
        boolean any = !mappings.isEmpty();
        for (unmapSome(true); !mappings.isEmpty(); unmapSome(true)) {
            Thread.yield();
        }
        return any;
    }
}
