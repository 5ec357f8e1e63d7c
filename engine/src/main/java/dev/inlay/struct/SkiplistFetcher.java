package dev.inlay.struct;

import static dev.inlay.struct.SkiplistNode.forward;
import static dev.inlay.struct.SkiplistNode.score;

import dev.inlay.internal.jit.Prefetch;

/**
 * Brings the paths to two scores into the cache, a step of each at a time. A search is one chain of misses, so two that
 * go side by side take little longer than one.
 */
final class SkiplistFetcher {
    /** A shorter list is likely to be in the cache. */
    static final int MIN_LENGTH = 32_768;

    @SuppressWarnings("UnusedVariable")
    private long prefetched;

    void fetchPaths(long header, int levelCount, double oneScore, double otherScore) {
        long one = header;
        long other = header;
        int oneLevel = levelCount - 1;
        int otherLevel = levelCount - 1;
        while (oneLevel >= 0 || otherLevel >= 0) {
            long oneNext = oneLevel < 0 ? 0 : forward(one, oneLevel);
            long otherNext = otherLevel < 0 ? 0 : forward(other, otherLevel);
            prefetched = fetch(one, oneNext, oneLevel) + fetch(other, otherNext, otherLevel);
            if (oneNext != 0 && score(oneNext) < oneScore) {
                one = oneNext;
            } else {
                oneLevel--;
            }
            if (otherNext != 0 && score(otherNext) < otherScore) {
                other = otherNext;
            } else {
                otherLevel--;
            }
        }
    }

    /** The search goes on or goes down, and fetches for both at once. */
    private static long fetch(long node, long next, int level) {
        if (next == 0) {
            return 0;
        }
        long below = forward(node, Math.max(0, level - 1));
        return Prefetch.line(SkiplistNode.scoreAddress(next))
                + forward(next, level)
                + Prefetch.line(SkiplistNode.scoreAddress(below));
    }
}
