package dev.inlay.internal.reader;

import dev.inlay.api.IndexedVisitor;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.text.LentView;
import dev.inlay.memory.Slice;
import java.util.Arrays;

/** The values of one MGET or HMGET, and the stamps under which they were copied. Reusable. */
final class Batch {
    static final int MAX_COUNT = 4096;

    private static final int MISSING = -1;

    private final LentView view = new LentView();
    private final Slice value = new Slice();
    private byte[] bytes = new byte[1024];
    private int[] starts = {};
    private int[] lengths = {};
    private int usedBytes;

    long[] hashes = {};
    long[] stamps = {};
    /** Each key's bucket, then the first entry there, while they are fetched early. */
    long[] places = {};

    long earliestExpiry;
    int hitCount;

    void begin(int count) {
        if (count > starts.length) {
            starts = new int[2 * count];
            lengths = new int[2 * count];
            hashes = new long[2 * count];
            stamps = new long[2 * count];
            places = new long[2 * count];
        }
        usedBytes = 0;
        earliestExpiry = Long.MAX_VALUE;
        hitCount = 0;
    }

    /** Keeps the value that the reader has just read, or for a length of -1 none. Returns false if the batch is too large. */
    boolean keep(int index, Reader reader, int length) {
        starts[index] = usedBytes;
        lengths[index] = length;
        if (length == MISSING) {
            return true;
        }
        if (length > bytes.length - usedBytes) {
            if (usedBytes + length > Reader.MAX_COPY_BYTES) {
                return false;
            }
            bytes = Arrays.copyOf(bytes, Math.min(Reader.MAX_COPY_BYTES, 2 * (usedBytes + length)));
        }
        System.arraycopy(reader.copied, reader.valueStart, bytes, usedBytes, length);
        usedBytes += length;
        return true;
    }

    void countHit(Reader reader) {
        hitCount++;
        if (reader.expireAtMillis != KeyEntry.NEVER) {
            earliestExpiry = Math.min(earliestExpiry, reader.expireAtMillis);
        }
    }

    void show(int count, IndexedVisitor visitor) {
        try {
            for (int i = 0; i < count; i++) {
                if (lengths[i] != MISSING) {
                    visitor.visit(i, view.lend(value.wrap(bytes, starts[i], lengths[i])));
                }
            }
        } finally {
            view.revoke();
        }
    }
}
