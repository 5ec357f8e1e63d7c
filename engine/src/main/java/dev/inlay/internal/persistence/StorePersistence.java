package dev.inlay.internal.persistence;

import dev.inlay.api.LoadResult;
import dev.inlay.api.OnUnsupported;
import dev.inlay.api.Persistence;
import dev.inlay.api.StoreException;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.disk.Worker;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.rdb.RdbException;
import dev.inlay.internal.rdb.RdbLoader;
import dev.inlay.internal.rdb.RdbSource;
import dev.inlay.internal.rdb.Snapshot;
import dev.inlay.internal.rdb.SnapshotFile;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.store.Subsystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Wires persistence into a store, with a data folder or without. */
public final class StorePersistence implements Persistence, Subsystem {
    private final EmbeddedStore store;
    private final Keyspace keyspace;
    private final Disk disk;
    private final @Nullable DataFolder folder;
    private final List<Snapshot> exports = new ArrayList<>();
    private Provenance provenance = Provenance.NONE;

    private StorePersistence(EmbeddedStore store, Operations ops, Disk disk) {
        this.store = store;
        this.keyspace = store.keyspace();
        this.disk = disk;
        Settings settings = keyspace.heap().settings();
        if (settings.dir == null && settings.appendOnly) {
            throw new IllegalArgumentException("appendonly needs a data folder: set dir");
        }
        this.folder = settings.dir == null ? null : DataFolder.open(store, ops, disk, settings.dir);
    }

    /** Loads the data folder, if any, into a store that has not started. If that fails the store is closed. */
    public static void attachOrClose(EmbeddedStore store, Disk disk) {
        try {
            StorePersistence persistence = store.locked(frame -> new StorePersistence(store, frame.ops, disk));
            store.keyspace().onSettingsChanged(persistence::applySettings);
            store.add(persistence);
        } catch (RuntimeException | Error e) {
            store.close();
            throw e;
        }
    }

    /** Under the lock, as the next two are. */
    public void provenance(Provenance source) {
        provenance = source;
        if (folder != null) {
            folder.provenance(source);
        }
    }

    /** The aux fields of the snapshot that the store opened with, unless anything of it was left out. */
    public Map<String, String> loadedFields() {
        return folder == null ? Map.of() : folder.loadedFields();
    }

    /** All keys have been replaced past the journal, so the append-only file must start afresh. */
    public void dataReplaced() {
        if (folder != null) {
            folder.dataReplaced();
        }
    }

    @Override
    public void save() {
        DataFolder dataFolder = folder();
        store.atomically(this::requireSettled);
        Optional<Snapshot> own = Optional.empty();
        while (own.isEmpty()) {
            store.locked(frame -> dataFolder.obstacleToSave()).ifPresent(other -> await(other, writtenBytes -> {}));
            own = store.locked(frame -> dataFolder.obstacleToSave().isPresent()
                    ? Optional.empty()
                    : Optional.of(dataFolder.startSave(false)));
        }
        Throwable cause = await(own.get(), writtenBytes -> {});
        if (cause != null) {
            throw dataFolder.saveFailure(cause);
        }
    }

    @Override
    public boolean bgsave() {
        return store.locked(frame -> {
            DataFolder dataFolder = polledFolder();
            boolean isFree = !dataFolder.isSaving();
            if (isFree) {
                dataFolder.startOrScheduleSave(true);
            }
            return isFree;
        });
    }

    @Override
    public boolean bgrewriteaof() {
        return store.locked(frame -> {
            DataFolder dataFolder = polledFolder();
            boolean isFree = !dataFolder.isRewriting();
            if (isFree) {
                dataFolder.startOrScheduleRewrite(true);
            }
            return isFree;
        });
    }

    @Override
    public Instant lastsave() {
        return store.locked(frame -> Instant.ofEpochMilli(polledFolder().savedAtMillis()));
    }

    @Override
    public void export(Path file) {
        export(file, writtenBytes -> {});
    }

    /** The listener hears, outside the store's lock, how many bytes are written. */
    public void export(Path file, LongConsumer progress) {
        Path target = replaceable(file);
        finishExport(startExport(target), file, progress);
    }

    /** Fixes the moment that the file will hold. {@link #finishExport} or {@link #release} must follow. */
    public Snapshot startExport(Path target) {
        return store.locked(frame -> {
            requireSettled();
            exports.add(Snapshot.start(keyspace, SnapshotFile.replacing(disk, target), Map.of()));
            return exports.get(exports.size() - 1);
        });
    }

    /** A failure names the file as the user did. */
    public void finishExport(Snapshot snapshot, Path file, LongConsumer progress) {
        Throwable cause;
        try {
            cause = await(snapshot, progress);
        } finally {
            release(snapshot);
        }
        if (cause != null) {
            throw Disk.failure("cannot write " + file, cause);
        }
    }

    /** Gives the snapshot up unless it is over. */
    public void release(Snapshot snapshot) {
        store.gate().runUnlessClosed(() -> {
            exports.remove(snapshot);
            snapshot.close();
        });
    }

    @Override
    public LoadResult load(Path file, OnUnsupported onUnsupported) {
        try (RdbSource source = RdbSource.open(file)) {
            return load(source, onUnsupported);
        } catch (IOException | RdbException e) {
            throw Disk.failure("cannot load " + file, e);
        }
    }

    /** Bytes that cannot be loaded are an {@link RdbException}. */
    public LoadResult load(RdbSource source, OnUnsupported onUnsupported) {
        return store.locked(frame -> {
            requireLoadable();
            Loaded loaded = loadKeys(source, onUnsupported);
            keyspace.writePath().countChanges(loaded.loadedKeys());
            provenance.forget();
            logOrUndoLoad();
            announceLoaded();
            return loaded;
        });
    }

    /** Under the lock. */
    public void requireLoadable() {
        keyspace.requireWritable();
        requireSettled();
        if (keyspace.keyCount() != 0) {
            throw Errors.of("a file can be loaded only into an empty store");
        }
    }

    @Override
    public void addCommands(CommandTable table) {
        new PersistenceCommands(this).addTo(table);
        new Reloads(this, table).addTo(store.administration().debug());
    }

    @Override
    public int upkeep() {
        return folder == null ? 0 : folder.upkeep();
    }

    @Override
    public void addInfo(Info info) {
        Info.Fields fields = info.section(Info.Section.PERSISTENCE);
        if (folder != null) {
            folder.addInfo(fields);
            fields.put("rdb_changes_since_last_save", keyspace.writePath().changesSinceSave());
        }
    }

    @Override
    public void resetStats() {
        if (folder != null) {
            folder.resetStats();
        }
    }

    @Override
    public void close() {
        exports.forEach(Snapshot::close);
        if (folder != null) {
            folder.close();
        }
    }

    /** With all that its threads have finished taken into account. */
    DataFolder polledFolder() {
        folder().poll();
        return folder();
    }

    Provenance provenance() {
        return provenance;
    }

    void announceLoaded() {
        for (int index = 0; index < keyspace.databaseCount(); index++) {
            keyspace.database(index).announceLoaded();
        }
    }

    void requireSettled() {
        if (!keyspace.isSettled()) {
            throw Errors.of("Command not allowed inside a transaction");
        }
    }

    private DataFolder folder() {
        if (folder == null) {
            throw Errors.of("this store has no data folder: open it with the setting dir");
        }
        return folder;
    }

    private void applySettings() {
        if (folder != null || keyspace.heap().settings().appendOnly) {
            folder().applySettings();
        }
    }

    /** Takes the lock for one slice at a time. Returns null if the snapshot was committed, or else why not. */
    private @Nullable Throwable await(Snapshot snapshot, LongConsumer progress) {
        while (!snapshot.isOver()) {
            if (!store.locked(frame -> snapshot.advance())) {
                Worker.pause();
            }
            progress.accept(snapshot.writtenBytes());
        }
        store.atomically(() -> {
            if (folder != null) {
                folder.poll();
            }
            release(snapshot);
        });
        return snapshot.close();
    }

    private Loaded loadKeys(RdbSource source, OnUnsupported onUnsupported) {
        try {
            return Loaded.of(RdbLoader.loadAlone(keyspace, source, onUnsupported == OnUnsupported.SKIP));
        } catch (MemoryRefusedError e) {
            throw new StoreException(e.errorText(), e);
        }
    }

    private void logOrUndoLoad() {
        try {
            if (folder != null) {
                folder.rewriteNow();
            }
        } catch (IOException e) {
            RdbLoader.discardAll(keyspace);
            // The rewrite may have failed after its base was listed.
            keyspace.journal().expectOperation();
            keyspace.database(0).keylessJournal("FLUSHALL");
            throw Disk.failure("cannot put the loaded keys in the append-only file", e);
        }
    }

    /** Where an export to this path would go. Refuses a device, and follows a link, which a rename would replace. */
    public static Path replaceable(Path file) {
        try {
            if (!Files.exists(file)) {
                Path absolute = file.toAbsolutePath();
                return absolute.resolveSibling("").toRealPath().resolve(absolute.getFileName());
            }
            if (!Files.isRegularFile(file)) {
                throw new IOException("it is not a regular file");
            }
            return file.toRealPath();
        } catch (IOException e) {
            throw Disk.failure("cannot write " + file, e);
        }
    }
}
