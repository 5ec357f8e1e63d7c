package dev.inlay.internal.replication;

import dev.inlay.internal.command.Info;
import dev.inlay.internal.config.ReplicationSettings;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.persistence.Provenance;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Slice;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The stream of changes that led to a store's data. An id and an offset name one state of the data, on every node that
 * shares the stream; a promotion starts a new id, and keeps the old one good up to that offset. A master writes the
 * stream from its {@link Journal}, and a replica copies its master's bytes as they are.
 *
 * <p>Without a backlog nothing is recorded, so the id and offset name nothing. A store that has never had a replica or
 * a master is in that state, and its writes cost nothing here. Used under the store's lock.
 */
final class History implements Journal.Sink, Provenance {
    /** Those who are being sent the stream. */
    interface Readers {
        /** Of the first byte that any of them still needs. */
        long lowestOffset();

        void grew();

        /** They must go, and ask again: the id has changed, and perhaps the backlog. */
        void forked();
    }

    static final int ID_LENGTH = 40;

    private static final String NO_ID = "0".repeat(ID_LENGTH);
    private static final String ID_FIELD = "repl-id";
    private static final String OFFSET_FIELD = "repl-offset";
    private static final String DB_FIELD = "repl-stream-db";

    private final Keyspace keyspace;
    private final Journal journal;
    private final ReplicationSettings settings;
    private final Readers readers;
    private String id = randomId();
    private String previousId = NO_ID;
    private long previousEndOffset;
    private long offset;
    private long lastWriteOffset;
    private @Nullable Backlog backlog;
    private boolean leading = true;

    /** For the snapshot that a closing store saves after the backlog has gone. */
    private Map<String, String> lastMark = Map.of();

    /** The database that the master's stream has selected. */
    private int streamDb;

    History(Keyspace keyspace, Readers readers) {
        this.keyspace = keyspace;
        this.journal = keyspace.journal();
        this.settings = keyspace.heap().settings().replication;
        this.readers = readers;
    }

    static String randomId() {
        byte[] bytes = new byte[ID_LENGTH / 2];
        new SecureRandom().nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    static boolean isId(String text) {
        return text.matches("[0-9a-f]{" + ID_LENGTH + "}");
    }

    /** The database that the stream after a snapshot starts in, or -1 if the store has no such. */
    int streamDbOf(Map<String, String> aux) {
        String text = aux.getOrDefault(DB_FIELD, "0");
        int index = text.matches("[0-9]{1,9}") ? Integer.parseInt(text) : 0;
        return index < keyspace.databaseCount() ? index : -1;
    }

    String id() {
        return id;
    }

    long offset() {
        return offset;
    }

    /** Where the last call that wrote ends: pings may follow. */
    long lastWriteOffset() {
        return lastWriteOffset;
    }

    int streamDb() {
        return streamDb;
    }

    boolean isRecorded() {
        return backlog != null;
    }

    Backlog backlog() {
        return Objects.requireNonNull(backlog);
    }

    /** Whether a replica whose data is at this point can be sent the rest. */
    boolean continues(String replicaId, long replicaOffset) {
        return backlog != null
                && replicaOffset >= backlog.startOffset()
                && (replicaId.equals(id)
                        ? replicaOffset <= offset
                        : !previousId.equals(NO_ID)
                                && replicaId.equals(previousId)
                                && replicaOffset <= previousEndOffset);
    }

    /** Makes this store the author of what follows. */
    void lead() {
        if (!leading) {
            leading = true;
            if (backlog != null) {
                continueAs(randomId());
                lastWriteOffset = offset;
                journal.attach(this);
            }
        }
    }

    void follow() {
        if (leading) {
            journal.commit();
            journal.detach(this);
            leading = false;
        }
    }

    /** For a master's first replica. */
    void record() {
        if (backlog == null) {
            restartAt(randomId(), offset, 0);
        }
    }

    /** The data is now that of this point, and nothing before it is known. */
    void restartAt(String newId, long newOffset, int db) {
        forget();
        id = newId;
        offset = newOffset;
        lastWriteOffset = newOffset;
        streamDb = db;
        backlog = new Backlog(newOffset);
        if (leading) {
            journal.attach(this);
        }
    }

    /** Takes up the point that a snapshot's fields name, if they name one. */
    void restore(Map<String, String> aux) {
        String savedId = aux.getOrDefault(ID_FIELD, "");
        String savedOffset = aux.getOrDefault(OFFSET_FIELD, "");
        if (isId(savedId) && savedOffset.matches("[0-9]{1,18}") && streamDbOf(aux) >= 0) {
            restartAt(savedId, Long.parseLong(savedOffset), streamDbOf(aux));
            if (leading) {
                // The run that saved the snapshot may have gone on to write more under that id.
                continueAs(randomId());
            }
        }
    }

    void continueAs(String newId) {
        if (!newId.equals(id)) {
            previousId = id;
            previousEndOffset = offset;
            id = newId;
            readers.forked();
        }
    }

    /** The data is about to change past the stream, or has: nobody can resume from here. */
    @Override
    public void forget() {
        if (backlog != null) {
            journal.commit();
            journal.detach(this);
            readers.forked();
            backlog.close();
            backlog = null;
            id = randomId();
            previousId = NO_ID;
        }
    }

    /** The fields for a snapshot that starts now, by which whoever loads it can take up the stream. */
    @Override
    public Map<String, String> markSnapshot() {
        if (backlog == null) {
            return lastMark;
        }
        if (leading) {
            journal.commit();
            journal.reselect();
        }
        return Map.of(
                ID_FIELD, id, OFFSET_FIELD, Long.toString(offset), DB_FIELD, Integer.toString(leading ? 0 : streamDb));
    }

    /** Adds whole commands that are not the journal's. */
    void send(Slice commands) {
        append(commands);
        publish();
    }

    /** Ends a run of the master's bytes, all applied, which leaves this database selected. */
    void applied(int db) {
        streamDb = db;
        publish();
    }

    /**
     * The data has changed already, so refused memory must not fail the call. The id and the offset still name the data,
     * but the backlog starts afresh after these bytes, and those who needed them go for a full sync.
     */
    @Override
    public void append(Slice respPart) {
        offset += respPart.length();
        try {
            backlog().append(respPart);
        } catch (MemoryRefusedError e) {
            backlog().skipTo(offset);
        }
    }

    @Override
    public void commit() {
        lastWriteOffset = offset;
        publish();
    }

    @Override
    public boolean takesMessages() {
        return true;
    }

    /** Returns whether it freed anything. */
    boolean trim() {
        return backlog != null
                && backlog.lengthBytes() > settings.backlogBytes
                && backlog.trim(Math.min(offset - settings.backlogBytes, readers.lowestOffset()));
    }

    void close() {
        lastMark = markSnapshot();
        forget();
    }

    /** Redis numbers bytes from 1. */
    void addInfo(Info.Fields fields) {
        fields.put("master_replid", id)
                .put("master_replid2", previousId)
                .put("master_repl_offset", offset)
                .put("second_repl_offset", previousId.equals(NO_ID) ? -1 : previousEndOffset + 1)
                .put("repl_backlog_active", backlog != null)
                .put("repl_backlog_size", settings.backlogBytes)
                .put("repl_backlog_first_byte_offset", backlog == null ? 0 : backlog.startOffset() + 1)
                .put("repl_backlog_histlen", backlog == null ? 0 : backlog.lengthBytes());
    }

    private void publish() {
        readers.grew();
        trim();
    }
}
