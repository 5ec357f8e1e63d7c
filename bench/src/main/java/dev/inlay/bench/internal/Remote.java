package dev.inlay.bench.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.util.stream.Stream;

/** A conversation, a line at a time, with a child JVM. Whatever else that prints goes to standard error. */
final class Remote implements AutoCloseable {
    private static final String MARK = "answer: ";

    private final String title;
    private final Process process;
    private final PrintStream orders;
    private final BufferedReader answers;

    Remote(String title, ProcessBuilder command) throws IOException {
        this.title = title;
        this.process = ChildJvm.start(command);
        this.orders = new PrintStream(process.getOutputStream(), true, UTF_8);
        this.answers = process.inputReader(UTF_8);
    }

    /** The child's half. */
    static void answer(String text) {
        System.out.println(MARK + text);
    }

    void send(Object... words) {
        orders.println(Stream.of(words).map(String::valueOf).collect(joining(" ")));
    }

    String receive() throws IOException {
        for (String line = answers.readLine(); line != null; line = answers.readLine()) {
            int markIndex = line.indexOf(MARK);
            if (markIndex >= 0) {
                return line.substring(markIndex + MARK.length());
            }
            System.err.println(line);
        }
        throw new IOException("the JVM of " + title + " ended without an answer");
    }

    /** Waits for the end, so that nothing of this JVM runs beside the next measurement. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
