package dev.inlay.struct;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;

import dev.inlay.internal.layout.Struct;
import dev.inlay.internal.table.ChainFetcher;
import dev.inlay.internal.table.HashFunction;
import dev.inlay.internal.table.RehashBacklog;
import dev.inlay.internal.table.ResizeLimits;
import dev.inlay.internal.table.Versions;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;

/**
 * What a family of dicts has in common: the hash function, and whether they may resize.
 *
 * <pre>
 * | hashFunction | keyDup | valDup | keyCompare | keyDestructor | valDestructor |
 * </pre>
 *
 * <p>The six slots hold ids where C has function pointers. {@code hashFunction} is 1 for fold, 2 for SipHash and 3 for
 * MurmurHash2; {@code keyCompare} is 1, for sds. The rest are 0: a key or value is freed with the entry that holds it.
 */
public final class DictType {
    private static final Struct LAYOUT = REDIS_5_0.struct("dictType");
    private static final int COMPARE_AS_SDS = 1;

    private final Allocator allocator;
    private final KeyHash hash;
    private final long address;
    private final ChainFetcher fetcher = new ChainFetcher();
    private final ResizeLimits limits = new ResizeLimits();
    private final RehashBacklog backlog = new RehashBacklog();
    private final Versions versions = new Versions();

    public DictType(Allocator allocator, KeyHash hash) {
        this.allocator = allocator;
        this.hash = hash;
        this.address = allocator.allocateZeroed(LAYOUT.size());
        Memory.putLong(
                address + LAYOUT.offsetOf("hashFunction"), hash.function().id());
        Memory.putLong(address + LAYOUT.offsetOf("keyCompare"), COMPARE_AS_SDS);
    }

    private DictType(Allocator allocator, DictType family) {
        this.allocator = allocator;
        this.hash = family.hash;
        this.address = family.address;
    }

    public long address() {
        return address;
    }

    /** While paused, its dicts do not shrink, and grow only past five entries a bucket. */
    public void pauseResize(boolean paused) {
        limits.pauseResize(paused);
    }

    /** Call it after the last of its dicts is freed. */
    public void free() {
        allocator.free(address);
    }

    Allocator allocator() {
        return allocator;
    }

    ChainFetcher fetcher() {
        return fetcher;
    }

    ResizeLimits resizeLimits() {
        return limits;
    }

    RehashBacklog rehashBacklog() {
        return backlog;
    }

    Versions versions() {
        return versions;
    }

    HashFunction hashFunction() {
        return hash.function();
    }

    /**
     * The same family in another allocator: once this one's has absorbed that, the sibling's dicts are of this type.
     * The two share one struct, which only this one may free.
     */
    DictType siblingIn(Allocator other) {
        return new DictType(other, this);
    }
}
