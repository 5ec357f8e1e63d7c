package dev.inlay.internal.reader;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;

import dev.inlay.internal.jit.Prefetch;
import dev.inlay.internal.table.PathFetcher;

/** Follows the searches for two scores through a skiplist, side by side and without the lock, to fetch their nodes. */
final class SkiplistPaths {
    private static final int HEADER = REDIS_5_0.struct("zskiplist").offsetOf("header");
    private static final int LENGTH = REDIS_5_0.struct("zskiplist").offsetOf("length");
    private static final int LEVEL_COUNT = REDIS_5_0.struct("zskiplist").offsetOf("level");
    private static final int SCORE = REDIS_5_0.struct("zskiplistNode").offsetOf("score");
    private static final int LEVEL_BYTES = REDIS_5_0.struct("zskiplistLevel").size();
    private static final int FORWARD = REDIS_5_0.struct("zskiplistNode").offsetOf("level")
            + REDIS_5_0.struct("zskiplistLevel").offsetOf("forward");

    private SkiplistPaths() {}

    /** A score of NaN is not searched for. It stops as soon as a writer gets in. */
    static void fetch(Lookup lookup, long list, double oneScore, double otherScore) {
        long one = Unlocked.getLong(list + HEADER);
        long other = one;
        int top =
                Unlocked.getLong(list + LENGTH) < PathFetcher.MIN_LENGTH ? -1 : Unlocked.getInt(list + LEVEL_COUNT) - 1;
        int oneLevel = Double.isNaN(oneScore) ? -1 : top;
        int otherLevel = Double.isNaN(otherScore) ? -1 : top;
        while ((oneLevel >= 0 || otherLevel >= 0) && lookup.isFresh()) {
            long oneNext = next(one, oneLevel);
            long otherNext = next(other, otherLevel);
            if (!lookup.isFresh()) {
                return;
            }
            double oneNextScore = scoreOf(oneNext, oneLevel);
            double otherNextScore = scoreOf(otherNext, otherLevel);
            if (oneNextScore < oneScore) {
                one = oneNext;
            } else {
                oneLevel--;
            }
            if (otherNextScore < otherScore) {
                other = otherNext;
            } else {
                otherLevel--;
            }
        }
    }

    private static long next(long node, int level) {
        return level < 0 ? 0 : Unlocked.getLong(linkOf(node, level));
    }

    private static double scoreOf(long node, int level) {
        if (node == 0) {
            return Double.POSITIVE_INFINITY;
        }
        Prefetch.lineAlone(linkOf(node, Math.min(level, Prefetch.REACH_BYTES / 2 / LEVEL_BYTES)));
        return Double.longBitsToDouble(Unlocked.getLong(node + SCORE));
    }

    private static long linkOf(long node, int level) {
        return node + FORWARD + (long) level * LEVEL_BYTES;
    }
}
