package dev.inlay.internal.operation;

import static dev.inlay.struct.RedisObject.TYPE_STREAM;

import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.operation.StreamIds.Chosen;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.StreamCursor;
import dev.inlay.internal.type.StreamEntryVisitor;
import dev.inlay.internal.type.StreamId;
import dev.inlay.internal.type.StreamTrim;
import dev.inlay.internal.type.StreamValue;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import org.jspecify.annotations.Nullable;

/** The operations on a stream's entries. */
public final class StreamOperations {
    /** In place of a count of entries added: leaves it as it is. */
    public static final long KEEP_COUNT = -1;

    public static final String NEGATIVE_LENGTH = "The MAXLEN argument must be >= 0.";

    public final StreamIds ids = new StreamIds();
    public final GroupOperations groups;
    public final GroupReads groupReads;
    public final Claims claims;

    private final Keyspace keyspace;
    private final StreamValue stream;
    private final StreamId id = new StreamId();

    StreamOperations(Keyspace keyspace) {
        this.keyspace = keyspace;
        // A view of its own, since the shared one is wrapped elsewhere by whatever copies or frees a value.
        this.stream = new StreamValue(keyspace.heap());
        this.groups = new GroupOperations(keyspace, stream, ids);
        this.groupReads = new GroupReads(keyspace, stream, groups);
        this.claims = new Claims(keyspace, stream, groups);
    }

    /** The key's stream, for reading until the next operation, or null. */
    public @Nullable StreamValue read(Database db, Slice key) {
        long object = db.read(key, TYPE_STREAM);
        return object == 0 ? null : stream.wrap(object);
    }

    /** The same, but counts as nothing, and a key of another type gives null too. */
    public @Nullable StreamValue peek(Database db, Slice key) {
        long entry = db.peekEntry(key);
        boolean isStream = entry != 0 && RedisObject.type(KeyEntry.object(entry)) == TYPE_STREAM;
        return isStream ? stream.wrap(KeyEntry.object(entry)) : null;
    }

    /** Whether a reader that waits for what follows this ID has something to read. */
    public boolean hasEntryAfter(Database db, Slice key, StreamId after) {
        return peek(db, key) != null && stream.hasEntryAfter(after);
    }

    /** The same for a group's reader, who must also be told when the stream or the group has gone. */
    public boolean hasNewsFor(Database db, Slice key, Slice group) {
        return peek(db, key) == null
                || !stream.findGroup(group)
                || stream.hasEntryAfter(stream.group().lastId());
    }

    public long length(Database db, Slice key) {
        return read(db, key) == null ? 0 : stream.length();
    }

    /** Returns how many it showed. */
    public static long show(StreamCursor cursor, long maxCount, StreamEntryVisitor visitor) {
        long count = 0;
        for (; count < maxCount && cursor.next(); count++) {
            visitor.visit(cursor.entry());
        }
        return count;
    }

    /** Shows the first entries whose IDs are above the given one, and returns how many. */
    public long showAfter(StreamValue source, StreamId after, long maxCount, StreamEntryVisitor visitor) {
        return id.set(after).increment() ? show(source.from(id), maxCount, visitor) : 0;
    }

    /** The first half of XADD: completes the ID, and returns the key's object, or 0. Changes nothing. */
    public long prepareToAdd(Database db, Slice key, Chosen chosen, StreamId newId) {
        if (chosen == Chosen.ALL && newId.isZero()) {
            throw Errors.of("The ID specified in XADD must be greater than 0-0");
        }
        long object = db.edit(key, TYPE_STREAM);
        StreamId last = object == 0 ? id.set(0, 0) : stream.wrap(object).lastId();
        if (last.isMax()) {
            throw Errors.of("The stream has exhausted the last possible ID, unable to add more items");
        }
        if (chosen == Chosen.NOTHING) {
            if (newId.set(keyspace.clock().nowMillis(), 0).compareTo(last) <= 0) {
                newId.set(last).increment();
            }
        } else if (chosen == Chosen.MILLIS && newId.millis() == last.millis()) {
            newId.set(last.millis(), last.sequence() + 1);
        }
        if (newId.compareTo(last) <= 0) {
            throw Errors.of("The ID specified in XADD is equal or smaller than the target stream top item");
        }
        return object;
    }

    /** The second half, which takes what the first gave, and makes the stream if need be. */
    public void add(Database db, Slice key, long object, StreamId newId, Slices fieldsAndValues, StreamTrim trim) {
        long contentBytes = 0;
        for (int i = 0; i < fieldsAndValues.count(); i++) {
            contentBytes += fieldsAndValues.get(i).length();
        }
        if (contentBytes > StreamValue.MAX_NODE_BYTES) {
            throw Errors.of("Elements are too large to be stored");
        }
        if (object == 0) {
            stream.wrap(db.create(key, stream.create()));
        }
        stream.append(newId, fieldsAndValues, contentBytes);
        db.changed(key, Event.XADD, 1);
        long untrimmedLength = stream.length();
        try {
            trimOrSettle(trim);
        } finally {
            if (stream.length() < untrimmedLength) {
                db.changed(key, Event.XTRIM, 0);
            }
            if (keyspace.journal().isAttached()) {
                describe(trim, db.journal("XADD", key)).add(newId.text()).add(fieldsAndValues);
            }
        }
    }

    /** Returns how many entries went. */
    public long trim(Database db, Slice key, StreamTrim trim) {
        long object = db.edit(key, TYPE_STREAM);
        if (object == 0) {
            return 0;
        }
        long oldLength = stream.wrap(object).length();
        try {
            trimOrSettle(trim);
            return oldLength - stream.length();
        } finally {
            if (stream.length() < oldLength) {
                db.changed(key, Event.XTRIM, oldLength - stream.length());
                describe(trim, db.journal("XTRIM", key));
            }
        }
    }

    public long delete(Database db, Slice key, Slices idTexts) {
        long object = db.edit(key, TYPE_STREAM);
        if (object == 0) {
            return 0;
        }
        ids.requireExact(idTexts, id);
        stream.wrap(object);
        long count = 0;
        int done = 0;
        try {
            for (; done < idTexts.count(); done++) {
                count += stream.delete(ids.exact(idTexts.get(done), id)) ? 1 : 0;
            }
        } finally {
            if (count > 0) {
                db.changed(key, Event.XDEL, count);
                db.journal("XDEL", key).add(idTexts, done);
            }
        }
        return count;
    }

    /** A greatest deleted ID of zero leaves that as it is. */
    public void setId(Database db, Slice key, StreamId last, long entriesAdded, StreamId maxDeleted) {
        long object = db.edit(key, TYPE_STREAM);
        if (object == 0) {
            throw Errors.noSuchKey();
        }
        if (stream.wrap(object).hasEntryAfter(last)) {
            throw Errors.of("The ID specified in XSETID is smaller than the target stream top item");
        }
        if (entriesAdded != KEEP_COUNT && entriesAdded < stream.length()) {
            throw Errors.of("The entries_added specified in XSETID is smaller than the target stream length");
        }
        stream.setHistory(
                last,
                maxDeleted.isZero() ? stream.maxDeletedId() : maxDeleted,
                entriesAdded == KEEP_COUNT ? stream.entriesAdded() : entriesAdded);
        db.changed(key, Event.XSETID, 1);
        Journal journal = db.journal("XSETID", key).add(last.text());
        journal.add("MAXDELETEDID").add(maxDeleted.text());
        if (entriesAdded != KEEP_COUNT) {
            journal.add("ENTRIESADDED").add(entriesAdded);
        }
    }

    /** What an approximate trim dropped depends on the size of nodes, so it is told by its outcome. */
    private Journal describe(StreamTrim trim, Journal journal) {
        if (!trim.isAsked()) {
            return journal;
        }
        if (trim.isById() && !trim.isApproximate()) {
            return journal.add("MINID").add(trim.minId().text());
        }
        return journal.add("MAXLEN").add(stream.length());
    }

    /** If memory is refused, changes the request into one for what has been done. */
    private void trimOrSettle(StreamTrim trim) {
        try {
            if (trim.isAsked()) {
                stream.trim(trim);
            }
        } catch (MemoryRefusedError e) {
            trim.toLength(stream.length());
            throw e;
        }
    }
}
