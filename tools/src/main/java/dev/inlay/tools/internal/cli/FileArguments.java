package dev.inlay.tools.internal.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** Refuses a file argument of the wrong kind by its name, before a parser can misread it. */
public final class FileArguments {
    private static final Pattern RDB_HEADER = Pattern.compile("REDIS[0-9]{4}|VALKEY[0-9]{3}");

    /** How many bytes tell what a file is. */
    public static final int HEADER_BYTES = "REDIS0009".length();

    private FileArguments() {}

    /** Refuses a folder. What is wanted goes into the message, as in "an RDB file". */
    public static void requireFile(Path path, String wanted) {
        if (Files.isDirectory(path)) {
            throw new BadDataException(path + ": is a folder, not " + wanted);
        }
    }

    /** Looks only into a regular file, since what is read from a pipe is gone. The advice is for an RDB file. */
    public static void requireText(Path path, String wanted, String advice) {
        requireFile(path, wanted);
        if (Files.isRegularFile(path)) {
            try (InputStream in = Files.newInputStream(path)) {
                requireTextStart(in.readNBytes(HEADER_BYTES), path.toString(), wanted, advice);
            } catch (IOException unreadable) {
                // Whoever reads it next says why.
            }
        }
    }

    /** The same for the first bytes of a stream. */
    public static void requireTextStart(byte[] start, String name, String wanted, String advice) {
        String text = new String(start, ISO_8859_1);
        if (RDB_HEADER.matcher(text).lookingAt()) {
            throw new BadDataException(name + ": is an RDB file, not " + wanted + "; " + advice);
        }
        if (text.startsWith("\u001f\u008b")) {
            throw new BadDataException(
                    name + ": is gzipped; unpack it if it is " + wanted + ", or if it is an RDB file, " + advice);
        }
    }
}
