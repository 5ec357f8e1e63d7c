package dev.inlay.internal.rdb;

import dev.inlay.internal.disk.Spool;
import dev.inlay.internal.platform.Threads;
import dev.inlay.memory.Slice;
import java.io.IOException;
import java.util.function.BooleanSupplier;

/** Takes the bytes of a {@linkplain DraftWriter draft} out of a spool, waiting for those that are yet to come. */
final class DraftReader {
    /** The most that can be looked at in one go. */
    static final int MAX_BYTES = 64 * 1024;

    private static final long IDLE_NAP_NANOS = 500_000;

    private final Spool spool;
    private final BooleanSupplier hasEnded;
    private final byte[] buffer = new byte[2 * MAX_BYTES];
    private final byte[] chunk = new byte[MAX_BYTES];
    private final Slice bytes = new Slice();
    private int position;
    private int limit;

    /** Once the condition holds, nothing more that is wanted will be published. */
    DraftReader(Spool spool, BooleanSupplier hasEnded) {
        this.spool = spool;
        this.hasEnded = hasEnded;
    }

    long offset() {
        return spool.consumedOffset() - (limit - position);
    }

    boolean hasMore() {
        return position < limit || fill();
    }

    /** Valid until the next call. */
    Slice peek(int lengthBytes) throws IOException {
        while (limit - position < lengthBytes) {
            if (!fill()) {
                throw new IOException("the snapshot ended in the middle of a value");
            }
        }
        return bytes.wrap(buffer, position, lengthBytes);
    }

    /** Valid until the next call. */
    Slice take(int lengthBytes) throws IOException {
        peek(lengthBytes);
        position += lengthBytes;
        return bytes;
    }

    void copyTo(FieldSink out, int lengthBytes) throws IOException {
        for (int leftBytes = lengthBytes; leftBytes > 0; leftBytes -= MAX_BYTES) {
            out.putBytes(take(Math.min(leftBytes, MAX_BYTES)));
        }
    }

    private boolean fill() {
        long offset = spool.consumedOffset();
        while (offset == spool.publishedOffset() && !hasEnded.getAsBoolean()) {
            Threads.nap(IDLE_NAP_NANOS);
        }
        int lengthBytes = spool.read(offset, spool.publishedOffset(), chunk);
        spool.consumeUpTo(offset + lengthBytes);
        System.arraycopy(buffer, position, buffer, 0, limit - position);
        limit -= position;
        position = 0;
        System.arraycopy(chunk, 0, buffer, limit, lengthBytes);
        limit += lengthBytes;
        return lengthBytes > 0;
    }
}
