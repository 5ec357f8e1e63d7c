package dev.inlay.internal.rdb;

import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.memory.Slice;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Objects;

/** Writes a whole snapshot in one go under the store's lock, with no thread and no native memory of its own. */
final class DirectSnapshot {
    private static final int BUFFER_BYTES = 128 * 1024;

    private final Snapshot.Destination destination;
    private final byte[] buffer = new byte[BUFFER_BYTES];
    private final Slice part = new Slice();
    private int bufferedBytes;

    private DirectSnapshot(Snapshot.Destination destination) {
        this.destination = destination;
    }

    /** Neither commits the destination nor closes it. */
    static void write(Keyspace keyspace, Snapshot.Destination destination, Map<String, String> aux) throws IOException {
        DirectSnapshot output = new DirectSnapshot(destination);
        try {
            RdbWriter writer = new RdbWriter(keyspace, output::put).begin();
            aux.forEach(writer::aux);
            writer.allKeys().end();
            output.flush();
        } catch (UncheckedIOException e) {
            throw Objects.requireNonNull(e.getCause());
        }
    }

    private void put(Slice bytes) {
        for (int doneBytes = 0; doneBytes < bytes.length(); doneBytes += part.length()) {
            if (bufferedBytes == BUFFER_BYTES) {
                flush();
            }
            part.wrap(bytes, doneBytes, Math.min(BUFFER_BYTES - bufferedBytes, bytes.length() - doneBytes));
            part.copyTo(buffer, bufferedBytes);
            bufferedBytes += part.length();
        }
    }

    private void flush() {
        try {
            destination.write(buffer, bufferedBytes);
            bufferedBytes = 0;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
