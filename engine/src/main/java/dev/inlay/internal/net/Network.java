package dev.inlay.internal.net;

import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.config.DefaultUser;
import dev.inlay.internal.config.ServerSettings;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.store.Subsystem;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Wires a server into a store: its commands, its part of INFO, and the one reactor that may be running. */
public final class Network implements Subsystem {
    private static final long RARELY_NANOS = TimeUnit.MINUTES.toNanos(1);
    private static final AtomicLong WARNED_AT_NANOS = new AtomicLong(System.nanoTime() - RARELY_NANOS);

    private final Backend backend;
    private final ServerSettings settings;
    private final DefaultUser user;
    private final Connections connections;
    private final ShutdownCommand shutdown;
    private volatile @Nullable Reactor reactor;
    private boolean retired;
    private Supplier<String> role = () -> "master";
    private BooleanSupplier killMaster = () -> false;

    /** It is then to be added to the backend's home. */
    public Network(Backend backend) {
        this.backend = backend;
        this.settings = backend.home().keyspace().heap().settings().server;
        this.user = new DefaultUser(settings);
        this.connections = new Connections(backend);
        this.shutdown = new ShutdownCommand(backend, this, connections);
    }

    /** The store's own, which is added on first use. Under the lock. */
    public static Network of(EmbeddedStore store) {
        return store.subsystem(Network.class, () -> new Network(new PlainBackend(store)));
    }

    /**
     * Starts listening, and returns a reactor that nothing drives yet.
     *
     * @param port in place of the setting, where 0 is any free port
     */
    public static Reactor listen(EmbeddedStore store, OptionalInt port) {
        return store.locked(frame -> of(store).open(port));
    }

    /** Ends the server and allows no other, for a store whose partitions are about to close. Not under the lock. */
    public void retire() {
        backend.home().gate().runUnlessClosed(() -> retired = true);
        awaitClosed();
    }

    /** 0 unless a server is listening on TCP. */
    public int port() {
        Reactor current = running();
        return current == null ? 0 : current.port();
    }

    /** Whether a server would let in a peer that sees this machine at that address. Needs no lock, but may be stale. */
    public boolean admitsAt(InetAddress address) {
        Reactor current = running();
        return current != null
                && current.listensAt(address)
                && (address.isLoopbackAddress() || !settings.protectedMode || user.hasPassword());
    }

    /** What HELLO reports. */
    public void role(Supplier<String> currentRole) {
        role = currentRole;
    }

    /** For CLIENT KILL TYPE master. It returns whether there was a link to cut. */
    public void onKillMaster(BooleanSupplier cutLink) {
        killMaster = cutLink;
    }

    /** For SHUTDOWN. The supplier asks the replicas how far they have got, and gives a test of whether all have caught up. */
    public void onShutdown(Supplier<BooleanSupplier> askReplicas) {
        shutdown.waitFor(askReplicas);
    }

    @Override
    public void addCommands(CommandTable table) {
        new ConnectionCommands(connections, () -> role.get()).addTo(table);
        new ClientCommands(connections).addTo(table);
        new ClientListCommands(connections, () -> killMaster.getAsBoolean()).addTo(table);
        shutdown.addTo(table);
    }

    @Override
    public void addInfo(Info info) {
        List<Connection> open = connections.list();
        info.section(Info.Section.SERVER).put("multiplexing_api", "nio").put("tcp_port", port());
        shutdown.addInfo(info.section(Info.Section.SERVER));
        info.section(Info.Section.CLIENTS)
                .put("connected_clients", sum(open, each -> each.isReplica() ? 0 : 1))
                .put("cluster_connections", 0)
                .put("maxclients", settings.maxClients)
                .put("client_recent_max_input_buffer", max(open, each -> each.wire.input.capacity()))
                .put("client_recent_max_output_buffer", max(open, each -> each.wire.output.capacity()))
                .put("blocked_clients", backend.waiterCount() + sum(open, Network::countIfHeld))
                .put("tracking_clients", 0)
                .put("clients_in_timeout_table", sum(open, Network::countIfTimed));
        info.section(Info.Section.MEMORY)
                .put("mem_clients_slaves", sum(open, each -> each.isReplica() ? each.usedBytes() : 0))
                .put("mem_clients_normal", sum(open, each -> each.isReplica() ? 0 : each.usedBytes()));
        connections.traffic.addTo(info.section(Info.Section.STATS));
    }

    @Override
    public void resetStats() {
        connections.traffic.reset();
    }

    @Override
    public void close() {
        Reactor last = reactor;
        if (last != null) {
            last.stop();
            last.detach();
        }
    }

    @Override
    public void awaitClosed() {
        Reactor last = reactor;
        if (last != null) {
            last.close();
        }
    }

    @Nullable
    Reactor running() {
        Reactor last = reactor;
        return last == null || last.isStopping() ? null : last;
    }

    static void warn(String text) {
        System.getLogger("dev.inlay").log(Level.WARNING, text);
    }

    /** For what a stranger can cause as often as they like. */
    static void warnRarely(String text) {
        long lastNanos = WARNED_AT_NANOS.get();
        if (System.nanoTime() - lastNanos >= RARELY_NANOS
                && WARNED_AT_NANOS.compareAndSet(lastNanos, System.nanoTime())) {
            warn(text);
        }
    }

    static void error(String text, Throwable cause) {
        try {
            System.getLogger("dev.inlay").log(Level.ERROR, text, cause);
        } catch (OutOfMemoryError | LinkageError noRoomToSayIt) {
            // The server must outlive its log.
        }
    }

    private Reactor open(OptionalInt port) {
        if (retired) {
            throw new IllegalStateException("the store is closed");
        }
        Reactor last = reactor;
        if (last != null && !last.hasEnded()) {
            throw new IllegalStateException(
                    "the store has a server already, on " + String.join(", ", last.addresses()));
        }
        Reactor opened = new Reactor(backend, connections, port, shutdown::finishIfDue);
        reactor = opened;
        settings.port = opened.port();
        return opened;
    }

    private static long countIfHeld(Connection connection) {
        return connection.postponed
                        || (connection.isWaiting() && !connection.client().isBlockedOnKeys())
                ? 1
                : 0;
    }

    private static long countIfTimed(Connection connection) {
        return connection.client().isBlocked() && connection.client().timeoutMillis() != 0 ? 1 : 0;
    }

    private static long sum(List<Connection> open, ToLongFunction<Connection> measure) {
        return open.stream().mapToLong(measure).sum();
    }

    private static long max(List<Connection> open, ToLongFunction<Connection> measure) {
        return open.stream().mapToLong(measure).max().orElse(0);
    }
}
