package dev.inlay.bench.internal;

import static dev.inlay.bench.internal.Resident.MIB;

import dev.inlay.bench.internal.footprint.InlayFootprint;
import dev.inlay.bench.internal.footprint.Workload;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** The rows on bytes used: each workload against what a real server was recorded to use, and their geometric mean. */
final class WorkloadCases {
    private static final String PEER = "redis-5.0.14";
    private static final String MEAN = "memory/geometric-mean";

    private WorkloadCases() {}

    static void run(Path folder, Report report) throws Exception {
        List<List<String>> recorded = Files.readAllLines(folder.resolve("used-memory.tsv")).stream()
                .map(line -> List.of(line.split("\t", -1)))
                .toList();
        int column = recorded.get(0).indexOf(PEER);
        List<Row> rows = new ArrayList<>();
        for (List<String> cells : recorded.subList(1, recorded.size())) {
            String name = "memory/" + cells.get(0);
            if (report.wants(name, PEER) || report.wants(MEAN, PEER)) {
                long usedBytes = InlayFootprint.bytesOf(Workload.generate(folder.resolve("generate"), cells.get(0)));
                Row row = Row.of(name, PEER, 1, usedBytes / MIB, Long.parseLong(cells.get(column)) / MIB, "MiB");
                rows.add(row);
                report.add(row);
            }
        }
        report.add(Row.of(
                MEAN, PEER, 1 / 0.97, geometricMean(rows, Row::ofInlay), geometricMean(rows, Row::ofPeer), "MiB"));
    }

    private static double geometricMean(List<Row> rows, Function<Row, Estimate> figure) {
        return Math.exp(Average.MEAN.of(rows.stream()
                .mapToDouble(row -> Math.log(figure.apply(row).value()))
                .toArray()));
    }
}
