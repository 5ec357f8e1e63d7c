package dev.inlay.bench.internal;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Model.CommandSpec;

/** Starts JVMs with this one's flags and more, since a heap size or a collector cannot be chosen from within. */
final class ChildJvm {
    static final String CLASS_PATH = System.getProperty("java.class.path");

    /** A heap that is resident from the start, so that RSS moves with native memory alone. */
    static final List<String> SMALL_FIXED_HEAP =
            List.of("-Xms64m", "-Xmx64m", "-XX:+AlwaysPreTouch", "-XX:+UseSerialGC");

    private static final String IS_CHILD = "inlay.bench.child";

    private ChildJvm() {}

    /** Resident from the start. Chronicle Map's memory counts as direct, and that limit would otherwise follow the heap's. */
    static List<String> fixedHeap(long mib) {
        return List.of("-Xms" + mib + "m", "-Xmx" + mib + "m", "-XX:+AlwaysPreTouch", "-XX:MaxDirectMemorySize=1t");
    }

    static ProcessBuilder command(List<String> flags, String classPath, Class<?> main, List<String> arguments) {
        List<String> words = new ArrayList<>();
        words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        words.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        words.addAll(flags);
        words.addAll(List.of("-D" + IS_CHILD + "=true", "-cp", classPath, main.getName()));
        words.addAll(arguments);
        return new ProcessBuilder(words).redirectError(ProcessBuilder.Redirect.INHERIT);
    }

    /** The child ends with this JVM, if not before. */
    static Process start(ProcessBuilder command) throws IOException {
        Process child = command.start();
        Runtime.getRuntime().addShutdownHook(new Thread(child::destroyForcibly));
        return child;
    }

    /** Repeats the command line in a JVM with these flags, where this same call runs the body. Returns its status. */
    static int runWith(List<String> flags, CommandSpec spec, Callable<Integer> body) throws Exception {
        if (Boolean.getBoolean(IS_CHILD)) {
            return body.call();
        }
        List<String> arguments = spec.commandLine().getParseResult().originalArgs();
        return start(command(flags, CLASS_PATH, Main.class, arguments).inheritIO())
                .waitFor();
    }
}
