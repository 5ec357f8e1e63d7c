package dev.inlay.internal.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The line in a lock file that names the process whose store has the folder.
 *
 * <pre>
 * process id, the time in Unix milliseconds at which it started, the identity of the lock file
 * 4711 1700000000000 (dev=803,ino=1234)
 * </pre>
 *
 * <p>The line outlives a crash and is copied with the folder, so it counts only while that very process has that very
 * file.
 */
final class LockOwner {
    private static final Pattern LINE = Pattern.compile("(\\d{1,18}) .*\n");
    private static final int MAX_LINE_BYTES = 8192;

    private LockOwner() {}

    static void recordThisProcess(RandomAccessFile file, Object fileKey) throws IOException {
        Disk.cut(file, 0);
        file.write(lineFor(ProcessHandle.current(), fileKey).getBytes(UTF_8));
    }

    /** The id of the process that the file names, if that is another one and still has the folder. */
    static OptionalLong findOther(RandomAccessFile file, Path path, Object fileKey) throws IOException {
        byte[] bytes = new byte[(int) Math.min(MAX_LINE_BYTES, file.length())];
        file.seek(0);
        file.readFully(bytes);
        Matcher line = LINE.matcher(new String(bytes, UTF_8));
        if (!line.matches()) {
            return OptionalLong.empty();
        }
        long pid = Long.parseLong(line.group(1));
        boolean holds = pid != ProcessHandle.current().pid() && holds(pid, line.group(), path, fileKey);
        return holds ? OptionalLong.of(pid) : OptionalLong.empty();
    }

    /**
     * Linux's list of open files is exact. A start time is not: it moves when the clock is set, and stays when the
     * process has died and its parent has not yet noticed.
     */
    private static boolean holds(long pid, String line, Path path, Object fileKey) {
        try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(Path.of("/proc/" + pid + "/fd"))) {
            for (Path descriptor : descriptors) {
                if (leadsTo(descriptor, path)) {
                    return true;
                }
            }
            return false;
        } catch (IOException | DirectoryIteratorException notListed) {
            return ProcessHandle.of(pid)
                    .filter(process -> lineFor(process, fileKey).equals(line) && !hasDied(pid))
                    .isPresent();
        }
    }

    /** The name is compared first, since looking at another file may wait for a disk. */
    private static boolean leadsTo(Path descriptor, Path path) {
        try {
            return Files.readSymbolicLink(descriptor).endsWith(FolderLock.FILE_NAME)
                    && Files.isSameFile(descriptor, path);
        } catch (IOException closedMeanwhile) {
            return false;
        }
    }

    /** Linux shows the open files of a dead process to root alone, but its state to all. */
    private static boolean hasDied(long pid) {
        try {
            return Files.readString(Path.of("/proc/" + pid + "/status")).contains("\nState:\tZ");
        } catch (IOException notLinux) {
            return false;
        }
    }

    private static String lineFor(ProcessHandle process, Object fileKey) {
        long startMillis =
                process.info().startInstant().map(Instant::toEpochMilli).orElse(0L);
        return process.pid() + " " + startMillis + " " + fileKey + "\n";
    }
}
