package dev.inlay.internal.keyspace;

import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.ValueChanges;
import dev.inlay.internal.type.Values;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.struct.Dict;
import dev.inlay.struct.RedisObject;
import java.util.function.LongConsumer;
import org.agrona.collections.LongArrayList;

/**
 * Frees values and flushed databases: small ones at once, large ones a slice at a time, so that no call stalls.
 * The values that wait are kept off-heap, on a stack of nodes. If a node is refused, its value is freed at once.
 *
 * <pre>
 * | next | redisObject |
 * </pre>
 */
public final class Reclaimer {
    private static final int SLICE_BLOCKS = 128;
    private static final int PAYLOAD = Long.BYTES;

    private final Allocator allocator;
    private final WritePath writePath;
    private final ValueChanges changes;
    private final Values values;
    private final Dict dict;
    private final LongConsumer freeEntry = this::freeEntry;
    private long waitingObjects;
    private final LongArrayList waitingDicts = new LongArrayList();
    private long waitingObjectCount;
    private int holdCount;

    Reclaimer(Heap heap, WritePath writePath) {
        this.writePath = writePath;
        this.allocator = heap.allocator();
        this.changes = heap.changes();
        this.values = new Values(heap);
        this.dict = new Dict(heap.dictType());
    }

    /** Frees an object that is a block of its own and that no key holds, such as an unwanted result. */
    public void free(long object) {
        freeContents(object);
        allocator.free(object);
    }

    /** While held, the {@code dict} of a flushed database stays whole, for a snapshot. Holds add up: end each one. */
    public void holdDicts(boolean held) {
        holdCount += held ? 1 : -1;
        writePath.wantFollowUp(true);
    }

    public long waitingObjectCount() {
        return waitingObjectCount;
    }

    public boolean hasWork() {
        return waitingObjects != 0 || (!waitingDicts.isEmpty() && holdCount == 0);
    }

    public void freeAll() {
        while (hasWork()) {
            freeSlice();
        }
    }

    void freeSlice() {
        if (waitingObjects != 0) {
            long object = waitingObjects + PAYLOAD;
            if (values.of(object).freeSome(object, SLICE_BLOCKS)) {
                waitingObjects = pop(waitingObjects);
                waitingObjectCount--;
            }
        } else if (hasWork() && dict.wrap(waitingDicts.getLong(0)).freeSome(SLICE_BLOCKS, freeEntry)) {
            waitingDicts.removeAt(0);
        }
    }

    /** The key's block stays the caller's. */
    void freeValueOf(long entry) {
        if (!KeyEntry.holdsSds(KeyEntry.object(entry))) {
            freeContents(KeyEntry.object(entry));
        }
    }

    /** The header stays the caller's. Contents that a snapshot has yet to write go to it, and come back here later. */
    public void freeContents(long object) {
        int encoding = RedisObject.encoding(object);
        if (encoding != RedisObject.ENCODING_EMBSTR
                && encoding != RedisObject.ENCODING_INT
                && !changes.takeOver(object)) {
            freeOrQueue(object);
        }
    }

    /** The entry must be unlinked. */
    void freeEntry(long entry) {
        freeValueOf(entry);
        allocator.free(entry);
    }

    void freeKeys(long dictAddress) {
        if (holdCount > 0 || !dict.wrap(dictAddress).freeSome(SLICE_BLOCKS, freeEntry)) {
            writePath.wantFollowUp(true);
            waitingDicts.addLong(dictAddress);
        }
    }

    private void freeOrQueue(long object) {
        boolean gone = values.of(object).freeSome(object, SLICE_BLOCKS);
        if (!gone && !queue(object)) {
            while (!gone) {
                gone = values.of(object).freeSome(object, Integer.MAX_VALUE);
            }
        }
    }

    private boolean queue(long object) {
        long node;
        try {
            node = allocator.allocate(PAYLOAD + RedisObject.BYTES);
        } catch (MemoryRefusedError e) {
            return false;
        }
        Memory.putLong(node, waitingObjects);
        Memory.copy(object, node + PAYLOAD, RedisObject.BYTES);
        waitingObjects = node;
        waitingObjectCount++;
        writePath.wantFollowUp(true);
        return true;
    }

    private long pop(long top) {
        long next = Memory.getLong(top);
        allocator.free(top);
        return next;
    }
}
