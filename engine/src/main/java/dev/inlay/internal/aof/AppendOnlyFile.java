package dev.inlay.internal.aof;

import dev.inlay.api.Fsync;
import dev.inlay.api.StoreException;
import dev.inlay.internal.aof.Manifest.Part;
import dev.inlay.internal.aof.Manifest.Role;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.rdb.Attempts;
import dev.inlay.internal.rdb.Snapshot;
import dev.inlay.internal.rdb.SnapshotFile;
import dev.inlay.memory.Slice;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A store's AOF while it runs. Every method is called under the store's lock.
 *
 * <p>A rewrite starts a snapshot and a new increment at the same moment, and when the snapshot is on disk those two
 * replace the rest. While the AOF is {@link State#ON} the increment joins the old chain at once, so the files are
 * complete throughout. Otherwise there is no chain that it could follow, and it counts only once the rewrite is done.
 */
public final class AppendOnlyFile implements Journal.Sink {
    private enum State {
        OFF,
        /** Wanted, but the files on disk, if any, do not lead to the data until a rewrite succeeds. */
        STARTING,
        ON
    }

    private static final long MAX_RETRY_MILLIS = 10 * 60_000;
    private static final Map<String, String> BASE_FIELDS = Map.of("aof-base", "1");

    private final Keyspace keyspace;
    private final Settings settings;
    private final Disk disk;
    private final AofFolder folder;
    private final Runnable onHealthChange;
    private final Attempts rewrites;
    private State state = State.OFF;
    private @Nullable AofWriter writer;

    /** Started ahead of its use, and with no file yet. */
    private @Nullable AofWriter preparedWriter;

    private @Nullable Snapshot rewrite;
    private @Nullable Part rewriteIncrement;

    /** Where in the writer's bytes an increment starts whose rewrite has not succeeded; -1 if there is none. */
    private long unbasedIncrementOffset = -1;

    private boolean scheduled;
    private boolean owesCommit;

    /** Why the AOF has not started, if it has tried. */
    private @Nullable Throwable startFailure;

    private @Nullable String refusal;
    private long baseBytes;

    /** The size of all the files, less what the writer has been given. */
    private long otherBytes;

    /** The listener runs when {@link #refusal} has changed. */
    public AppendOnlyFile(Keyspace keyspace, Disk disk, AofFolder folder, Runnable onHealthChange) {
        this.keyspace = keyspace;
        this.settings = keyspace.heap().settings();
        this.disk = disk;
        this.folder = folder;
        this.onHealthChange = onHealthChange;
        this.rewrites = new Attempts(keyspace.clock(), MAX_RETRY_MILLIS);
    }

    /** Takes the memory and the threads that logging needs, so that an opening that is refused them changes no file. */
    public void prepareWriter() throws IOException {
        preparedWriter = AofWriter.start(disk, settings.appendFsync);
    }

    /** Carries on the files that the store has just loaded. */
    public void resume() throws IOException {
        state = State.ON;
        try {
            startWriter(folder::resume).flushOrThrow();
        } catch (IOException e) {
            stopWriter();
            state = State.OFF;
            throw e;
        }
        measure();
        // Growth since the last rewrite counts, or a store that restarts often would never be due for another.
        baseBytes = folder.sizeBytes(Role.BASE);
    }

    /** Turning it on takes effect through a rewrite, which is then {@linkplain #isRewriteDue due}. */
    public void applySettings() {
        if (writer != null) {
            writer.policy(settings.appendFsync);
        }
        if (settings.appendOnly == (state == State.OFF)) {
            cancelRewrite();
            if (state == State.ON && writer != null && !writer.flush()) {
                Disk.warn("the append-only file is turned off without its last writes");
            }
            stopWriter();
            state = settings.appendOnly ? State.STARTING : State.OFF;
            scheduled = settings.appendOnly;
            startFailure = null;
            checkHealth();
        }
    }

    /** The data was replaced past the journal. The files keep the old data, whole, until a rewrite replaces them. */
    public void restart() {
        cancelRewrite();
        if (state != State.OFF) {
            stopWriter();
            state = State.STARTING;
            scheduled = true;
        }
    }

    @Override
    public void reserve(long callBytes) {
        if (writer != null) {
            writer.reserve(callBytes);
        }
    }

    @Override
    public void append(Slice respPart) {
        if (writer != null) {
            writer.append(respPart);
        }
    }

    /** Once writes are refused only expiry gets here, and a read must not fail for that. */
    @Override
    public void commit() {
        AofWriter current = writer;
        // What stopped the store may have struck between the parts of a call.
        if (current != null && !keyspace.journal().isAbandoned()) {
            current.endCall();
        }
        if (current != null && keyspace.journal().isGrouping()) {
            current.commitLater();
            owesCommit = true;
        } else if (current != null) {
            current.commit();
            IOException failure = current.failure();
            if (failure != null && refusal == null) {
                checkHealth();
                if (settings.appendFsync == Fsync.ALWAYS) {
                    throw new StoreException(refusalFor(failure), failure);
                }
            }
        }
    }

    @Override
    public void endGroup() {
        if (owesCommit) {
            owesCommit = false;
            commit();
        }
    }

    @Override
    public void noteFailedSync() {
        checkHealth();
    }

    @Override
    public Journal.@Nullable OwedSync leaveGroup() {
        AofWriter current = writer;
        if (!owesCommit || current == null || current.failure() != null) {
            endGroup();
            return null;
        }
        owesCommit = false;
        return current;
    }

    /** The error for every write while the AOF cannot be kept; null while it can. */
    public @Nullable String refusal() {
        return refusal;
    }

    /** Whether the files on disk have, or are about to have, every write. */
    public boolean isCurrent() {
        return state == State.ON && refusal == null;
    }

    public boolean isStarting() {
        return state == State.STARTING;
    }

    public @Nullable Snapshot rewrite() {
        return rewrite;
    }

    public void scheduleRewrite() {
        scheduled = true;
    }

    public boolean isRewriteDue() {
        if (!canRewrite()) {
            return false;
        }
        return scheduled || (rewrites.mayRetry() && (state == State.STARTING || hasGrownEnough()));
    }

    /** While writes to the current increment fail, another cannot follow it. */
    public boolean canRewrite() {
        return rewrite == null && (writer == null || (writer.failure() == null && !writer.isSwitching()));
    }

    /** No transaction may be half done. A failure to start counts as a failed rewrite. */
    public void startRewrite() throws IOException {
        rewrite = Snapshot.start(keyspace, beginRewrite(state != State.OFF), BASE_FIELDS);
        if (rewrite.wasStartRefused()) {
            completeRewrite();
        }
    }

    /** The same, but it returns when the rewrite is done. None may be under way. */
    public void rewriteNow() throws IOException {
        rewrite = Snapshot.writeNow(keyspace, beginRewrite(state != State.OFF), BASE_FIELDS);
        completeRewrite();
    }

    /**
     * For a store that is closing: an AOF that is still starting holds nothing until a rewrite is done. No write will
     * follow, so a new one needs no increment, and so neither memory nor a thread.
     */
    public void finishStarting() throws IOException {
        if (state == State.STARTING && rewrite != null) {
            rewrite.complete();
            poll();
        }
        if (state == State.STARTING && keyspace.journal().isAbandoned()) {
            Disk.warn("the store has stopped before the append-only file in " + folder.path() + " had its data");
        } else if (state == State.STARTING) {
            rewrite = Snapshot.writeNow(keyspace, beginRewrite(false), BASE_FIELDS);
            completeRewrite();
        }
    }

    /** Takes note of what its threads have done. */
    public void poll() {
        if (rewrite != null && rewrite.isOver()) {
            Throwable failure = rewrite.close();
            rewrite = null;
            endRewrite(failure);
        }
        if (writer != null && (writer.isBroken() || isOverrun(writer))) {
            IOException cause = writer.failure();
            cancelRewrite();
            stopWriter();
            state = State.STARTING;
            startFailure = cause;
        }
        checkHealth();
    }

    public void cancelRewrite() {
        if (rewrite != null) {
            boolean committed = rewrite.close() == null;
            rewrite = null;
            if (committed) {
                endRewrite(null);
            } else {
                abandonIncrement();
            }
        }
    }

    /** Puts every call so far on disk. */
    public void flush() throws IOException {
        if (writer != null) {
            writer.flushOrThrow();
        }
    }

    /** Flushes. Its threads end even if that fails. */
    public void close() throws IOException {
        try {
            cancelRewrite();
            flush();
        } catch (IOException e) {
            state = State.OFF;
            throw e;
        } finally {
            stopWriter();
            if (preparedWriter != null) {
                preparedWriter.close();
                preparedWriter = null;
            }
        }
    }

    public void addInfo(Info.Fields fields) {
        fields.put("aof_enabled", state != State.OFF)
                .put("aof_rewrite_in_progress", rewrite != null)
                .put("aof_rewrite_scheduled", scheduled)
                .put("aof_last_rewrite_time_sec", rewrites.lastSeconds())
                .put("aof_current_rewrite_time_sec", rewrite == null ? -1 : rewrites.runningSeconds())
                .put("aof_last_bgrewrite_status", rewrites.status())
                .put("aof_rewrites", rewrites.count())
                .put("aof_rewrites_consecutive_failures", rewrites.failuresInARow())
                .put("aof_last_write_status", refusal == null ? "ok" : "err");
        if (state != State.OFF) {
            fields.put("aof_current_size", currentBytes())
                    .put("aof_base_size", baseBytes)
                    .put("aof_pending_rewrite", scheduled)
                    .put("aof_buffer_length", writer == null ? 0 : writer.backlogBytes());
        }
    }

    public void resetStats() {
        rewrites.resetCount();
    }

    /** Returns where the base is to be written. */
    private SnapshotFile beginRewrite(boolean withIncrement) throws IOException {
        keyspace.journal().commit();
        scheduled = false;
        rewrites.begin();
        try {
            if (state != State.ON) {
                folder.prepare();
            } else if (!hasSpareIncrement()) {
                folder.requireRoomToExtend();
            }
            rewriteIncrement = withIncrement ? startIncrement() : null;
        } catch (IOException e) {
            endRewrite(e);
            throw e;
        }
        Part increment = rewriteIncrement;
        AofWriter current = writer;
        return new SnapshotFile(disk, folder.path(), temporary -> {
            if (current != null) {
                current.flushOrThrow();
            }
            folder.install(temporary, increment);
        });
    }

    /** For one that is over. */
    private void completeRewrite() throws IOException {
        Throwable failure = Objects.requireNonNull(rewrite).close();
        poll();
        if (failure != null) {
            throw new IOException(Disk.describe(failure), failure);
        }
    }

    /** One that a failed rewrite has left empty serves again, so that retries do not lengthen the manifest. */
    private boolean hasSpareIncrement() {
        return writer != null && rewriteIncrement != null && writer.acceptedBytes() == unbasedIncrementOffset;
    }

    private Part startIncrement() throws IOException {
        if (rewriteIncrement != null && hasSpareIncrement()) {
            return rewriteIncrement;
        }
        Part increment = folder.next(Role.INCREMENT);
        if (writer == null) {
            startWriter(() -> folder.create(increment));
        } else {
            writer.switchFile(() -> folder.extend(increment));
            unbasedIncrementOffset = writer.acceptedBytes();
            keyspace.journal().reselect();
        }
        return increment;
    }

    private void endRewrite(@Nullable Throwable failure) {
        rewrites.end(failure);
        if (state == State.STARTING) {
            startFailure = failure;
            state = failure == null ? State.ON : State.STARTING;
        }
        if (failure == null) {
            unbasedIncrementOffset = -1;
            measure();
        } else {
            Disk.warn("cannot rewrite the append-only file in " + folder.path() + ": " + Disk.describe(failure));
            abandonIncrement();
        }
        checkHealth();
    }

    /** A replica cannot refuse its master's writes, so they would wait in memory for as long as the disk fails. */
    private boolean isOverrun(AofWriter current) {
        return current.failure() != null && current.isFull() && settings.replication.isReplica();
    }

    private void abandonIncrement() {
        if (state == State.STARTING && rewriteIncrement != null) {
            stopWriter();
            folder.discardUnlessListed(rewriteIncrement);
        }
    }

    private AofWriter startWriter(AofWriter.Opener opener) throws IOException {
        writer = preparedWriter != null ? preparedWriter : AofWriter.start(disk, settings.appendFsync);
        preparedWriter = null;
        writer.switchFile(opener);
        keyspace.journal().attach(this);
        return writer;
    }

    private void stopWriter() {
        if (writer != null) {
            keyspace.journal().detach(this);
            writer.close();
            writer = null;
            unbasedIncrementOffset = -1;
        }
    }

    private void checkHealth() {
        Throwable problem = startFailure != null || writer == null ? startFailure : writer.failure();
        if ((problem == null) != (refusal == null)) {
            refusal = problem == null ? null : refusalFor(problem);
            Disk.warn(refusal == null ? "the append-only file no longer holds up writes" : refusal);
            onHealthChange.run();
        }
    }

    static String refusalFor(Throwable problem) {
        return "MISCONF Errors writing to the AOF file: " + Disk.describe(problem);
    }

    private void measure() {
        baseBytes = folder.sizeBytes(Role.BASE) + folder.sizeBytes(Role.INCREMENT);
        otherBytes = writer == null ? baseBytes : baseBytes + writer.backlogBytes() - writer.acceptedBytes();
    }

    private long currentBytes() {
        return state == State.ON && writer != null ? otherBytes + writer.acceptedBytes() : 0;
    }

    private boolean hasGrownEnough() {
        return settings.autoAofRewritePercentage > 0
                && currentBytes() > settings.autoAofRewriteMinBytes
                && 100.0 * (currentBytes() - baseBytes) >= (double) baseBytes * settings.autoAofRewritePercentage;
    }
}
