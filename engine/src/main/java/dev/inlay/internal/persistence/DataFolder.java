package dev.inlay.internal.persistence;

import dev.inlay.api.StoreException;
import dev.inlay.internal.aof.AofFolder;
import dev.inlay.internal.aof.AppendOnlyFile;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.disk.FolderLock;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.rdb.Snapshot;
import dev.inlay.internal.store.EmbeddedStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * A store's snapshots and AOF, kept in step. As in Redis, a background save and a rewrite take turns. Used under the
 * store's lock.
 */
final class DataFolder {
    private final Keyspace keyspace;
    private final Path path;
    private final FolderLock lock;
    private final AofFolder aofFolder;
    private final AppendOnlyFile aof;
    private final Saves saves;
    private Loaded loaded = Loaded.NOTHING;
    private Map<String, String> loadedFields = Map.of();
    private Provenance provenance = Provenance.NONE;
    private @Nullable String refusal;

    private DataFolder(Keyspace keyspace, Disk disk, Path path, FolderLock lock) {
        this.keyspace = keyspace;
        this.path = path;
        this.lock = lock;
        this.aofFolder = new AofFolder(disk, path, keyspace.heap().settings());
        this.aof = new AppendOnlyFile(keyspace, disk, aofFolder, this::updateRefusal);
        this.saves = new Saves(keyspace, disk, path);
    }

    /** Locks the folder, and loads it into an empty store. */
    static DataFolder open(EmbeddedStore store, Operations ops, Disk disk, Path path) {
        try {
            disk.createFolder(path);
            FolderLock lock = FolderLock.acquire(path);
            try {
                DataFolder folder = new DataFolder(store.keyspace(), disk, path, lock);
                folder.recoverOrRelease(new Recovery(store, disk, path, folder.aofFolder), ops);
                return folder;
            } catch (IOException | RuntimeException | Error e) {
                lock.close();
                throw e;
            }
        } catch (IOException | MemoryRefusedError e) {
            throw Disk.failure("cannot open the data folder " + path, e);
        }
    }

    int upkeep() {
        poll();
        if (!isSaving() && !isRewriting() && isWhole()) {
            if (aof.isRewriteDue()) {
                tryToStartRewrite();
            } else if (saves.isDue()) {
                startSave(true);
            }
        }
        return advance(saves.running()) + advance(aof.rewrite());
    }

    /** Takes note of what the background threads have done. */
    void poll() {
        aof.poll();
        if (saves.poll()) {
            updateRefusal();
        }
    }

    void applySettings() {
        aof.applySettings();
        updateRefusal();
        if (aof.isStarting() && aof.isRewriteDue() && keyspace.isSettled() && !isSaving()) {
            startRewrite();
        }
    }

    /**
     * What must end before a save starts. A rewrite with {@code appendonly} off must, since no later write reaches its
     * file, and the save can name that file as outdated only once it exists.
     */
    Optional<Snapshot> obstacleToSave() {
        boolean rewriteFallsBehind = isRewriting() && !keyspace.heap().settings().appendOnly;
        return Optional.ofNullable(rewriteFallsBehind ? aof.rewrite() : saves.running());
    }

    boolean isSaving() {
        return saves.running() != null;
    }

    boolean isRewriting() {
        return aof.rewrite() != null;
    }

    long savedAtMillis() {
        return saves.savedAtMillis();
    }

    Snapshot startSave(boolean background) {
        requireWhole();
        return saves.start(background, snapshotFields());
    }

    void provenance(Provenance source) {
        provenance = source;
    }

    Map<String, String> loadedFields() {
        return loadedFields;
    }

    void dataReplaced() {
        aof.restart();
    }

    /** Returns whether it started; if not, it is scheduled. */
    boolean startOrScheduleSave(boolean mayStart) {
        boolean starts = mayStart && keyspace.isSettled() && !isRewriting();
        if (starts) {
            requireStarted(startSave(true));
        } else {
            saves.schedule();
        }
        return starts;
    }

    /** Returns whether it started; if not, it is scheduled. */
    boolean startOrScheduleRewrite(boolean mayStart) {
        boolean starts = mayStart && keyspace.isSettled() && !isSaving() && aof.canRewrite();
        if (starts) {
            startRewrite();
        } else {
            aof.scheduleRewrite();
        }
        return starts;
    }

    /** Saves without letting go of the lock. None may be under way. */
    void saveNow() {
        obstacleToSave().ifPresent(this::complete);
        requireWhole();
        Throwable cause = complete(saves.writeNow(snapshotFields()));
        if (cause != null) {
            throw saveFailure(cause);
        }
    }

    Path snapshotFile() {
        return path.resolve(keyspace.heap().settings().dbFilename);
    }

    /** Returns when no snapshot or rewrite is under way, whether or not they succeeded. */
    void completeBackgroundWork() {
        Optional.ofNullable(saves.running()).ifPresent(this::complete);
        Optional.ofNullable(aof.rewrite()).ifPresent(this::complete);
    }

    /** The AOF's files, with every call so far in them. */
    AofFolder flushedAof() throws IOException {
        if (!aof.isCurrent()) {
            throw new IOException("appendonly is off, or its first rewrite has not been done");
        }
        aof.flush();
        return aofFolder;
    }

    StoreException saveFailure(Throwable cause) {
        return Disk.failure("cannot save a snapshot in " + path, cause);
    }

    /** For keys that came in past the journal: returns when the AOF, if it is wanted, has them. */
    void rewriteNow() throws IOException {
        if (!keyspace.heap().settings().appendOnly) {
            return;
        }
        aof.cancelRewrite();
        aof.flush();
        aof.rewriteNow();
    }

    /** Tries every step, and then throws if any has failed. Needs no new memory or thread. */
    void close() {
        try (lock) {
            StoreException aofFailure;
            try {
                poll();
                endRunningSave();
            } finally {
                aofFailure = closeAof();
            }
            if (saves.isDueOnClosing() && isWhole()) {
                saveNow();
            }
            if (aofFailure != null) {
                throw aofFailure;
            }
        }
    }

    void addInfo(Info.Fields fields) {
        poll();
        saves.addInfo(fields);
        fields.put("rdb_last_load_keys_expired", loaded.expiredKeys())
                .put("rdb_last_load_keys_loaded", loaded.loadedKeys());
        aof.addInfo(fields);
    }

    void resetStats() {
        saves.resetStats();
        aof.resetStats();
    }

    private Map<String, String> snapshotFields() {
        Map<String, String> aux = new LinkedHashMap<>(aof.isCurrent() ? Map.of() : Recovery.superseding(aofFolder));
        aux.putAll(provenance.markSnapshot());
        return aux;
    }

    private void requireStarted(Snapshot save) {
        if (save.wasStartRefused()) {
            saves.markFailureHeard();
            throw saveFailure(Objects.requireNonNull(complete(save)));
        }
    }

    private void recoverOrRelease(Recovery recovery, Operations ops) throws IOException {
        try {
            recover(recovery, ops);
        } catch (IOException | RuntimeException | Error e) {
            CloseHelper.quietClose(aof::close);
            throw e;
        }
    }

    private void recover(Recovery recovery, Operations ops) throws IOException {
        if (keyspace.heap().settings().appendOnly) {
            aof.prepareWriter();
        }
        boolean fromAof = recovery.load(ops);
        loaded = recovery.loaded();
        loadedFields = recovery.snapshotFields();
        keyspace.writePath().markSaved(keyspace.writePath().changeCount());
        keyspace.counters().reset();
        Disk.deleteTemporaryFiles(path);
        Disk.deleteTemporaryFiles(aofFolder.path());
        if (fromAof) {
            saves.markFileBehind();
            aof.resume();
        } else {
            aof.applySettings();
            rewriteNow();
            aof.resetStats();
        }
    }

    /** A save that somebody asked for is given up only for a later one. */
    private void endRunningSave() {
        Snapshot running = saves.running();
        if (running != null && !(saves.isDueOnClosing() && isWhole())) {
            complete(running);
        }
        saves.cancel();
    }

    private @Nullable StoreException closeAof() {
        try {
            try {
                aof.finishStarting();
            } finally {
                aof.close();
            }
            return null;
        } catch (IOException e) {
            return Disk.failure("cannot put the last writes in the append-only file in " + path, e);
        }
    }

    private @Nullable Throwable complete(Snapshot snapshot) {
        snapshot.complete();
        poll();
        return snapshot.close();
    }

    private boolean isWhole() {
        return !keyspace.journal().isAbandoned();
    }

    private void requireWhole() {
        if (!isWhole()) {
            throw new StoreException(keyspace.journal().abandonment());
        }
    }

    private void startRewrite() {
        requireWhole();
        try {
            aof.startRewrite();
        } catch (IOException e) {
            throw Disk.failure("cannot rewrite the append-only file in " + path, e);
        }
    }

    private void tryToStartRewrite() {
        try {
            aof.startRewrite();
        } catch (IOException alreadyLogged) {
            // It counts as a failed rewrite, and is tried again later.
        }
    }

    private static int advance(@Nullable Snapshot snapshot) {
        return snapshot != null && snapshot.advance() ? 1 : 0;
    }

    private void updateRefusal() {
        String current = aof.refusal() != null ? aof.refusal() : saves.refusal();
        if (!Objects.equals(current, refusal) && isWhole()) {
            refusal = current;
            keyspace.refuseWrites(current);
        }
    }
}
