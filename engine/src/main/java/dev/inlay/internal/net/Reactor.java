package dev.inlay.internal.net;

import dev.inlay.api.StoreException;
import dev.inlay.internal.config.OutputLimit.ClientClass;
import dev.inlay.internal.config.ServerSettings;
import dev.inlay.internal.platform.Threads;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.store.ServerGate;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.channels.Selector;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import org.agrona.CloseHelper;
import org.agrona.concurrent.Agent;
import org.jspecify.annotations.Nullable;

/** One run of a server: socket events in {@link Round}s, and timed events in ticks, all on one thread. */
public final class Reactor implements Agent {
    private static final long TICK_MILLIS = 100;
    private static final int TICKS_PER_SWEEP = 10;
    private static final int LEAST_SWEPT_PER_TICK = 100;
    private static final long IDLE_MILLIS = 2000;
    private static final long UPKEEP_MILLIS = 10;

    /** Waking a sleeping thread costs the client's system call more than a command does, so the reactor lingers. */
    private static final long LINGER_NANOS = Runtime.getRuntime().availableProcessors() > 1 ? 50_000 : 0;

    /** Scripts run on this thread, and the deepest that they may go must fit however the JIT has laid out frames. */
    private static final long STACK_BYTES = 8 << 20;

    private final Backend backend;
    private final EmbeddedStore store;
    private final ServerGate gate;
    private final ServerSettings settings;
    private final Connections all;
    private final Runnable onTick;
    private final Selector selector;
    private final Listeners listeners;
    private final Round round;
    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private @Nullable Round roundInsideScript;
    private volatile @Nullable Thread thread;
    private volatile boolean stopping;
    private long tickDueMillis;
    private long upkeepDueMillis;
    private int sweptIndex;

    /** Under the lock. */
    Reactor(Backend backend, Connections all, OptionalInt port, Runnable onTick) {
        this.backend = backend;
        this.store = backend.home();
        this.gate = new ServerGate(store);
        this.settings = store.keyspace().heap().settings().server;
        this.all = all;
        this.onTick = onTick;
        this.selector = openSelector();
        this.listeners = new Listeners(gate, settings, selector, all);
        try {
            listen(port);
            this.round = new Round(backend, selector, all, listeners);
        } catch (RuntimeException | Error e) {
            closeSockets();
            throw e;
        }
        all.refuseCommands(false);
        all.onSignal(this::wake);
        store.busy().onTick(this::serveDuringScript);
    }

    /** 0 if it has only a Unix socket. */
    public int port() {
        return listeners.port();
    }

    public List<String> addresses() {
        return listeners.addresses();
    }

    /**
     * Gives it a thread, which keeps the JVM alive. If the system refuses one, it closes and throws.
     *
     * @param upkeep also driven there unless null, so that no second thread contends for the lock
     */
    public void start(@Nullable Agent upkeep) {
        Thread own = new Thread(null, () -> run(upkeep), roleName(), STACK_BYTES);
        own.setDaemon(false);
        thread = own;
        try {
            Threads.start(own);
        } catch (OutOfMemoryError e) {
            thread = null;
            close();
            throw new StoreException("ERR cannot start a thread for the server: " + e.getMessage(), e);
        }
    }

    /** For a reactor that has no thread. Does nothing inside another call on the store. */
    @Override
    public int doWork() throws IOException {
        if (hasEnded() || gate.isInsideCall()) {
            return 0;
        }
        try {
            return stopping ? 0 : poll(0);
        } finally {
            if (stopping) {
                end();
            }
        }
    }

    @Override
    public String roleName() {
        return "inlay-server";
    }

    /** Returns once the sockets are closed, unless it is called inside a call on the store, which that must wait for. */
    public void close() {
        stop();
        if (!backend.isInsideCall()) {
            if (thread == null) {
                end();
            }
            backend.whileClosing(this::awaitEnd);
        }
    }

    /** Waits for {@link #close} or SHUTDOWN. */
    public void awaitEnd() {
        ended.join();
    }

    boolean listensAt(InetAddress address) {
        return listeners.listensAt(address);
    }

    boolean hasEnded() {
        return ended.isDone();
    }

    boolean isStopping() {
        return stopping;
    }

    void stop() {
        stopping = true;
        wake();
    }

    /** Under the lock. No command runs after this, since it would be acknowledged and not saved. */
    void shutDown() {
        stop();
        all.refuseCommands(true);
    }

    private void listen(OptionalInt port) {
        if (port.isPresent() || settings.port != 0) {
            listeners.listenOnTcp(port.orElse(settings.port));
        }
        listeners.listenOnUnixSocket();
        if (listeners.addresses().isEmpty()) {
            throw new IllegalArgumentException(
                    "there is nothing to listen on: set port and an address in bind that this machine has, or unixsocket");
        }
    }

    private void run(@Nullable Agent upkeep) {
        long workedAtNanos = System.nanoTime();
        try {
            while (!stopping) {
                // Only close() ends it, and an interrupt that stayed set would keep the selector from sleeping.
                Thread.interrupted();
                boolean lingering = System.nanoTime() - workedAtNanos < LINGER_NANOS;
                if (pollSafely(upkeep, lingering) > 0) {
                    workedAtNanos = System.nanoTime();
                }
            }
        } finally {
            end();
        }
    }

    private int pollSafely(@Nullable Agent upkeep, boolean lingering) {
        try {
            if (upkeep != null && all.nowMillis() >= upkeepDueMillis) {
                upkeepDueMillis = upkeep.doWork() > 0 ? 0 : all.nowMillis() + UPKEEP_MILLIS;
            }
            long dueMillis = upkeep == null ? tickDueMillis : Math.min(tickDueMillis, upkeepDueMillis);
            return poll(lingering ? 0 : dueMillis - all.nowMillis());
        } catch (Exception | Error e) {
            Network.error("the server's loop failed, and goes on", e);
            Threads.nap(UPKEEP_MILLIS * 1_000_000);
            return 0;
        }
    }

    private int poll(long waitMillis) throws IOException {
        int turnCount = round.run(waitMillis);
        if (all.nowMillis() >= tickDueMillis && gate.enter() != null) {
            try {
                tick(all.nowMillis());
            } finally {
                gate.exit();
            }
        }
        return turnCount;
    }

    private void tick(long nowMillis) {
        tickDueMillis = nowMillis + TICK_MILLIS;
        listeners.resume();
        backend.tick();
        all.traffic.sample(nowMillis);
        if (all.pause.isOver(nowMillis)) {
            all.unpause();
        }
        onTick.run();
        int count = Math.min(all.count(), Math.max(LEAST_SWEPT_PER_TICK, all.count() / TICKS_PER_SWEEP));
        for (int i = 0; i < count && all.count() > 0; i++) {
            sweptIndex = (sweptIndex + 1) % all.count();
            sweep(all.get(sweptIndex), nowMillis);
        }
    }

    private void sweep(Connection connection, long nowMillis) {
        long idleMillis = nowMillis - connection.activeAtMillis;
        if (idleMillis > IDLE_MILLIS) {
            connection.trim(Wire.RETAINED_WHEN_IDLE_BYTES);
        }
        if (settings.timeoutSeconds > 0 && idleMillis > 1000L * settings.timeoutSeconds && mayTimeOut(connection)) {
            connection.kill();
        }
        all.limits.enforce(connection);
    }

    private static boolean mayTimeOut(Connection connection) {
        return connection.clientClass() == ClientClass.NORMAL
                && !connection.isMonitor()
                && !connection.isWaiting()
                && !connection.postponed;
    }

    /** On the thread of a script that has overrun, which holds the lock of its store or partition. */
    private void serveDuringScript() {
        if (!store.gate().isSingleThreaded() && !isOwnThread()) {
            gate.lend();
            return;
        }
        round.endGroup();
        if (roundInsideScript == null) {
            roundInsideScript = new Round(backend, selector, all, listeners);
        }
        try {
            roundInsideScript.run(0);
        } catch (IOException e) {
            Network.error("cannot serve clients during a script", e);
        }
    }

    private void wake() {
        if (thread != null && !isOwnThread()) {
            selector.wakeup();
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean isOwnThread() {
        return Thread.currentThread() == thread;
    }

    private void end() {
        if (hasEnded()) {
            return;
        }
        try {
            gate.runUnlessClosed(this::detach);
            gate.runUnlessClosed(backend::catchUp);
        } finally {
            closeSockets();
            ended.complete(null);
        }
    }

    /** Under the lock. */
    void detach() {
        store.busy().onTick(() -> {});
        all.onSignal(() -> {});
        all.killAll();
    }

    private void closeSockets() {
        listeners.close();
        selector.keys().forEach(key -> CloseHelper.quietClose(key.channel()));
        CloseHelper.quietClose(selector);
    }

    private static Selector openSelector() {
        try {
            return Selector.open();
        } catch (IOException e) {
            throw new StoreException("ERR cannot start the server: " + e.getMessage(), e);
        }
    }
}
