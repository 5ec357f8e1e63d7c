package dev.inlay.internal.net;

import dev.inlay.internal.command.Client;
import dev.inlay.internal.command.Monitors;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.store.EmbeddedStore;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A store's connections, and what they share. Used under its lock, except where a method says otherwise. */
final class Connections {
    final Traffic traffic = new Traffic();
    final Backend backend;
    final Pause pause;
    final BufferLimits limits;

    private final EmbeddedStore store;
    private final Guard guard;
    private final List<Connection> open = new ArrayList<>();
    private final List<Connection> signalled = new ArrayList<>();
    private final long originNanos = System.nanoTime();
    private Runnable wakeReactor = () -> {};
    private volatile boolean anySignalled;
    private volatile long nowMillis;
    private long lastId;
    private boolean refusing;

    Connections(Backend backend) {
        this.backend = backend;
        this.store = backend.home();
        Settings settings = store.keyspace().heap().settings();
        this.pause = new Pause(backend);
        this.guard = new Guard(settings, store.busy());
        this.limits = new BufferLimits(settings, this);
    }

    Guard guard() {
        return guard;
    }

    Monitors monitors() {
        return store.commands().activity().monitors();
    }

    /** On a clock that never leaps, as of the reactor's last round. Needs no lock. */
    long nowMillis() {
        return nowMillis;
    }

    /** Needs no lock. */
    long readClock() {
        long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - originNanos);
        if (nowMillis != millis) {
            nowMillis = millis;
        }
        return millis;
    }

    int count() {
        return open.size();
    }

    /** The order changes as connections go. */
    Connection get(int index) {
        return open.get(index);
    }

    /** Oldest first, in a new list. */
    List<Connection> list() {
        return open.stream().sorted(Comparator.comparingLong(Connection::id)).toList();
    }

    Connection add(Wire wire, Operations ops) {
        Client client = new Client(store.commands(), ops, store.keyspace().database(0));
        backend.adopt(client);
        Connection connection = new Connection(++lastId, wire, client, this);
        connection.index = open.size();
        open.add(connection);
        traffic.acceptedCount++;
        return connection;
    }

    void remove(Connection connection) {
        Connection last = open.remove(open.size() - 1);
        if (connection.index < open.size()) {
            last.index = connection.index;
            open.set(last.index, last);
        }
        limits.forget(connection);
    }

    void refuseCommands(boolean on) {
        refusing = on;
    }

    boolean mayRun(Connection connection) {
        return !refusing && connection.isOpen() && !connection.isWaiting();
    }

    void onSignal(Runnable listener) {
        wakeReactor = listener;
    }

    void signal(Connection connection) {
        connection.signalled = true;
        signalled.add(connection);
        if (signalled.size() == 1) {
            anySignalled = true;
            wakeReactor.run();
        }
    }

    /** Needs no lock. */
    boolean isAnySignalled() {
        return anySignalled;
    }

    void moveSignalledTo(List<Connection> due) {
        for (int i = 0; i < signalled.size(); i++) {
            signalled.get(i).signalled = false;
            due.add(signalled.get(i));
        }
        signalled.clear();
        anySignalled = false;
    }

    void unpause() {
        pause.end();
        signalPostponed();
    }

    void signalPostponed() {
        list().stream().filter(connection -> connection.postponed).forEach(Connection::signal);
    }

    /** Leaves their sockets to the reactor. */
    void killAll() {
        list().forEach(Connection::kill);
        moveSignalledTo(new ArrayList<>());
        pause.forShutdown(false);
        pause.end();
    }
}
