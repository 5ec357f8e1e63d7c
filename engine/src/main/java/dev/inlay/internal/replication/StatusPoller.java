package dev.inlay.internal.replication;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.disk.Worker;
import dev.inlay.internal.platform.Threads;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.ClosedChannelException;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * Asks a master for its {@link MasterStatus} while one connection of a link lasts. A master answers nothing on the
 * connection that carries its stream, so this has a connection and a thread of its own.
 *
 * <p>The answers date the data, through {@link Freshness}. They also tell when the master is shutting down, which waits
 * for an exact acknowledgement from every replica. One that cannot take over never gives that, so it leaves instead.
 */
final class StatusPoller implements AutoCloseable {
    private static final long PERIOD_NANOS = SECONDS.toNanos(1);
    private static final long BRISK_PERIOD_NANOS = MILLISECONDS.toNanos(100);
    private static final long REFUSED_PERIOD_NANOS = SECONDS.toNanos(30);

    /** How long a replica that is behind may keep a master from shutting down, to get its last writes. */
    private static final long LAST_WRITES_NANOS = MILLISECONDS.toNanos(500);

    private static final long NAP_NANOS = MILLISECONDS.toNanos(5);

    private final MasterLink.Host host;
    private final Wire stream;
    private final InetSocketAddress master;
    private final Freshness freshness;
    private final Worker worker = new Worker("inlay-master-status", this::run);
    private volatile @Nullable String streamId;
    private volatile @Nullable Wire wire;
    private volatile boolean closed;
    private volatile boolean hasLeft;
    private volatile boolean wantedSoon;
    private volatile long askedAtNanos = System.nanoTime();
    private volatile long wantedAfterNanos = askedAtNanos - 1;
    private boolean hasFailed;

    /** The stream's connection has been made, and not yet used. */
    StatusPoller(MasterLink.Host host, Wire stream, Freshness freshness) throws IOException {
        this.host = host;
        this.stream = stream;
        this.master = stream.remoteAddress();
        this.freshness = freshness;
    }

    /**
     * Between the greeting and PSYNC. The first question goes over the stream's connection, so that the data has a date
     * from the moment that it arrives.
     */
    void start() throws IOException {
        freshness.restart();
        MasterStatus first = askOver(stream);
        if (first != null && first.isShuttingDown() && !mayTakeOver()) {
            throw shuttingDown();
        }
        if (first != null) {
            freshness.expect(first);
        }
        try {
            worker.start();
        } catch (RuntimeException | OutOfMemoryError e) {
            throw new IOException("cannot start a thread to ask for its offset: " + e.getMessage(), e);
        }
    }

    static IOException shuttingDown() {
        return new IOException("it is shutting down");
    }

    /** An answer with another id is of another history, whose offsets say nothing about this one. */
    void follow(String id) {
        streamId = id;
        worker.wake();
    }

    /** Whether it has closed the stream's connection, to let the master shut down. */
    boolean hasLeft() {
        return hasLeft;
    }

    /** From any thread, as often as it likes. */
    void askSoon() {
        if (!wantedSoon) {
            wantedSoon = true;
            worker.wake();
        }
    }

    /** From any thread: asks at once, unless it has since this moment. */
    void askAfter(long nanos) {
        if (nanos - wantedAfterNanos > 0) {
            wantedAfterNanos = nanos;
            worker.wake();
        }
        askSoon();
    }

    @Override
    public void close() {
        closed = true;
        CloseHelper.quietClose(wire);
        worker.join();
    }

    private void run() {
        while (!closed) {
            long leftNanos = streamId == null ? PERIOD_NANOS : periodNanos() - (System.nanoTime() - askedAtNanos);
            if (leftNanos > 0) {
                Threads.nap(leftNanos);
            } else {
                poll();
            }
        }
        CloseHelper.quietClose(wire);
    }

    private long periodNanos() {
        if (wantedAfterNanos - askedAtNanos > 0) {
            return 0;
        }
        return freshness.isRefused() ? REFUSED_PERIOD_NANOS : wantedSoon ? BRISK_PERIOD_NANOS : PERIOD_NANOS;
    }

    private void poll() {
        wantedSoon = false;
        askedAtNanos = System.nanoTime();
        Wire kept = wire;
        try {
            MasterStatus status = askOver(kept == null ? connect() : kept);
            hasFailed = false;
            if (status != null && status.id().equals(streamId)) {
                freshness.expect(status);
                if (status.isShuttingDown() && !mayTakeOver()) {
                    leaveAfter(status);
                }
            }
        } catch (IOException | RuntimeException | Error e) {
            CloseHelper.quietClose(wire);
            wire = null;
            // A kept connection may just have been closed as idle, or by Sentinel's CLIENT KILL.
            wantedSoon |= kept != null;
            if (kept == null && !closed && !hasFailed) {
                hasFailed = true;
                Disk.warn("cannot ask the master " + master + " for its offset, so lag() grows: " + Disk.describe(e));
            }
        }
    }

    private Wire connect() throws IOException {
        Wire opened = new Wire(() -> SECONDS.toMillis(host.timeoutSeconds()), "repl-timeout");
        wire = opened;
        if (closed) {
            throw new ClosedChannelException();
        }
        opened.connect(master);
        host.login().performOn(opened);
        return opened;
    }

    private @Nullable MasterStatus askOver(Wire open) throws IOException {
        try {
            return MasterStatus.ask(open);
        } catch (MasterStatus.RefusedException e) {
            if (e.isLasting() && freshness.refused(String.valueOf(e.getMessage()))) {
                Disk.warn("the master " + master + " will not tell its offset: " + e.getMessage()
                        + ". Let masteruser run INFO, or else lag() is unknown, catchUp fails, and the master's"
                        + " SHUTDOWN may wait for this replica until shutdown-timeout");
            }
            return null;
        }
    }

    private void leaveAfter(MasterStatus status) {
        while (!closed
                && !freshness.covers(status.askedAtNanos())
                && System.nanoTime() - status.askedAtNanos() < LAST_WRITES_NANOS) {
            Threads.nap(NAP_NANOS);
        }
        hasLeft = true;
        stream.close();
    }

    private boolean mayTakeOver() {
        return host.mayTakeOverAt(stream.localAddress());
    }
}
