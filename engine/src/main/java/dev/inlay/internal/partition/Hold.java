package dev.inlay.internal.partition;

import dev.inlay.api.Db;
import dev.inlay.api.IndexedVisitor;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.table.ChainFetcher;
import dev.inlay.memory.Slice;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/** What one call has taken from the {@link Router}, and where its keys are. A set of partitions is a bit for each. */
final class Hold implements IndexedVisitor, IntUnaryOperator {
    private static final IndexedVisitor NOBODY = (index, value) -> {};

    long locked;
    long readOnly;

    private final @Nullable DirectBuffer[] oneKey = new DirectBuffer[1];
    private final Slice fetchedKey = new Slice();
    private final ChainFetcher fetcher = new ChainFetcher();
    private byte[] partitionOfWord = {};
    private long located;
    private int slot;
    private IndexedVisitor visitor = NOBODY;
    private int visitedIndex;

    /** Notes the partition of every {@code step}th word, and returns their slot. */
    int locate(DirectBuffer[] words, int step, int partitionCount) {
        if (partitionOfWord.length < words.length) {
            partitionOfWord = new byte[2 * words.length];
        }
        located = 0;
        for (int i = 0; i < words.length; i += step) {
            int wordSlot = Slots.of(words[i]);
            slot = i == 0 ? wordSlot : Slots.same(slot, wordSlot);
            partitionOfWord[i] = (byte) Slots.partitionOf(wordSlot, partitionCount);
            located |= 1L << partitionOfWord[i];
        }
        return slot;
    }

    long located() {
        return located;
    }

    boolean isInOnePartition() {
        return Long.bitCount(located) == 1;
    }

    int partitionOf(int wordIndex) {
        return partitionOfWord[wordIndex];
    }

    /** As {@link #partitionOf}. */
    @Override
    public int applyAsInt(int wordIndex) {
        return partitionOf(wordIndex);
    }

    /** Overlaps the cache misses of the located keys, whose partitions must be locked. */
    void fetch(Database[] databases, DirectBuffer[] words, int step) {
        for (int i = 0; i < words.length; i += step) {
            databases[partitionOf(i)].expectLookup(fetchedKey.wrap(words[i]), fetcher);
        }
        fetcher.fetch();
    }

    /** Asks for the located keys in their order, each from its own partition. */
    @SuppressWarnings("NullAway") // The one key is null only between calls.
    void mget(Db[] parts, DirectBuffer[] keys, IndexedVisitor target) {
        visitor = Objects.requireNonNull(target, "visitor");
        try {
            for (visitedIndex = 0; visitedIndex < keys.length; visitedIndex++) {
                oneKey[0] = keys[visitedIndex];
                parts[partitionOf(visitedIndex)].strings().mget(oneKey, this);
            }
        } finally {
            oneKey[0] = null;
            visitor = NOBODY;
        }
    }

    @Override
    public void visit(int index, DirectBuffer value) {
        visitor.visit(visitedIndex, value);
    }
}
