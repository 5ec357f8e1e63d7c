package dev.inlay.struct;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;

import dev.inlay.internal.layout.Struct;
import dev.inlay.memory.Memory;

/**
 * A member of a {@link Skiplist}, with its tower of links. The member's sds follows the tower in the same block.
 *
 * <pre>
 * | ele | score:f64 | backward | forward span | forward span | ... | sds |
 * </pre>
 */
public final class SkiplistNode {
    private static final Struct NODE = REDIS_5_0.struct("zskiplistNode");
    private static final Struct LEVEL = REDIS_5_0.struct("zskiplistLevel");
    private static final int ELE = NODE.offsetOf("ele");
    private static final int SCORE = NODE.offsetOf("score");
    private static final int BACKWARD = NODE.offsetOf("backward");
    private static final int LEVELS = NODE.offsetOf("level");
    private static final int LEVEL_BYTES = LEVEL.size();
    private static final int FORWARD = LEVELS + LEVEL.offsetOf("forward");
    private static final int SPAN = LEVELS + LEVEL.offsetOf("span");

    private SkiplistNode() {}

    /** The member's sds. */
    public static long ele(long node) {
        return Memory.getLong(node + ELE);
    }

    public static double score(long node) {
        return Memory.getDouble(node + SCORE);
    }

    static long scoreAddress(long node) {
        return node + SCORE;
    }

    /** The next node, or 0. */
    public static long forward(long node) {
        return forward(node, 0);
    }

    /** The previous node, or 0. */
    public static long backward(long node) {
        return Memory.getLong(node + BACKWARD);
    }

    static long bytesFor(int height) {
        return LEVELS + (long) height * LEVEL_BYTES;
    }

    /** No field holds it, but the sds starts where the tower ends. */
    public static int height(long node) {
        return (int) (Sds.headerAddress(ele(node)) - node - LEVELS) / LEVEL_BYTES;
    }

    static void ele(long node, long sds) {
        Memory.putLong(node + ELE, sds);
    }

    static void score(long node, double score) {
        Memory.putDouble(node + SCORE, score);
    }

    static void backward(long node, long previous) {
        Memory.putLong(node + BACKWARD, previous);
    }

    static long forward(long node, int level) {
        return Memory.getLong(node + FORWARD + (long) level * LEVEL_BYTES);
    }

    static long span(long node, int level) {
        return Memory.getLong(node + SPAN + (long) level * LEVEL_BYTES);
    }

    static void link(long node, int level, long forward, long span) {
        Memory.putLong(node + FORWARD + (long) level * LEVEL_BYTES, forward);
        Memory.putLong(node + SPAN + (long) level * LEVEL_BYTES, span);
    }
}
