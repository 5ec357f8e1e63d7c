package dev.inlay.bench.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.bench.internal.Scoreboard.Score;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.NoBenchmarksException;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import picocli.CommandLine;

/** One of the {@link Benchmarks}, or else JMH's command line, with the GC profiler on and a scoreboard at the end. */
public final class Main {
    private Main() {}

    public static void main(String[] args) throws IOException {
        CommandLine named = Benchmarks.commandLine();
        if (args.length > 0 && named.getSubcommands().containsKey(args[0])) {
            System.exit(named.execute(args));
        }
        try {
            CommandLineOptions options = new CommandLineOptions(args);
            if (asksForAListing(options)) {
                org.openjdk.jmh.Main.main(args);
            } else {
                System.out.writeBytes(Scoreboard.render(run(options)).getBytes(UTF_8));
                System.out.flush();
            }
        } catch (CommandLineOptionException e) {
            exit(2, e.getMessage() + " (see -h)");
        } catch (NoBenchmarksException e) {
            exit(2, "no benchmark matches (see -l)");
        } catch (RunnerException e) {
            exit(1, String.valueOf(e.getMessage()));
        }
    }

    private static boolean asksForAListing(CommandLineOptions options) {
        return options.shouldHelp()
                || options.shouldList()
                || options.shouldListWithParams()
                || options.shouldListProfilers()
                || options.shouldListResultFormats();
    }

    private static List<Score> run(CommandLineOptions given) throws RunnerException {
        ChainedOptionsBuilder options = new OptionsBuilder()
                .parent(given)
                .shouldFailOnError(given.shouldFailOnError().orElse(true));
        if (given.getProfilers().stream()
                .noneMatch(profiler -> profiler.getKlass().equals("gc"))) {
            options.addProfiler(GCProfiler.class);
        }
        return new Runner(options.build())
                .run().stream()
                        .filter(result -> result.getParams().getMode() == Mode.AverageTime)
                        .map(Main::score)
                        .toList();
    }

    private static Score score(RunResult result) {
        BenchmarkParams params = result.getParams();
        String method = params.getBenchmark().substring(params.getBenchmark().lastIndexOf('.') + 1);
        Implementation implementation = Implementation.valueOf(params.getParam("entrant"));
        Result<?> time = result.getPrimaryResult();
        Result<?> garbage = result.getSecondaryResults().get("gc.alloc.rate.norm");
        return new Score(
                method.toUpperCase(Locale.ROOT) + ", " + params.getParam("keys") + " keys",
                implementation.title(),
                implementation.isInlay(),
                time.getScore(),
                time.getScoreError(),
                time.getScoreUnit(),
                garbage == null ? Double.NaN : garbage.getScore());
    }

    private static void exit(int status, String message) {
        System.err.println("bench: " + message);
        System.exit(status);
    }
}
