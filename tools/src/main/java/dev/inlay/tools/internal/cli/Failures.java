package dev.inlay.tools.internal.cli;

import dev.inlay.api.StoreException;
import dev.inlay.internal.platform.MemoryRefusedError;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever ended a command into one line on stderr and an exit status. Only a bug gets a stack trace. */
public final class Failures {
    public static final int BAD_DATA = 1;
    public static final int BAD_USAGE = 2;

    /** What a shell reports for a program ended by SIGPIPE. The work was cut short, so this is no success. */
    static final int BROKEN_PIPE = 141;

    private final Streams streams;

    public Failures(Streams streams) {
        this.streams = streams;
    }

    public int reportUsage(ParameterException failure) {
        String command = failure.getCommandLine().getCommandSpec().qualifiedName();
        List<String> near = failure instanceof UnmatchedArgumentException e ? e.getSuggestions() : List.of();
        String hint = near.isEmpty() ? "" : "did you mean '" + near.get(0) + "'? ";
        printLine(failure.getMessage() + " (" + hint + "see '" + command + " --help')");
        return BAD_USAGE;
    }

    public int report(Throwable failure) {
        if (failure instanceof Stdout.FailedException) {
            if (streams.isBrokenPipe()) {
                return BROKEN_PIPE;
            }
        } else {
            flushResults();
        }
        printLine(describe(failure));
        if (!isExpected(failure)) {
            failure.printStackTrace(streams.err());
            streams.err().flush();
        }
        return BAD_DATA;
    }

    /** One line on stderr about something that does not end the command. */
    public void warn(String message) {
        printLine("warning: " + message);
    }

    /** The results so far belong before the error that ended them. */
    private void flushResults() {
        try {
            streams.flush();
        } catch (Stdout.FailedException e) {
            report(e);
        }
    }

    private static boolean isExpected(Throwable failure) {
        return failure instanceof BadDataException
                || failure instanceof Stdout.FailedException
                || failure instanceof IOException
                || failure instanceof UncheckedIOException
                || failure instanceof OutOfMemoryError
                || isOutOfMemory(failure);
    }

    private static boolean isOutOfMemory(Throwable failure) {
        return failure instanceof StoreException e && e.code().equals("OOM");
    }

    /** What went wrong, for one line. */
    public static String describe(Throwable failure) {
        if (failure instanceof UncheckedIOException e && e.getCause() != null) {
            return describe(e.getCause());
        }
        if (failure instanceof NoSuchFileException e) {
            return e.getFile() + ": no such file";
        }
        if (failure instanceof AccessDeniedException e) {
            return e.getFile() + ": permission denied";
        }
        if (failure instanceof MemoryRefusedError) {
            return "out of memory: " + failure.getMessage() + "; that is outside the Java heap, so -Xmx will not help";
        }
        if (isOutOfMemory(failure)) {
            return "out of memory: " + String.valueOf(failure.getMessage()).replaceFirst("^OOM ", "");
        }
        if (failure instanceof OutOfMemoryError) {
            return "out of memory: " + failure.getMessage();
        }
        if (!isExpected(failure)) {
            return "internal error: " + failure;
        }
        return failure.getMessage() == null ? failure.toString() : failure.getMessage();
    }

    /** Messages quote file names and keys, which must not break the line or drive the terminal. */
    private void printLine(String message) {
        StringBuilder line = new StringBuilder("inlay: ");
        message.chars()
                .forEach(c -> line.append(Character.isISOControl(c) ? "\\x%02x".formatted(c) : Character.toString(c)));
        streams.err().println(line);
    }
}
