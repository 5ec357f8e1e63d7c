package dev.inlay.internal.rdb;

import dev.inlay.internal.jit.Prefetch;
import dev.inlay.internal.table.Chains;
import dev.inlay.internal.table.DictTable;
import dev.inlay.struct.DictEntry;
import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * Finds the keys of a dict that are not settled, each once, while it grows. It must not start to shrink.
 *
 * <p>Each hash is a position on a line, and the cursor is one too. As in a SCAN, a bucket of any table is a stretch of
 * that line, which doubling the table cuts in two. But the bits that chose a bucket at the start are not reversed, so the
 * tables are read in order of address.
 *
 * <pre>
 * position   | the hash's low bits | its other bits, reversed |
 * </pre>
 */
final class KeyScan {
    /** With these, an entry's first 121 bytes are fetched: its key and value usually follow it. */
    private static final int SECOND_LINE = 64;

    private static final int THIRD_LINE = 120;

    private final long dict;
    private final AddressSet settled;
    private final int lowBits;
    private long[] found = new long[256];
    private int foundCount;
    private long cursor;
    private boolean done;

    @SuppressWarnings("UnusedVariable")
    private int prefetched;

    /** The dict must not be empty. */
    KeyScan(long dict, AddressSet settled) {
        this.dict = dict;
        this.settled = settled;
        this.lowBits = Long.numberOfTrailingZeros(Chains.fewestBuckets(dict));
    }

    boolean isDone() {
        return done;
    }

    boolean hasPassed(long hash) {
        long position = (hash << -lowBits) | (Long.reverse(hash) & (-1L >>> lowBits));
        return done || Long.compareUnsigned(position, cursor) < 0;
    }

    /** Passes so many buckets of the smaller table. Each loop below does one thing, so that its cache misses overlap. */
    void advance(int bucketCount, LongConsumer entryVisitor) {
        foundCount = 0;
        long buckets = Chains.fewestBuckets(dict);
        for (int i = 0; i < bucketCount && !done; i++) {
            long index = (cursor >>> -lowBits) | (Long.reverse(cursor) & (-1L << lowBits));
            addHeads(Chains.ht0(dict), index, buckets);
            addHeads(Chains.ht1(dict), index, buckets);
            cursor += Long.reverse(buckets >>> 1);
            done = cursor == 0;
        }
        followChains();
        dropSettled();
        int fetched = 0;
        for (int i = 0; i < foundCount; i++) {
            fetched += Prefetch.line(found[i] + SECOND_LINE) + Prefetch.line(found[i] + THIRD_LINE);
        }
        prefetched = fetched;
        for (int i = 0; i < foundCount; i++) {
            entryVisitor.accept(found[i]);
        }
    }

    private void addHeads(long ht, long firstIndex, long stride) {
        for (long index = firstIndex; index < DictTable.size(ht); index += stride) {
            addUnlessNull(DictTable.firstEntry(ht, index));
        }
    }

    private void followChains() {
        for (int start = 0, end; start < foundCount; start = end) {
            end = foundCount;
            int fetched = 0;
            for (int i = start; i < end; i++) {
                fetched += Prefetch.line(found[i]) + Prefetch.line(found[i] + DictEntry.BYTES);
            }
            prefetched = fetched;
            for (int i = start; i < end; i++) {
                addUnlessNull(DictEntry.next(found[i]));
            }
        }
    }

    private void dropSettled() {
        int fetched = 0;
        for (int i = 0; i < foundCount; i++) {
            fetched += settled.prefetch(found[i]);
        }
        prefetched = fetched;
        int keptCount = 0;
        for (int i = 0; i < foundCount; i++) {
            found[keptCount] = found[i];
            keptCount += settled.contains(found[i]) ? 0 : 1;
        }
        foundCount = keptCount;
    }

    /** It has no branch on the entry, which would often be guessed wrong. */
    private void addUnlessNull(long entry) {
        if (foundCount == found.length) {
            found = Arrays.copyOf(found, 2 * foundCount);
        }
        found[foundCount] = entry;
        foundCount += (int) (-entry >>> 63);
    }
}
