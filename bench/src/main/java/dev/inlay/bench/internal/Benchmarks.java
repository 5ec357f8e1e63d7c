package dev.inlay.bench.internal;

import dev.inlay.bench.internal.footprint.FootprintComparison;
import dev.inlay.bench.internal.load.LoadBenchmark;
import dev.inlay.bench.internal.races.Races;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.HelpCommand;
import picocli.CommandLine.ScopeType;

/** The benchmarks that run by name, without JMH. */
@Command(
        name = "bench/run",
        description = "Without a command, the arguments go to JMH.",
        scope = ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        showDefaultValues = true,
        subcommands = {
            Headline.class,
            EvictionReplay.class,
            Churn.class,
            Soak.class,
            Capacity.class,
            ReplicaReads.class,
            LoadBenchmark.class,
            FootprintComparison.class,
            Races.class,
            HelpCommand.class,
        })
final class Benchmarks {
    private Benchmarks() {}

    static CommandLine commandLine() {
        return new CommandLine(new Benchmarks()).setCaseInsensitiveEnumValuesAllowed(true);
    }
}
