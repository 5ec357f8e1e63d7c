package dev.inlay.struct;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;
import static dev.inlay.struct.CorruptStructureException.require;
import static dev.inlay.struct.SkiplistNode.backward;
import static dev.inlay.struct.SkiplistNode.ele;
import static dev.inlay.struct.SkiplistNode.forward;
import static dev.inlay.struct.SkiplistNode.link;
import static dev.inlay.struct.SkiplistNode.score;
import static dev.inlay.struct.SkiplistNode.span;

import dev.inlay.internal.jit.Prefetch;
import dev.inlay.internal.layout.Struct;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;

/**
 * Members in order of score, then of their bytes, with ranks in logarithmic time.
 *
 * <pre>
 * | header | tail | length:u64 | level:i32 |
 *
 * level 1   header -----2-----&gt; b -----1-----&gt; 0      a link's span is how many nodes it advances,
 * level 0   header -1-&gt; a -1-&gt; b -1-&gt; c -0-&gt; 0      or for the last link, how many follow
 * </pre>
 *
 * <p>Ranks count from 0. A node never moves. The caller keeps members distinct.
 */
public final class Skiplist {
    private static final Struct LAYOUT = REDIS_5_0.struct("zskiplist");
    private static final int HEADER = LAYOUT.offsetOf("header");
    private static final int TAIL = LAYOUT.offsetOf("tail");
    private static final int LENGTH = LAYOUT.offsetOf("length");
    private static final int LEVEL = LAYOUT.offsetOf("level");
    private static final int MAX_HEIGHT = 64;

    private final Allocator allocator;
    private final RandomGenerator random;
    private final int prefixBytes;
    private final Slice nodeMember = new Slice();
    private final SkiplistFetcher fetcher = new SkiplistFetcher();

    /** On each level, the last node before the place that was sought, and how many nodes lie up to and with it. */
    private final long[] path = new long[MAX_HEIGHT];

    private final long[] pathCounts = new long[MAX_HEIGHT];
    private long address;

    @SuppressWarnings("UnusedVariable")
    private int prefetched;

    public Skiplist(Allocator allocator, RandomGenerator random) {
        this(allocator, random, 0);
    }

    /** Leaves bytes before each node in its block, a multiple of 8, for the owner: a sorted set's dict entry. */
    Skiplist(Allocator allocator, RandomGenerator random, int prefixBytes) {
        if (prefixBytes < 0 || prefixBytes % Long.BYTES != 0) {
            throw new IllegalArgumentException("the prefix must be a multiple of 8 bytes, not " + prefixBytes);
        }
        this.allocator = allocator;
        this.random = random;
        this.prefixBytes = prefixBytes;
    }

    public Skiplist create() {
        address = allocator.allocateZeroed(LAYOUT.size());
        try {
            Memory.putLong(address + HEADER, allocator.allocateZeroed(SkiplistNode.bytesFor(MAX_HEIGHT)));
        } catch (MemoryRefusedError e) {
            allocator.free(address);
            throw e;
        }
        level(1);
        return this;
    }

    public Skiplist wrap(long skiplistAddress) {
        address = skiplistAddress;
        return this;
    }

    public long address() {
        return address;
    }

    public long length() {
        return Memory.getLong(address + LENGTH);
    }

    /** The lowest node, or 0. */
    public long first() {
        return forward(header());
    }

    /** The highest node, or 0. */
    public long last() {
        return Memory.getLong(address + TAIL);
    }

    /** Copies the member, and returns its node. */
    public long insert(double score, Slice member) {
        requireNumber(score);
        long towerBytes = SkiplistNode.bytesFor(randomHeight());
        long node = allocator.allocate(prefixBytes + towerBytes + Sds.sizeFor(member.length())) + prefixBytes;
        ele(node, Sds.place(node + towerBytes, member));
        score(node, score);
        attach(node, false);
        return node;
    }

    public void rescore(long node, double newScore) {
        requireNumber(newScore);
        long previous = backward(node);
        long next = forward(node);
        if ((previous == 0 || score(previous) < newScore) && (next == 0 || newScore < score(next))) {
            score(node, newScore);
            return;
        }
        boolean fetched = length() >= SkiplistFetcher.MIN_LENGTH;
        if (fetched) {
            fetcher.fetchPaths(header(), level(), score(node), newScore);
        }
        seek(node, fetched);
        detach(node);
        score(node, newScore);
        attach(node, fetched);
    }

    /** Puts a byte-for-byte copy of a node's block in that node's place, and leaves the old block to the caller. */
    void replace(long node, long copy) {
        seek(node, false);
        ele(copy, ele(node) - node + copy);
        for (int level = 0, height = SkiplistNode.height(node); level < height; level++) {
            link(path[level], level, copy, span(path[level], level));
        }
        pointBack(forward(copy), copy);
    }

    /** Frees the node. */
    public void remove(long node) {
        seek(node, false);
        detach(node);
        allocator.free(node - prefixBytes);
    }

    /** Frees a run of nodes, showing each to the owner first. */
    public void removeRange(long firstRank, long count, LongConsumer beforeFree) {
        Objects.checkFromIndexSize(firstRank, count, length());
        seekRank(firstRank);
        for (long i = 0; i < count; i++) {
            long node = forward(path[0]);
            detach(node);
            beforeFree.accept(node);
            allocator.free(node - prefixBytes);
        }
    }

    public long rankOf(long node) {
        seek(node, false);
        return pathCounts[0];
    }

    public long nodeAt(long rank) {
        if (Objects.checkIndex(rank, length()) == 0) {
            return first();
        }
        if (rank == length() - 1) {
            return last();
        }
        seekRank(rank);
        return forward(path[0]);
    }

    /** How many members have a lower score, or with {@code orEqual}, no higher one. */
    public long countBelow(double bound, boolean orEqual) {
        long node = header();
        long count = 0;
        for (int level = level() - 1; level >= 0; level--) {
            for (long next; (next = forward(node, level)) != 0; node = next) {
                if (orEqual ? score(next) > bound : score(next) >= bound) {
                    break;
                }
                count += span(node, level);
            }
        }
        return count;
    }

    /** The same by bytes, for a list whose scores are all equal. */
    public long countBelow(Slice bound, boolean orEqual) {
        long node = header();
        long count = 0;
        for (int level = level() - 1; level >= 0; level--) {
            for (long next; (next = forward(node, level)) != 0; node = next) {
                if (compare(bound, next) < (orEqual ? 0 : 1)) {
                    break;
                }
                count += span(node, level);
            }
        }
        return count;
    }

    /** The struct and its header node, without the members. */
    public long overheadBytes() {
        return allocator.usableBytes(address) + allocator.usableBytes(header());
    }

    public void free() {
        freeSome(Long.MAX_VALUE);
    }

    /**
     * Frees up to this many nodes, and the list after the last. Returns whether it is gone. Once begun, the list is
     * good for nothing but more calls of this.
     */
    public boolean freeSome(long nodeCount) {
        long node = first();
        for (long left = nodeCount; node != 0 && left > 0; left--) {
            long next = forward(node);
            allocator.free(node - prefixBytes);
            node = next;
        }
        link(header(), 0, node, 0);
        if (node == 0) {
            allocator.free(header());
            allocator.free(address);
        }
        return node == 0;
    }

    public void verify() {
        int levels = level();
        require(levels >= 1 && levels <= MAX_HEIGHT, "zskiplist", LEVEL, "level is not from 1 to 64");
        require(levels == 1 || forward(header(), levels - 1) != 0, "zskiplist", LEVEL, "the top level is empty");
        seekRank(0);
        long count = 0;
        for (long node = first(), previous = 0; node != 0; previous = node, node = forward(node)) {
            require(++count <= length(), "zskiplist", LENGTH, "it has more nodes than length says");
            Sds.verify(ele(node));
            require(backward(node) == previous, "zskiplistNode", 0, "backward is not the previous node");
            require(
                    previous == 0 || precedes(previous, score(node), Sds.read(ele(node), nodeMember)),
                    "zskiplistNode",
                    0,
                    "it is out of order");
            require(SkiplistNode.height(node) <= levels, "zskiplist", LEVEL, "a node is taller than level");
            for (int level = 0; level < SkiplistNode.height(node); level++) {
                verifyLink(level, node, count);
                path[level] = node;
                pathCounts[level] = count;
            }
        }
        require(count == length(), "zskiplist", LENGTH, "it has fewer nodes than length says");
        require(last() == (count == 0 ? 0 : path[0]), "zskiplist", TAIL, "tail is not the last node");
        for (int level = 0; level < levels; level++) {
            verifyLink(level, 0, count);
        }
    }

    private void verifyLink(int level, long target, long targetCount) {
        require(forward(path[level], level) == target, "zskiplistLevel", 0, "forward skips a node of its level");
        require(span(path[level], level) == targetCount - pathCounts[level], "zskiplistLevel", 0, "span is wrong");
    }

    /** Lays the path to just before where this node's score and member belong. */
    private void seek(long target, boolean isPathFetched) {
        double targetScore = score(target);
        Slice member = Sds.read(ele(target), nodeMember);
        long node = header();
        long count = 0;
        for (int level = level() - 1; level >= 0; level--) {
            for (long next; (next = forward(node, level)) != 0; node = next) {
                if (!isPathFetched) {
                    // The search goes on or goes down, and fetches for both at once.
                    prefetched = Prefetch.line(SkiplistNode.scoreAddress(forward(node, Math.max(0, level - 1))));
                }
                if (!precedes(next, targetScore, member)) {
                    break;
                }
                count += span(node, level);
            }
            path[level] = node;
            pathCounts[level] = count;
        }
    }

    private void seekRank(long rank) {
        long node = header();
        long count = 0;
        for (int level = level() - 1; level >= 0; level--) {
            while (forward(node, level) != 0 && count + span(node, level) <= rank) {
                count += span(node, level);
                node = forward(node, level);
            }
            path[level] = node;
            pathCounts[level] = count;
        }
    }

    private void attach(long node, boolean isPathFetched) {
        int height = SkiplistNode.height(node);
        while (level() < height) {
            link(header(), level(), 0, length());
            level(level() + 1);
        }
        seek(node, isPathFetched);
        for (int level = 0, levels = level(); level < levels; level++) {
            long before = path[level];
            if (level < height) {
                long passed = pathCounts[0] - pathCounts[level];
                link(node, level, forward(before, level), span(before, level) - passed);
                link(before, level, node, passed + 1);
            } else {
                link(before, level, forward(before, level), span(before, level) + 1);
            }
        }
        backward(node, path[0] == header() ? 0 : path[0]);
        pointBack(forward(node), node);
        Memory.putLong(address + LENGTH, length() + 1);
    }

    /** The path must lead to just before the node, and afterwards leads to just before its successor. */
    private void detach(long node) {
        for (int level = 0, levels = level(); level < levels; level++) {
            long before = path[level];
            if (forward(before, level) == node) {
                link(before, level, forward(node, level), span(before, level) + span(node, level) - 1);
            } else {
                link(before, level, forward(before, level), span(before, level) - 1);
            }
        }
        pointBack(forward(node), backward(node));
        while (level() > 1 && forward(header(), level() - 1) == 0) {
            level(level() - 1);
        }
        Memory.putLong(address + LENGTH, length() - 1);
    }

    private void pointBack(long next, long previous) {
        if (next == 0) {
            Memory.putLong(address + TAIL, previous);
        } else {
            backward(next, previous);
        }
    }

    private static boolean precedes(long node, double score, Slice member) {
        double nodeScore = score(node);
        return nodeScore < score || (nodeScore == score && compare(member, node) > 0);
    }

    private static int compare(Slice member, long node) {
        long sds = ele(node);
        return member.compareTo(sds, (int) Sds.length(sds));
    }

    /** Each pair of low zero bits, a chance of one in four, adds a level. */
    private int randomHeight() {
        return 1 + Long.numberOfTrailingZeros(random.nextLong()) / 2;
    }

    private static void requireNumber(double score) {
        if (Double.isNaN(score)) {
            throw new IllegalArgumentException("a score cannot be NaN");
        }
    }

    private long header() {
        return Memory.getLong(address + HEADER);
    }

    private int level() {
        return Memory.getInt(address + LEVEL);
    }

    private void level(int level) {
        Memory.putInt(address + LEVEL, level);
    }
}
