package dev.inlay.internal.partition;

import dev.inlay.api.Persistence;
import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Client;
import dev.inlay.internal.net.Backend;
import dev.inlay.internal.store.Busy;
import dev.inlay.internal.store.EmbeddedStore;

/**
 * A partitioned store as a server sees it. Connections are clients of the hub, each with a {@link RoutedClient} that
 * has {@link Proxy proxies} run its commands in the partitions, under {@link ReactorLocks}.
 */
final class PartitionedBackend implements Backend {
    private final Router router;
    private final CommandRouter commands;
    private final EmbeddedStore hub;
    private final Persistence persistence;
    private final ReactorLocks locks;
    private final Proxies proxies;
    private final KeySlots keySlots = new KeySlots();

    PartitionedBackend(Router router, CommandRouter commands, Hub hub, Persistence persistence) {
        this.router = router;
        this.commands = commands;
        this.hub = hub.store();
        this.persistence = persistence;
        this.locks = new ReactorLocks(router, hub);
        this.proxies = new Proxies(router, hub, locks);
    }

    @Override
    public EmbeddedStore home() {
        return hub;
    }

    @Override
    public boolean hasKeysAtHome() {
        return false;
    }

    @Override
    public void adopt(Client client) {
        client.forwardThrough(new RoutedClient(client, router, commands, keySlots, locks, proxies));
    }

    @Override
    public void catchUp() {
        proxies.catchUp();
    }

    /** The hub has no upkeep to measure its rate of commands. */
    @Override
    public void tick() {
        hub.administration().sample();
        catchUp();
    }

    @Override
    public void beginGroup() {
        locks.beginGroup();
    }

    @Override
    public void endGroup() {
        locks.endGroup();
    }

    @Override
    public void pauseExpiry(boolean paused) {
        router.partitions().forEach(partition -> partition.keyspace().expiry().pause(paused));
    }

    /** SHUTDOWN comes with every lock, unless a script kept it from them, and then it is too late to take them. */
    @Override
    public void save() {
        router.partitions().forEach(partition -> partition.keyspace().failures().requireRunning());
        if (!router.isInsideCall()) {
            throw new StoreException(Busy.REFUSAL);
        }
        persistence.save();
    }

    @Override
    public long waiterCount() {
        return router.partitions().stream()
                .mapToLong(partition -> partition.keyspace().waiters().count())
                .sum();
    }

    @Override
    public boolean isInsideCall() {
        return router.isInsideCall();
    }

    /** A runaway script anywhere can hold up a caller who has a lock that the closing needs. */
    @Override
    public void whileClosing(Runnable close) {
        Runnable guarded = close;
        for (EmbeddedStore store : commands.stores()) {
            Runnable inner = guarded;
            guarded = () -> store.scripting().watchdog().whileClosing(inner);
        }
        guarded.run();
    }
}
