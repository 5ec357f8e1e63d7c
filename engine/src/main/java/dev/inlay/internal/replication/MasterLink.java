package dev.inlay.internal.replication;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.inlay.api.Replication.State;
import dev.inlay.api.StoreException;
import dev.inlay.internal.config.Endpoint;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.keyspace.Understudy;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.platform.Threads;
import dev.inlay.internal.store.Gate;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.channels.ClosedChannelException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The thread that keeps a replica in step with one master: it connects, syncs, streams, and starts again when that
 * breaks. It reads, parses and loads by itself, and enters the store only for short {@link Turns}. Its state changes
 * only in those, so under the store's lock the state and the data agree.
 */
final class MasterLink {
    /** The store's side. The first three may be called from any thread, and the rest in a turn. */
    interface Host {
        int timeoutSeconds();

        Login login();

        /** Whether a master that sees the store at this address could make it the master. */
        boolean mayTakeOverAt(InetAddress address);

        Handshake introduce();

        Understudy stage();

        void replaceData(Understudy data, Handshake.Answer point, Map<String, String> aux);

        /** The stream goes on, under this id. */
        Applier resume(String id);

        void diverged();
    }

    /** A reader that meets a batch naps for about as long as this many commands take. */
    private static final int BATCH_COMMANDS = 256;

    /** Each batch costs a single-threaded store a round of its duty cycle. */
    private static final int HANDED_OVER_BATCH_COMMANDS = 2048;

    private static final long FIRST_RETRY_NANOS = MILLISECONDS.toNanos(20);
    private static final long LONGEST_RETRY_NANOS = SECONDS.toNanos(2);

    /** Each try may cost the master a snapshot. */
    private static final long LONGEST_RETRY_FOR_MEMORY_NANOS = SECONDS.toNanos(30);

    private static final String DROPPED = "this end dropped the connection, to make it afresh";

    private final Host host;
    private final MasterLocator locator;
    private final Thread thread = new Thread(this::run, "inlay-replica");
    private final Turns turns;
    private final int batchCommands;
    private final Freshness freshness = new Freshness();

    /** Held while a snapshot loads, since that uses the store's memory without its lock. */
    private final Object loading = new Object();

    private volatile State state = State.CONNECTING;
    private volatile @Nullable String problem;
    private volatile @Nullable Endpoint endpoint;
    private volatile @Nullable Wire wire;
    private volatile @Nullable IncomingSnapshot snapshot;
    private volatile @Nullable StatusPoller poller;
    private volatile boolean hasParted;
    private volatile long earlierBytes;
    private @Nullable String loggedProblem;
    private boolean wasEverUp;
    private long downAtNanos;
    private long retryNanos = FIRST_RETRY_NANOS;
    private boolean ackWanted;

    MasterLink(Gate gate, Host host, MasterLocator locator) {
        this.host = host;
        this.locator = locator;
        this.turns = new Turns(gate, thread);
        this.batchCommands = gate.isSingleThreaded() ? HANDED_OVER_BATCH_COMMANDS : BATCH_COMMANDS;
        thread.setDaemon(true);
    }

    /** If the system refuses the thread, this throws and the link is of no further use. */
    void start() {
        try {
            Threads.start(thread);
        } catch (OutOfMemoryError e) {
            throw new StoreException("ERR cannot start a thread to follow the master: " + e.getMessage(), e);
        }
    }

    State state() {
        return state;
    }

    @Nullable
    String problem() {
        return problem;
    }

    /** Null until the locator has answered. */
    @Nullable
    Endpoint endpoint() {
        return endpoint;
    }

    /** Null unless one is arriving. */
    @Nullable
    IncomingSnapshot snapshot() {
        return snapshot;
    }

    /** Whether a batch failed halfway, or the link stopped, and no full sync has replaced the data since. */
    boolean hasParted() {
        return hasParted;
    }

    /** While this is being called, the master is asked more often. */
    long lagNanos() {
        StatusPoller current = poller;
        if (current != null) {
            current.askSoon();
        }
        return freshness.lagNanos();
    }

    /** Whether it has all that the master had at this moment. If that is not known, it sets about finding out. */
    boolean hasAllAsOf(long nanos) {
        if (freshness.covers(nanos)) {
            return true;
        }
        String refusal = freshness.refusalSince(nanos);
        if (refusal != null) {
            throw Errors.of("the master will not tell its offset: " + refusal + "; let masteruser run INFO");
        }
        StatusPoller current = poller;
        if (current != null) {
            current.askAfter(nanos);
        }
        return false;
    }

    /** -1 without a connection. */
    long silentSeconds() {
        Wire current = wire;
        return current == null ? -1 : secondsSince(current.heardAtNanos());
    }

    /** -1 if it has never been up. */
    long downSeconds() {
        return wasEverUp ? secondsSince(downAtNanos) : -1;
    }

    long receivedBytes() {
        Wire current = wire;
        return earlierBytes + (current == null ? 0 : current.receivedBytes());
    }

    int upkeep() {
        return turns.serve();
    }

    /** From any thread: has the master located and asked afresh, at once. Returns whether it dropped a connection. */
    boolean reconnect() {
        Wire current = wire;
        if (current != null) {
            current.close();
        }
        LockSupport.unpark(thread);
        return current != null;
    }

    /** Under the lock. It changes nothing in the store from here on. */
    void end() {
        turns.end();
        locator.stop();
        reconnect();
    }

    /** After {@link #end}: returns once it is done with the store's memory. That needs no turn. */
    void awaitUnloaded() {
        synchronized (loading) {
            snapshot = null;
        }
    }

    boolean isOver() {
        return !thread.isAlive();
    }

    /** After {@link #end}, without the lock. An interrupt ends the wait, and is kept for the caller. */
    void join() {
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    static long secondsSince(long nanos) {
        return (System.nanoTime() - nanos) / SECONDS.toNanos(1);
    }

    private void run() {
        try {
            while (state != State.STOPPED) {
                try {
                    connectAndFollow();
                } catch (ClosedChannelException e) {
                    retry(DROPPED, LONGEST_RETRY_NANOS);
                } catch (IOException e) {
                    retry(Disk.describe(e), LONGEST_RETRY_NANOS);
                } catch (RuntimeException | Error e) {
                    if (Refusals.isOfMemory(e)) {
                        retry(reasonOf(e), LONGEST_RETRY_FOR_MEMORY_NANOS);
                    } else {
                        goDown(State.STOPPED, reasonOf(e));
                    }
                }
            }
        } catch (IOException ended) {
            // The store has closed, or has another master or none.
        } catch (RuntimeException | Error e) {
            // No turn could be had to say so, and those who wait for the data must still hear of it.
            hasParted = true;
            state = State.STOPPED;
            problem = describe(reasonOf(e));
        } finally {
            locator.stop();
            locator.awaitStopped();
        }
    }

    private void connectAndFollow() throws IOException {
        Wire opened = new Wire(() -> SECONDS.toMillis(host.timeoutSeconds()), "repl-timeout");
        wire = opened;
        try (opened;
                CommandStream stream = new CommandStream()) {
            Handshake handshake = fetch(host::introduce);
            Endpoint master = locator.locate(this);
            endpoint = master;
            opened.connect(master);
            handshake.greet(opened, host.login());
            syncAndFollow(opened, stream, handshake);
        } finally {
            wire = null;
            earlierBytes = receivedBytes() + opened.receivedBytes();
        }
    }

    private void syncAndFollow(Wire from, CommandStream stream, Handshake handshake) throws IOException {
        StatusPoller status = new StatusPoller(host, from, freshness);
        try (status) {
            status.start();
            poller = status;
            boolean mayTakeOver = host.mayTakeOverAt(from.localAddress());
            Handshake.Answer answer = handshake.askForStream(from, mayTakeOver);
            status.follow(answer.id());
            Applier applier = answer.isFull() ? sync(from, stream, answer) : fetch(() -> goUp(answer));
            Acknowledger acks = new Acknowledger(from, mayTakeOver ? 0 : Acknowledger.BEFORE_STREAM);
            follow(from, stream, applier, answer.offset(), acks, status);
        } catch (ClosedChannelException e) {
            throw status.hasLeft() ? StatusPoller.shuttingDown() : e;
        } finally {
            poller = null;
        }
    }

    private Applier sync(Wire from, CommandStream stream, Handshake.Answer point) throws IOException {
        turns.take(() -> state = State.SYNCING);
        IncomingSnapshot incoming = new IncomingSnapshot(from);
        try (Understudy data = fetch(host::stage)) {
            snapshot = incoming;
            Map<String, String> aux;
            synchronized (loading) {
                if (turns.haveEnded()) {
                    throw new IOException("the link was ended");
                }
                aux = incoming.loadInto(data.keyspace(), stream);
            }
            return fetch(() -> {
                change(() -> host.replaceData(data, point, aux));
                hasParted = false;
                return goUp(point);
            });
        } finally {
            snapshot = null;
        }
    }

    /** Ends only by throwing. */
    private void follow(
            Wire from, CommandStream stream, Applier applier, long startOffset, Acknowledger acks, StatusPoller status)
            throws IOException {
        Runnable applyBatch = () -> ackWanted |= applier.apply(stream);
        Runnable turn = () -> change(applyBatch);
        long offset = startOffset;
        while (true) {
            for (; stream.parseBatch(batchCommands); stream.dropBatch()) {
                turns.take(turn);
                offset += stream.batchBytes();
                freshness.applied(offset);
            }
            boolean mayTakeOver = host.mayTakeOverAt(from.localAddress());
            acks.sendIfDue(offset, mayTakeOver, ackWanted);
            if (ackWanted && !mayTakeOver) {
                // SHUTDOWN asks for an acknowledgement just as WAIT does.
                status.askSoon();
            }
            ackWanted = false;
            stream.append(from.poll(Integer.MAX_VALUE));
        }
    }

    /**
     * A change that fails halfway leaves the data ahead of its offset. So that offset is given up in the same turn, before
     * a snapshot or a promotion could offer it to anyone as a point to resume from. Only a full sync can follow.
     */
    private void change(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | Error e) {
            part();
            markDown(Refusals.isOfMemory(e) ? State.CONNECTING : State.STOPPED, describe(reasonOf(e)));
            throw e;
        }
    }

    private void part() {
        hasParted = true;
        host.diverged();
    }

    private Applier goUp(Handshake.Answer point) {
        Applier applier = host.resume(point.id());
        state = State.STREAMING;
        problem = null;
        loggedProblem = null;
        wasEverUp = true;
        retryNanos = FIRST_RETRY_NANOS;
        freshness.applied(point.offset());
        return applier;
    }

    private void goDown(State next, String reason) throws IOException {
        String before = loggedProblem;
        String text = describe(reason);
        if (state != State.STOPPED) {
            turns.take(() -> markDown(next, text));
        }
        loggedProblem = text;
        if (next == State.STOPPED) {
            System.getLogger("dev.inlay").log(System.Logger.Level.ERROR, "replication has stopped: " + text);
        } else if (!text.equals(before) && !reason.equals(DROPPED)) {
            Disk.warn("replication is down, and will try again: " + text);
        }
    }

    private void markDown(State next, String text) {
        if (state == State.STREAMING) {
            downAtNanos = System.nanoTime();
        }
        if (next == State.STOPPED) {
            part();
        }
        problem = text;
        state = next;
    }

    private String describe(String reason) {
        return (endpoint == null ? "cannot find the master" : "master " + endpoint) + ": " + reason;
    }

    private static String reasonOf(Throwable failure) {
        if (failure instanceof MemoryRefusedError refusal) {
            return refusal.errorText();
        }
        return failure instanceof Divergence || failure instanceof StoreException
                ? String.valueOf(failure.getMessage())
                : failure.toString();
    }

    /** It waits at random within a half, so that replicas which lost their master together do not return together. */
    private void retry(String reason, long longestNanos) throws IOException {
        goDown(State.CONNECTING, reason);
        long napNanos = Math.min(longestNanos, retryNanos);
        Threads.nap(ThreadLocalRandom.current().nextLong(napNanos / 2, napNanos));
        retryNanos = 2 * napNanos;
    }

    private <T> T fetch(Supplier<T> work) throws IOException {
        AtomicReference<T> result = new AtomicReference<>();
        turns.take(() -> result.set(work.get()));
        return Objects.requireNonNull(result.get());
    }
}
