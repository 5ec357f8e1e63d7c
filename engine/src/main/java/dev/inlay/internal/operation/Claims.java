package dev.inlay.internal.operation;

import static dev.inlay.struct.RedisObject.TYPE_STREAM;

import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.type.ConsumerGroup;
import dev.inlay.internal.type.StreamCursor;
import dev.inlay.internal.type.StreamEntryVisitor;
import dev.inlay.internal.type.StreamId;
import dev.inlay.internal.type.StreamValue;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Rax;

/**
 * Hands pending entries to another consumer. A pending ID whose entry is gone is dropped instead.
 *
 * <pre>
 * XCLAIM       begin   [options]   claim ...
 * XAUTOCLAIM   begin   select   claimSelected
 * </pre>
 */
public final class Claims {
    public static final long MAX_AUTO_COUNT = Long.MAX_VALUE / 16;
    public static final String BAD_AUTO_COUNT = "COUNT must be > 0";

    /** In place of a delivery count: one more than before. Any negative number means the same. */
    public static final long ONE_MORE = -1;

    private static final int LOOKS_PER_CLAIM = 10;

    private final Keyspace keyspace;
    private final StreamValue stream;
    private final ConsumerGroup group;
    private final GroupOperations groups;
    private final Slice key = new Slice();
    private final Slice name = new Slice();
    private final Slice consumerName = new Slice();
    private final StreamId id = new StreamId();
    private final StreamId nextStart = new StreamId();
    private final StreamIdList selected = new StreamIdList();
    private final StreamIdList deleted = new StreamIdList();

    private long minIdleMillis;
    private long deliveredAtMillis;
    private long deliveryCount;
    private boolean countsDelivery;

    Claims(Keyspace keyspace, StreamValue stream, GroupOperations groups) {
        this.keyspace = keyspace;
        this.stream = stream;
        this.group = stream.group();
        this.groups = groups;
    }

    /** What follows takes only entries that were last delivered at least this long ago. */
    public Claims begin(Database db, Slice streamKey, Slice groupName, Slice newOwner, long leastIdleMillis) {
        groups.require(db.edit(streamKey, TYPE_STREAM), streamKey, groupName, "");
        GroupOperations.requireName(newOwner);
        key.wrap(streamKey);
        name.wrap(groupName);
        consumerName.wrap(newOwner);
        minIdleMillis = leastIdleMillis;
        deliveredAtMillis = keyspace.clock().nowMillis();
        deliveryCount = ONE_MORE;
        countsDelivery = true;
        return this;
    }

    /** A time that is negative or yet to come stands for now. */
    public void deliverAt(long unixMillis) {
        long nowMillis = keyspace.clock().nowMillis();
        deliveredAtMillis = unixMillis < 0 || unixMillis > nowMillis ? nowMillis : unixMillis;
    }

    public void setDeliveryCount(long count) {
        deliveryCount = count;
    }

    /** For a caller that is given IDs only: {@link #ONE_MORE} then leaves each count as it is. */
    public void countNoDelivery() {
        countsDelivery = false;
    }

    /** Moves the group's last delivered ID, but only forwards. */
    public void advanceGroup(Database db, StreamId lastId) {
        if (lastId.compareTo(group.lastId()) > 0) {
            group.moveTo(lastId, group.entriesRead());
            db.changedUnannounced();
            groups.journalPlace(db, key, name);
        }
    }

    /** With {@code force}, takes an entry that is not pending too. */
    public void claim(Database db, StreamId wanted, boolean force, StreamEntryVisitor visitor) {
        StreamCursor cursor = stream.range(wanted, wanted, false);
        long nack = group.pending().get(wanted.key());
        if (!cursor.next()) {
            drop(db, wanted);
        } else if (nack == 0 ? force : isIdle(nack)) {
            visitor.visit(cursor.entry());
            take(db, wanted);
        }
    }

    /** Looks through pending entries from an ID on, and returns where to go on from, or zero. Changes nothing. */
    public StreamId select(StreamId start, long maxCount) {
        selected.clear();
        deleted.clear();
        Rax pending = group.pending();
        long nack = pending.ceiling(start.key());
        long looksLeft = maxCount * LOOKS_PER_CLAIM;
        while (nack != 0 && looksLeft-- > 0 && selected.count() + deleted.count() < maxCount) {
            id.setKey(pending.key());
            if (!stream.range(id, id, false).next()) {
                deleted.add(id);
            } else if (isIdle(nack)) {
                selected.add(id);
            }
            nack = pending.higher(pending.key());
        }
        return nack == 0 ? nextStart.set(0, 0) : nextStart.setKey(pending.key());
    }

    /** Returns the IDs that it dropped. */
    public StreamIdList claimSelected(Database db, StreamEntryVisitor visitor) {
        for (int i = 0; i < selected.count(); i++) {
            StreamOperations.show(stream.range(selected.get(i, id), id, false), 1, visitor);
        }
        for (int i = 0; i < deleted.count(); i++) {
            drop(db, deleted.get(i, id));
        }
        for (int i = 0; i < selected.count(); i++) {
            take(db, selected.get(i, id));
        }
        return deleted;
    }

    private boolean isIdle(long nack) {
        return minIdleMillis <= 0
                || keyspace.clock().nowMillis() - ConsumerGroup.deliveredAtMillis(nack) >= minIdleMillis;
    }

    private void take(Database db, StreamId taken) {
        GroupOperations.expectCommand(db, key, name, consumerName);
        long consumer = groups.meet(db, key, name, consumerName);
        long nack = group.deliver(taken.key(), consumer);
        long count = deliveryCount >= 0 ? deliveryCount : ConsumerGroup.deliveryCount(nack) + (countsDelivery ? 1 : 0);
        ConsumerGroup.recordDelivery(nack, deliveredAtMillis, count);

        db.changedUnannounced();
        Journal journal = GroupOperations.beginDelivery(db, key, name, consumerName);
        GroupOperations.endDelivery(journal.add(taken.text()), deliveredAtMillis, count);
    }

    private void drop(Database db, StreamId gone) {
        GroupOperations.expectCommand(db, key, name, consumerName);
        if (group.acknowledge(gone.key())) {
            db.changedUnannounced();
            db.journal("XACK", key).add(name).add(gone.text());
        }
    }
}
