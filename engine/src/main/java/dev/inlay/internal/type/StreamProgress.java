package dev.inlay.internal.type;

import static dev.inlay.internal.type.ConsumerGroup.UNKNOWN;

/**
 * How far a group has come, in entries counted from the first that its stream ever had. IDs do not say, so this is
 * known only at the stream's ends, or by counting on from a known place while no deleted entry lies ahead.
 */
public final class StreamProgress {
    private StreamProgress() {}

    /** How many entries were added up to and with this ID, or {@link ConsumerGroup#UNKNOWN}. */
    public static long addedUpTo(StreamValue stream, StreamId id) {
        long addedCount = stream.entriesAdded();
        int toLast = id.compareTo(stream.lastId());
        if (addedCount == 0 || toLast == 0 || (toLast < 0 && stream.length() == 0)) {
            return addedCount;
        }
        int toFirst = id.compareTo(stream.firstId());
        if (toLast > 0 || toFirst > 0 || hasGaps(stream)) {
            return UNKNOWN;
        }
        return addedCount - stream.length() + (toFirst == 0 ? 1 : 0);
    }

    /** A group's count of entries read, once it has read the entry with this ID too. */
    public static long afterReading(StreamValue stream, long entriesRead, StreamId id) {
        if (entriesRead != UNKNOWN && !hasGapFrom(stream, id)) {
            // No command can set a count that has wrapped, so no journal could repeat it.
            return entriesRead == Long.MAX_VALUE ? entriesRead : entriesRead + 1;
        }
        return stream.entriesAdded() == 0 ? entriesRead : addedUpTo(stream, id);
    }

    /** The group's count of entries read if that can be relied on, or else what its place implies, or unknown. */
    public static long readBy(StreamValue stream, ConsumerGroup group) {
        boolean isCounted =
                stream.entriesAdded() != 0 && group.entriesRead() != UNKNOWN && !hasGapFrom(stream, group.lastId());
        return isCounted ? group.entriesRead() : addedUpTo(stream, group.lastId());
    }

    private static boolean hasGaps(StreamValue stream) {
        return stream.length() > 0
                && !stream.maxDeletedId().isZero()
                && stream.maxDeletedId().compareTo(stream.firstId()) >= 0;
    }

    private static boolean hasGapFrom(StreamValue stream, StreamId id) {
        return hasGaps(stream) && id.compareTo(stream.maxDeletedId()) <= 0;
    }
}
