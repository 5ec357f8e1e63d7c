package dev.inlay.internal.rdb;

import dev.inlay.internal.type.ConsumerGroup;
import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.StreamId;
import dev.inlay.internal.type.StreamNode;
import dev.inlay.internal.type.StreamValue;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import org.jspecify.annotations.Nullable;

/**
 * Writes a stream as Redis 7.0 does, a part at a time: a node, a pending entry, or the head of a group or consumer.
 * Given {@link OldTrees}, it writes the stream as it was, which may then change between the parts.
 */
final class StreamWriter {
    private final FieldSink out;
    private final @Nullable OldTrees old;
    private final StreamValue stream;
    private final TreeWalk nodes;
    private final TreeWalk groups;
    private final TreeWalk pending;
    private final TreeWalk consumers;
    private final TreeWalk owned;
    private final Slice bytes = new Slice();
    private boolean owesCounters;

    /** The tree of the group's consumers, until its pending entries are written. */
    private long owedConsumers;

    StreamWriter(Heap heap, FieldSink out, @Nullable OldTrees old) {
        this.out = out;
        this.old = old;
        this.stream = new StreamValue(heap);
        this.nodes = new TreeWalk(heap, old);
        this.groups = new TreeWalk(heap, old);
        this.pending = new TreeWalk(heap, old);
        this.consumers = new TreeWalk(heap, old);
        this.owned = new TreeWalk(heap, old);
    }

    void write(long object) {
        begin(RedisObject.ptr(object));
        while (writePart()) {
            // Nothing comes between the parts.
        }
    }

    /** Takes the stream's struct, or a copy of it, which must stay as it is until the last part. */
    void begin(long contents) {
        out.putLength(nodes.open(stream.wrapContents(contents).nodes().address()));
        owesCounters = true;
        // A failure may have left these anywhere.
        owedConsumers = 0;
        pending.open(0);
        consumers.open(0);
        owned.open(0);
    }

    /** Returns whether more may remain. */
    boolean writePart() {
        if (nodes.hasMore()) {
            writeNode(nodes.next());
        } else if (owesCounters) {
            writeCounters();
        } else if (pending.hasMore()) {
            writePending(pending.next());
        } else if (owedConsumers != 0) {
            out.putLength(consumers.open(owedConsumers));
            owedConsumers = 0;
        } else if (owned.hasMore()) {
            if (owned.next() != 0) {
                out.putBytes(owned.key());
            }
        } else if (consumers.hasMore()) {
            writeConsumer(consumers.next());
        } else if (groups.hasMore()) {
            writeGroup(groups.next());
        } else {
            return false;
        }
        return true;
    }

    private void writeNode(long listpack) {
        if (listpack != 0) {
            out.putString(nodes.key());
            out.putString(StreamNode.bytesOf(listpack, bytes));
        }
    }

    private void writeCounters() {
        owesCounters = false;
        out.putLength(stream.length());
        putId(stream.lastId());
        putId(stream.firstId());
        putId(stream.maxDeletedId());
        out.putLength(stream.entriesAdded());
        out.putLength(groups.open(stream.groupTree()));
    }

    private void writeGroup(long address) {
        if (address != 0) {
            ConsumerGroup group = stream.group().wrap(old == null ? address : old.oldGroup(address));
            out.putString(groups.key());
            putId(group.lastId());
            out.putLength(group.entriesRead());
            out.putLength(pending.open(group.pending().address()));
            owedConsumers = group.consumers().address();
        }
    }

    private void writePending(long nack) {
        if (nack != 0) {
            out.putBytes(pending.key());
            out.putInteger(ConsumerGroup.deliveredAtMillis(nack), Long.BYTES);
            out.putLength(ConsumerGroup.deliveryCount(nack));
        }
    }

    private void writeConsumer(long consumer) {
        if (consumer != 0) {
            out.putString(consumers.key());
            out.putInteger(ConsumerGroup.seenAtMillis(consumer), Long.BYTES);
            out.putLength(owned.open(ConsumerGroup.pendingTreeOf(consumer)));
        }
    }

    private void putId(StreamId id) {
        out.putLength(id.millis());
        out.putLength(id.sequence());
    }
}
