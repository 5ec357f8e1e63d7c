package dev.inlay.bench.internal.races;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the jcstress tests of this package. jcstress throws if one has an outcome that is forbidden. */
@Command(
        name = "races",
        description =
                "Runs the jcstress tests of reading without the lock. It leaves its results in the current folder.")
public final class Races implements Callable<Integer> {
    @Option(names = "--mode", description = "sanity, quick, default, tough or stress.")
    private String mode = "quick";

    @Option(names = "--only", paramLabel = "REGEX", description = "The tests to run.")
    private String only = "Races";

    @Option(names = "--verbose", description = "Prints how often each outcome came.")
    private boolean verbose;

    @Override
    public Integer call() throws Exception {
        List<String> arguments = new ArrayList<>(List.of("-m", mode, "-t", only));
        if (verbose) {
            arguments.add("-v");
        }
        org.openjdk.jcstress.Main.main(arguments.toArray(String[]::new));
        return 0;
    }
}
