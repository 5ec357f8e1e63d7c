package dev.inlay.internal.partition;

import dev.inlay.api.LoadResult;
import dev.inlay.api.OnUnsupported;
import dev.inlay.api.Persistence;
import dev.inlay.internal.command.Command.Access;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.persistence.StorePersistence;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.rdb.Snapshot;
import dev.inlay.internal.store.EmbeddedStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Each partition keeps its own files. One RDB file for them all is joined from theirs, or split into them. */
final class PartitionedPersistence implements Persistence {
    private final Router router;
    private final Stores stores;
    private final List<StorePersistence> partitions;

    PartitionedPersistence(Router router, Stores stores) {
        this.router = router;
        this.stores = stores;
        this.partitions = router.partitions().stream()
                .map(partition -> (StorePersistence) partition.persistence())
                .toList();
    }

    @Override
    public void save() {
        each().forEach(Persistence::save);
    }

    @Override
    public boolean bgsave() {
        return each().map(Persistence::bgsave).reduce(false, Boolean::logicalOr);
    }

    @Override
    public boolean bgrewriteaof() {
        return each().map(Persistence::bgrewriteaof).reduce(false, Boolean::logicalOr);
    }

    @Override
    public Instant lastsave() {
        return each().map(Persistence::lastsave).min(Comparator.naturalOrder()).orElseThrow();
    }

    @Override
    public void export(Path file) {
        Path target = StorePersistence.replaceable(file);
        List<Path> parts = temporaryFilesIn(target.resolveSibling(""));
        try (JoinedRdb joined = new JoinedRdb(stores.disk(), target)) {
            snapshotAtOnce(parts, file);
            for (Path part : parts) {
                joined.addPart(part);
                Disk.discard(part);
            }
            joined.commit();
        } catch (IOException e) {
            throw Disk.failure("cannot write " + file, e);
        } finally {
            parts.forEach(Disk::discard);
        }
    }

    @Override
    public LoadResult load(Path file, OnUnsupported onUnsupported) {
        return router.withAll(Access.WRITE, () -> {
            partitions.forEach(StorePersistence::requireLoadable);
            try {
                return splitAndLoad(file, onUnsupported);
            } catch (IOException | MemoryRefusedError e) {
                throw Disk.failure("cannot load " + file, e);
            }
        });
    }

    /** The whole file is read and checked before any partition sees a key, and is in memory only once at a time. */
    private LoadResult splitAndLoad(Path file, OnUnsupported onUnsupported) throws IOException {
        Path dataFolder = stores.settings().dir;
        Path folder = dataFolder == null ? Files.createTempDirectory("inlay-load") : dataFolder;
        List<Path> parts = temporaryFilesIn(folder);
        try {
            LoadResult result;
            try (EmbeddedStore whole = stores.temporary(null);
                    RdbSplitter splitter = new RdbSplitter(stores.disk(), parts)) {
                result = whole.persistence().load(file, onUnsupported);
                splitter.add(whole);
                splitter.commit();
            }
            loadOrEmpty(parts);
            return result;
        } finally {
            parts.forEach(Disk::discard);
            if (dataFolder == null) {
                Disk.discard(folder);
            }
        }
    }

    private void loadOrEmpty(List<Path> parts) {
        int loadedCount = 0;
        try {
            for (; loadedCount < parts.size(); loadedCount++) {
                partitions.get(loadedCount).load(parts.get(loadedCount), OnUnsupported.SKIP);
            }
        } catch (RuntimeException | Error e) {
            router.partitions().subList(0, loadedCount).forEach(EmbeddedStore::flushall);
            throw e;
        }
    }

    /** They start at one moment, and then each goes on under its own partition's lock. */
    private void snapshotAtOnce(List<Path> parts, Path file) {
        List<Snapshot> snapshots = new ArrayList<>();
        try {
            router.withAll(Access.NONE, () -> {
                for (int index = 0; index < parts.size(); index++) {
                    snapshots.add(partitions.get(index).startExport(parts.get(index)));
                }
                return snapshots;
            });
            for (int index = 0; index < snapshots.size(); index++) {
                partitions.get(index).finishExport(snapshots.get(index), file, writtenBytes -> {});
            }
        } finally {
            for (int index = 0; index < snapshots.size(); index++) {
                partitions.get(index).release(snapshots.get(index));
            }
        }
    }

    private List<Path> temporaryFilesIn(Path folder) {
        return Stream.generate(() -> Disk.temporaryFileIn(folder))
                .limit(router.count())
                .toList();
    }

    private Stream<StorePersistence> each() {
        router.requireUnconfined();
        return partitions.stream();
    }
}
