package dev.inlay.internal.replication;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.inlay.api.Replication;
import dev.inlay.api.StoreOptions;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.config.Endpoint;
import dev.inlay.internal.net.Network;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.persistence.StorePersistence;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.store.Subsystem;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.agrona.LangUtil;

/** Wires replication into a store. Until it has a master or a replica, that starts no thread and records nothing. */
public final class StoreReplication implements Replication, Subsystem {
    private static final long FIRST_NAP_NANOS = 10_000;
    private static final long LONGEST_NAP_NANOS = 1_000_000;

    private final EmbeddedStore store;
    private final Replicas replicas;
    private final History history;
    private final Role role;

    private StoreReplication(EmbeddedStore store, Operations ops, StorePersistence persistence) {
        this.store = store;
        this.replicas = new Replicas(store.keyspace());
        this.history = replicas.history();
        this.role = new Role(store, ops, persistence, replicas);
    }

    /** To a store that has its persistence, and has not started. If this throws, as for a refused thread, it has closed the store. */
    public static void attach(EmbeddedStore store, StoreOptions options) {
        try {
            wire(store, options);
        } catch (RuntimeException | Error e) {
            store.close();
            throw e;
        }
    }

    private static void wire(EmbeddedStore store, StoreOptions options) {
        boolean namesPort =
                options.settings().stream().anyMatch(setting -> setting.getKey().equalsIgnoreCase("port"));
        StorePersistence persistence = (StorePersistence) store.persistence();
        store.locked(frame -> {
            StoreReplication replication = new StoreReplication(store, frame.ops, persistence);
            store.add(replication);
            store.add(new Migrations());
            store.keyspace().onSettingsChanged(replication.role::applySettings);
            persistence.provenance(replication.history);
            replication.role.start(namesPort ? store.keyspace().heap().settings().server.port : 0);
            return replication;
        });
    }

    public static StoreReplication of(EmbeddedStore store) {
        return (StoreReplication) store.replication();
    }

    /** For when the store's server has begun to listen. */
    public void joinServer() {
        store.atomically(() -> role.join(Network.of(store)));
    }

    @Override
    public State state() {
        return store.locked(frame -> role.state());
    }

    @Override
    public Optional<String> problem() {
        return store.locked(frame -> Optional.ofNullable(role.link()).map(MasterLink::problem));
    }

    @Override
    public Duration lag() {
        return store.locked(frame -> {
            MasterLink link = role.link();
            return Duration.ofNanos(link == null ? 0 : link.lagNanos());
        });
    }

    @Override
    public long offset() {
        return store.locked(frame -> history.offset());
    }

    @Override
    public boolean awaitSync(Duration timeout) throws InterruptedException {
        return awaitOffset(0, timeout);
    }

    @Override
    public boolean awaitOffset(long offset, Duration timeout) throws InterruptedException {
        return await(link -> history.offset() >= offset && link.state() == State.STREAMING, timeout);
    }

    @Override
    public boolean catchUp(Duration timeout) throws InterruptedException {
        long calledAtNanos = System.nanoTime();
        return await(link -> link.hasAllAsOf(calledAtNanos), timeout);
    }

    /** It polls, so that applying a batch need not look for anyone to wake. */
    private boolean await(Predicate<MasterLink> condition, Duration timeout) throws InterruptedException {
        long timeoutNanos = store.locked(frame -> store.gate().isNested()) ? 0 : NANOSECONDS.convert(timeout);
        long startNanos = System.nanoTime();
        while (!store.locked(frame -> condition.test(requireLink()))) {
            long waitedNanos = System.nanoTime() - startNanos;
            if (waitedNanos >= timeoutNanos) {
                return false;
            }
            if (!store.gate().isSingleThreaded() || runUpkeep() == 0) {
                LockSupport.parkNanos(this, Math.min(LONGEST_NAP_NANOS, FIRST_NAP_NANOS + waitedNanos / 4));
            }
            if (Thread.interrupted()) {
                throw new InterruptedException("interrupted while waiting for the master's data");
            }
        }
        return true;
    }

    @Override
    public void replicaOf(String host, int port) {
        Endpoint master = new Endpoint(host, port);
        store.atomically(() -> role.follow(master));
    }

    @Override
    public void promote() {
        store.atomically(role::promote);
    }

    @Override
    public void addCommands(CommandTable table) {
        new ReplicationCommands(role, replicas).addTo(table);
        table.addScreen(role);
    }

    @Override
    public void addInfo(Info info) {
        new ReplicationInfo(role, replicas, store.keyspace().heap().settings().replication).addTo(info);
    }

    @Override
    public void resetStats() {
        role.resetStats();
        replicas.resetStats();
    }

    @Override
    public int upkeep() {
        return role.upkeep() + replicas.upkeep(role.link() == null);
    }

    @Override
    public void close() {
        role.close();
        replicas.close();
    }

    @Override
    public void awaitClosed() {
        role.awaitClosed();
    }

    private MasterLink requireLink() {
        MasterLink link = role.link();
        if (link == null) {
            throw Errors.of("this store is not a replica: give it a master with replicaOf");
        }
        if (link.state() == State.STOPPED) {
            throw Errors.of("replication has stopped: " + link.problem());
        }
        return link;
    }

    private int runUpkeep() {
        try {
            return store.upkeep().doWork();
        } catch (Exception e) {
            LangUtil.rethrowUnchecked(e);
            return 0;
        }
    }
}
