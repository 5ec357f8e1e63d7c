package dev.inlay.internal.rdb;

import dev.inlay.internal.format.RaxFormat;
import dev.inlay.internal.type.ConsumerGroup;
import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.StreamId;
import dev.inlay.internal.type.StreamProgress;
import dev.inlay.internal.type.StreamValue;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;

/** Builds a stream from what a reader says, and refuses one whose IDs, counts or pending lists disagree. */
abstract class StreamBuilder implements RdbVisitor {
    final RdbReader reader;

    private final Allocator allocator;
    private final StreamValue stream;
    private final StreamId id = new StreamId();
    private final StreamId zero = new StreamId();

    /** Of the last master or live entry. */
    private final StreamId previous = new StreamId();

    private final StreamId lastEntry = new StreamId();

    private boolean isAtNodeStart;
    private boolean hasHistory;
    private boolean wasPadded;
    private long consumer;
    private long unownedCount;

    StreamBuilder(Heap heap, RdbReader reader) {
        this.reader = reader;
        this.allocator = heap.allocator();
        this.stream = new StreamValue(heap);
    }

    /** Forgets a stream that was refused half way. */
    final void abandonStream() {
        unownedCount = 0;
    }

    /** Returns the object that the calls to come will fill. */
    final long beginStream() {
        lastEntry.set(zero);
        hasHistory = false;
        wasPadded = false;
        return stream.create();
    }

    /** Whether the last stream that it built came with back-lengths that Redis 7.0 cannot read. */
    final boolean wasPadded() {
        return wasPadded;
    }

    /** Comes at the end of each group, and of the key. */
    final void requireOwners() {
        require(unownedCount == 0, "expected a consumer for each pending entry of a group");
    }

    @Override
    public final boolean streamNode(long masterMillis, long masterSequence, Blob listpack) {
        id.set(masterMillis, masterSequence);
        requireOrder(stream.nodes().size() == 0 || id.compareTo(previous) > 0);
        previous.set(id);
        isAtNodeStart = true;
        int missingBytes = StreamPadding.missingBytes(listpack);
        if (missingBytes == 0) {
            stream.appendNode(id.key(), listpack.bytes());
        } else {
            appendPadded(listpack, listpack.bytes().length() + missingBytes);
        }
        return true;
    }

    @Override
    public final void streamEntry(long millis, long sequence, int fieldCount) {
        int order = id.set(millis, sequence).compareTo(previous);
        requireOrder(order > 0 || (order == 0 && isAtNodeStart));
        lastEntry.set(previous.set(id));
        isAtNodeStart = false;
    }

    @Override
    public final void streamEnd(long length, long lastMillis, long lastSequence) {
        // Some files of Redis 5.0 state more entries than they hold, and Redis loads them. The count here is the true
        // one.
        if (length < stream.length()) {
            throw reader.damaged("expected a stream's length to be " + stream.length() + " or more, found " + length);
        }
        if (id.set(lastMillis, lastSequence).compareTo(lastEntry) < 0) {
            throw reader.damaged("expected a stream's last ID to be " + lastEntry + " or more, found " + id);
        }
        stream.setHistory(id, zero, length);
        stream.findFirstId();
    }

    @Override
    public final void streamHistory(
            long firstMillis, long firstSequence, long maxDeletedMillis, long maxDeletedSequence, long entriesAdded) {
        hasHistory = true;
        stream.setFirstId(id.set(firstMillis, firstSequence));
        stream.setHistory(stream.lastId(), id.set(maxDeletedMillis, maxDeletedSequence), entriesAdded);
    }

    @Override
    public final void group(Slice name, long lastMillis, long lastSequence, long entriesRead) {
        requireOwners();
        require(name.length() <= RaxFormat.MAX_SIZE, "expected a group's name of under 512 MiB");
        require(!stream.findGroup(name), "expected each consumer group once");
        id.set(lastMillis, lastSequence);
        stream.addGroup(name, id, hasHistory ? entriesRead : StreamProgress.addedUpTo(stream, id));
    }

    @Override
    public final void pending(long millis, long sequence, long deliveredAtMillis, long deliveryCount) {
        Slice key = id.set(millis, sequence).key();
        require(stream.group().pending().get(key) == 0, "expected each pending entry once in its group");
        stream.group().addPending(key, deliveredAtMillis, deliveryCount);
        unownedCount++;
    }

    @Override
    public final void consumer(Slice name, long seenAtMillis, long activeAtMillis) {
        require(name.length() <= RaxFormat.MAX_SIZE, "expected a consumer's name of under 512 MiB");
        require(stream.group().consumers().get(name) == 0, "expected each consumer once in its group");
        consumer = stream.group().addConsumer(name, seenAtMillis);
    }

    @Override
    public final void consumerPending(long millis, long sequence) {
        Slice key = id.set(millis, sequence).key();
        long nack = stream.group().pending().get(key);
        require(nack != 0, "expected a consumer's pending entry to be pending in its group");
        require(ConsumerGroup.ownerOf(nack) == 0, "expected each pending entry to have one consumer");
        stream.group().assign(key, nack, consumer);
        unownedCount--;
    }

    private void appendPadded(Blob listpack, int paddedBytes) {
        require(paddedBytes > 0, "expected a stream's node of under 2 GiB");
        wasPadded = true;
        long padded = allocator.allocate(paddedBytes);
        try {
            StreamPadding.write(listpack, padded, paddedBytes);
            stream.appendNode(id.key(), new Slice().wrap(padded, paddedBytes));
        } finally {
            allocator.free(padded);
        }
    }

    private void requireOrder(boolean holds) {
        if (!holds) {
            throw reader.damaged("expected a stream ID above " + previous + ", found " + id);
        }
    }

    private void require(boolean holds, String problem) {
        if (!holds) {
            throw reader.damaged(problem);
        }
    }
}
