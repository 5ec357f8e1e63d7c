package dev.inlay.internal.replication;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.inlay.api.Replication.State;
import dev.inlay.internal.config.Endpoint;
import dev.inlay.internal.config.ReplicationSettings;
import dev.inlay.internal.config.WatchedMaster;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.disk.Worker;
import dev.inlay.internal.platform.Threads;
import dev.inlay.internal.replication.Sentinel.Opinion;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Finds a master through its Sentinels, and moves the link when they fail it over. A thread asks them all in rounds:
 * an announcement could be missed, and a master that hangs or has been cut off never breaks the link.
 *
 * <p>A Sentinel that is cut off goes on naming the old master, so the highest epoch counts. A lower one than was heard
 * before is believed only if every Sentinel has answered or the link is down, since a Sentinel that is set up afresh
 * counts from 0.
 */
final class Sentinels implements MasterLocator {
    private static final long PAUSE_WHILE_UP_NANOS = MILLISECONDS.toNanos(1000);
    private static final long PAUSE_WHILE_DOWN_NANOS = MILLISECONDS.toNanos(250);

    private final String masterName;
    private final List<Sentinel> all;
    private final CompletableFuture<Void> firstRound = new CompletableFuture<>();
    private volatile @Nullable Worker watcher;
    private volatile @Nullable Opinion believed;
    private volatile String problem = "no Sentinel has been asked";
    private volatile boolean stopped;

    Sentinels(WatchedMaster master, ReplicationSettings settings) {
        this.masterName = master.name();
        Login login = new Login(settings.sentinelUser, settings.sentinelPassword, "sentinel-pass");
        this.all = master.sentinels().stream()
                .map(address -> new Sentinel(address, login))
                .toList();
    }

    /** While no Sentinel answers, the master is where it last was. */
    @Override
    public Endpoint locate(MasterLink link) throws IOException {
        if (watcher == null) {
            watchFor(link);
        }
        firstRound.join();
        Opinion opinion = believed;
        if (opinion == null) {
            throw new IOException(problem);
        }
        return opinion.master();
    }

    @Override
    public void stop() {
        stopped = true;
        all.forEach(Sentinel::close);
    }

    @Override
    public void awaitStopped() {
        Worker started = watcher;
        if (started != null) {
            started.join();
        }
    }

    private void watchFor(MasterLink link) throws IOException {
        Worker worker = new Worker("inlay-sentinels", () -> run(link));
        try {
            worker.start();
        } catch (RuntimeException | OutOfMemoryError e) {
            throw new IOException("cannot start a thread to ask the Sentinels: " + e.getMessage(), e);
        }
        watcher = worker;
    }

    private void run(MasterLink link) {
        try {
            while (!stopped) {
                boolean hasMoved = askAll(link);
                if (hasMoved) {
                    link.reconnect();
                }
                firstRound.complete(null);
                Threads.nap(isDown(link) ? PAUSE_WHILE_DOWN_NANOS : PAUSE_WHILE_UP_NANOS);
            }
        } finally {
            firstRound.complete(null);
            all.forEach(Sentinel::close);
        }
    }

    /** Returns whether the master has moved. */
    private boolean askAll(MasterLink link) {
        List<String> failures = new ArrayList<>();
        Opinion latest = null;
        for (Sentinel sentinel : all) {
            try {
                Opinion opinion = sentinel.ask(masterName);
                latest = latest == null || opinion.epoch() > latest.epoch() ? opinion : latest;
            } catch (IOException | RuntimeException | Error e) {
                failures.add(sentinel + ": " + Disk.describe(e));
            }
        }
        Opinion before = believed;
        if (latest == null) {
            problem = String.join("; ", failures);
        } else if (before == null || latest.epoch() > before.epoch() || failures.isEmpty() || isDown(link)) {
            believed = latest;
            return before != null && !latest.master().equals(before.master());
        }
        return false;
    }

    private static boolean isDown(MasterLink link) {
        return link.state() == State.CONNECTING;
    }
}
