package dev.inlay.internal.table;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;

import dev.inlay.internal.layout.Struct;
import dev.inlay.memory.Memory;

/** What {@link ChainFetcher} is to a dict, for skiplists: follows the paths to many scores, a step of each a round. */
public final class PathFetcher {
    /** A shorter list is likely to be in the cache. */
    public static final int MIN_LENGTH = 32_768;

    private static final int CAPACITY = 64;
    private static final Struct LIST = REDIS_5_0.struct("zskiplist");
    private static final Struct NODE = REDIS_5_0.struct("zskiplistNode");
    private static final Struct LEVEL = REDIS_5_0.struct("zskiplistLevel");
    private static final int HEADER = LIST.offsetOf("header");
    private static final int LEVEL_COUNT = LIST.offsetOf("level");
    private static final int SCORE = NODE.offsetOf("score");
    private static final int FORWARD = NODE.offsetOf("level") + LEVEL.offsetOf("forward");
    private static final int LEVEL_BYTES = LEVEL.size();

    private final double[] targets = new double[CAPACITY];
    /** Each path stands at one level of one node: the address of that level's forward pointer. */
    private final long[] links = new long[CAPACITY];

    private final int[] levels = new int[CAPACITY];
    private final double[] nextScores = new double[CAPACITY];
    private final long[] nextLinks = new long[CAPACITY];
    private int count;

    @SuppressWarnings("UnusedVariable")
    private long prefetched;

    /**
     * Adds what a search of the list for this score reads, but for its way through members of equal score. A score that
     * is not finite is left out, since its difference from another may have no sign.
     */
    public void addSearch(long skiplist, double score) {
        if (count == CAPACITY) {
            fetch();
        }
        if (!Double.isFinite(score)) {
            return;
        }
        int level = Memory.getInt(skiplist + LEVEL_COUNT) - 1;
        targets[count] = score;
        levels[count] = level;
        links[count++] = linkOf(Memory.getLong(skiplist + HEADER), level);
    }

    /** The lists must not have changed since the searches were added. */
    public void fetch() {
        while (count > 0) {
            lookAtNextNodes();
            advance();
        }
    }

    /** No branch here waits for a node, so all their misses are under way at once. */
    private void lookAtNextNodes() {
        long fetched = 0;
        for (int i = 0; i < count; i++) {
            long next = Memory.getLong(links[i]);
            if (next == 0) {
                nextScores[i] = Double.POSITIVE_INFINITY;
            } else {
                nextScores[i] = Memory.getDouble(next + SCORE);
                nextLinks[i] = linkOf(next, levels[i]);
                fetched += Memory.getLong(nextLinks[i]);
            }
        }
        prefetched = fetched;
    }

    private void advance() {
        int keptCount = 0;
        for (int i = 0; i < count; i++) {
            // All ones if the path goes down, which the processor could not guess.
            long goesDown = ~Double.doubleToRawLongBits(nextScores[i] - targets[i]) >> 63;
            int level = levels[i] + (int) goesDown;
            links[keptCount] = ((links[i] - LEVEL_BYTES) & goesDown) | (nextLinks[i] & ~goesDown);
            levels[keptCount] = level;
            targets[keptCount] = targets[i];
            keptCount += ~level >>> 31;
        }
        count = keptCount;
    }

    private static long linkOf(long node, int level) {
        return node + FORWARD + (long) level * LEVEL_BYTES;
    }
}
