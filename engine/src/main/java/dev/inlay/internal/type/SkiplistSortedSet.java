package dev.inlay.internal.type;

import static dev.inlay.internal.bridge.Bridge.require;
import static dev.inlay.internal.layout.Edition.REDIS_5_0;

import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.layout.Struct;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.table.Chains;
import dev.inlay.internal.table.RehashBacklog;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.Sds;
import dev.inlay.struct.Skiplist;
import dev.inlay.struct.SkiplistNode;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;

/**
 * A large sorted set: a dict and a skiplist over the same members. Each member is one block, so finding its entry
 * brings its score and its bytes into the cache too.
 *
 * <pre>
 * zset     | dict | zsl |
 * member   | dictEntry | zskiplistNode | sds |      key and ele point at the sds, v at the node's score
 * </pre>
 */
final class SkiplistSortedSet implements SortedSetEncoding {
    private static final Struct LAYOUT = REDIS_5_0.struct("zset");
    private static final int DICT = LAYOUT.offsetOf("dict");
    private static final int ZSL = LAYOUT.offsetOf("zsl");
    private static final int SCORE = REDIS_5_0.struct("zskiplistNode").offsetOf("score");

    private final Allocator allocator;
    private final RehashBacklog rehashBacklog;
    private final ValueChanges changes;
    private final Dict dict;
    private final Skiplist skiplist;
    private final Slice member = new Slice();
    private final LongConsumer unlinkFromDict = this::unlinkFromDict;
    private long address;
    private long node;
    private long soughtHash;

    SkiplistSortedSet(Heap heap) {
        allocator = heap.allocator();
        rehashBacklog = heap.rehashBacklog();
        changes = heap.changes();
        dict = new Dict(heap.dictType());
        skiplist = Bridge.newSkiplist(allocator, heap.random(), DictEntry.BYTES);
    }

    static long dictOf(long zsetAddress) {
        return Memory.getLong(zsetAddress + DICT);
    }

    long create(long expectedSize) {
        address = allocator.allocate(LAYOUT.size());
        dict.wrap(0);
        try {
            dict.create().reserve(expectedSize);
            Memory.putLong(address + ZSL, skiplist.create().address());
        } catch (MemoryRefusedError e) {
            if (dict.address() != 0) {
                dict.free();
            }
            allocator.free(address);
            throw e;
        }
        Memory.putLong(address + DICT, dict.address());
        return address;
    }

    long scan(long cursor, LongConsumer handleVisitor) {
        return dict.scan(cursor, handleVisitor);
    }

    @Override
    public SortedSetEncoding wrap(long zsetAddress) {
        address = zsetAddress;
        dict.wrap(dictOf(address));
        skiplist.wrap(Memory.getLong(address + ZSL));
        return this;
    }

    @Override
    public long address() {
        return address;
    }

    @Override
    public long size() {
        return skiplist.length();
    }

    @Override
    public boolean find(Slice sought) {
        soughtHash = dict.hash(sought);
        long entry = dict.find(sought, soughtHash);
        node = nodeOf(entry);
        return entry != 0;
    }

    @Override
    public void seek(long rank) {
        node = skiplist.nodeAt(rank);
    }

    @Override
    public void step(boolean descending) {
        node = descending ? SkiplistNode.backward(node) : SkiplistNode.forward(node);
    }

    @Override
    public long handle() {
        return entryOf(node);
    }

    @Override
    public void moveTo(long handle) {
        node = nodeOf(handle);
    }

    @Override
    public long randomHandle(RandomGenerator random) {
        return dict.randomEntry(random);
    }

    @Override
    public Slice member() {
        return memberOf(node);
    }

    @Override
    public double score() {
        return SkiplistNode.score(node);
    }

    @Override
    public long rank() {
        return skiplist.rankOf(node);
    }

    @Override
    public void insert(Slice added, double score) {
        node = skiplist.insert(score, added);
        dict.link(DictEntry.place(entryOf(node), SkiplistNode.ele(node), node + SCORE), soughtHash);
        changes.added(entryOf(node));
    }

    @Override
    public void rescore(Slice changed, double score) {
        changes.beforeElement(address, entryOf(node), soughtHash);
        skiplist.rescore(node, score);
        changes.added(entryOf(node));
    }

    @Override
    public void remove() {
        changes.beforeElement(address, entryOf(node), soughtHash);
        dict.unlink(entryOf(node), soughtHash);
        skiplist.remove(node);
        dict.shrinkIfSparse();
    }

    @Override
    public void removeRange(long firstRank, long count) {
        if (changes.isObserved()) {
            beforeRemoving(firstRank, count);
        }
        skiplist.removeRange(firstRank, count, unlinkFromDict);
        dict.shrinkIfSparse();
    }

    @Override
    public long countBelow(double bound, boolean orEqual) {
        return skiplist.countBelow(bound, orEqual);
    }

    @Override
    public long countBelow(Slice bound, boolean orEqual) {
        return skiplist.countBelow(bound, orEqual);
    }

    @Override
    public long usedBytes() {
        long bytes = allocator.usableBytes(address) + dict.overheadBytes() + skiplist.overheadBytes();
        for (long each = skiplist.first(); each != 0; each = SkiplistNode.forward(each)) {
            bytes += allocator.usableBytes(entryOf(each));
        }
        return bytes;
    }

    /** From the top down, so that each member goes first in the copy without a search. */
    @Override
    public long copy() {
        long source = skiplist.last();
        create(size());
        try {
            for (; source != 0; source = SkiplistNode.backward(source)) {
                Slice copied = memberOf(source);
                soughtHash = dict.hash(copied);
                insert(copied, SkiplistNode.score(source));
            }
        } catch (MemoryRefusedError e) {
            free();
            throw e;
        }
        return address;
    }

    @Override
    public boolean freeSome(int blockCount) {
        if (!skiplist.freeSome(blockCount)) {
            // Until the last slice, the dict links to members that are gone.
            rehashBacklog.remove(dict.address());
            return false;
        }
        dict.freeWithoutEntries();
        allocator.free(address);
        return true;
    }

    @Override
    public void verify() {
        dict.verify();
        skiplist.verify();
        require(dict.size() == size(), "zset", DICT, "the dict and the skiplist differ in size");
        for (long each = skiplist.first(); each != 0; each = SkiplistNode.forward(each)) {
            long entry = entryOf(each);
            require(
                    Chains.holds(dict.address(), entry, dict.hash(memberOf(each))),
                    "zset",
                    DICT,
                    "the dict lacks a member");
            require(DictEntry.key(entry) == SkiplistNode.ele(each), "dictEntry", 0, "key is not the node's ele");
            require(DictEntry.value(entry) == each + SCORE, "dictEntry", 0, "v is not its score");
        }
    }

    /** From the top down, so that an observer which steps down from each member ends below them all. */
    private void beforeRemoving(long firstRank, long count) {
        long doomed = skiplist.nodeAt(firstRank + count - 1);
        for (long i = 0; i < count; i++, doomed = SkiplistNode.backward(doomed)) {
            changes.beforeElement(address, entryOf(doomed), dict.hash(memberOf(doomed)));
        }
    }

    /** No find has come first, so it takes the rehash step that each delete owes. */
    private void unlinkFromDict(long removed) {
        dict.rehash(1);
        dict.unlink(entryOf(removed), dict.hash(memberOf(removed)));
    }

    private Slice memberOf(long anyNode) {
        return Sds.read(SkiplistNode.ele(anyNode), member);
    }

    static long entryOf(long node) {
        return node - DictEntry.BYTES;
    }

    static long nodeOf(long entry) {
        return entry + DictEntry.BYTES;
    }
}
