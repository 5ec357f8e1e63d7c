package dev.inlay.bench.internal;

/** The calls of a turn. Keys follow Zipf's law unless they are uniform, and the calls that are not reads are writes. */
record Mix(int threadCount, int readPercent, boolean isUniform, boolean timesEachRead) {
    static Mix zipf(int threadCount, int readPercent) {
        return new Mix(threadCount, readPercent, false, false);
    }

    /** The same calls, for their p99. Reading the clock slows them, so these turns give no rate. */
    Mix timingEachRead() {
        return new Mix(threadCount, readPercent, isUniform, true);
    }

    /** As one word, for another JVM. */
    String encode() {
        return threadCount + "," + readPercent + "," + isUniform + "," + timesEachRead;
    }

    static Mix decode(String word) {
        String[] parts = word.split(",", -1);
        return new Mix(
                Integer.parseInt(parts[0]),
                Integer.parseInt(parts[1]),
                Boolean.parseBoolean(parts[2]),
                Boolean.parseBoolean(parts[3]));
    }
}
