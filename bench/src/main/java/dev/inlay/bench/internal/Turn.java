package dev.inlay.bench.internal;

/** What a turn measured: a read's p99 if its {@link Mix} times each read, or else the inverse of all threads' rate. */
record Turn(double nanos, double hitPercent) {
    String encode() {
        return nanos + " " + hitPercent;
    }

    static Turn decode(String line) {
        String[] parts = line.split(" ", -1);
        return new Turn(Double.parseDouble(parts[0]), Double.parseDouble(parts[1]));
    }
}
