package dev.inlay.internal.operation;

import static dev.inlay.struct.RedisObject.TYPE_STREAM;

import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.type.ConsumerGroup;
import dev.inlay.internal.type.StreamCursor;
import dev.inlay.internal.type.StreamEntryVisitor;
import dev.inlay.internal.type.StreamId;
import dev.inlay.internal.type.StreamProgress;
import dev.inlay.internal.type.StreamValue;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Rax;

/** XREADGROUP on one key. It shows the entries first, noting their IDs, and only then records the delivery. */
public final class GroupReads {
    public static final String WHERE = " in XREADGROUP with GROUP option";

    private final Keyspace keyspace;
    private final StreamValue stream;
    private final ConsumerGroup group;
    private final GroupOperations groups;
    private final StreamId id = new StreamId();
    private final StreamIdList shown = new StreamIdList();

    GroupReads(Keyspace keyspace, StreamValue stream, GroupOperations groups) {
        this.keyspace = keyspace;
        this.stream = stream;
        this.group = stream.group();
        this.groups = groups;
    }

    /** Delivers entries that the group has not had, and returns how many. With none, it makes no consumer either. */
    public long readNew(
            Database db,
            Slice key,
            Slice name,
            Slice consumerName,
            long maxCount,
            boolean needsAck,
            StreamEntryVisitor visitor) {
        begin(db, key, name, consumerName);
        if (stream.lastId().compareTo(group.lastId()) <= 0) {
            return 0;
        }
        id.set(group.lastId()).increment();
        for (StreamCursor cursor = stream.from(id); shown.count() < maxCount && cursor.next(); ) {
            visitor.visit(cursor.entry());
            shown.add(cursor.entry().id());
        }
        if (shown.count() > 0) {
            deliverShown(db, key, name, consumerName, needsAck);
        }
        return shown.count();
    }

    /** Delivers again what is pending for the consumer above an ID, and returns how many entries it showed. */
    public long readPending(
            Database db,
            Slice key,
            Slice name,
            Slice consumerName,
            StreamId after,
            long maxCount,
            StreamEntryVisitor visitor) {
        begin(db, key, name, consumerName);
        long known = group.consumers().get(consumerName);
        long count = known == 0 ? 0 : showPending(group.pendingOf(known), after, maxCount, visitor);
        for (int i = 0; i < shown.count(); i++) {
            GroupOperations.expectCommand(db, key, name, consumerName);
        }
        db.edit(key);
        long consumer = groups.meet(db, key, name, consumerName);
        long nowMillis = keyspace.clock().nowMillis();
        for (int i = 0; i < shown.count(); i++) {
            long nack = group.deliver(shown.get(i, id).key(), consumer);
            long deliveryCount = ConsumerGroup.deliveryCount(nack) + 1;
            ConsumerGroup.recordDelivery(nack, nowMillis, deliveryCount);
            db.changedUnannounced();
            Journal journal = GroupOperations.beginDelivery(db, key, name, consumerName);
            GroupOperations.endDelivery(journal.add(id.text()), nowMillis, deliveryCount);
        }
        return count;
    }

    private void begin(Database db, Slice key, Slice name, Slice consumerName) {
        groups.require(db.read(key, TYPE_STREAM), key, name, WHERE);
        GroupOperations.requireName(consumerName);
        shown.clear();
    }

    private long showPending(Rax pending, StreamId after, long maxCount, StreamEntryVisitor visitor) {
        long count = 0;
        for (id.set(after); count < maxCount && pending.higher(id.key()) != 0; count++) {
            id.setKey(pending.key());
            StreamCursor cursor = stream.range(id, id, false);
            if (cursor.next()) {
                visitor.visit(cursor.entry());
                shown.add(id);
            } else {
                visitor.visitDeleted(id);
            }
        }
        return count;
    }

    /** An entry is pending already if its group was moved back. */
    private void deliverShown(Database db, Slice key, Slice name, Slice consumerName, boolean needsAck) {
        GroupOperations.expectCommand(db, key, name, consumerName);
        GroupOperations.expectCommand(db, key, name, consumerName);
        db.expectInJournal(shown.count() * 2L * StreamId.MAX_TEXT_BYTES);
        db.edit(key);
        long consumer = groups.meet(db, key, name, consumerName);
        long nowMillis = keyspace.clock().nowMillis();
        int done = 0;
        try {
            for (; done < shown.count(); done++) {
                shown.get(done, id);
                if (needsAck) {
                    ConsumerGroup.recordDelivery(group.deliver(id.key(), consumer), nowMillis, 1);
                }
                group.moveTo(id, StreamProgress.afterReading(stream, group.entriesRead(), id));
            }
        } finally {
            if (done > 0 && needsAck) {
                journalDelivery(GroupOperations.beginDelivery(db, key, name, consumerName), done, nowMillis);
            }
            if (done > 0) {
                db.changedUnannounced();
                groups.journalPlace(db, key, name);
            }
        }
    }

    private void journalDelivery(Journal journal, int count, long nowMillis) {
        for (int i = 0; i < count && journal.isAttached(); i++) {
            journal.add(shown.get(i, id).text());
        }
        GroupOperations.endDelivery(journal, nowMillis, 1);
    }
}
