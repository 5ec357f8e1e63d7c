package dev.inlay.bench.internal;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Every target for speed, latency and memory, in one run. */
@Command(
        name = "headline",
        description = "Compares Inlay with its peers on every target. A ratio above 1 means that Inlay is better.",
        sortOptions = false)
@SuppressWarnings("NullAway.Init")
final class Headline implements Callable<Integer> {
    private static final int MIN_SIZE = 1000;

    @Spec
    private CommandSpec spec;

    @Parameters(
            paramLabel = "NAME",
            showDefaultValue = Visibility.NEVER,
            description = "Groups or rows to run. A row's size can be left out.")
    private List<String> names = new ArrayList<>();

    @Option(names = "--list", description = "Print each group's rows, and run nothing.")
    private boolean lists;

    @Option(names = "--format", description = "table or tsv.")
    private Format format = Format.TABLE;

    @Option(names = "--only", paramLabel = "REGEX", description = "The cases whose names contain a match.")
    private Pattern cases = Pattern.compile(".*");

    @Option(names = "--peers", paramLabel = "REGEX", description = "The peers whose names contain a match.")
    private Pattern peers = Pattern.compile(".*");

    @Option(
            names = "--keys",
            split = ",",
            converter = Count.class,
            defaultValue = "1M,10M",
            description = "Key counts: throughput takes the first, scale the others, and latency the largest.")
    private List<Integer> keyCounts;

    @Option(names = "--members", converter = Count.class, description = "Size of the cases on collections.")
    private int memberCount = 1_000_000;

    @Option(
            names = "--elements",
            converter = Count.class,
            description = "Size of the large values; a string has 40 bytes for each.")
    private int elementCount = 5_000_000;

    @Option(names = "--maxmemory", description = "The limit in the case on reserved memory, in Redis's units.")
    private String maxMemory = "256mb";

    @Option(
            names = "--against",
            paramLabel = "JAR",
            description = "Another build's benchmarks.jar or class path, to compare as the peer 'other build'.")
    private @Nullable String otherBuild;

    @Option(names = "--forks", converter = Count.class, description = "JVMs for each contestant, one after another.")
    private int forks = 1;

    @Option(names = "--rounds", converter = Count.class, description = "Timed turns in each fork.")
    private int rounds = 40;

    @Option(names = "--turn-millis", converter = Count.class, description = "Length of a turn.")
    private int turnMillis = 30;

    @Option(names = "--rate", converter = Count.class, description = "Calls a second, in the cases on latency.")
    private int rate = 500_000;

    @Option(names = "--plot", paramLabel = "SVG", description = "Where to draw the latency percentiles.")
    private @Nullable Path plot;

    @Option(names = "--workloads", paramLabel = "FOLDER", description = "Holds generate and used-memory.tsv.")
    private Path workloads = Path.of(System.getenv().getOrDefault("INLAY_CHECKOUT", "."), "bench/workloads");

    @Option(names = "--launcher", paramLabel = "FILE", description = "The inlay command, for the cases on the server.")
    private Path launcher = Path.of(System.getenv().getOrDefault("INLAY_CHECKOUT", "."), "tools/inlay");

    @Override
    public Integer call() throws Exception {
        require(
                Math.min(Math.min(memberCount, elementCount), Collections.min(keyCounts)) >= MIN_SIZE,
                "--keys, --members and --elements start at " + MIN_SIZE);
        require(
                plot == null || Files.isDirectory(plot.toAbsolutePath().resolveSibling(".")),
                "--plot: there is no folder for " + plot);
        if (!Files.isDirectory(workloads)) {
            System.err.println("bench: the memory cases are left out, as there is no " + workloads + " (--workloads)");
        }
        PrintWriter out = spec.commandLine().getOut();
        Report report = new Report(cases, peers, format, out::println);
        List<String> unknown = new ArrayList<>(names);
        for (Group group : groups()) {
            Set<String> rows = group.rowNames(report);
            unknown.removeIf(
                    name -> name.equals(group.name()) || rows.stream().anyMatch(row -> Group.isNameOf(row, name)));
            if (lists) {
                out.println(group.name() + (group.isDefault() ? ": " : " (only by name): ") + String.join(" ", rows));
            }
        }
        require(unknown.isEmpty(), "no group or row is named " + String.join(" or ", unknown) + " (see --list)");
        if (!lists) {
            for (Group group : groups()) {
                group.run(names, report);
            }
            require(!report.isEmpty(), "no case matches '" + cases + "' with a peer that matches '" + peers + "'");
        }
        return 0;
    }

    private List<Group> groups() {
        Rounds.Pace pace = new Rounds.Pace(forks, rounds, TimeUnit.MILLISECONDS.toNanos(turnMillis));
        ThroughputCases throughput = new ThroughputCases(pace, otherBuild);
        return List.of(
                new Group("throughput", true, report -> {
                    throughput.run(keyCounts.get(0), memberCount, report);
                    ReplicaCases.run(keyCounts.get(0), pace, report);
                }),
                new Group("scale", true, report -> {
                    for (int keyCount : keyCounts.subList(1, keyCounts.size())) {
                        throughput.runAtAnotherSize(keyCount, report);
                    }
                }),
                new Group("latency", true, this::measureLatency),
                new Group("server", true, report -> ServerCases.run(launcher, report)),
                new Group("memory", true, this::measureMemory),
                new Group("reserved", true, report -> ReservedCases.run(maxMemory, report)),
                new Group("fsync", true, report -> SyncCases.run(pace, report)),
                new Group("large", false, report -> LargeValueCases.run(elementCount, report)));
    }

    private void measureMemory(Report report) throws Exception {
        if (Files.isDirectory(workloads)) {
            WorkloadCases.run(workloads, report);
        }
        for (int keyCount : keyCounts) {
            ResidentCases.run(keyCount, report);
        }
    }

    private void measureLatency(Report report) throws IOException {
        LatencyCases latency = new LatencyCases(Collections.max(keyCounts), rate);
        latency.run(report);
        if (plot != null && !latency.isEmpty()) {
            Files.writeString(plot, latency.plot());
        }
    }

    private void require(boolean holds, String complaint) {
        if (!holds) {
            throw new ParameterException(spec.commandLine(), complaint);
        }
    }
}
