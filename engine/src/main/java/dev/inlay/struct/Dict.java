package dev.inlay.struct;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;
import static dev.inlay.internal.table.Chains.NOT_REHASHING;
import static dev.inlay.internal.table.Chains.REHASHIDX;
import static dev.inlay.struct.CorruptStructureException.require;

import dev.inlay.internal.jit.Prefetch;
import dev.inlay.internal.layout.Struct;
import dev.inlay.internal.table.ChainFetcher;
import dev.inlay.internal.table.Chains;
import dev.inlay.internal.table.DictTable;
import dev.inlay.internal.table.HashFunction;
import dev.inlay.internal.table.ResizeLimits;
import dev.inlay.internal.table.Versions;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import java.lang.invoke.VarHandle;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;

/**
 * A chained hash table with sds keys, which resizes by moving one bucket per call from one table to the other.
 *
 * <pre>
 * | type | privdata | ht[0] | ht[1] | rehashidx:i64 | iterators:u64 |
 *                       |
 *                       +-- table: | 0 | entry | 0 | entry |
 *                                          +-- entry -- 0
 * </pre>
 *
 * <p>While {@code rehashidx} is not -1, the buckets of {@code ht[0]} below it have moved, and adds go to {@code ht[1]}.
 *
 * <p>{@link #add} and {@link #remove} keep an entry and its key in one block. An owner that wants more in that block
 * lays it out itself and uses {@link #link} and {@link #unlink}. An entry never moves.
 */
public final class Dict {
    private static final Struct LAYOUT = REDIS_5_0.struct("dict");
    private static final int TYPE = LAYOUT.offsetOf("type");
    private static final int ITERATORS = LAYOUT.offsetOf("iterators");

    private static final int EMPTY_BUCKETS_PER_STEP = 10;
    private static final int STEPS_PER_CLOCK_READ = 100;
    private static final int SPARSE_RATIO = 10;
    static final int CACHE_LINE_BYTES = 64;

    private static final int BUCKETS_FETCHED_AHEAD = 32;

    private final Allocator allocator;
    private final DictType type;
    private final HashFunction keyHash;
    private final Versions versions;
    private final ResizeLimits limits;
    private final LongConsumer freeBlock;
    private final Slice entryKey = new Slice();
    private long address;

    @SuppressWarnings("UnusedVariable")
    private int prefetched;

    public Dict(DictType type) {
        this.allocator = type.allocator();
        this.type = type;
        this.keyHash = type.hashFunction();
        this.versions = type.versions();
        this.limits = type.resizeLimits();
        this.freeBlock = allocator::free;
    }

    public Dict create() {
        address = allocator.allocateZeroed(LAYOUT.size());
        Memory.putLong(address + TYPE, type.address());
        rehashidx(NOT_REHASHING);
        return this;
    }

    /** The dict must be of this view's type. */
    public Dict wrap(long dictAddress) {
        address = dictAddress;
        return this;
    }

    public long address() {
        return address;
    }

    public long size() {
        return DictTable.used(ht0()) + DictTable.used(ht1());
    }

    /** Of both tables. */
    public long bucketCount() {
        return DictTable.size(ht0()) + DictTable.size(ht1());
    }

    public long hash(Slice key) {
        return keyHash.of(key);
    }

    /** The key's entry, or 0. */
    public long find(Slice key) {
        return find(key, hash(key));
    }

    public long find(Slice key, long hash) {
        if (isRehashing()) {
            return findWhileRehashing(key, hash);
        }
        return findIn(ht0(), key, hash);
    }

    /** Returns a new entry with a copy of the key and a value of 0, or 0 if the key is there already. */
    public long add(Slice key) {
        long hash = hash(key);
        if (find(key, hash) != 0) {
            return 0;
        }
        reserve(1);
        long entry = allocator.allocate(DictEntry.BYTES + Sds.sizeFor(key.length()));
        link(DictEntry.place(entry, Sds.place(entry + DictEntry.BYTES, key), 0), hash);
        return entry;
    }

    /** Frees the key's entry, which must start a block. Returns whether there was one. */
    public boolean remove(Slice key) {
        long hash = hash(key);
        long entry = find(key, hash);
        if (entry != 0) {
            unlink(entry, hash);
            allocator.free(entry);
        }
        return entry != 0;
    }

    /**
     * Adds an entry whose key {@link #find} has just missed; that call took the rehash step. Once the dict has a table,
     * as after {@link #reserve}, this needs no memory: if a larger table is refused, the old one overfills.
     */
    public void link(long entry, long hash) {
        if (!isRehashing() && DictResizing.isNearlyFull(this)) {
            DictResizing.growIfDue(this);
        }
        DictTable.push(isRehashing() ? ht1() : ht0(), entry, hash);
    }

    /** Takes an entry out, and leaves it to the caller to free. */
    public void unlink(long entry, long hash) {
        Chains.unlink(address, entry, hash);
    }

    /** Gives an empty dict a table for this many entries, zeroed at once: for loading, where no one waits. */
    public void reserve(long entryCount) {
        if (size() == 0 && !isRehashing() && DictResizing.bucketsFor(entryCount) > DictTable.size(ht0())) {
            long table = allocator.allocateZeroed(DictResizing.bucketsFor(entryCount) * DictTable.BUCKET_BYTES);
            long step = versions.beginSwitch();
            allocator.free(DictTable.table(ht0()));
            DictTable.reset(ht0(), table, DictResizing.bucketsFor(entryCount));
            versions.endSwitch(step);
        }
    }

    /**
     * Starts to shrink if under a tenth of the buckets is used. Returns whether it is; a big table takes several calls
     * to start, since each zeroes a slice of the new one.
     */
    public boolean shrinkIfSparse() {
        long buckets = DictTable.size(ht0());
        boolean due = size() * SPARSE_RATIO < buckets && buckets > DictResizing.MIN_BUCKETS && mayRehash();
        if (due && !isRehashing() && limits.mayShrink()) {
            return DictResizing.resize(this, DictResizing.bucketsFor(size()));
        }
        return false;
    }

    public boolean isRehashing() {
        return rehashidx() != NOT_REHASHING;
    }

    /** Moves up to this many buckets, unless a safe iterator or a scan is under way. Returns whether more remain. */
    public boolean rehash(int bucketCount) {
        if (!isRehashing() || !mayRehash()) {
            return isRehashing();
        }
        try {
            return moveBuckets(bucketCount);
        } catch (Error e) {
            limits.isRehashTorn = true;
            throw e;
        }
    }

    /** A reader that has no lock learns from {@code rehashidx} which bucket may be in mid-move. */
    private boolean moveBuckets(int bucketCount) {
        long index = rehashidx();
        long emptyBucketsLeft = (long) bucketCount * EMPTY_BUCKETS_PER_STEP;
        versions.countMoves();
        for (int moved = 0; moved < bucketCount && emptyBucketsLeft > 0 && DictTable.used(ht0()) > 0; ) {
            fetchAhead(index);
            if (moveBucket(DictTable.bucketLink(ht0(), index))) {
                moved++;
            } else {
                emptyBucketsLeft--;
            }
            VarHandle.storeStoreFence();
            rehashidx(++index);
            VarHandle.storeStoreFence();
        }
        versions.countMoves();
        if (DictTable.used(ht0()) == 0) {
            finishRehash();
        }
        return isRehashing();
    }

    /** Rehashes for about this long, first readying the table of a growth that is due. Returns whether more remains. */
    public boolean rehashFor(long nanos) {
        long start = System.nanoTime();
        boolean more;
        do {
            more = isRehashing() ? rehash(STEPS_PER_CLOCK_READ) : readyTable();
        } while (more && mayRehash() && System.nanoTime() - start < nanos);
        return more;
    }

    /**
     * Visits the entries of one bucket, and returns the next cursor; start from 0, and stop at 0. An entry that is
     * present throughout is visited at least once however the dict resizes, and only a shrink repeats any. The visitor
     * may remove the entry that it is given.
     */
    public long scan(long cursor, LongConsumer entryVisitor) {
        return DictScan.step(this, cursor, entryVisitor);
    }

    /** An entry chosen almost uniformly, or 0 if there is none. */
    public long randomEntry(RandomGenerator random) {
        return DictSampling.one(this, random);
    }

    /**
     * Fills the array with distinct entries from adjacent buckets, which is quicker than choosing each. Returns how
     * many it found in a bounded search: possibly none.
     */
    public int sample(RandomGenerator random, long[] entries) {
        return DictSampling.some(this, random, entries);
    }

    /** The struct and its tables, without the entries. */
    public long overheadBytes() {
        long bytes = allocator.usableBytes(address) + NextTable.usedBytes(allocator, DictResizing.nextTable(this));
        for (long ht = ht0(); ht <= ht1(); ht += DictTable.BYTES) {
            bytes += DictTable.size(ht) == 0 ? 0 : allocator.usableBytes(DictTable.table(ht));
        }
        return bytes;
    }

    /** Frees the dict and its entries, each of which must start a block. */
    public void free() {
        freeSome(Long.MAX_VALUE);
    }

    /** As {@link #freeSome(long, LongConsumer)}, for entries that each start a block and own nothing else. */
    public boolean freeSome(long bucketCount) {
        return freeSome(bucketCount, freeBlock);
    }

    /**
     * Hands the entries of up to this many buckets to their owner to free, and frees the dict after the last. Returns
     * whether it is gone. Once begun, the dict is good for nothing but more calls of this.
     */
    public boolean freeSome(long bucketCount, LongConsumer freeEntry) {
        leaveBacklog();
        long index = Math.max(0, rehashidx());
        for (long left = bucketCount; size() > 0; left--) {
            if (left == 0) {
                rehashidx(index);
                return false;
            }
            if (DictTable.used(ht0()) == 0) {
                finishRehash();
                index = 0;
            }
            fetchAhead(index);
            long link = DictTable.bucketLink(ht0(), index++);
            while (Memory.getLong(link) != 0) {
                freeEntry.accept(DictTable.cut(ht0(), link));
            }
        }
        freeWithoutEntries();
        return true;
    }

    /** Frees the dict and its tables, for entries that something else owns. */
    public void freeWithoutEntries() {
        leaveBacklog();
        DictResizing.dropNextTable(this);
        allocator.free(DictTable.table(ht0()));
        allocator.free(DictTable.table(ht1()));
        allocator.free(address);
    }

    public void verify() {
        require(Memory.getLong(address + TYPE) == type.address(), "dict", TYPE, "it is of another type");
        require(isRehashing() == (DictTable.size(ht1()) != 0), "dict", REHASHIDX, "it disagrees with ht[1]");
        verifyTable(ht0(), rehashidx());
        verifyTable(ht1(), 0);
    }

    DictType type() {
        return type;
    }

    long ht0() {
        return Chains.ht0(address);
    }

    long ht1() {
        return Chains.ht1(address);
    }

    long rehashidx() {
        return Chains.rehashidx(address);
    }

    static void countIterators(long dictAddress, int change) {
        Memory.putLong(dictAddress + ITERATORS, Memory.getLong(dictAddress + ITERATORS) + change);
    }

    private long findWhileRehashing(Slice key, long hash) {
        boolean stillRehashing = rehash(1);
        boolean moved = stillRehashing && (hash & DictTable.sizemask(ht0())) < rehashidx();
        long entry = moved ? 0 : findIn(ht0(), key, hash);
        return entry == 0 && stillRehashing ? findIn(ht1(), key, hash) : entry;
    }

    private long findIn(long ht, Slice key, long hash) {
        if (DictTable.used(ht) == 0) {
            return 0;
        }
        for (long entry = DictTable.firstEntry(ht, hash); entry != 0; entry = DictEntry.next(entry)) {
            // The key and value usually follow the entry: fetch their cache line with its own, not after it.
            prefetched = Prefetch.line(entry + CACHE_LINE_BYTES);
            if (Sds.matches(DictEntry.key(entry), key)) {
                return entry;
            }
        }
        return 0;
    }

    /** For a walk up {@code ht[0]}: at the start of each stretch, overlaps the misses of all of it. */
    private void fetchAhead(long index) {
        if (index % BUCKETS_FETCHED_AHEAD == 0 && DictTable.size(ht0()) >= ChainFetcher.MIN_BUCKETS) {
            for (int i = 0; i < BUCKETS_FETCHED_AHEAD; i++) {
                type.fetcher().addBucket(ht0(), index + i);
            }
            type.fetcher().fetch();
        }
    }

    private boolean readyTable() {
        int sliceCount = 0;
        while (sliceCount < STEPS_PER_CLOCK_READ && !isRehashing() && DictResizing.advanceGrowth(this)) {
            sliceCount++;
        }
        return sliceCount > 0;
    }

    private boolean moveBucket(long link) {
        boolean any = Memory.getLong(link) != 0;
        while (Memory.getLong(link) != 0) {
            long entry = DictTable.cut(ht0(), link);
            DictTable.push(ht1(), entry, hashOf(entry));
        }
        return any;
    }

    private void leaveBacklog() {
        if (isRehashing()) {
            type.rehashBacklog().remove(address);
        }
    }

    private void finishRehash() {
        leaveBacklog();
        long step = versions.beginSwitch();
        allocator.free(DictTable.table(ht0()));
        Memory.copy(ht1(), ht0(), DictTable.BYTES);
        DictTable.reset(ht1(), 0, 0);
        rehashidx(NOT_REHASHING);
        versions.endSwitch(step);
    }

    private void verifyTable(long ht, long firstBucketInUse) {
        long offset = ht - address;
        long buckets = DictTable.size(ht);
        require(Long.bitCount(buckets) <= 1, "dict", offset, "size is no power of two");
        require(DictTable.sizemask(ht) == Math.max(0, buckets - 1), "dict", offset, "sizemask is not size - 1");
        long count = 0;
        for (long index = 0; index < buckets; index++) {
            for (long entry = DictTable.firstEntry(ht, index); entry != 0; entry = DictEntry.next(entry)) {
                require(++count <= DictTable.used(ht), "dict", offset, "it has more entries than used says");
                require(index >= firstBucketInUse, "dict", offset, "an entry lies below rehashidx");
                Sds.verify(DictEntry.key(entry));
                long hash = hashOf(entry);
                require((hash & (buckets - 1)) == index, "dict", offset, "an entry is in the wrong bucket");
                require(findIn(ht, entryKey, hash) == entry, "dict", offset, "a key is there twice");
                require(ht == ht0() || findIn(ht0(), entryKey, hash) == 0, "dict", offset, "a key is in both tables");
            }
        }
        require(count == DictTable.used(ht), "dict", offset, "it has fewer entries than used says");
    }

    private long hashOf(long entry) {
        return hash(Sds.read(DictEntry.key(entry), entryKey));
    }

    private boolean mayRehash() {
        return Memory.getLong(address + ITERATORS) == 0;
    }

    private void rehashidx(long index) {
        Memory.putLong(address + REHASHIDX, index);
    }
}
