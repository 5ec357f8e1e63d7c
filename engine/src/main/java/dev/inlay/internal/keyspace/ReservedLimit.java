package dev.inlay.internal.keyspace;

import dev.inlay.internal.config.Settings;
import dev.inlay.internal.platform.Compaction;
import dev.inlay.memory.Allocator;

/**
 * Keeps reserved memory near {@code maxmemory} when writers outrun upkeep, by having them defragment.
 *
 * <p>Up to the <i>threshold</i>, 3/16 above {@code maxmemory}, they do nothing. Beyond it, the pages that they take are a
 * <i>debt</i>, which they pay in slices of the {@link Defragmenter}. Writes that fit in free blocks take no pages, and
 * so owe nothing. A round gives memory back only near its end, and its cost is not known in advance, so the price of a
 * page doubles with each further 1/32 of {@code maxmemory} that is reserved.
 */
final class ReservedLimit {
    private static final int STEPS_PER_LIMIT = 32;
    private static final int STEPS_TO_THRESHOLD = 6;
    private static final int MAX_DOUBLINGS = 5;
    private static final long FIRST_BYTES_PER_SLICE = 2048;

    /** A slice that copies large blocks takes longer and gains more, so what it copies pays too. */
    private static final int COPIED_BYTES_PER_BYTE = 4;

    /** A slab serves many writes, so they share its price. */
    private static final int CALLS_SHARING_DEBT = 128;

    private final Keyspace keyspace;
    private final Settings settings;
    private final Allocator allocator;
    private final Compaction compaction;
    private long thresholdBytes = Long.MAX_VALUE;
    private long seenTakenBytes;
    private long debtBytes;

    ReservedLimit(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.settings = keyspace.heap().settings();
        this.allocator = keyspace.heap().allocator();
        this.compaction = keyspace.defragmenter().compaction();
    }

    void settingsChanged() {
        boolean applies = settings.activeDefrag && settings.maxMemoryBytes != 0;
        thresholdBytes = applies ? thresholdFor(settings.maxMemoryBytes) : Long.MAX_VALUE;
        seenTakenBytes = compaction.takenBytes();
        debtBytes = 0;
    }

    boolean isPassed() {
        return thresholdBytes != Long.MAX_VALUE && allocator.reservedBytes() > thresholdBytes;
    }

    /** Pays one call's share of the debt. Any block may move, so no operation may be under way. */
    void payShare() {
        // A store that is still evicting down to a lowered limit is judged by what it holds.
        long limitBytes = Math.max(settings.maxMemoryBytes, allocator.usedBytes());
        long stepBytes = Math.max(1, limitBytes / STEPS_PER_LIMIT);
        long excessBytes = Math.max(0, allocator.reservedBytes() - thresholdFor(limitBytes));
        long doublings = Math.min(MAX_DOUBLINGS, excessBytes / stepBytes);
        debtBytes = Math.min(excessBytes, debtBytes + compaction.takenBytes() - seenTakenBytes);
        long keptBytes = Math.min(stepBytes, debtBytes - debtBytes / CALLS_SHARING_DEBT);
        while (debtBytes > Math.max(0, keptBytes)) {
            long copiedBytes = compaction.copiedBytes();
            boolean worked = isPassed() && keyspace.upkeep().giveBackSome();
            long paidBytes = FIRST_BYTES_PER_SLICE + (compaction.copiedBytes() - copiedBytes) / COPIED_BYTES_PER_BYTE;
            debtBytes = worked ? debtBytes - (paidBytes >> doublings) : 0;
        }
        seenTakenBytes = compaction.takenBytes();
    }

    private long thresholdFor(long limitBytes) {
        long roomBytes = Math.max(settings.defragIgnoredBytes, limitBytes / STEPS_PER_LIMIT * STEPS_TO_THRESHOLD);
        return limitBytes + Math.min(roomBytes, Long.MAX_VALUE - limitBytes);
    }
}
