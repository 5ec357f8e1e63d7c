package dev.inlay.internal.aof;

import dev.inlay.api.Fsync;
import dev.inlay.api.StoreException;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.disk.Spool;
import dev.inlay.internal.disk.Worker;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.memory.Slice;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * Takes calls to the end of the current increment. Under {@link Fsync#ALWAYS} the caller writes and syncs. Otherwise
 * one thread writes each millisecond, and another syncs, so that a slow sync keeps nothing from the operating system.
 *
 * <p>A batch of whole calls stays in the spool until it is written. If that fails the file is cut back to where the
 * batch began, and it is tried again until it succeeds.
 *
 * <p>A failed sync may have dropped pages that the next sync will not miss. If they can be from an earlier batch, the
 * writer is {@linkplain #isBroken broken} for good.
 */
final class AofWriter implements Journal.OwedSync {
    /** Opens the next file. After a failure it is called again. */
    @FunctionalInterface
    interface Opener {
        RandomAccessFile open() throws IOException;
    }

    private record Switch(long offset, Opener opener) {}

    private static final int CHUNK_BYTES = 256 * 1024;
    private static final long BATCH_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long SYNC_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** Waking the thread costs a caller a system call, so it sleeps only after a lull. */
    private static final int IDLE_BATCHES_BEFORE_SLEEP = 200;

    private final Disk disk;
    private final Spool spool = new Spool();
    private final byte[] chunk = new byte[CHUNK_BYTES];
    private final Worker writer = new Worker("inlay-aof-writer", this::keepWriting);
    private final Worker syncer = new Worker("inlay-aof-syncer", this::keepSyncing);
    private final Object writeLock = new Object();

    /** Held to sync or to change the file, and never before {@link #writeLock}. */
    private final Object syncLock = new Object();

    private @Nullable RandomAccessFile file;
    private long fileBytes;
    private volatile long syncedOffset;
    private volatile @Nullable Switch pendingSwitch;
    private volatile Fsync policy;
    private volatile @Nullable IOException failure;
    private volatile @Nullable IOException breakage;
    private volatile boolean asleep;
    private volatile boolean closing;

    private AofWriter(Disk disk, Fsync policy) {
        this.disk = disk;
        this.policy = policy;
    }

    static AofWriter start(Disk disk, Fsync policy, Opener first) {
        AofWriter started = new AofWriter(disk, policy);
        started.switchFile(first);
        started.writer.start();
        started.syncer.start();
        return started;
    }

    void policy(Fsync newPolicy) {
        policy = newPolicy;
    }

    void append(Slice respPart) {
        spool.append(respPart);
    }

    /** Ends a call, and returns when it is as durable as the policy asks, or there is a {@link #failure}. */
    void commit() {
        spool.publish();
        if (policy == Fsync.ALWAYS && flush()) {
            return;
        }
        if (asleep) {
            asleep = false;
            writer.wake();
        }
        while (spool.isFull() && failure() == null) {
            Worker.pause();
        }
    }

    /** Ends a call, and leaves its sync to a later {@link #commit}, unless too much would wait for that. */
    void commitLater() {
        spool.publish();
        if (spool.isFull()) {
            commit();
        }
    }

    /** Later calls go to another file, which is opened once the earlier ones are on disk. Not while it is switching. */
    void switchFile(Opener opener) {
        pendingSwitch = new Switch(spool.publishedOffset(), opener);
        writer.wake();
    }

    /** Puts every call so far on disk, from any thread. Returns false if there is a {@link #failure}. */
    boolean flush() {
        return drain(true);
    }

    void flushOrThrow() throws IOException {
        synchronized (writeLock) {
            flush();
            IOException cause = failure();
            if (cause != null) {
                throw cause;
            }
        }
    }

    /** It may have been closed since the sync was put off. */
    @Override
    public void pay() {
        long owedOffset = spool.publishedOffset();
        synchronized (writeLock) {
            if (!closing) {
                flush();
            }
            if (syncedOffset < owedOffset) {
                IOException cause = Objects.requireNonNullElseGet(
                        failure(), () -> new IOException("it was closed before its last writes were synced"));
                throw new StoreException(AppendOnlyFile.refusalFor(cause), cause);
            }
        }
    }

    /** Why calls are not reaching the disk, or null if they are. */
    @Nullable
    IOException failure() {
        return breakage != null ? breakage : failure;
    }

    boolean isBroken() {
        return breakage != null;
    }

    boolean isFull() {
        return spool.isFull();
    }

    boolean isSwitching() {
        return pendingSwitch != null;
    }

    /** All that it has been given, in every file. */
    long acceptedBytes() {
        return spool.publishedOffset();
    }

    long backlogBytes() {
        return spool.backlogBytes();
    }

    /** Drops whatever has not been flushed. */
    void close() {
        closing = true;
        writer.join();
        syncer.join();
        synchronized (writeLock) {
            CloseHelper.quietClose(file);
            spool.close();
        }
    }

    private void keepWriting() {
        int idleCount = 0;
        while (!closing) {
            if (hasWork()) {
                idleCount = 0;
                LockSupport.parkNanos(drain(policy == Fsync.ALWAYS) ? BATCH_NANOS : RETRY_NANOS);
            } else if (idleCount < IDLE_BATCHES_BEFORE_SLEEP) {
                idleCount++;
                LockSupport.parkNanos(BATCH_NANOS);
            } else {
                asleep = true;
                if (!hasWork()) {
                    LockSupport.parkNanos(SYNC_NANOS);
                }
                asleep = false;
            }
        }
    }

    private boolean hasWork() {
        return spool.backlogBytes() > 0 || pendingSwitch != null || failure != null;
    }

    private void keepSyncing() {
        while (!closing) {
            long dueNanos = System.nanoTime() + SYNC_NANOS;
            try {
                if (policy != Fsync.NO) {
                    sync(spool.consumedOffset());
                }
            } catch (IOException e) {
                breakage = e;
            }
            LockSupport.parkNanos(dueNanos - System.nanoTime());
        }
    }

    private boolean drain(boolean syncs) {
        synchronized (writeLock) {
            try {
                if (breakage == null) {
                    writeBacklog(syncs);
                    failure = null;
                }
            } catch (IOException e) {
                failure = e;
            } catch (RuntimeException | OutOfMemoryError e) {
                failure = new IOException(e);
            }
            return failure() == null;
        }
    }

    private void writeBacklog(boolean syncs) throws IOException {
        long targetOffset = spool.publishedOffset();
        do {
            long endOffset = spool.take();
            // Read after the take: a switch that is asked for later lies at or past the end of this batch.
            Switch next = pendingSwitch;
            if (next != null && next.offset() <= endOffset) {
                writeBatch(next.offset(), true);
                switchNow(next.opener());
            }
            writeBatch(endOffset, syncs);
        } while (spool.consumedOffset() < targetOffset);
    }

    private void writeBatch(long endOffset, boolean syncs) throws IOException {
        RandomAccessFile target = file;
        if (target == null) {
            return;
        }
        long startOffset = spool.consumedOffset();
        if (failure != null) {
            Disk.cut(target, fileBytes);
        }
        try {
            for (long offset = startOffset; offset < endOffset; ) {
                int lengthBytes = spool.read(offset, endOffset, chunk);
                disk.write(target, chunk, lengthBytes);
                offset += lengthBytes;
            }
            if (syncs) {
                sync(endOffset);
            }
        } catch (IOException e) {
            cutBack(target, e);
            throw e;
        }
        fileBytes += endOffset - startOffset;
        spool.consumeUpTo(endOffset);
    }

    private void cutBack(RandomAccessFile target, IOException cause) {
        try {
            Disk.cut(target, fileBytes);
        } catch (IOException e) {
            cause.addSuppressed(e);
        }
    }

    private void sync(long writtenOffset) throws IOException {
        synchronized (syncLock) {
            IOException earlier = breakage;
            if (earlier != null) {
                throw earlier;
            }
            try {
                if (file != null && syncedOffset < writtenOffset) {
                    disk.sync(file);
                    syncedOffset = writtenOffset;
                }
            } catch (IOException e) {
                breakage = syncedOffset < spool.consumedOffset() ? e : null;
                throw e;
            }
        }
    }

    /** The file is synced in case it holds writes that a killed process never did. */
    private void switchNow(Opener opener) throws IOException {
        RandomAccessFile next = opener.open();
        try {
            disk.sync(next);
            fileBytes = next.length();
        } catch (IOException e) {
            CloseHelper.quietClose(next);
            throw e;
        }
        synchronized (syncLock) {
            CloseHelper.quietClose(file);
            file = next;
        }
        pendingSwitch = null;
    }
}
