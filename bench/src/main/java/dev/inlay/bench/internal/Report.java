package dev.inlay.bench.internal;

import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Says which rows are wanted, and prints each as it comes. */
final class Report {
    private final Pattern cases;
    private final Pattern peers;
    private final Format format;
    private final Consumer<String> out;
    private Predicate<String> names = name -> true;
    private boolean isEmpty = true;

    Report(Pattern cases, Pattern peers, Format format, Consumer<String> out) {
        this.cases = cases;
        this.peers = peers;
        this.format = format;
        this.out = out;
    }

    /** From now on a row's name must pass this test too, in place of any earlier one. */
    void narrowTo(Predicate<String> test) {
        names = test;
    }

    boolean wants(String name, String peer) {
        return cases.matcher(name).find() && peers.matcher(peer).find() && names.test(name);
    }

    /** Drops a row that is not wanted. */
    void add(Row row) {
        if (wants(row.name(), row.peer())) {
            if (isEmpty) {
                out.accept(format.header());
            }
            isEmpty = false;
            out.accept(format.line(row));
        }
    }

    boolean isEmpty() {
        return isEmpty;
    }
}
