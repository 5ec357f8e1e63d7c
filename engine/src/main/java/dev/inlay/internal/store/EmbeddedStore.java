package dev.inlay.internal.store;

import dev.inlay.api.Db;
import dev.inlay.api.Persistence;
import dev.inlay.api.PubSub;
import dev.inlay.api.Replication;
import dev.inlay.api.Stats;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import dev.inlay.internal.admin.Administration;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.keyspace.Failures;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.keyspace.StatsSnapshot;
import dev.inlay.internal.operation.ConfigOperations;
import dev.inlay.internal.reader.KeyReads;
import dev.inlay.internal.script.Scripting;
import dev.inlay.internal.script.Watchdog;
import dev.inlay.internal.text.Slices;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.agrona.concurrent.Agent;
import org.jspecify.annotations.Nullable;

/** A store in this process: one keyspace behind one {@link Gate}. */
public final class EmbeddedStore implements Store {
    private final Keyspace keyspace;
    private final Administration administration;
    private final Gate gate;
    private final EmbeddedDb[] dbs;
    private final EmbeddedPubSub pubSub;
    private final List<Subsystem> subsystems = new ArrayList<>();
    private final Busy busy = new Busy();
    private final Scripting scripting;
    private final Upkeep upkeep = new Upkeep();
    private final DroppedStores.Registration registration;
    private final @Nullable UpkeepThread upkeepThread;

    /** Made on first use: a service that calls only the typed API never links the commands. */
    private @Nullable CommandTable commands;

    public EmbeddedStore(StoreOptions options, Settings settings) {
        keyspace = new Keyspace(settings, options.clock());
        administration = new Administration(keyspace);
        scripting = new Scripting(new Watchdog(settings.scripts, watchdog -> busy.tick(watchdog::kill), busy::end));
        gate = new Gate(keyspace, options.singleThreaded());
        dbs = new EmbeddedDb[keyspace.databaseCount()];
        for (int index = 0; index < dbs.length; index++) {
            dbs[index] = new EmbeddedDb(this, keyspace.database(index));
        }
        pubSub = new EmbeddedPubSub(this);
        subsystems.add(pubSub);
        upkeepThread = options.manualUpkeep() ? null : DroppedStores.threadFor(upkeep, settings);
        gate.keepReachable(this);
        registration = DroppedStores.register(keyspace);
    }

    /** Before {@link #start}, or under the lock. */
    public void add(Subsystem subsystem) {
        subsystems.add(subsystem);
        if (commands != null) {
            register(subsystem, commands);
        }
    }

    /** The subsystem of this type, which is added if there is none. Before {@link #start}, or under the lock. */
    public <T extends Subsystem> T subsystem(Class<T> type, Supplier<T> maker) {
        for (Subsystem subsystem : subsystems) {
            if (type.isInstance(subsystem)) {
                return type.cast(subsystem);
            }
        }
        T made = maker.get();
        add(made);
        return made;
    }

    public void start() {
        if (upkeepThread != null) {
            upkeepThread.touchPagesOf(this);
            upkeepThread.start();
        }
    }

    public Administration administration() {
        return administration;
    }

    public Gate gate() {
        return gate;
    }

    public Scripting scripting() {
        return scripting;
    }

    public Busy busy() {
        return busy;
    }

    /** To be used under the lock only. */
    public Keyspace keyspace() {
        return keyspace;
    }

    /** To be called under the lock only. */
    public CommandTable commands() {
        if (commands == null) {
            commands = new CommandTable();
            scripting.addTo(commands);
            administration.addTo(commands);
            for (Subsystem subsystem : subsystems) {
                register(subsystem, commands);
            }
        }
        return commands;
    }

    private static void register(Subsystem subsystem, CommandTable table) {
        subsystem.addCommands(table);
        table.addInfoSource(subsystem);
    }

    /** Runs something under the lock, for callers to whom a lambda's garbage is no matter. */
    public <T> T locked(Function<Frame, T> call) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, call.apply(frame));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public Db db(int index) {
        return dbs[keyspace.database(index).index()];
    }

    @Override
    public EmbeddedSession session() {
        return new EmbeddedSession(this, keyspace.database(0));
    }

    public KeyReads reads(int dbIndex) {
        return dbs[dbIndex].reads();
    }

    @Override
    public PubSub pubSub() {
        return pubSub;
    }

    @Override
    public void flushall() {
        Frame frame = gate.enterToWrite();
        try {
            frame.ops.keys.flushAll(false);
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void swapdb(int index, int otherIndex) {
        Frame frame = gate.enterToWrite();
        try {
            frame.ops.keys.swap(keyspace.database(index), keyspace.database(otherIndex));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void atomically(Runnable block) {
        Failures failures = keyspace.failures();
        Frame frame = gate.enterToRead();
        try {
            try {
                block.run();
            } catch (Throwable e) {
                failures.thrownByUser = e;
                throw e;
            }
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public Persistence persistence() {
        return part(Persistence.class);
    }

    @Override
    public Replication replication() {
        return part(Replication.class);
    }

    @Override
    public Stats stats() {
        return locked(frame -> StatsSnapshot.of(keyspace));
    }

    @Override
    public String configGet(String name) {
        return locked(frame -> new ConfigOperations(keyspace).get(name));
    }

    @Override
    public void configSet(String name, String value) {
        atomically(() -> new ConfigOperations(keyspace).set(Slices.of(name, value)));
    }

    @Override
    public Agent upkeep() {
        return upkeep;
    }

    @Override
    public void handOver(Thread newOwner) {
        gate.handOver(Objects.requireNonNull(newOwner, "newOwner"));
    }

    @Override
    public void defragment() {
        boolean unfinished = locked(frame -> {
            if (!gate.isNested()) {
                keyspace.defragmenter().request();
            }
            return !gate.isNested();
        });
        while (unfinished) {
            unfinished = locked(frame -> {
                keyspace.upkeep().runSlices();
                return keyspace.defragmenter().isRequested();
            });
        }
    }

    @Override
    public void verify() {
        atomically(keyspace::verify);
    }

    @Override
    public void close() {
        close(() -> {});
    }

    /** Closes, freeing block by block, and returns the bytes that were left over: any is a leak. */
    public long closeAndCountLeakedBytes() {
        long[] leakedBytes = {0};
        close(() -> leakedBytes[0] = keyspace.dismantle());
        return leakedBytes[0];
    }

    private <T> T part(Class<T> type) {
        return locked(frame -> subsystems.stream()
                .filter(type::isInstance)
                .map(type::cast)
                .findFirst()
                .orElseThrow());
    }

    private void close(Runnable beforeUnmapping) {
        scripting.watchdog().whileClosing(() -> closeOnceFree(beforeUnmapping));
    }

    private void closeOnceFree(Runnable beforeUnmapping) {
        boolean wasOpen = gate.close(() -> {
            if (upkeepThread != null) {
                upkeepThread.stop();
            }
            try {
                keyspace.releaseClients();
                closeSubsystems(subsystems.size());
                beforeUnmapping.run();
            } finally {
                registration.cancel();
                keyspace.close();
            }
        });
        if (wasOpen) {
            subsystems.forEach(Subsystem::awaitClosed);
        }
    }

    /** One that fails does not keep the others open. */
    private void closeSubsystems(int count) {
        if (count > 0) {
            try {
                subsystems.get(count - 1).close();
            } finally {
                closeSubsystems(count - 1);
            }
        }
    }

    private final class Upkeep implements DroppedStores.Upkeep {
        @Override
        public boolean wasContended() {
            return gate.wasContended();
        }

        /** Does nothing inside another call, which must see nothing change. A closed store has only messages left. */
        @Override
        public int doWork() {
            Frame frame = gate.tryEnter();
            if (frame == null) {
                return pubSub.deliverIfSingleThreaded();
            }
            int workCount;
            boolean nested;
            try {
                nested = gate.isNested();
                workCount = nested ? 0 : runSlices();
                gate.leave(frame);
            } catch (Throwable e) {
                frame.failure = e;
                throw gate.abort(frame, e);
            }
            return nested ? 0 : workCount + pubSub.deliverIfSingleThreaded();
        }

        private int runSlices() {
            administration.sample();
            int workCount = keyspace.upkeep().runSlices();
            for (int i = 0; i < subsystems.size(); i++) {
                workCount += subsystems.get(i).upkeep();
            }
            return workCount;
        }

        @Override
        public String roleName() {
            return "inlay-upkeep";
        }
    }
}
