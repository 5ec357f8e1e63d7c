package dev.inlay.internal.text;

import dev.inlay.memory.Slice;
import org.agrona.collections.IntArrayList;

/** Copies of slices, end to end in one reusable array: for keeping words beyond a call without making garbage. */
public final class PackedSlices {
    private final ByteSink bytes = new ByteSink();
    private final IntArrayList ends = new IntArrayList();

    public int count() {
        return ends.size();
    }

    /** What it takes of the heap, not counting spare room. */
    public long usedBytes() {
        return bytes.length() + (long) Integer.BYTES * ends.size();
    }

    public PackedSlices clear() {
        bytes.clear();
        ends.clear();
        return this;
    }

    /** As {@link ByteSink#release}. */
    public void release() {
        bytes.release();
        ends.clear();
    }

    public PackedSlices add(Slice slice) {
        ends.addInt(bytes.put(slice).length());
        return this;
    }

    public PackedSlices addAll(Slices slices) {
        for (int i = 0; i < slices.count(); i++) {
            add(slices.get(i));
        }
        return this;
    }

    /** Valid until this is next changed. */
    public Slice get(int index, Slice into) {
        int start = index == 0 ? 0 : ends.getInt(index - 1);
        return into.wrap(bytes.array(), start, ends.getInt(index) - start);
    }

    /** Valid until this is next changed. */
    public Slices get(int fromIndex, int toIndex, Slices into) {
        into.clear();
        for (int i = fromIndex; i < toIndex; i++) {
            get(i, into.add());
        }
        return into;
    }
}
