package dev.inlay.internal.type;

import dev.inlay.api.StoreException;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;

/**
 * Picks elements at random, each as likely as any other, with its scratch space off the heap.
 *
 * <p>A few out of many are drawn one by one, and a repeat is drawn again: time in proportion to the picks. Where that
 * would repeat too often, or each draw needs a walk, all the handles are listed once and the front is shuffled.
 */
public final class RandomChoice implements AutoCloseable {
    /** The most picks with repeats that one call makes, since nothing else bounds its time or its reply. */
    public static final long MAX_REPEATING_PICKS = 1 << 24;

    /** Drawing one by one pays while no more than one element in this many is wanted. */
    private static final int SPARSE_RATIO = 4;

    private static final long SCATTER = 0x9E3779B97F4A7C15L;

    private final Allocator allocator;
    private final RandomGenerator random;
    private final LongConsumer append = this::append;
    private long handles;
    private long handleCount;

    public RandomChoice(Heap heap) {
        this.allocator = heap.allocator();
        this.random = heap.random();
    }

    /**
     * Shows handles by the rule of SRANDMEMBER, HRANDFIELD and ZRANDMEMBER: up to {@code count} distinct ones, or if it
     * is negative, exactly that many with repeats. The population must not be empty.
     *
     * @throws StoreException past {@link #MAX_REPEATING_PICKS}
     */
    public void show(Population population, long count, LongConsumer visitor) {
        if (count < -MAX_REPEATING_PICKS) {
            throw new StoreException("ERR value is out of range, a negative count may ask for at most "
                    + MAX_REPEATING_PICKS + " elements");
        }
        try {
            if (count >= population.size()) {
                population.forEachHandle(visitor);
            } else if (count < 0) {
                showRepeating(population, -count, visitor);
            } else {
                pick(population, count).forEach(visitor);
            }
        } finally {
            close();
        }
    }

    /** Holds {@code count} distinct handles, which must be no more than there are, until closed. */
    public RandomChoice pick(Population population, long count) {
        if (count == 1) {
            reserve(1);
            append(population.randomHandle(random));
        } else if (count > 1 && population.drawsQuickly() && count <= population.size() / SPARSE_RATIO) {
            try {
                drawDistinct(population, count);
            } catch (MemoryRefusedError e) {
                close();
                throw e;
            }
        } else if (count > 1) {
            listAll(population);
            keepRandom(count);
        }
        return this;
    }

    /** Shows what {@link #pick} chose, in the same order each time. */
    public void forEach(LongConsumer visitor) {
        for (long i = 0; i < handleCount; i++) {
            visitor.accept(Memory.getLong(slot(i)));
        }
    }

    @Override
    public void close() {
        allocator.free(handles);
        handles = 0;
        handleCount = 0;
    }

    private void showRepeating(Population population, long count, LongConsumer visitor) {
        boolean listed = count > (population.drawsQuickly() ? population.size() / SPARSE_RATIO : 1);
        if (listed) {
            listAll(population);
        }
        for (long i = 0; i < count; i++) {
            visitor.accept(
                    listed ? Memory.getLong(slot(random.nextLong(handleCount))) : population.randomHandle(random));
        }
    }

    private void drawDistinct(Population population, long count) {
        reserve(count);
        long bucketCount = Long.highestOneBit(count) * 4;
        long seen = allocator.allocateZeroed(bucketCount * Long.BYTES);
        while (handleCount < count) {
            long handle = population.randomHandle(random);
            long bucket = bucketFor(handle, seen, bucketCount - 1);
            if (Memory.getLong(bucket) == 0) {
                Memory.putLong(bucket, slot(handleCount));
                append(handle);
            }
        }
        allocator.free(seen);
    }

    /** Probes an open-addressed table of pointers into the picks, up to this handle's or an empty one. */
    private static long bucketFor(long handle, long table, long mask) {
        long index = (handle * SCATTER) >>> Long.numberOfLeadingZeros(mask);
        while (true) {
            long bucket = table + index * Long.BYTES;
            long pick = Memory.getLong(bucket);
            if (pick == 0 || Memory.getLong(pick) == handle) {
                return bucket;
            }
            index = (index + 1) & mask;
        }
    }

    private void listAll(Population population) {
        reserve(population.size());
        population.forEachHandle(append);
    }

    /** When all are kept, they stay in the collection's own order, as in Redis. */
    private void keepRandom(long count) {
        for (long i = 0; i < count && count < handleCount; i++) {
            long other = slot(random.nextLong(i, handleCount));
            long handle = Memory.getLong(other);
            Memory.putLong(other, Memory.getLong(slot(i)));
            Memory.putLong(slot(i), handle);
        }
        handleCount = count;
    }

    private void reserve(long capacity) {
        close();
        handles = allocator.allocate(capacity * Long.BYTES);
    }

    private void append(long handle) {
        Memory.putLong(slot(handleCount++), handle);
    }

    private long slot(long index) {
        return handles + index * Long.BYTES;
    }
}
