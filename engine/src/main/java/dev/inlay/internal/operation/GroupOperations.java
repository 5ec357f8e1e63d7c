package dev.inlay.internal.operation;

import static dev.inlay.struct.RedisObject.TYPE_STREAM;

import dev.inlay.api.StoreException;
import dev.inlay.internal.format.RaxFormat;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.ConsumerGroup;
import dev.inlay.internal.type.StreamId;
import dev.inlay.internal.type.StreamValue;
import dev.inlay.memory.Slice;

/** Makes, moves and removes a stream's consumer groups and their consumers. */
public final class GroupOperations {
    private final Keyspace keyspace;
    private final StreamValue stream;
    private final ConsumerGroup group;
    private final StreamIds ids;
    private final StreamId id = new StreamId();

    GroupOperations(Keyspace keyspace, StreamValue stream, StreamIds ids) {
        this.keyspace = keyspace;
        this.stream = stream;
        this.group = stream.group();
        this.ids = ids;
    }

    public static StoreException noSuchGroup(Slice key, Slice name) {
        return QuotingException.of("NOGROUP No such consumer group '", name, "' for key name '", key, "'");
    }

    public static StoreException noSuchKeyOrGroup(Slice key, Slice name, String where) {
        return QuotingException.of("NOGROUP No such key '", key, "' or consumer group '", name, "'" + where);
    }

    /** The key's group, for reading until the next operation. */
    public ConsumerGroup read(Database db, Slice key, Slice name) {
        return require(db.read(key, TYPE_STREAM), key, name, "");
    }

    /** Refuses what every XGROUP subcommand refuses first, and wraps the stream. Returns false if there is none. */
    public boolean editStream(Database db, Slice key, boolean mayBeMissing) {
        long object = db.edit(key, TYPE_STREAM);
        if (object != 0) {
            stream.wrap(object);
        } else if (!mayBeMissing) {
            throw Errors.of("The XGROUP subcommand requires the key to exist. Note that for CREATE you may want to use"
                    + " the MKSTREAM option to create an empty stream automatically.");
        }
        return object != 0;
    }

    public ConsumerGroup editGroup(Database db, Slice key, Slice name) {
        editStream(db, key, false);
        if (!stream.findGroup(name)) {
            throw noSuchGroup(key, name);
        }
        return group;
    }

    /** The group will read what follows the ID, where {@code $} is the stream's last. Returns false if it exists. */
    public boolean create(Database db, Slice key, Slice name, Slice idText, long entriesRead, boolean makesStream) {
        boolean exists = editStream(db, key, makesStream);
        if (!StreamIds.is(idText, '$')) {
            ids.exact(idText, id);
        } else {
            id.set(exists ? stream.lastId() : id.set(0, 0));
        }
        requireName(name);
        if (!exists) {
            stream.wrap(db.create(key, stream.create()));
        } else if (stream.findGroup(name)) {
            return false;
        }
        stream.addGroup(name, id, entriesRead);
        db.changed(key, exists ? Event.XGROUP_CREATE : Event.XGROUP_CREATE_WITH_STREAM, 1);
        describePlace(journal(db, "CREATE", key, name)).add("MKSTREAM");
        return true;
    }

    public void setId(Database db, Slice key, Slice name, Slice idText, long entriesRead) {
        editGroup(db, key, name);
        group.moveTo(StreamIds.is(idText, '$') ? stream.lastId() : ids.exactOrExtreme(idText, id), entriesRead);
        db.changed(key, Event.XGROUP_SETID, 1);
        journalPlace(db, key, name);
    }

    public boolean destroy(Database db, Slice key, Slice name) {
        editStream(db, key, false);
        if (!stream.findGroup(name)) {
            return false;
        }
        keyspace.reclaimer().free(stream.detachGroup(name));
        db.changed(key, Event.XGROUP_DESTROY, 1);
        journal(db, "DESTROY", key, name);
        return true;
    }

    public boolean createConsumer(Database db, Slice key, Slice name, Slice consumerName) {
        boolean isNew = editGroup(db, key, name).consumers().get(consumerName) == 0;
        if (isNew) {
            requireName(consumerName);
            meet(db, key, name, consumerName);
        }
        return isNew;
    }

    /** Returns how many entries were pending for it, and now are for nobody. */
    public long deleteConsumer(Database db, Slice key, Slice name, Slice consumerName) {
        long consumer = editGroup(db, key, name).consumers().get(consumerName);
        if (consumer == 0) {
            return 0;
        }
        long pendingCount = group.pendingOf(consumer).size();
        group.removeConsumer(consumer);
        db.changed(key, Event.XGROUP_DELCONSUMER, 1);
        journal(db, "DELCONSUMER", key, name).add(consumerName);
        return pendingCount;
    }

    public long acknowledge(Database db, Slice key, Slice name, Slices idTexts) {
        long object = db.read(key, TYPE_STREAM);
        if (object == 0 || !stream.wrap(object).findGroup(name)) {
            return 0;
        }
        ids.requireExact(idTexts, id);
        db.edit(key);
        long count = 0;
        for (int i = 0; i < idTexts.count(); i++) {
            if (group.acknowledge(ids.exact(idTexts.get(i), id).key())) {
                db.changedUnannounced();
                count++;
            }
        }
        if (count > 0) {
            db.journal("XACK", key).add(name).add(idTexts);
        }
        return count;
    }

    /** Wraps the object's stream and its group. */
    ConsumerGroup require(long object, Slice key, Slice name, String where) {
        if (object == 0 || !stream.wrap(object).findGroup(name)) {
            throw noSuchKeyOrGroup(key, name, where);
        }
        return group;
    }

    static void requireName(Slice name) {
        if (name.length() > RaxFormat.MAX_SIZE) {
            throw Errors.of("the name of a group or a consumer must be under 512 MiB");
        }
    }

    /** The consumer of the wrapped group with this name, which is made if need be, and counts as seen now. */
    long meet(Database db, Slice key, Slice name, Slice consumerName) {
        long consumer = group.consumers().get(consumerName);
        if (consumer != 0) {
            group.markSeen(consumer, keyspace.clock().nowMillis());
            return consumer;
        }
        expectCommand(db, key, name, consumerName);
        consumer = group.addConsumer(consumerName, keyspace.clock().nowMillis());
        db.changed(key, Event.XGROUP_CREATECONSUMER, 1);
        journal(db, "CREATECONSUMER", key, name).add(consumerName);
        return consumer;
    }

    /** Tells where the wrapped group stands. */
    void journalPlace(Database db, Slice key, Slice name) {
        if (keyspace.journal().isAttached()) {
            describePlace(journal(db, "SETID", key, name));
        }
    }

    /** Takes room in the journal for a command about one of a group's consumers. */
    static void expectCommand(Database db, Slice key, Slice name, Slice consumerName) {
        db.expectInJournal((long) key.length() + name.length() + consumerName.length());
    }

    /** Starts the command that makes entries pending: their IDs follow, and then {@link #endDelivery}. */
    static Journal beginDelivery(Database db, Slice key, Slice name, Slice consumerName) {
        return db.journal("XCLAIM", key).add(name).add(consumerName).add(0);
    }

    static void endDelivery(Journal journal, long deliveredAtMillis, long deliveryCount) {
        journal.add("TIME").add(deliveredAtMillis).add("RETRYCOUNT").add(deliveryCount);
        journal.add("FORCE").add("JUSTID");
    }

    private Journal describePlace(Journal journal) {
        // A file from Redis may bring a count that has wrapped, which would be refused.
        long entriesRead = Math.max(ConsumerGroup.UNKNOWN, group.entriesRead());
        return journal.add(group.lastId().text()).add("ENTRIESREAD").add(entriesRead);
    }

    private static Journal journal(Database db, String subcommand, Slice key, Slice name) {
        return db.keylessJournal("XGROUP").add(subcommand).add(key).add(name);
    }
}
