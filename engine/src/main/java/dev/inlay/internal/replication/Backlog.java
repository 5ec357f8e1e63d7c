package dev.inlay.internal.replication;

import dev.inlay.internal.net.ByteQueue;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;

/**
 * A stretch of an endless stream of bytes, off-heap, in chunks that are added at one end and freed at the other. Any
 * number of readers share it, each with just an offset. Offsets count from the start of the stream. Not thread-safe.
 */
final class Backlog implements AutoCloseable {
    private static final int CHUNK_SHIFT = 14;
    private static final int CHUNK_BYTES = 1 << CHUNK_SHIFT;
    private static final int MAX_CHUNKS_PER_TRIM = 128;

    /** Its own, since it is not data and must not count against {@code maxmemory}. */
    private final Allocator allocator = new Allocator();

    private final Slice part = new Slice();

    /** A ring, indexed by the chunk's number in the stream. It holds those from {@link #firstChunk} up to {@link #endChunk}. */
    private long[] chunks = new long[128];

    private long firstChunk;
    private long endChunk;
    private long startOffset;
    private long endOffset;

    Backlog(long offset) {
        skipTo(offset);
    }

    long startOffset() {
        return startOffset;
    }

    long endOffset() {
        return endOffset;
    }

    long lengthBytes() {
        return endOffset - startOffset;
    }

    /** If memory is refused, a part of the bytes may have been added. */
    void append(Slice bytes) {
        for (int doneBytes = 0; doneBytes < bytes.length(); doneBytes += part.length()) {
            if (endOffset >> CHUNK_SHIFT == endChunk) {
                addChunk();
            }
            part.wrap(bytes, doneBytes, Math.min(bytes.length() - doneBytes, restOfChunkBytes(endOffset)));
            part.copyTo(addressOf(endOffset));
            endOffset += part.length();
        }
    }

    /** Frees all that it holds, and goes on from this offset. */
    void skipTo(long offset) {
        for (; firstChunk < endChunk; firstChunk++) {
            allocator.free(chunks[slotOf(firstChunk)]);
        }
        startOffset = offset;
        endOffset = offset;
        firstChunk = offset >> CHUNK_SHIFT;
        endChunk = firstChunk;
    }

    /** Copies up to this many bytes from an offset that it holds, and returns the offset after them. */
    long copyTo(ByteQueue out, long fromOffset, int maxBytes) {
        long toOffset = Math.min(endOffset, fromOffset + maxBytes);
        for (long offset = fromOffset; offset < toOffset; offset += part.length()) {
            out.put(part.wrap(addressOf(offset), (int) Math.min(toOffset - offset, restOfChunkBytes(offset))));
        }
        return toOffset;
    }

    /** Frees a bounded number of the chunks that lie wholly before the offset. Returns whether there were any. */
    boolean trim(long offset) {
        long limitChunk = Math.min(offset >> CHUNK_SHIFT, firstChunk + MAX_CHUNKS_PER_TRIM);
        if (limitChunk <= firstChunk) {
            return false;
        }
        for (; firstChunk < limitChunk; firstChunk++) {
            allocator.free(chunks[slotOf(firstChunk)]);
        }
        startOffset = firstChunk << CHUNK_SHIFT;
        return true;
    }

    @Override
    public void close() {
        allocator.close();
    }

    private void addChunk() {
        if (endChunk - firstChunk == chunks.length) {
            long[] grown = new long[2 * chunks.length];
            for (long chunk = firstChunk; chunk < endChunk; chunk++) {
                grown[(int) (chunk & (grown.length - 1))] = chunks[slotOf(chunk)];
            }
            chunks = grown;
        }
        chunks[slotOf(endChunk)] = allocator.allocate(CHUNK_BYTES);
        endChunk++;
    }

    private int slotOf(long chunk) {
        return (int) (chunk & (chunks.length - 1));
    }

    private long addressOf(long offset) {
        return chunks[slotOf(offset >> CHUNK_SHIFT)] + (offset & (CHUNK_BYTES - 1));
    }

    private static int restOfChunkBytes(long offset) {
        return CHUNK_BYTES - (int) (offset & (CHUNK_BYTES - 1));
    }
}
