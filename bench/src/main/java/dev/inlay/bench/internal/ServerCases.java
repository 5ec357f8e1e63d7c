package dev.inlay.bench.internal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * {@code inlay serve} against {@code redis-server} under {@code redis-benchmark}. Both run throughout, and take turns at
 * the same requests, so they hold the same amount of data and meet the same noise.
 */
final class ServerCases {
    private static final String PEER = "redis-server";
    private static final List<String> COMMANDS = List.of("set", "get", "hset", "lpush", "zadd");
    private static final int KEY_COUNT = 1_000_000;
    /** A turn lasts half a second, in which a shared host can change its speed by a third. */
    private static final int ROUNDS = 11;

    private static final int WARMING_DEPTH = 100;
    private static final int WARMING_ROUND_TRIPS = 100_000;

    private record Load(String suffix, int depth, int requestCount, double target) {
        String nameFor(String command) {
            return "server-" + command + suffix;
        }
    }

    private static final List<Load> LOADS =
            List.of(new Load("", 1, 25_000, 1), new Load("/pipelined", 16, 200_000, 1.25));

    private final Report report;

    private ServerCases(Report report) {
        this.report = report;
    }

    /** The launcher is {@code tools/inlay}, or something that takes the same arguments. */
    static void run(Path launcher, Report report) throws IOException {
        ServerCases cases = new ServerCases(report);
        List<String> commands = COMMANDS.stream()
                .filter(command -> LOADS.stream().anyMatch(load -> cases.wants(command, load)))
                .toList();
        if (commands.isEmpty()) {
            return;
        }
        try (ServerProcess inlay =
                        new ServerProcess(List.of(launcher.toAbsolutePath().toString(), "serve"));
                ServerProcess redis = new ServerProcess(List.of(PEER))) {
            for (ServerProcess server : List.of(inlay, redis)) {
                server.benchmark("set", KEY_COUNT, 1, WARMING_ROUND_TRIPS);
            }
            for (String command : commands) {
                cases.compare(command, inlay, redis);
            }
        }
    }

    private boolean wants(String command, Load load) {
        return Stream.of("", "/p99").anyMatch(figure -> report.wants(load.nameFor(command) + figure, PEER));
    }

    private void compare(String command, ServerProcess inlay, ServerProcess redis) throws IOException {
        for (ServerProcess server : List.of(inlay, redis)) {
            // GET would find nothing if it were the only case asked for.
            server.benchmark(command.equals("get") ? "set" : command, KEY_COUNT, WARMING_DEPTH, KEY_COUNT);
        }
        for (Load load : LOADS) {
            if (wants(command, load)) {
                compare(command, load, inlay, redis);
            }
        }
    }

    /** A first round, which is not counted, lets the compiler settle. */
    private void compare(String command, Load load, ServerProcess inlay, ServerProcess redis) throws IOException {
        ServerProcess.Result[] ours = new ServerProcess.Result[1 + ROUNDS];
        ServerProcess.Result[] theirs = new ServerProcess.Result[1 + ROUNDS];
        for (int round = 0; round <= ROUNDS; round++) {
            ours[round] = inlay.benchmark(command, KEY_COUNT, load.depth(), load.requestCount());
            theirs[round] = redis.benchmark(command, KEY_COUNT, load.depth(), load.requestCount());
        }
        double[] ourRates = counted(ours, result -> result.requestsPerSecond() / 1000);
        double[] theirRates = counted(theirs, result -> result.requestsPerSecond() / 1000);
        add(
                load.nameFor(command),
                Average.MEDIAN.ratio(ourRates, theirRates),
                load.target(),
                ourRates,
                theirRates,
                "k/s");
        double[] ourTails = counted(ours, ServerProcess.Result::p99Micros);
        double[] theirTails = counted(theirs, ServerProcess.Result::p99Micros);
        add(load.nameFor(command) + "/p99", Average.MEDIAN.ratio(theirTails, ourTails), 1, ourTails, theirTails, "us");
    }

    private void add(String name, Estimate ratio, double target, double[] ours, double[] theirs, String unit) {
        report.add(new Row(
                name, PEER, ratio, target, Average.MEDIAN.estimate(ours), Average.MEDIAN.estimate(theirs), unit, ""));
    }

    private static double[] counted(ServerProcess.Result[] rounds, ToDoubleFunction<ServerProcess.Result> figure) {
        return Stream.of(rounds).skip(1).mapToDouble(figure).toArray();
    }
}
