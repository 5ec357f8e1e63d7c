package dev.inlay.internal.rdb;

import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.StreamValue;

/** A stream, by the key of its trees. What its record keeps is a copy of its struct. */
final class OldStream implements OldForm {
    private final OldTrees trees;
    private final StreamWriter writer;

    OldStream(Heap heap, OldTrees trees, DraftWriter out) {
        this.trees = trees;
        this.writer = new StreamWriter(heap, out, trees);
    }

    @Override
    public void track(long value) {
        OwedValue.kept(value, trees.copyOf(OwedValue.contents(value), StreamValue.BYTES));
    }

    @Override
    public void begin(long value) {
        writer.begin(OwedValue.kept(value));
    }

    @Override
    public boolean writePart(long value) {
        return writer.writePart();
    }
}
