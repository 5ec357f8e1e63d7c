package dev.inlay.internal.disk;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.inlay.api.StoreException;
import dev.inlay.internal.platform.MemoryRefusedError;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Every step that durability depends on, in one place, where a test can make it fail.
 *
 * <p>Files are written without channels, since a channel closes for good when a thread that uses it is interrupted.
 */
public class Disk {
    private static final String TEMPORARY_NAME = "temp-%016x.inlay";
    private static final String TEMPORARY_GLOB = "temp-" + "[0-9a-f]".repeat(16) + ".inlay";

    /** Makes the file if need be, and leaves it this long, to be written at its end. */
    public RandomAccessFile open(Path path, long lengthBytes) throws IOException {
        RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw");
        try {
            cut(file, lengthBytes);
            return file;
        } catch (IOException e) {
            file.close();
            throw e;
        }
    }

    public void write(RandomAccessFile file, byte[] bytes, int lengthBytes) throws IOException {
        file.write(bytes, 0, lengthBytes);
    }

    public void sync(RandomAccessFile file) throws IOException {
        file.getFD().sync();
    }

    /** In one step, replacing any file of that name. It survives a power cut once the folder is synced. */
    public void rename(Path from, Path to) throws IOException {
        Files.move(from, to, ATOMIC_MOVE);
    }

    /** Does nothing on Windows, which cannot open a folder. */
    public void syncFolder(Path folder) throws IOException {
        boolean interrupted = false;
        try {
            for (boolean done = File.separatorChar == '\\'; !done; ) {
                interrupted |= Thread.interrupted();
                done = tryToSync(folder);
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** With its parents, each of them durably. */
    public final void createFolder(Path folder) throws IOException {
        Path parent = folder.toAbsolutePath().getParent();
        if (parent != null && !Files.isDirectory(folder)) {
            createFolder(parent);
            Files.createDirectories(folder);
            syncFolder(parent);
        }
    }

    public static void cut(RandomAccessFile file, long lengthBytes) throws IOException {
        if (file.length() != lengthBytes) {
            file.setLength(lengthBytes);
        }
        file.seek(lengthBytes);
    }

    public static Path temporaryFileIn(Path folder) {
        return folder.resolve(
                TEMPORARY_NAME.formatted(ThreadLocalRandom.current().nextLong()));
    }

    /** Those that a crash has left. The folder need not exist. */
    public static void deleteTemporaryFiles(Path folder) throws IOException {
        if (Files.isDirectory(folder)) {
            try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, TEMPORARY_GLOB)) {
                files.forEach(Disk::discard);
            }
        }
    }

    /** Deletes a file that only takes up room, so that failing to is worth no more than a warning. */
    public static void discard(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            warn("cannot delete " + describe(e));
        }
    }

    public static void warn(String message) {
        System.getLogger("dev.inlay").log(System.Logger.Level.WARNING, message);
    }

    /** Its code is OOM if refused memory lies behind it, since nothing is then wrong with the files. */
    public static StoreException failure(String what, Throwable cause) {
        return new StoreException((isRefusedMemory(cause) ? "OOM " : "ERR ") + what + ": " + describe(cause), cause);
    }

    public static boolean isRefusedMemory(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof MemoryRefusedError
                    || (cause instanceof StoreException refusal
                            && refusal.code().equals("OOM"))) {
                return true;
            }
        }
        return false;
    }

    /** Some exceptions have only a file's name for a message. */
    public static String describe(Throwable failure) {
        String message = failure.getMessage();
        if (failure instanceof NoSuchFileException) {
            return message + ": no such file";
        }
        if (failure instanceof AccessDeniedException) {
            return message + ": permission denied";
        }
        if (failure instanceof FileAlreadyExistsException) {
            return message + ": a file is in the way";
        }
        return message == null ? failure.toString() : message;
    }

    private static boolean tryToSync(Path folder) throws IOException {
        try (FileChannel channel = FileChannel.open(folder)) {
            channel.force(true);
            return true;
        } catch (ClosedByInterruptException e) {
            return false;
        }
    }
}
