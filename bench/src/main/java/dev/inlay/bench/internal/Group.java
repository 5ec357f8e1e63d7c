package dev.inlay.bench.internal;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Rows that can be run together by one name. A group that is not a default runs only when it or its row is named. */
record Group(String name, boolean isDefault, Cases cases) {
    @FunctionalInterface
    interface Cases {
        /** Asks the report about each row, and measures only those that it wants. */
        void run(Report report) throws Exception;
    }

    /** A row is named in full, or by the part before a slash. */
    static boolean isNameOf(String row, String given) {
        return row.equals(given) || row.startsWith(given + "/");
    }

    /** Measures nothing. */
    Set<String> rowNames(Report report) throws Exception {
        Set<String> names = new LinkedHashSet<>();
        report.narrowTo(row -> {
            names.add(row);
            return false;
        });
        cases.run(report);
        return names;
    }

    void run(List<String> given, Report report) throws Exception {
        boolean isWhole = given.isEmpty() ? isDefault : given.contains(name);
        report.narrowTo(row -> isWhole || given.stream().anyMatch(each -> isNameOf(row, each)));
        cases.run(report);
    }
}
