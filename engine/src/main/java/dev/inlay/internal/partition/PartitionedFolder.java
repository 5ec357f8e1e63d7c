package dev.inlay.internal.partition;

import dev.inlay.api.StoreException;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.disk.FolderLock;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.store.EmbeddedStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a data folder the number of partitions that its store is opened with.
 *
 * <p>The data is in the {@link Generation} with the highest number, or if there is none, in the folder's own files. To
 * change the count, the next generation is written and synced under a staging name, and then renamed: that one step is
 * the switch. Until then the old files hold everything. All that follows is {@link #settle}, which every opening
 * repeats, so a crash anywhere leaves one whole copy of the data and no doubt about which.
 */
final class PartitionedFolder {
    private static final String STAGING = "generation-unfinished";

    /** Stands in a generation for as long as the folder's own files, which it was made from, may still be there. */
    private static final String REPLACES_ROOT = "replaces-unpartitioned";

    private final Stores stores;
    private final Settings settings;
    private final Disk disk;
    private final Path root;

    /** The lock is its receiver's to close. */
    record Claim(FolderLock lock, Generation generation) {}

    PartitionedFolder(Stores stores, Path root) {
        this.stores = stores;
        this.settings = stores.settings();
        this.disk = stores.disk();
        this.root = root;
    }

    Claim claim(int partitionCount) {
        try {
            disk.createFolder(root);
            if (Generation.allIn(root).isEmpty() && !dataFilesIn(root).isEmpty()) {
                splitRoot(partitionCount);
            }
            Claim claim = lockAndConvert(partitionCount);
            if (claim == null) {
                return claim(partitionCount);
            }
            for (Path file : dataFilesIn(root)) {
                Disk.warn(file + " is not loaded: the data is in "
                        + claim.generation().path());
            }
            return claim;
        } catch (IOException | MemoryRefusedError e) {
            throw failure(e);
        }
    }

    /** Takes the lock only if there is something to do. */
    void makeUnpartitioned() {
        try {
            if (!Generation.allIn(root).isEmpty() || Files.exists(root.resolve(STAGING))) {
                lockAndConvert(0);
            }
        } catch (IOException | MemoryRefusedError e) {
            throw failure(e);
        }
    }

    /** An unpartitioned store takes the folder's lock itself, and another store may have come just before it did. */
    void requireUnpartitionedOrClose(EmbeddedStore store) {
        try {
            requireNoGeneration();
        } catch (IOException e) {
            store.close();
            throw failure(e);
        }
    }

    /** Returns null, and keeps no lock, if the data is then in the folder's own files. */
    private @Nullable Claim lockAndConvert(int partitionCount) throws IOException {
        FolderLock lock = FolderLock.acquire(root);
        Generation current = null;
        try {
            current = convert(partitionCount);
            return current == null ? null : new Claim(lock, current);
        } finally {
            if (current == null) {
                lock.close();
            }
        }
    }

    private @Nullable Generation convert(int partitionCount) throws IOException {
        Generation old = settle();
        if (old != null && old.partitionCount() != partitionCount) {
            split(old, partitionCount);
        } else if (old == null && partitionCount > 0 && dataFilesIn(root).isEmpty()) {
            switchTo(stage(1, partitionCount));
        } else {
            return old;
        }
        return settle();
    }

    /** The store that reads the folder's own files holds the folder's lock meanwhile. */
    private void splitRoot(int partitionCount) throws IOException {
        requireAllRead(dataFilesIn(root));
        try (EmbeddedStore source = stores.temporary(root)) {
            requireNoGeneration();
            Generation staged = stage(1, partitionCount);
            try (RdbSplitter splitter = splitterFor(staged)) {
                splitter.add(source);
                splitter.commit();
            }
            Files.createFile(staged.path().resolve(REPLACES_ROOT));
            switchTo(staged);
        }
    }

    /** Only one of the old partitions is in memory at a time. */
    private void split(Generation old, int partitionCount) throws IOException {
        if (partitionCount == 0 && !dataFilesIn(root).isEmpty()) {
            throw new IOException(dataFilesIn(root).get(0) + " is in the way of the partitions' data: move it away");
        }
        for (Path folder : old.folders()) {
            Disk.deleteTemporaryFiles(folder);
            requireAllRead(Generation.entriesOf(folder));
        }
        Generation staged = stage(old.number() + 1, partitionCount);
        try (RdbSplitter splitter = splitterFor(staged)) {
            for (Path folder : old.folders()) {
                try (EmbeddedStore source = stores.temporary(folder)) {
                    splitter.add(source);
                }
            }
            splitter.commit();
        }
        switchTo(staged);
    }

    private Generation stage(int number, int partitionCount) throws IOException {
        Generation staged = new Generation(root.resolve(STAGING), number, partitionCount);
        delete(staged.path());
        for (Path folder : staged.folders()) {
            disk.createFolder(folder);
        }
        return staged;
    }

    private RdbSplitter splitterFor(Generation staged) {
        return new RdbSplitter(
                disk,
                staged.folders().stream()
                        .map(folder -> folder.resolve(settings.dbFilename))
                        .toList());
    }

    private void switchTo(Generation staged) throws IOException {
        disk.syncFolder(staged.path());
        disk.rename(
                staged.path(),
                Generation.in(root, staged.number(), staged.partitionCount()).path());
    }

    /** Removes what a switch has outdated. Returns the current generation, or null if the folder's own files are. */
    private @Nullable Generation settle() throws IOException {
        delete(root.resolve(STAGING));
        Disk.deleteTemporaryFiles(root);
        List<Generation> all = Generation.allIn(root);
        if (all.isEmpty()) {
            return null;
        }
        // The switch must be on disk before anything that it has replaced goes.
        disk.syncFolder(root);
        Generation current = all.get(all.size() - 1);
        if (current.partitionCount() > 0) {
            current.requireWhole();
        }
        for (Generation old : all.subList(0, all.size() - 1)) {
            delete(old.path());
        }
        if (Files.exists(current.path().resolve(REPLACES_ROOT))) {
            for (Path file : dataFilesIn(root)) {
                delete(file);
            }
            delete(current.path().resolve(REPLACES_ROOT));
        }
        if (current.partitionCount() > 0) {
            return current;
        }
        moveUp(current);
        return null;
    }

    private void moveUp(Generation unpartitioned) throws IOException {
        for (Path file : Generation.entriesOf(unpartitioned.folderOf(0))) {
            disk.rename(file, root.resolve(file.getFileName()));
            disk.syncFolder(root);
        }
        delete(unpartitioned.path());
    }

    /** The old files are deleted afterwards, so none may hold data that these settings would pass over. */
    private void requireAllRead(List<Path> files) throws IOException {
        for (Path file : files) {
            String name = String.valueOf(file.getFileName());
            boolean isAof = name.equals(settings.appendDirname) || name.equals(settings.appendFilename);
            if (isAof
                    ? !settings.appendOnly
                    : !name.equals(settings.dbFilename) && !name.equals(FolderLock.FILE_NAME)) {
                throw new IOException("changing the number of partitions would lose " + file + ", which is not loaded: "
                        + (isAof ? "turn appendonly on, or " : "") + "move it away");
            }
        }
    }

    private void requireNoGeneration() throws IOException {
        if (!Generation.allIn(root).isEmpty()) {
            throw new IOException("another store has just partitioned it");
        }
    }

    private List<Path> dataFilesIn(Path folder) {
        return Stream.of(settings.dbFilename, settings.appendDirname, settings.appendFilename)
                .map(folder::resolve)
                .filter(Files::exists)
                .toList();
    }

    /** With all that is in it, durably. Links are not followed. */
    private void delete(Path path) throws IOException {
        if (Files.exists(path)) {
            try (Stream<Path> tree = Files.walk(path)) {
                for (Path entry : tree.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(entry);
                }
            }
            disk.syncFolder(path.toAbsolutePath().resolveSibling(""));
        }
    }

    private StoreException failure(Throwable cause) {
        return Disk.failure("cannot open the data folder " + root, cause);
    }
}
