package dev.inlay.bench.internal;

/** One result. Its ratio is above 1 where Inlay is better, and should reach the target unless that is NaN. */
record Row(
        String name,
        String peer,
        Estimate ratio,
        double target,
        Estimate ofInlay,
        Estimate ofPeer,
        String unit,
        String note) {

    /** For two figures that were taken once, of which the lower is the better. */
    static Row of(String name, String peer, double target, double ofInlay, double ofPeer, String unit) {
        return new Row(
                name,
                peer,
                Estimate.once(ofPeer / ofInlay),
                target,
                Estimate.once(ofInlay),
                Estimate.once(ofPeer),
                unit,
                "");
    }

    /** For figures that were taken in pairs, of which the lower is the better. */
    static Row ofRounds(String name, String peer, double target, double[] ofInlay, double[] ofPeer, String unit) {
        Average median = Average.MEDIAN;
        return new Row(
                name,
                peer,
                median.ratio(ofPeer, ofInlay),
                target,
                median.estimate(ofInlay),
                median.estimate(ofPeer),
                unit,
                "");
    }

    Row noting(String text) {
        return new Row(name, peer, ratio, target, ofInlay, ofPeer, unit, text);
    }

    String verdict() {
        if (Double.isNaN(target)) {
            return "";
        }
        return ratio.value() >= target ? "met" : "MISSED";
    }
}
