package dev.inlay.internal.type;

import dev.inlay.memory.Slice;
import java.util.random.RandomGenerator;

/**
 * One way to keep a sorted set. Ranks count from 0 at the lowest member. The view has a position, which {@link #find}
 * and {@link #seek} set and any edit ends.
 */
interface SortedSetEncoding extends Contents {
    SortedSetEncoding wrap(long address);

    long size();

    /** Moves to the member, and returns whether it is there. */
    boolean find(Slice member);

    void seek(long rank);

    /** Moves to a neighbour, which must exist. */
    void step(boolean descending);

    /** Names the position until the next edit. */
    long handle();

    void moveTo(long handle);

    long randomHandle(RandomGenerator random);

    Slice member();

    double score();

    long rank();

    /** Adds the member that {@link #find} has just missed. */
    void insert(Slice member, double score);

    /** Changes the member that {@link #find} has just found. */
    void rescore(Slice member, double score);

    /** Removes the member that {@link #find} has just found. */
    void remove();

    void removeRange(long firstRank, long count);

    long countBelow(double bound, boolean orEqual);

    long countBelow(Slice bound, boolean orEqual);

    long usedBytes();

    /** Returns the address of a copy, and may leave the view on either. */
    long copy();

    void verify();
}
