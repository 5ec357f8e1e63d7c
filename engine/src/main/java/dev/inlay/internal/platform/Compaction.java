package dev.inlay.internal.platform;

/**
 * Empties an allocator's sparse segments, so that they go back to the operating system. Only the owner of a block knows
 * what points at it, so the owner does the moving. A round has three stages, each in bounded steps:
 *
 * <ol>
 *   <li>{@link #begin}, then {@link #planSome} until it is done: sparse segments start <i>draining</i>, and nothing
 *       more is allocated in them.
 *   <li>For each block that {@link #shouldMove}: {@link #copy} it, repoint everything at the copy, and free it.
 *   <li>{@link #finishSome} until it is done: segments that still hold something return to use.
 * </ol>
 */
public interface Compaction {
    /** A count that grows by the bytes of the pages that the allocator puts to use, and never falls. */
    long takenBytes();

    /** The same for the bytes that {@link #copy} has copied. */
    long copiedBytes();

    void begin();

    /** Returns whether planning is done. */
    boolean planSome();

    /** Whether any segment is still draining. */
    boolean isUnderWay();

    boolean shouldMove(long block);

    /** A new block with the same size and contents. */
    long copy(long block);

    /** Returns whether the round is over. */
    boolean finishSome();
}
