package dev.inlay.internal.rdb;

import dev.inlay.memory.Slice;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.BooleanSupplier;

/** Joins a writer's bytes into large writes to a snapshot's destination. It fails with {@link UncheckedIOException}. */
final class DestinationOutput implements RdbOutput {
    private static final int BUFFER_BYTES = 128 * 1024;

    private final Snapshot.Destination destination;
    private final BooleanSupplier isWanted;
    private final byte[] buffer = new byte[BUFFER_BYTES];
    private final Slice part = new Slice();
    private int bufferedBytes;
    private volatile long writtenBytes;

    DestinationOutput(Snapshot.Destination destination, BooleanSupplier isWanted) {
        this.destination = destination;
        this.isWanted = isWanted;
    }

    /** From any thread. */
    long writtenBytes() {
        return writtenBytes;
    }

    @Override
    public void write(Slice bytes) {
        for (int doneBytes = 0; doneBytes < bytes.length(); doneBytes += part.length()) {
            if (bufferedBytes == BUFFER_BYTES) {
                flush();
            }
            part.wrap(bytes, doneBytes, Math.min(BUFFER_BYTES - bufferedBytes, bytes.length() - doneBytes));
            part.copyTo(buffer, bufferedBytes);
            bufferedBytes += part.length();
        }
    }

    void flush() {
        try {
            if (!isWanted.getAsBoolean()) {
                throw new IOException("the snapshot was given up");
            }
            destination.write(buffer, bufferedBytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        long totalBytes = writtenBytes + bufferedBytes;
        writtenBytes = totalBytes;
        bufferedBytes = 0;
    }
}
