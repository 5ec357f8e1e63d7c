package dev.inlay.internal.net;

import dev.inlay.api.Fsync;
import dev.inlay.api.StoreException;
import dev.inlay.internal.command.RespWriter;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.store.Busy;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.store.Frame;
import dev.inlay.internal.store.ServerGate;
import dev.inlay.memory.Slice;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Gives a turn to each connection that is ready or signalled: one read, its commands under the lock, and one write.
 *
 * <p>Under {@code appendfsync always} the round keeps its writes back until one sync has covered all its commands, so no
 * client sees a change that a crash could undo. If the keys are at home it keeps the lock too, and then neither does a
 * caller in this process.
 */
final class Round {
    private static final int TRANSFER_BYTES = 256 * 1024;
    private static final Slice NO_MEMORY = Slice.of("OOM the request or its reply does not fit the Java heap");
    private static final Slice FAULT = Slice.of("ERR internal error; the server's log has the details");

    private final ServerGate gate;
    private final Busy busy;
    private final Settings settings;
    private final Backend backend;
    private final Selector selector;
    private final Connections all;
    private final Listeners listeners;
    private final Dispatcher dispatcher;
    private final ByteBuffer transfer = ByteBuffer.allocateDirect(TRANSFER_BYTES);
    private final List<Connection> due = new ArrayList<>();
    private final List<Connection> awaitingSync = new ArrayList<>();

    // The selector's own set of selected keys would make garbage.
    private final List<SelectionKey> ready = new ArrayList<>();
    private final Consumer<SelectionKey> noteReady = ready::add;

    private boolean grouping;

    Round(Backend backend, Selector selector, Connections all, Listeners listeners) {
        EmbeddedStore store = backend.home();
        this.gate = new ServerGate(store);
        this.busy = store.busy();
        this.settings = store.keyspace().heap().settings();
        this.backend = backend;
        this.selector = selector;
        this.all = all;
        this.listeners = listeners;
        this.dispatcher = new Dispatcher(backend, all);
    }

    /** Waits this long for something to do, and returns how many turns there were. */
    int run(long waitMillis) throws IOException {
        ready.clear();
        if (waitMillis <= 0 || all.isAnySignalled()) {
            selector.selectNow(noteReady);
        } else {
            selector.select(noteReady, waitMillis);
        }
        all.readClock();
        if (ready.isEmpty() && !all.isAnySignalled()) {
            return 0;
        }
        // Read without the lock: if it is stale, each command syncs for itself.
        boolean syncs = settings.appendFsync == Fsync.ALWAYS && settings.appendOnly;
        if (!syncs) {
            return giveTurns();
        }
        try {
            return backend.hasKeysAtHome() ? giveTurnsUnderOneLock() : giveTurnsWithOneSync();
        } finally {
            sendSynced();
        }
    }

    /** Syncs what has run, and lets its replies go. For a script that overruns in mid-round. */
    void endGroup() {
        sync();
        sendSynced();
    }

    private int giveTurnsUnderOneLock() {
        if (gate.enter() == null) {
            return 0;
        }
        try {
            return giveTurnsWithOneSync();
        } finally {
            gate.exit();
        }
    }

    private int giveTurnsWithOneSync() {
        try {
            grouping = !busy.isOn();
            if (grouping) {
                backend.beginGroup();
            }
            return giveTurns();
        } finally {
            sync();
        }
    }

    private int giveTurns() {
        for (int i = 0; i < ready.size(); i++) {
            SelectionKey key = ready.get(i);
            if (key.isValid() && key.attachment() instanceof Connection connection) {
                giveTurn(connection, key.isReadable());
            } else if (key.isValid()) {
                listeners.accept(key);
            }
        }
        if (all.isAnySignalled() && gate.enter() != null) {
            try {
                all.moveSignalledTo(due);
            } finally {
                gate.exit();
            }
        }
        int turnCount = ready.size() + due.size();
        for (int i = 0; i < due.size(); i++) {
            giveTurn(due.get(i), false);
        }
        due.clear();
        return turnCount;
    }

    /** One whose command is running is further up this thread's stack, in a script. */
    private void giveTurn(Connection connection, boolean readable) {
        if (connection.isRunning() || !connection.wire.isOpen()) {
            return;
        }
        if (grouping && connection.syncedOutputBytes < 0) {
            connection.syncedOutputBytes = connection.wire.output.length();
            awaitingSync.add(connection);
        }
        try {
            if (readable && connection.wire.read(transfer)) {
                connection.activeAtMillis = all.nowMillis();
            }
            serve(connection);
        } catch (IOException clientIsGone) {
            close(connection);
        } catch (MemoryRefusedError e) {
            abandon(connection, Slice.of(e.errorText()), e);
        } catch (OutOfMemoryError e) {
            abandon(connection, NO_MEMORY, e);
        } catch (RuntimeException | Error e) {
            abandon(connection, FAULT, e);
        }
        if (!grouping) {
            send(connection);
        }
    }

    private void serve(Connection connection) {
        Frame frame = gate.enter();
        if (frame != null) {
            try {
                dispatcher.serve(connection, frame.ops);
            } finally {
                gate.exit();
            }
        }
    }

    /** Another thread may be killing the connection meanwhile, but then it also signals for one more turn. */
    private void send(Connection connection) {
        Wire wire = connection.wire;
        if (connection.isGone() || !wire.isOpen()) {
            wire.close();
            return;
        }
        try {
            if (wire.write(transfer)) {
                connection.activeAtMillis = all.nowMillis();
            }
            if (connection.isOpen() || !wire.output.isEmpty()) {
                wire.await(connection.isOpen(), connection.unfinished || !wire.output.isEmpty());
            } else {
                close(connection);
            }
        } catch (IOException clientIsGone) {
            close(connection);
        }
    }

    private void close(Connection connection) {
        connection.wire.close();
        gate.runUnlessClosed(connection::kill);
    }

    private void abandon(Connection connection, Slice error, Throwable cause) {
        connection.wire.input.discard();
        Network.error("closing the connection from " + connection.wire.peer.address(), cause);
        gate.runUnlessClosed(() -> {
            try {
                connection.drainWithError(error);
                connection.collect();
            } catch (OutOfMemoryError | StoreException stillNoRoom) {
                connection.kill();
            }
        });
    }

    private void sync() {
        if (!grouping) {
            return;
        }
        grouping = false;
        try {
            backend.endGroup();
        } catch (StoreException notDurable) {
            Slice error = new RespWriter()
                    .error(Slice.of(String.valueOf(notDurable.getMessage())))
                    .bytes()
                    .slice();
            gate.runUnlessClosed(() -> awaitingSync.forEach(connection -> takeBackReplies(connection, error)));
        }
    }

    /** There is no telling which of them a lost write had a part in, so the client gets one error for all, and no more. */
    private static void takeBackReplies(Connection connection, Slice error) {
        ByteQueue output = connection.wire.output;
        if (!connection.isReplica() && output.length() > connection.syncedOutputBytes) {
            output.truncate(connection.syncedOutputBytes);
            output.put(error);
            connection.drain();
        }
    }

    private void sendSynced() {
        for (int i = 0; i < awaitingSync.size(); i++) {
            Connection connection = awaitingSync.get(i);
            connection.syncedOutputBytes = -1;
            if (!connection.isRunning()) {
                send(connection);
            }
        }
        awaitingSync.clear();
    }
}
