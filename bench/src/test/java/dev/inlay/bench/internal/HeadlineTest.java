package dev.inlay.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class HeadlineTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @Test
    void aRowRunsAloneByItsName() {
        assertThat(run("read95-8t --keys 2k --rounds 2 --turn-millis 2 --format tsv"))
                .isZero();

        assertThat(out.toString().lines())
                .satisfiesExactly(header -> assertThat(header).isEqualTo(Format.TSV.header()), row -> assertThat(row)
                        .matches("read95-8t/2k\tConcurrentHashMap\t[0-9.]+\t1.200\t.*"));
    }

    @Test
    void aGroupRunsAloneByItsName() {
        assertThat(run("fsync --rounds 2 --turn-millis 2")).isZero();

        assertThat(out.toString().lines().skip(1)).singleElement().asString().startsWith("fsync-8t ");
    }

    @Test
    void anUnknownNameIsRefusedBeforeAnythingRuns() {
        assertThat(run("fsync read95")).isEqualTo(2);

        assertThat(out.toString()).isEmpty();
        assertThat(err.toString()).contains("no group or row is named read95 ");
    }

    @Test
    void theListHasEachGroupWithItsRows() {
        assertThat(run("--list")).isZero();

        assertThat(out.toString())
                .contains(
                        "throughput: uniform-1t/1M ",
                        "scale: scale-1t/10M ",
                        "large (only by name): large-string/5M/cpu ");
    }

    private int run(String arguments) {
        return Benchmarks.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(("headline " + arguments).split(" ", -1));
    }
}
