package dev.inlay.internal.rdb;

import dev.inlay.internal.disk.Spool;
import dev.inlay.internal.disk.Worker;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Slice;
import java.util.function.BooleanSupplier;

/**
 * Carries a snapshot's two {@linkplain DraftWriter drafts} from under the store's lock to its thread. It has no limit:
 * the walk rests while there is a backlog, and what writers add follows what they change.
 */
final class DraftQueue implements AutoCloseable {
    private static final int CHUNK_BYTES = 128 * 1024;

    private final Spool main = new Spool();
    private final Spool aside = new Spool();
    private final BooleanSupplier isWanted;
    private final Slice part = new Slice();
    private volatile long releasedAsideOffset;
    private boolean waits;

    DraftQueue(BooleanSupplier isWanted) {
        this.isWanted = isWanted;
    }

    /** Takes the memory that {@link #waitForRoom} relies on. */
    void reserve() {
        main.reserve(CHUNK_BYTES);
    }

    /** From now on the main draft waits for the thread rather than pile up, or fail for want of memory. */
    void waitForRoom() {
        waits = true;
    }

    long mainBytes() {
        return main.publishedOffset();
    }

    /** What the thread could be taking now. From any thread. */
    long backlogBytes() {
        return main.backlogBytes() + Math.max(0, releasedAsideOffset - aside.consumedOffset());
    }

    void appendToMain(Slice bytes) {
        for (int doneBytes = 0; doneBytes < bytes.length() && isWanted.getAsBoolean(); ) {
            part.wrap(bytes, doneBytes, Math.min(CHUNK_BYTES, bytes.length() - doneBytes));
            if (!(waits && main.isFull()) && tryToAppend(part)) {
                main.publish();
                doneBytes += part.length();
            } else {
                Worker.pause();
            }
        }
    }

    void appendAside(Slice bytes) {
        aside.append(bytes);
        aside.publish();
    }

    /** Returns the offset that the keys set aside so far end at. */
    long releaseAside() {
        releasedAsideOffset = aside.publishedOffset();
        return releasedAsideOffset;
    }

    DraftReader readMain(BooleanSupplier hasEnded) {
        return new DraftReader(main, hasEnded);
    }

    DraftReader readAside() {
        return new DraftReader(aside, () -> true);
    }

    /** Both sides must have finished. */
    @Override
    public void close() {
        main.close();
        aside.close();
    }

    private boolean tryToAppend(Slice bytes) {
        try {
            main.append(bytes);
            return true;
        } catch (MemoryRefusedError e) {
            if (!waits) {
                throw e;
            }
            return false;
        }
    }
}
