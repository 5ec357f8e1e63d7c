package dev.inlay.internal.aof;

import dev.inlay.api.Fsync;
import dev.inlay.api.StoreException;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.disk.Spool;
import dev.inlay.internal.disk.Worker;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.platform.Threads;
import dev.inlay.memory.Slice;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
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
 * writer is {@linkplain #isBroken broken} for good. So it is if a call fits neither the spool nor the disk, or if one of
 * its threads dies.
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

    /** What the journal may append without reserving it, and more than enough for a MULTI and an EXEC around that. */
    private static final long UNRESERVED_CALL_BYTES = 128 * 1024;

    /** Waking the thread costs a caller a system call, so it sleeps only after a lull. */
    private static final int IDLE_BATCHES_BEFORE_SLEEP = 200;

    private final Disk disk;
    private final Spool spool = new Spool();
    private final byte[] chunk = new byte[CHUNK_BYTES];
    private final Worker writer = new Worker("inlay-aof-writer", () -> runOrBreak(this::keepWriting));
    private final Worker syncer = new Worker("inlay-aof-syncer", () -> runOrBreak(this::keepSyncing));
    private final Object writeLock = new Object();

    /** Held to sync or to change the file, and never before {@link #writeLock}. */
    private final Object syncLock = new Object();

    private final SharedSync sharedSync = new SharedSync(this::syncedOffset, this::flushUnlessClosed);

    private @Nullable RandomAccessFile file;

    /** Where in the file the spool's offset 0 would lie. */
    private long fileOrigin;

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

    /** Takes its memory and its threads, or else nothing. It must be given a {@linkplain #switchFile file} next. */
    static AofWriter start(Disk disk, Fsync policy) throws IOException {
        AofWriter started = new AofWriter(disk, policy);
        try {
            started.spool.reserve(UNRESERVED_CALL_BYTES);
            started.writer.startOrFail();
            started.syncer.startOrFail();
            return started;
        } catch (IOException e) {
            started.close();
            throw e;
        } catch (MemoryRefusedError e) {
            started.close();
            throw new IOException(e.getMessage(), e);
        }
    }

    void policy(Fsync newPolicy) {
        policy = newPolicy;
    }

    /** As {@link Journal.Sink#reserve}. */
    void reserve(long callBytes) {
        spool.reserve(callBytes + UNRESERVED_CALL_BYTES);
    }

    /** If it is refused memory, it makes room by writing the earlier calls. */
    void append(Slice respPart) {
        while (breakage == null) {
            boolean hadBacklog = spool.backlogBytes() > 0;
            try {
                spool.append(respPart);
                return;
            } catch (MemoryRefusedError e) {
                if (!hadBacklog || !drain(policy == Fsync.ALWAYS)) {
                    breakage = new IOException(e.getMessage(), e);
                }
            }
        }
    }

    /** Lets the appended call go to the file. A broken writer may have dropped a part of it. */
    void endCall() {
        if (breakage == null) {
            spool.publish();
        }
    }

    /** Returns when the ended calls are as durable as the policy asks, or there is a {@link #failure}. */
    void commit() {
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

    /** Leaves the sync to a later {@link #commit}, unless too much would wait for that. */
    void commitLater() {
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
        sharedSync.await(owedOffset);
        if (syncedOffset < owedOffset) {
            IOException cause = Objects.requireNonNullElseGet(
                    failure(), () -> new IOException("it was closed before its last writes were synced"));
            throw new StoreException(AppendOnlyFile.refusalFor(cause), cause);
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

    /** Nobody may be left waiting for a thread that has died. */
    private void runOrBreak(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | Error e) {
            breakage = new IOException(e);
        }
    }

    private void keepWriting() {
        int idleCount = 0;
        while (!closing) {
            if (hasWork()) {
                idleCount = 0;
                Threads.nap(drain(policy == Fsync.ALWAYS) ? BATCH_NANOS : RETRY_NANOS);
            } else if (idleCount < IDLE_BATCHES_BEFORE_SLEEP) {
                idleCount++;
                Threads.nap(BATCH_NANOS);
            } else {
                asleep = true;
                if (!hasWork()) {
                    Threads.nap(SYNC_NANOS);
                }
                asleep = false;
            }
        }
    }

    private long syncedOffset() {
        return syncedOffset;
    }

    private void flushUnlessClosed() {
        synchronized (writeLock) {
            if (!closing) {
                flush();
            }
        }
    }

    private boolean hasWork() {
        return (spool.backlogBytes() > 0 && !sharedSync.isUnderWay()) || pendingSwitch != null || failure != null;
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
            Threads.nap(dueNanos - System.nanoTime());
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
            } catch (RuntimeException | Error e) {
                failure = new IOException(e);
            }
            return failure() == null;
        }
    }

    private void writeBacklog(boolean syncs) throws IOException {
        long targetOffset = spool.publishedOffset();
        do {
            long endOffset = spool.publishedOffset();
            // Read second: a switch that is asked for later lies at or past the end of this batch.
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
            cutBack(target);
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
        } catch (IOException | RuntimeException | Error e) {
            try {
                cutBack(target);
            } catch (IOException notCut) {
                e.addSuppressed(notCut);
            }
            throw e;
        }
        spool.consumeUpTo(endOffset);
    }

    /** To the end of the last whole batch. */
    private void cutBack(RandomAccessFile target) throws IOException {
        long keptOffset = spool.consumedOffset();
        if (syncedOffset > keptOffset) {
            syncedOffset = keptOffset;
        }
        Disk.cut(target, fileOrigin + keptOffset);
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
                if (syncedOffset < spool.consumedOffset()) {
                    breakage = e;
                }
                throw e;
            }
        }
    }

    /** The file is synced in case it holds writes that a killed process never did. */
    private void switchNow(Opener opener) throws IOException {
        RandomAccessFile next = opener.open();
        long nextOrigin;
        try {
            disk.sync(next);
            nextOrigin = next.length() - spool.consumedOffset();
        } catch (IOException | RuntimeException | Error e) {
            CloseHelper.quietClose(next);
            throw e;
        }
        RandomAccessFile previous = file;
        synchronized (syncLock) {
            file = next;
            fileOrigin = nextOrigin;
        }
        pendingSwitch = null;
        CloseHelper.quietClose(previous);
    }
}
