package dev.inlay.internal.partition;

import dev.inlay.api.Db;
import dev.inlay.api.Persistence;
import dev.inlay.api.PubSub;
import dev.inlay.api.Replication;
import dev.inlay.api.Session;
import dev.inlay.api.Stats;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import dev.inlay.internal.command.Command.Access;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.disk.FolderLock;
import dev.inlay.internal.net.Network;
import dev.inlay.internal.net.Reactor;
import dev.inlay.internal.persistence.StorePersistence;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.replication.StoreReplication;
import dev.inlay.internal.replication.Unreplicated;
import dev.inlay.internal.store.DroppedStores;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.store.UpkeepThread;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.agrona.CloseHelper;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.Agent;
import org.jspecify.annotations.Nullable;

/** Independent stores, each with a run of the hash slots, that a {@link Router} and a {@link Hub} make into one. */
public final class PartitionedStore implements Store {
    private final Router router;
    private final Hub hub;
    private final CommandRouter commands;
    private final Db[] dbs;
    private final Persistence persistence;
    private final PartitionedBackend backend;
    private final Network network;
    private final Upkeep upkeep = new Upkeep();
    private final @Nullable UpkeepThread upkeepThread;
    private final @Nullable FolderLock folderLock;
    private final AtomicBoolean unlocked = new AtomicBoolean();

    private PartitionedStore(
            StoreOptions options, Stores stores, EmbeddedStore[] partitions, @Nullable FolderLock folderLock) {
        this.router = new Router(partitions);
        this.hub = new Hub(router, stores.hub());
        hub.store().add(new Unreplicated());
        this.commands = new CommandRouter(router, hub);
        this.dbs = new Db[hub.store().keyspace().databaseCount()];
        Arrays.setAll(dbs, index -> new RoutedDb(router, commands, hub.store().db(index)));
        this.persistence = new PartitionedPersistence(router, stores);
        this.backend = new PartitionedBackend(router, commands, hub, persistence);
        // Added now, since sessions read the hub's command table without its lock.
        this.network = new Network(backend);
        hub.store().add(network);
        this.upkeepThread = options.manualUpkeep() ? null : DroppedStores.threadFor(upkeep, stores.settings());
        commands.stores().forEach(part -> part.gate().keepReachable(this));
        this.folderLock = folderLock;
    }

    /** Opens a store with as many partitions as the options say, or an ordinary one, whatever its folder had before. */
    public static Store open(StoreOptions options, Disk disk) {
        try {
            return openEitherKind(options, disk);
        } catch (MemoryRefusedError e) {
            throw Disk.failure("cannot open the store", e);
        }
    }

    private static Store openEitherKind(StoreOptions options, Disk disk) {
        Settings settings = Configuration.of(options);
        Stores stores = new Stores(options.clock(), settings, disk);
        if (options.partitions() > 0) {
            return openPartitioned(options, stores);
        }
        PartitionedFolder folder = settings.dir == null ? null : new PartitionedFolder(stores, settings.dir);
        if (folder != null) {
            folder.makeUnpartitioned();
        }
        EmbeddedStore store = new EmbeddedStore(options, settings);
        StorePersistence.attachOrClose(store, disk);
        if (folder != null) {
            folder.requireUnpartitionedOrClose(store);
        }
        try {
            StoreReplication.attach(store, options);
            store.start();
            return store;
        } catch (RuntimeException | Error e) {
            closeUnsaved(store);
            throw e;
        }
    }

    /** An opening that fails leaves the files as they were. */
    private static void closeUnsaved(EmbeddedStore store) {
        store.gate().runUnlessClosed(() -> store.keyspace().journal().abandon("ERR the store did not open"));
        CloseHelper.quietClose(store);
    }

    private static Store openPartitioned(StoreOptions options, Stores stores) {
        if (options.singleThreaded()) {
            throw new IllegalArgumentException("partitions are for several threads, so they cannot be single-threaded");
        }
        if (stores.settings().replication.isReplica()) {
            throw new IllegalArgumentException(Unreplicated.REASON);
        }
        int count = options.partitions();
        Path dir = stores.settings().dir;
        PartitionedFolder.Claim claim = dir == null ? null : new PartitionedFolder(stores, dir).claim(count);
        List<EmbeddedStore> opened = new ArrayList<>();
        try {
            EmbeddedStore[] partitions = new EmbeddedStore[count];
            for (int index = 0; index < count; index++) {
                partitions[index] = stores.partition(
                        count, claim == null ? null : claim.generation().folderOf(index));
                opened.add(partitions[index]);
            }
            PartitionedStore store =
                    new PartitionedStore(options, stores, partitions, claim == null ? null : claim.lock());
            opened.add(store.hub.store());
            store.startUpkeep();
            return store;
        } catch (RuntimeException | Error e) {
            opened.forEach(PartitionedStore::closeUnsaved);
            CloseHelper.quietClose(claim == null ? null : claim.lock());
            throw e;
        }
    }

    /** As {@link Network#listen}. */
    public Reactor listen(OptionalInt port) {
        return Network.listen(hub.store(), port);
    }

    @Override
    public Db db(int index) {
        return dbs[hub.store().db(index).index()];
    }

    @Override
    public Session session() {
        return new RoutedSession(router, commands, hub.store());
    }

    @Override
    public PubSub pubSub() {
        return hub;
    }

    @Override
    public void flushall() {
        onEachAtOnce(Access.WRITE, EmbeddedStore::flushall);
    }

    @Override
    public void swapdb(int index, int otherIndex) {
        onEachAtOnce(Access.WRITE, partition -> partition.swapdb(index, otherIndex));
    }

    @Override
    public void atomically(Runnable block) {
        router.enterAll(Access.NONE);
        runAndExit(block);
    }

    @Override
    public void atomically(DirectBuffer key, Runnable block) {
        router.enter(Slots.of(key), Access.NONE);
        runAndExit(block);
    }

    @Override
    public Persistence persistence() {
        return hub.store().locked(frame -> persistence);
    }

    @Override
    public Replication replication() {
        throw Unreplicated.refusal();
    }

    @Override
    public Stats stats() {
        return router.withAll(Access.NONE, new Totals(router)::stats);
    }

    @Override
    public String configGet(String name) {
        return hub.store().configGet(name);
    }

    @Override
    public void configSet(String name, String value) {
        hub.changeSettings(() -> {
            hub.store().configSet(name, value);
            return value;
        });
    }

    @Override
    public Agent upkeep() {
        return upkeep;
    }

    @Override
    public void handOver(Thread newOwner) {
        hub.store().handOver(newOwner);
    }

    @Override
    public void defragment() {
        if (!router.isInsideCall()) {
            router.partitions().forEach(EmbeddedStore::defragment);
        }
    }

    @Override
    public void verify() {
        router.requireUnconfined();
        for (int index = 0; index < router.count(); index++) {
            EmbeddedStore partition = router.partition(index);
            int expected = index;
            partition.verify();
            partition.atomically(
                    () -> RdbSplitter.forEachKey(partition.keyspace(), router.count(), (owner, db, entry) -> {
                        if (owner != expected) {
                            throw new IllegalStateException(
                                    "partition " + expected + " has a key of partition " + owner);
                        }
                    }));
        }
    }

    @Override
    public void close() {
        if (router.isInsideCall()) {
            throw new IllegalStateException(
                    "the store cannot be closed during a call, from inside a visitor or an atomic block");
        }
        if (upkeepThread != null) {
            upkeepThread.stop();
        }
        backend.whileClosing(this::closeEach);
    }

    private void closeEach() {
        try {
            network.retire();
            CloseHelper.closeAll(router.partitions());
        } finally {
            hub.store().close();
            if (folderLock != null && !unlocked.getAndSet(true)) {
                folderLock.close();
            }
        }
    }

    private void runAndExit(Runnable block) {
        try {
            block.run();
        } finally {
            router.exit();
        }
    }

    private void onEachAtOnce(Access access, Consumer<EmbeddedStore> call) {
        Runnable block = () -> router.partitions().forEach(call);
        router.enterAll(access);
        runAndExit(block);
    }

    private void startUpkeep() {
        if (upkeepThread != null) {
            router.partitions().forEach(upkeepThread::touchPagesOf);
            upkeepThread.start();
        }
    }

    /** One slice for each partition, under that one's lock alone. */
    private final class Upkeep implements DroppedStores.Upkeep {
        @Override
        public boolean wasContended() {
            boolean contended = false;
            for (int index = 0; index < router.count(); index++) {
                contended |= router.partition(index).gate().wasContended();
            }
            return contended;
        }

        @Override
        public int doWork() throws Exception {
            int workCount = 0;
            for (int index = 0; index < router.count() && !router.isInsideCall(); index++) {
                workCount += router.partition(index).upkeep().doWork();
            }
            return workCount;
        }

        @Override
        public String roleName() {
            return hub.store().upkeep().roleName();
        }
    }
}
