package dev.inlay.tools.internal.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.api.Store;
import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Arguments;
import dev.inlay.internal.store.EmbeddedSession;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.Integers;
import dev.inlay.internal.text.LineSplitter;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.text.TextLines;
import dev.inlay.memory.Slice;
import dev.inlay.tools.internal.cli.BadDataException;
import dev.inlay.tools.internal.cli.Failures;
import dev.inlay.tools.internal.cli.FileArguments;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Runs lines of redis-cli's syntax in one session, as they arrive and without garbage. Blank lines and {@code #}
 * comments are skipped, a leading number repeats its command, and {@code quit} or {@code exit} ends the script.
 */
public final class ScriptRunner implements AutoCloseable {
    /** What a line may hold beside a value of the greatest size. */
    private static final int LINE_SLACK_BYTES = 1 << 20;

    private final Store store;
    private final EmbeddedSession session;
    private final Listener listener;
    private final LineSplitter splitter = new LineSplitter();
    private final Slices words = new Slices();
    private String place = "";
    private long lineNumber;
    private boolean hasSubscribed;

    /** Told of each command, outside the store's lock. */
    @FunctionalInterface
    public interface Listener {
        /** Both are valid during the call only. The reply is RESP: an error starts with {@code -}. */
        void afterCommand(Slices command, ByteSink reply);

        default void beforeCommand(Slices command) {}

        /** What has come for the script's subscriptions since the last command, as RESP; it may be empty. */
        default void messages(ByteSink messages) {}

        /** Nothing of the line has run. If this returns, the script goes on. */
        default void malformedLine(BadDataException failure) {
            throw failure;
        }
    }

    public ScriptRunner(Store store, Listener listener) {
        this.store = store;
        this.session = (EmbeddedSession) store.session();
        this.listener = listener;
    }

    /** Leaves the stream open. Errors call the script by this name. */
    public void run(InputStream script, String name) {
        runLines(script, name, ", line ");
    }

    /** Runs the text of an {@code --exec}, where a semicolon outside quotes also ends a command. */
    public void exec(String commands) {
        runLines(new ByteArrayInputStream(ExecText.toLines(commands).getBytes(UTF_8)), "--exec", ", command ");
    }

    /** Where the present command is, such as {@code load.redis, line 3}. */
    public String position() {
        return place + lineNumber;
    }

    public EmbeddedSession session() {
        return session;
    }

    @Override
    public void close() {
        session.close();
    }

    private void runLines(InputStream script, String name, String unit) {
        long maxValueBytes = Long.parseLong(store.configGet("proto-max-bulk-len"));
        TextLines lines = new TextLines(script, (int) Math.min(maxValueBytes + LINE_SLACK_BYTES, Integer.MAX_VALUE));
        place = name + unit;
        try {
            for (Slice line; (line = lines.next()) != null; ) {
                lineNumber = lines.lineNumber();
                if (lineNumber == 1) {
                    requireScript(line, name);
                }
                if (!runLine(line)) {
                    return;
                }
            }
        } catch (IOException e) {
            String reason = String.valueOf(e.getMessage());
            String limit = reason.contains(" long") ? " (a value may have " + (maxValueBytes >> 20) + " MB)" : "";
            throw new BadDataException(name + ": " + reason + limit, e);
        } catch (OutOfMemoryError e) {
            throw new BadDataException(position() + ": " + Failures.describe(e), e);
        }
    }

    private static void requireScript(Slice firstLine, String name) {
        Slice start = new Slice().wrap(firstLine, 0, Math.min(firstLine.length(), FileArguments.HEADER_BYTES));
        FileArguments.requireTextStart(start.toBytes(), name, "a script", "load it with 'inlay run --load'");
    }

    /** Returns false if the line asks to stop. */
    boolean runLine(Slice line) {
        int wordCount;
        try {
            wordCount = splitter.splitUnlessComment(line);
        } catch (IllegalArgumentException e) {
            malformed("Invalid argument(s): " + e.getMessage(), e);
            return true;
        }
        if (wordCount == 0) {
            return true;
        }
        Slice first = splitter.argument(0);
        if (Arguments.is(first, "QUIT") || Arguments.is(first, "EXIT")) {
            return false;
        }
        long count = Integers.parse(first);
        if (wordCount == 1 || !Integers.isValid(first, count)) {
            runCommand(0, wordCount, 1);
        } else if (count > 0) {
            runCommand(1, wordCount, count);
        } else {
            malformed("a repeat count must be positive", null);
        }
        return true;
    }

    private void runCommand(int firstWord, int wordCount, long times) {
        words.clear();
        for (int i = firstWord; i < wordCount; i++) {
            words.add().wrap(splitter.argument(i));
        }
        for (long i = 0; i < times && !Thread.currentThread().isInterrupted(); i++) {
            listener.beforeCommand(words);
            listener.afterCommand(words, session.execute(words));
            hasSubscribed |= isSubscription(words.get(0));
            if (hasSubscribed) {
                passOnMessages();
            }
        }
    }

    private static boolean isSubscription(Slice name) {
        return Arguments.is(name, "SUBSCRIBE") || Arguments.is(name, "PSUBSCRIBE") || Arguments.is(name, "SSUBSCRIBE");
    }

    private void passOnMessages() {
        try {
            listener.messages(session.pollResp(Duration.ZERO));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (StoreException overflow) {
            malformed(String.valueOf(overflow.getMessage()), overflow);
        }
    }

    private void malformed(String reason, @Nullable Throwable cause) {
        String message = place.isEmpty() ? reason : position() + ": " + reason;
        listener.malformedLine(cause == null ? new BadDataException(message) : new BadDataException(message, cause));
    }
}
