package dev.inlay.internal.disk;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * Keeps every other store, in any process, out of a folder. The operating system lets go when the process ends.
 *
 * <p>Under POSIX, closing any descriptor of a file drops all the locks that the process has on it, and nothing tells the
 * process so. Any code that copies the folder does that. There are three defences:
 *
 * <ul>
 *   <li>Inlay itself opens each lock file once, and an attempt that finds the lock held within this JVM leaves it open.
 *   <li>The file names its {@link LockOwner}, which keeps out a store that has got the system's lock.
 *   <li>The {@link LockRenewer} takes the system's lock again, for those who cannot see the owner or do not look: a
 *       process in another container, or of an earlier release. Java must release a lock to take it again, so two bytes
 *       are locked, and renewed in turn.
 * </ul>
 */
public final class FolderLock implements AutoCloseable {
    public static final String FILE_NAME = "inlay.lock";

    /** Far past the contents, since Windows lets nobody else read locked bytes. Earlier releases lock every byte. */
    private static final long FIRST_LOCKED_BYTE = 1 << 30;

    /** A store that is being turned away has the system's lock for a moment. */
    private static final int MISSES_BEFORE_WARNING = 20;

    private static final Map<Object, RandomAccessFile> OPEN_FILES = new HashMap<>();

    private final Path path;
    private final Object fileKey;
    private final RandomAccessFile file;
    private final @Nullable FileLock[] byteLocks = new FileLock[2];
    private int nextRenewed;
    private long missesInARow;
    private boolean closed;

    private FolderLock(Path path, Object fileKey, RandomAccessFile file) {
        this.path = path;
        this.fileKey = fileKey;
        this.file = file;
    }

    public static FolderLock acquire(Path folder) throws IOException {
        synchronized (OPEN_FILES) {
            Path path = folder.resolve(FILE_NAME);
            Object fileKey = identify(path);
            RandomAccessFile file = OPEN_FILES.get(fileKey);
            if (file == null) {
                file = new RandomAccessFile(path.toFile(), "rw");
                OPEN_FILES.put(fileKey, file);
            }
            FolderLock lock = new FolderLock(path, fileKey, file);
            try {
                lock.take();
                return lock;
            } catch (OverlappingFileLockException e) {
                CloseHelper.quietClose(lock.byteLocks[0]);
                throw new IOException("it is in use by another store in this process", e);
            } catch (IOException | RuntimeException | Error e) {
                CloseHelper.quietClose(OPEN_FILES.remove(fileKey));
                throw e;
            }
        }
    }

    /** The file stays: were it deleted, two stores could each lock a file of that name. */
    @Override
    public void close() {
        synchronized (OPEN_FILES) {
            if (closed) {
                return;
            }
            closed = true;
            LockRenewer.remove(this);
            try {
                file.setLength(0);
            } catch (IOException e) {
                Disk.warn("cannot empty " + path + ": " + Disk.describe(e));
            } finally {
                CloseHelper.quietClose(OPEN_FILES.remove(fileKey));
            }
        }
    }

    /** Never lets go of one byte unless it has the other. */
    void renew() {
        int index = nextRenewed;
        nextRenewed = 1 - index;
        try {
            FileLock old = byteLocks[index];
            if (old != null && byteLocks[1 - index] != null) {
                old.release();
                byteLocks[index] = null;
            }
            if (byteLocks[index] == null) {
                tryLockByte(index);
            }
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            // It counts as a miss if the byte is left unlocked, and the next turn tries again.
        }
        missesInARow = byteLocks[0] != null && byteLocks[1] != null ? 0 : missesInARow + 1;
        if (missesInARow == MISSES_BEFORE_WARNING) {
            Disk.warn("cannot renew the lock on " + path + ": if another process has opened the folder, stop it");
        }
    }

    private void take() throws IOException {
        if (!tryLockByte(0) || !tryLockByte(1)) {
            throw new IOException("it is in use by a store in another process");
        }
        OptionalLong owner = LockOwner.findOther(file, path, fileKey);
        if (owner.isPresent()) {
            throw new IOException("it is in use by a store in another process, whose id is " + owner.getAsLong());
        }
        try {
            LockOwner.recordThisProcess(file, fileKey);
        } catch (IOException e) {
            // A store on a full disk must still open, to be read.
            Disk.warn("cannot name this process in " + path + ", so do not copy that file: " + Disk.describe(e));
        }
        LockRenewer.add(this);
    }

    /** Unlike a channel's reads and writes, this does not close the file if the thread is interrupted. */
    private boolean tryLockByte(int index) throws IOException {
        byteLocks[index] = file.getChannel().tryLock(FIRST_LOCKED_BYTE + index, 1, false);
        return byteLocks[index] != null;
    }

    /** Makes the file if it is missing, and never opens one that is there. */
    private static Object identify(Path file) throws IOException {
        try {
            Files.createFile(file);
        } catch (FileAlreadyExistsException expected) {
            // Every store that has used the folder has left it.
        }
        Object fileKey = Files.readAttributes(file, BasicFileAttributes.class).fileKey();
        return fileKey == null ? file.toRealPath() : fileKey;
    }
}
