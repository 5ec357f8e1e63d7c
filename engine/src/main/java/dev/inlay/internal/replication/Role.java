package dev.inlay.internal.replication;

import dev.inlay.api.Replication.State;
import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Client;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.Flag;
import dev.inlay.internal.command.Screen;
import dev.inlay.internal.config.Endpoint;
import dev.inlay.internal.config.ReplicationSettings;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.keyspace.Understudy;
import dev.inlay.internal.net.Network;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.persistence.StorePersistence;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.text.Slices;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Whether a store is a master or a replica, and what follows from that: who may write, who removes expired keys, and
 * who writes the {@link History}. Used under the store's lock.
 *
 * <p>REPLICAOF may come in the middle of a transaction, whose remaining writes run as a master's. So a store refuses
 * new writes at once, but otherwise becomes a replica only when its link first takes a turn.
 */
final class Role implements MasterLink.Host, Screen {
    private static final int UNANNOUNCED = -1;
    private static final String READ_ONLY = "READONLY You can't write against a read only replica.";
    private static final String NO_REPLICAS = "NOREPLICAS Not enough good replicas to write.";
    private static final String MASTER_DOWN =
            "MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.";
    private static final String UNBLOCKED =
            "UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)";

    private final EmbeddedStore store;
    private final Keyspace keyspace;
    private final Operations ops;
    private final StorePersistence persistence;
    private final ReplicationSettings settings;
    private final Replicas replicas;
    private final History history;
    private final List<MasterLink> endedLinks = new ArrayList<>();
    private @Nullable MasterLink link;
    private @Nullable Network network;
    private boolean wasReadOnly;
    private int announcedPort = UNANNOUNCED;
    private int expectedPort;
    private long earlierBytes;
    private volatile int timeoutSeconds;
    private volatile Login login = new Login("", "", "masterauth");

    /** Null if the settings say that it is not to be promoted. */
    private volatile @Nullable Network promotableServer;

    Role(EmbeddedStore store, Operations ops, StorePersistence persistence, Replicas replicas) {
        this.store = store;
        this.keyspace = ops.keyspace;
        this.ops = ops;
        this.persistence = persistence;
        this.settings = keyspace.heap().settings().replication;
        this.replicas = replicas;
        this.history = replicas.history();
    }

    /**
     * Takes up where the data folder's snapshot left off, in the role that the settings give.
     *
     * @param serverPort where a server is about to listen, or 0. Sentinel never forgets an address that a master listed.
     */
    void start(int serverPort) {
        expectedPort = serverPort;
        if (settings.master != null || settings.watchedMaster != null) {
            history.follow();
        }
        history.restore(persistence.loadedFields());
        if (settings.master != null) {
            follow(settings.master);
        } else if (settings.watchedMaster != null) {
            adopt(startLink(new Sentinels(settings.watchedMaster, settings)));
        }
        settle();
    }

    void join(Network server) {
        network = server;
        applySettings();
        server.onKillMaster(this::reconnect);
        server.onShutdown(() -> replicas.askToCatchUp(link == null));
        server.role(() -> link == null ? "master" : "replica");
    }

    /** Null for a master. */
    @Nullable
    MasterLink link() {
        return link;
    }

    State state() {
        return link == null ? State.MASTER : link.state();
    }

    /** Null for a master, and while a locator has found none. */
    @Nullable
    Endpoint master() {
        return settings.master != null || link == null ? settings.master : link.endpoint();
    }

    long receivedBytes() {
        return earlierBytes + (link == null ? 0 : link.receivedBytes());
    }

    void resetStats() {
        earlierBytes -= receivedBytes();
    }

    /** Returns false, and does nothing, if it follows that master already. */
    boolean follow(Endpoint master) {
        if (master.equals(settings.master) && link != null && link.state() != State.STOPPED) {
            return false;
        }
        MasterLink next = startLink(ignored -> master);
        endLink();
        adopt(next);
        settings.master = master;
        return true;
    }

    /** Its first turn comes after this call, so a refused thread leaves the role as it was. */
    private MasterLink startLink(MasterLocator locator) {
        MasterLink started = new MasterLink(store.gate(), this, locator);
        started.start();
        return started;
    }

    private void adopt(MasterLink started) {
        link = started;
        replicas.waits().refuseAll(UNBLOCKED);
        applySettings();
    }

    void promote() {
        endLink();
        history.lead();
        applySettings();
    }

    /** Returns whether there was a connection to drop. */
    boolean reconnect() {
        return link != null && link.reconnect();
    }

    /** Also follows a change of role, or of the number of live replicas. It may come in the middle of a transaction. */
    void applySettings() {
        timeoutSeconds = settings.timeoutSeconds;
        if (!login.user().equals(settings.masterUser) || !login.password().equals(settings.masterPassword)) {
            login = new Login(settings.masterUser, settings.masterPassword, login.settingName());
        }
        promotableServer = settings.priority != 0 && settings.watchedMaster == null ? network : null;
        boolean readOnly = isReadOnly();
        keyspace.refuseWritesByRole(readOnly ? READ_ONLY : link == null && replicas.areTooFew() ? NO_REPLICAS : null);
        if (!readOnly) {
            keyspace.leaveRemovalsToMaster(false);
        } else if (!wasReadOnly) {
            keyspace.waiters().refuseAll(UNBLOCKED);
        }
        wasReadOnly = readOnly;
    }

    int upkeep() {
        settle();
        if (link == null) {
            return 0;
        }
        // The master lists a replica under the port that it gave, and a server may start after its store.
        if (announcedPort != UNANNOUNCED && announcedPort != portToAnnounce()) {
            announcedPort = UNANNOUNCED;
            link.reconnect();
        }
        return link.upkeep();
    }

    void close() {
        endLink();
        endedLinks.forEach(MasterLink::awaitUnloaded);
    }

    /** Without the lock, once the store has closed. */
    void awaitClosed() {
        endedLinks.forEach(MasterLink::join);
    }

    @Override
    public void check(Client client, Command command, Slices words) {
        boolean isDown = link != null && link.state() != State.STREAMING;
        if (isDown
                && !settings.servesStaleData
                && !command.has(Flag.STALE)
                && !(command.access().writes() && isReadOnly())) {
            throw new StoreException(MASTER_DOWN);
        }
    }

    @Override
    public int timeoutSeconds() {
        return timeoutSeconds;
    }

    @Override
    public Login login() {
        return login;
    }

    @Override
    public boolean mayTakeOverAt(InetAddress address) {
        Network server = promotableServer;
        return server != null && server.admitsAt(address);
    }

    @Override
    public Handshake introduce() {
        history.follow();
        settle();
        announcedPort = portToAnnounce();
        return Handshake.of(settings, announcedPort, history);
    }

    @Override
    public Understudy stage() {
        return new Understudy(keyspace);
    }

    @Override
    public void replaceData(Understudy data, Handshake.Answer point, Map<String, String> aux) {
        int streamDb = history.streamDbOf(aux);
        if (streamDb < 0) {
            throw new Divergence("it writes to a database that the store lacks: raise the setting 'databases'");
        }
        keyspace.journal().commit();
        data.takeOver();
        history.restartAt(point.id(), point.offset(), streamDb);
        persistence.dataReplaced();
    }

    @Override
    public Applier resume(String id) {
        history.continueAs(id);
        return new Applier(
                store.commands(), ops, history, Objects.requireNonNull(master()).toString());
    }

    @Override
    public void diverged() {
        history.forget();
    }

    /** As {@link #applySettings}, between calls. */
    private void settle() {
        applySettings();
        keyspace.leaveRemovalsToMaster(isReadOnly());
    }

    private boolean isReadOnly() {
        return link != null && settings.readOnly;
    }

    /** Sentinel learns of replicas from their master, and can neither promote nor redirect one that gives no port. */
    private int portToAnnounce() {
        if (settings.watchedMaster != null) {
            return 0;
        }
        if (settings.announcedPort != 0) {
            return settings.announcedPort;
        }
        return network == null ? expectedPort : network.port();
    }

    private void endLink() {
        endedLinks.removeIf(MasterLink::isOver);
        if (link != null) {
            earlierBytes += link.receivedBytes();
            link.end();
            endedLinks.add(link);
            link = null;
        }
        settings.master = null;
        settings.watchedMaster = null;
    }
}
