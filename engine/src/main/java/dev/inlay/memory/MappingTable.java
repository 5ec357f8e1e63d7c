package dev.inlay.memory;

import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.platform.PageToucher;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A set of mappings, each with one number beside it that can be searched without touching the mappings. */
final class MappingTable {
    /** Room for 2 GiB of segments, so that a growing store seldom makes garbage here. */
    private static final int INITIAL_CAPACITY = 512;

    private static final int HEAD_START_BYTES = 128 * 1024;

    private final RetiredMappings retired;
    private long[] mappings = new long[INITIAL_CAPACITY];
    private int[] marks = new int[INITIAL_CAPACITY];
    private int count;
    private @Nullable PageToucher toucher;

    MappingTable(RetiredMappings retired) {
        this.retired = retired;
    }

    long acquire(long capacityBytes) {
        reserve(1);
        retired.unmapAtLeast(capacityBytes);
        long mapping;
        try {
            mapping = Mapping.acquire(capacityBytes);
        } catch (MemoryRefusedError e) {
            if (!retired.unmapAll()) {
                throw e;
            }
            mapping = Mapping.acquire(capacityBytes);
        }
        add(mapping, 0);
        return mapping;
    }

    void touchAheadWith(PageToucher newToucher) {
        toucher = newToucher;
    }

    /** Has the start of a fresh mapping touched in the background, but for what its owner will get to first. */
    void expectWrites(long mapping, long lengthBytes) {
        if (toucher != null) {
            toucher.offer(mapping + HEAD_START_BYTES, lengthBytes - HEAD_START_BYTES);
        }
    }

    /** Leaves the other empty. */
    void absorb(MappingTable other) {
        reserve(other.count);
        for (int i = 0; i < other.count; i++) {
            add(other.mappings[i], other.marks[i]);
        }
        other.count = 0;
    }

    void release(long mapping) {
        int index = Mapping.index(mapping);
        count--;
        mappings[index] = mappings[count];
        marks[index] = marks[count];
        Mapping.index(mappings[index], index);
        if (toucher != null) {
            toucher.withdraw(mapping, Mapping.capacityBytes(mapping));
        }
        retired.add(mapping);
    }

    void releaseAll() {
        while (count > 0) {
            release(mappings[count - 1]);
        }
    }

    int count() {
        return count;
    }

    long at(int index) {
        return mappings[index];
    }

    void mark(long mapping, int mark) {
        marks[Mapping.index(mapping)] = mark;
    }

    /** The first mapping whose mark is within these inclusive bounds, or 0. */
    long firstMarked(int min, int max) {
        for (int i = 0; i < count; i++) {
            if (marks[i] >= min && marks[i] <= max) {
                return mappings[i];
            }
        }
        return 0;
    }

    private void reserve(int extraCount) {
        if (count + extraCount > mappings.length) {
            mappings = Arrays.copyOf(mappings, 2 * count + extraCount);
            marks = Arrays.copyOf(marks, mappings.length);
        }
    }

    private void add(long mapping, int mark) {
        Mapping.index(mapping, count);
        mappings[count] = mapping;
        marks[count++] = mark;
    }
}
