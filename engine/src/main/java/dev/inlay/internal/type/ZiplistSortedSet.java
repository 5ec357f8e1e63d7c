package dev.inlay.internal.type;

import static dev.inlay.struct.Ziplist.NONE;

import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Doubles;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Element;
import dev.inlay.struct.Ziplist;
import java.util.random.RandomGenerator;

/**
 * A small sorted set: one ziplist, in ascending order. A score is its text, which the ziplist may pack as an integer.
 *
 * <pre>
 * | member | score | member | score | ...
 * </pre>
 */
final class ZiplistSortedSet implements SortedSetEncoding {
    private static final int ENTRIES_PER_MEMBER = 2;

    private final Allocator allocator;
    private final Ziplist ziplist;
    private final Doubles doubles = new Doubles();
    private final Element member = new Element();
    private final Element otherEntry = new Element();
    private final Slice blob = new Slice();
    private int position;

    ZiplistSortedSet(Heap heap) {
        allocator = heap.allocator();
        ziplist = new Ziplist(allocator);
    }

    long create() {
        return ziplist.create().address();
    }

    long copyOf(Slice validatedBlob) {
        return ziplist.copyOf(validatedBlob).address();
    }

    int sizeBytes() {
        return ziplist.sizeBytes();
    }

    @Override
    public SortedSetEncoding wrap(long address) {
        ziplist.wrap(address);
        return this;
    }

    @Override
    public long address() {
        return ziplist.address();
    }

    @Override
    public long size() {
        return ziplist.count() / ENTRIES_PER_MEMBER;
    }

    @Override
    public boolean find(Slice sought) {
        position = ziplist.find(ziplist.first(), sought, 1);
        return position != NONE;
    }

    @Override
    public void seek(long rank) {
        long size = size();
        position = ziplist.index((int) (rank <= size / 2 ? rank : rank - size) * ENTRIES_PER_MEMBER);
    }

    @Override
    public void step(boolean descending) {
        position = descending ? ziplist.previous(ziplist.previous(position)) : after(position);
    }

    @Override
    public long handle() {
        return position;
    }

    @Override
    public void moveTo(long handle) {
        position = (int) handle;
    }

    @Override
    public long randomHandle(RandomGenerator random) {
        seek(random.nextLong(size()));
        return position;
    }

    @Override
    public Slice member() {
        return ziplist.read(position, member).text();
    }

    @Override
    public double score() {
        return scoreOf(position);
    }

    @Override
    public long rank() {
        long rank = 0;
        for (int entry = ziplist.first(); entry != position; entry = after(entry)) {
            rank++;
        }
        return rank;
    }

    @Override
    public void insert(Slice added, double score) {
        int entry = insertMember(added, score);
        try {
            ziplist.insertBefore(ziplist.next(entry), doubles.formatScore(score));
        } catch (MemoryRefusedError e) {
            ziplist.delete(entry, 1);
            throw e;
        }
    }

    @Override
    public void rescore(Slice changed, double score) {
        Bridge.holdRoomForPair(ziplist, position, doubles.formatScore(score));
        deletePair();
        insert(changed, score);
        Bridge.releaseRoom(ziplist);
    }

    @Override
    public void remove() {
        Bridge.holdRoomForPair(ziplist, position, null);
        deletePair();
        Bridge.releaseRoom(ziplist);
    }

    @Override
    public void removeRange(long firstRank, long count) {
        seek(firstRank);
        ziplist.delete(position, (int) count * ENTRIES_PER_MEMBER);
    }

    @Override
    public long countBelow(double bound, boolean orEqual) {
        long count = 0;
        for (int entry = ziplist.first(); entry != NONE; entry = after(entry), count++) {
            double score = scoreOf(entry);
            if (orEqual ? score > bound : score >= bound) {
                break;
            }
        }
        return count;
    }

    @Override
    public long countBelow(Slice bound, boolean orEqual) {
        long count = 0;
        for (int entry = ziplist.first(); entry != NONE; entry = after(entry), count++) {
            if (compare(bound, entry) < (orEqual ? 0 : 1)) {
                break;
            }
        }
        return count;
    }

    @Override
    public long usedBytes() {
        return allocator.usableBytes(address());
    }

    @Override
    public long copy() {
        return copyOf(ziplist.bytes(blob));
    }

    @Override
    public boolean freeSome(int blockCount) {
        ziplist.free();
        return true;
    }

    @Override
    public void verify() {
        ziplist.verify();
        verifyOrder();
        for (position = ziplist.first(); position != NONE; position = after(position)) {
            require(ziplist.find(after(position), member(), 1) == NONE, position, "a member is there twice");
        }
    }

    /** All of {@link #verify} that takes linear time, for a sound ziplist. */
    void verifyOrder() {
        require(ziplist.count() % ENTRIES_PER_MEMBER == 0, ziplist.last(), "the last member has no score");
        int previous = NONE;
        for (position = ziplist.first(); position != NONE; previous = position, position = after(position)) {
            double score = score();
            require(!Double.isNaN(score), ziplist.next(position), "a score is not a number");
            require(previous == NONE || precedes(previous, member(), score), position, "a member is out of order");
        }
    }

    /** One entry at a time, since the step between can widen a later prevlen for good. */
    private void deletePair() {
        ziplist.delete(ziplist.delete(position, 1), 1);
    }

    /** Returns its entry. */
    private int insertMember(Slice added, double score) {
        int successor = successorOf(added, score);
        ziplist.insertBefore(successor, added);
        return successor == NONE ? ziplist.last() : successor;
    }

    /** Tries the end first: copies, loads and rising scores all add there. */
    private int successorOf(Slice added, double score) {
        int entry = ziplist.first();
        if (entry == NONE || precedes(ziplist.previous(ziplist.last()), added, score)) {
            return NONE;
        }
        while (precedes(entry, added, score)) {
            entry = after(entry);
        }
        return entry;
    }

    private boolean precedes(int entry, Slice other, double otherScore) {
        double score = scoreOf(entry);
        return score < otherScore || (score == otherScore && compare(other, entry) > 0);
    }

    private int compare(Slice other, int entry) {
        return other.compareTo(ziplist.read(entry, otherEntry).text());
    }

    /** The bytes keep a {@code -0}, as in Redis 5.0, but it reads as 0, which is what 7.0 makes of it. */
    private double scoreOf(int entry) {
        Element score = ziplist.read(ziplist.next(entry), otherEntry);
        return score.isInteger() ? (double) score.integer() : doubles.parseLenient(score.text()) + 0.0;
    }

    private int after(int entry) {
        return ziplist.next(ziplist.next(entry));
    }

    private static void require(boolean holds, int offset, String problem) {
        Bridge.require(holds, "ziplist", offset, problem);
    }
}
