package dev.inlay.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.bench.internal.Comparison.Setup;
import dev.inlay.bench.internal.Comparison.Side;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ReportTest {
    private final List<String> lines = new ArrayList<>();

    @Test
    void aComparisonIsReportedAgainstThePeersFasterSetUp() {
        Mix mix = Mix.zipf(1, 100);
        Setup inlay = new Setup(Implementation.INLAY);
        Setup slow = new Setup(Implementation.OHC_LINKED);
        Setup fast = new Setup(Implementation.OHC_CHUNKED);
        Comparison comparison = new Comparison("get/1M", mix, inlay, "OHC", List.of(slow, fast), 3);
        report(".", Format.TSV)
                .add(comparison.result(Map.of(
                        new Side(inlay, mix),
                        twoTurnsOf(100),
                        new Side(slow, mix),
                        twoTurnsOf(900),
                        new Side(fast, mix),
                        twoTurnsOf(250))));
        assertThat(lines.get(0)).startsWith("case\tpeer\tratio\ttarget\t");
        assertThat(lines.get(1))
                .isEqualTo(
                        "get/1M\tOHC\t2.500\t3.000\t0.000\t100.000\t0.000\t250.000\t0.000\tns\tOHC, chunked, unlocked");
    }

    @Test
    void theTableJudgesTheWantedRowsThatHaveATarget() {
        Report report = report("^get", Format.TABLE);
        report.add(Row.of("get", "A", 2, 10, 20, "ns"));
        report.add(Row.of("get", "B", 2, 10, 19, "ns"));
        report.add(Row.of("get", "C", Double.NaN, 10, 5, "ns"));
        report.add(Row.of("hget", "A", 2, 10, 20, "ns"));
        assertThat(lines)
                .map(line -> line.replaceAll(" +", " "))
                .containsExactly(
                        "case peer ratio target Inlay peer",
                        "get A 2.00 2.00 met 10.0 20.0 ns",
                        "get B 1.90 2.00 MISSED 10.0 19.0 ns",
                        "get C 0.50 10.0 5.0 ns");
    }

    private static List<Turn> twoTurnsOf(double nanos) {
        return List.of(new Turn(nanos, 100), new Turn(nanos, 100));
    }

    private Report report(String cases, Format format) {
        return new Report(Pattern.compile(cases), Pattern.compile(".+"), format, lines::add);
    }
}
