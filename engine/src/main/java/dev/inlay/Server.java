package dev.inlay;

import dev.inlay.api.Store;
import dev.inlay.internal.net.Network;
import dev.inlay.internal.net.Reactor;
import dev.inlay.internal.partition.PartitionedStore;
import dev.inlay.internal.replication.StoreReplication;
import dev.inlay.internal.store.EmbeddedStore;
import java.util.Objects;
import java.util.OptionalInt;
import org.agrona.concurrent.Agent;

/**
 * Serves an open store to Redis clients. Its options are the store's settings, under Redis's names: {@code bind},
 * {@code requirepass}, {@code maxclients} and so on. By default only this machine can connect. There is no TLS and no
 * ACL.
 *
 * <p>It has one thread, which keeps the JVM alive until the server or the store is closed, or a client sends SHUTDOWN.
 * On a {@linkplain dev.inlay.api.StoreOptions.Builder#singleThreaded single-threaded} store it has none: the store's
 * owner drives {@link #agent}.
 *
 * <p>The clients of a {@linkplain dev.inlay.api.StoreOptions.Builder#partitions partitioned} store see one server, and
 * keep to the same rules as its sessions: a command or a transaction whose keys must share a slot, and do not, gets
 * {@code CROSSSLOT}.
 */
public final class Server implements AutoCloseable {
    private static final int MAX_PORT = 65_535;

    private final Reactor reactor;
    private final boolean hasThread;

    private Server(Store store, OptionalInt port) {
        if (Objects.requireNonNull(store, "store") instanceof EmbeddedStore embedded) {
            reactor = Network.listen(embedded, port);
            StoreReplication.of(embedded).joinServer();
            hasThread = !embedded.gate().isSingleThreaded();
        } else if (store instanceof PartitionedStore partitioned) {
            reactor = partitioned.listen(port);
            hasThread = true;
        } else {
            throw new IllegalArgumentException("only a store from Inlay.open can be served");
        }
        if (hasThread) {
            reactor.start(null);
        }
    }

    /**
     * Listens on the setting {@code port}, which is 6379 by default.
     *
     * @throws dev.inlay.api.StoreException if it cannot listen, as when the port is taken
     * @throws IllegalArgumentException if the store is not from {@link Inlay#open}
     * @throws IllegalStateException if the store is closed, or has a server already
     */
    public static Server start(Store store) {
        return new Server(store, OptionalInt.empty());
    }

    /** The same on this port, or for 0 on any that is free. The setting {@code port} becomes the one that it got. */
    public static Server start(Store store, int port) {
        if (port < 0 || port > MAX_PORT) {
            throw new IllegalArgumentException("a port must be from 0 to " + MAX_PORT + ", not " + port);
        }
        return new Server(store, OptionalInt.of(port));
    }

    /** 0 if it listens only on a Unix socket. */
    public int port() {
        return reactor.port();
    }

    /**
     * Serves the clients that are ready on each {@code doWork()}, and never waits. Call it in the duty cycle that calls
     * {@link Store#upkeep}.
     *
     * @throws IllegalStateException unless the store is single-threaded
     */
    public Agent agent() {
        if (hasThread) {
            throw new IllegalStateException("this server has its own thread, as its store is not single-threaded");
        }
        return reactor;
    }

    /** Drops every client and frees the port. The store stays open. Closing again does nothing. */
    @Override
    public void close() {
        reactor.close();
    }
}
