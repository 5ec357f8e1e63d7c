package dev.inlay.bench.internal;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;

/** The table that ends a run: each contestant's time and garbage, and how many times as fast Inlay was. */
final class Scoreboard {
    private Scoreboard() {}

    /** One result. Scores are compared only within a contest, which is one operation at one size. */
    record Score(
            String contest,
            String title,
            boolean isInlay,
            double time,
            double error,
            String unit,
            double bytesPerCall) {}

    static String render(List<Score> scores) {
        StringBuilder text = new StringBuilder();
        scores.stream()
                .collect(groupingBy(Score::contest, LinkedHashMap::new, toList()))
                .values()
                .forEach(contest -> text.append('\n').append(table(contest)));
        return text.toString();
    }

    private static String table(List<Score> scores) {
        List<Score> inlays = scores.stream().filter(Score::isInlay).toList();
        Score first = scores.get(0);
        StringBuilder text =
                new StringBuilder("%-32s %9s   %7s %9s".formatted(first.contest(), first.unit(), "error", "bytes/op"));
        inlays.forEach(inlay -> text.append(ratioCell(inlay.title() + " is")));
        text.append('\n');
        scores.forEach(score -> text.append(row(score, inlays)).append('\n'));
        return text.toString();
    }

    private static String row(Score score, List<Score> inlays) {
        StringBuilder text = new StringBuilder("%-32s %9s ± %7s %9s"
                .formatted(score.title(), number(score.time()), number(score.error()), number(score.bytesPerCall())));
        if (!score.isInlay()) {
            for (Score inlay : inlays) {
                text.append(ratioCell(String.format(Locale.ROOT, "%.2fx as fast", score.time() / inlay.time())));
            }
        }
        return text.toString();
    }

    private static String ratioCell(String text) {
        return " %25s".formatted(text);
    }

    /** JMH gives no error for fewer than three iterations. */
    private static String number(double value) {
        return Double.isNaN(value) ? "?" : String.format(Locale.ROOT, "%.1f", value);
    }
}
