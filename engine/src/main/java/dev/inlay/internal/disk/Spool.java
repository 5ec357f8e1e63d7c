package dev.inlay.internal.disk;

import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;

/**
 * An off-heap stream of bytes from one producer to one consumer, neither of which makes garbage. Offsets count from the
 * start of the stream. It is a list of chunks, and those that have been consumed are kept for reuse.
 *
 * <pre>
 * | next:u64 | bytes |
 * </pre>
 *
 * <p>Only the producer takes memory. There is no limit but the system's, so the producer should wait while it {@link
 * #isFull}.
 */
public final class Spool implements AutoCloseable {
    private static final long FULL_BYTES = 16 << 20;
    private static final int CHUNK_BYTES = 256 * 1024;
    private static final int CONTENTS = Long.BYTES;
    private static final int CONTENTS_BYTES = CHUNK_BYTES - CONTENTS;

    /** More than these are needed only for one huge call, and are not kept. */
    private static final long KEPT_CHUNKS = chunksToHold(FULL_BYTES);

    private final Allocator allocator = new Allocator();

    // The lists are changed under the monitor.
    private long head;
    private long headOffset;
    private long tail;
    private long tailEndOffset;
    private long spare;
    private long spareCount;
    private long chunkCount;
    private long reservedChunkCount;

    private final Slice appended = new Slice();
    private long appendedOffset;
    private volatile long publishedOffset;

    private final Slice taken = new Slice();
    private long readChunk;
    private long readChunkOffset;
    private volatile long consumedOffset;

    /**
     * Makes sure that this many bytes can be appended with no new memory, once all that is published has been consumed.
     * For up to 16 MiB that holds for good, and otherwise until more bytes are published.
     *
     * @throws MemoryRefusedError having changed nothing
     */
    public synchronized void reserve(long lengthBytes) {
        long wantedCount = chunksToHold(lengthBytes);
        addSpares(wantedCount - chunkCount);
        reservedChunkCount = Math.max(reservedChunkCount, wantedCount);
    }

    /**
     * The consumer sees the bytes once they are published.
     *
     * @throws MemoryRefusedError having appended nothing
     */
    public synchronized void append(Slice bytes) {
        long lackingBytes = appendedOffset + bytes.length() - tailEndOffset;
        if (lackingBytes > 0) {
            addSpares((lackingBytes + CONTENTS_BYTES - 1) / CONTENTS_BYTES - spareCount);
        }
        for (int doneBytes = 0; doneBytes < bytes.length(); doneBytes += appended.length()) {
            if (appendedOffset == tailEndOffset) {
                extend();
            }
            int roomBytes = (int) (tailEndOffset - appendedOffset);
            appended.wrap(bytes, doneBytes, Math.min(roomBytes, bytes.length() - doneBytes));
            appended.copyTo(tail + CHUNK_BYTES - roomBytes);
            appendedOffset += appended.length();
        }
    }

    public synchronized void publish() {
        if (publishedOffset < appendedOffset) {
            publishedOffset = appendedOffset;
            reservedChunkCount = 0;
            freeSparesAbove(KEPT_CHUNKS);
        }
    }

    public long publishedOffset() {
        return publishedOffset;
    }

    public long consumedOffset() {
        return consumedOffset;
    }

    public long backlogBytes() {
        return publishedOffset - consumedOffset;
    }

    public boolean isFull() {
        return backlogBytes() > FULL_BYTES;
    }

    /** Copies as many of these published bytes as fit, and returns how many. They stay readable until consumed. */
    public int read(long fromOffset, long toOffset, byte[] into) {
        int lengthBytes = (int) Math.min(into.length, toOffset - fromOffset);
        for (int doneBytes = 0; doneBytes < lengthBytes; doneBytes += taken.length()) {
            int index = seek(fromOffset + doneBytes);
            taken.wrap(readChunk + CONTENTS + index, Math.min(CONTENTS_BYTES - index, lengthBytes - doneBytes));
            taken.copyTo(into, doneBytes);
        }
        return lengthBytes;
    }

    public synchronized void consumeUpTo(long offset) {
        consumedOffset = offset;
        readChunk = 0;
        while (head != tail && headOffset + CONTENTS_BYTES <= offset) {
            long consumed = head;
            head = Memory.getLong(consumed);
            headOffset += CONTENTS_BYTES;
            pushSpare(consumed);
        }
        freeSparesAbove(Math.max(KEPT_CHUNKS, reservedChunkCount));
    }

    /** What it holds from its allocator, used or spare. */
    public synchronized long heldBytes() {
        return allocator.usedBytes();
    }

    /** Both sides must have finished. */
    @Override
    public synchronized void close() {
        allocator.close();
    }

    /** One more for the odd bytes, and one for the consumed chunk that the stream ends in. */
    private static long chunksToHold(long lengthBytes) {
        return lengthBytes / CONTENTS_BYTES + 2;
    }

    /** Moves to the chunk that holds this offset, and returns the place in it. */
    private int seek(long offset) {
        if (readChunk == 0 || offset < readChunkOffset) {
            readChunk = head;
            readChunkOffset = headOffset;
        }
        while (offset >= readChunkOffset + CONTENTS_BYTES) {
            readChunk = Memory.getLong(readChunk);
            readChunkOffset += CONTENTS_BYTES;
        }
        return (int) (offset - readChunkOffset);
    }

    private void extend() {
        long chunk = popSpare();
        if (tail == 0) {
            head = chunk;
        } else {
            Memory.putLong(tail, chunk);
        }
        tail = chunk;
        tailEndOffset += CONTENTS_BYTES;
    }

    private void addSpares(long count) {
        long countBefore = chunkCount;
        try {
            while (chunkCount < countBefore + count) {
                pushSpare(allocator.allocate(CHUNK_BYTES));
                chunkCount++;
            }
        } catch (MemoryRefusedError e) {
            freeSparesAbove(countBefore);
            allocator.trim();
            throw e;
        }
    }

    private void freeSparesAbove(long keptCount) {
        while (chunkCount > keptCount && spareCount > 0) {
            allocator.free(popSpare());
            chunkCount--;
        }
    }

    private void pushSpare(long chunk) {
        Memory.putLong(chunk, spare);
        spare = chunk;
        spareCount++;
    }

    private long popSpare() {
        long chunk = spare;
        spare = Memory.getLong(chunk);
        spareCount--;
        return chunk;
    }
}
