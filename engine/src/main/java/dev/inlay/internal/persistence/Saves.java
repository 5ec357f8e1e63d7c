package dev.inlay.internal.persistence;

import dev.inlay.internal.command.Info;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.config.Settings.SaveRule;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.rdb.Attempts;
import dev.inlay.internal.rdb.Snapshot;
import dev.inlay.internal.rdb.SnapshotFile;
import dev.inlay.internal.rdb.Stopwatch;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The snapshots of the data folder, one at a time, and the rules that call for them. Used under the store's lock. */
final class Saves {
    private static final long RETRY_MILLIS = 5000;
    private static final String REFUSAL = "MISCONF Redis is configured to save RDB snapshots, but it's currently unable"
            + " to persist to disk. Commands that may modify the data set are disabled, because this instance is"
            + " configured to report errors during writes if RDB snapshotting fails (stop-writes-on-bgsave-error"
            + " option). Please check the Redis logs for details about the RDB error.";

    private final Keyspace keyspace;
    private final Settings settings;
    private final Disk disk;
    private final Path folder;
    private final Attempts attempts;
    private final Stopwatch sinceSave;
    private @Nullable Snapshot running;
    private boolean inBackground;
    private boolean scheduled;
    private boolean failing;
    private boolean failureStopsWrites;
    private boolean fileIsBehind;
    private long savedAtMillis;

    Saves(Keyspace keyspace, Disk disk, Path folder) {
        this.keyspace = keyspace;
        this.settings = keyspace.heap().settings();
        this.disk = disk;
        this.folder = folder;
        this.attempts = new Attempts(keyspace.clock(), RETRY_MILLIS);
        this.savedAtMillis = keyspace.openedAtMillis();
        this.sinceSave = new Stopwatch(keyspace.clock(), savedAtMillis);
    }

    /** The data came from elsewhere, so the file may lack some of it though nothing has changed since. */
    void markFileBehind() {
        fileIsBehind = true;
    }

    @Nullable
    Snapshot running() {
        return running;
    }

    long savedAtMillis() {
        return savedAtMillis;
    }

    void schedule() {
        scheduled = true;
    }

    boolean isDue() {
        return running == null && (scheduled || (attempts.mayRetry() && anyRuleIsMet()));
    }

    boolean isDueOnClosing() {
        return scheduled || (!settings.saveRules.isEmpty() && (fileIsBehind || changeCount() > 0));
    }

    /** Nobody hears that a save in the background has failed, so such a failure may stop writes. */
    Snapshot start(boolean background, Map<String, String> aux) {
        running = Snapshot.start(keyspace, begin(background), aux);
        return running;
    }

    /** As {@link Snapshot#writeNow}. */
    Snapshot writeNow(Map<String, String> aux) {
        running = Snapshot.writeNow(keyspace, begin(false), aux);
        return running;
    }

    /** The caller is told how the running save has failed, so that is no failure in the background. */
    void markFailureHeard() {
        inBackground = false;
    }

    /** Returns whether a save has just ended. */
    boolean poll() {
        if (running == null || !running.isOver()) {
            return false;
        }
        Throwable failure = running.close();
        attempts.end(failure);
        if (failure == null) {
            keyspace.writePath().markSaved(running.changeCount());
            savedAtMillis = keyspace.clock().nowMillis();
            sinceSave.restart();
            fileIsBehind = false;
            failing = false;
            failureStopsWrites = false;
        } else if (inBackground) {
            failing = true;
            // Only a write, such as a DEL, can free memory for the next attempt.
            failureStopsWrites |= !Disk.isRefusedMemory(failure);
            Disk.warn("cannot save a snapshot in " + folder + ": " + Disk.describe(failure));
        }
        running = null;
        return true;
    }

    void cancel() {
        if (running != null) {
            running.close();
            running = null;
        }
    }

    /** The error for every write while snapshots fail; null if writes may go on. */
    @Nullable
    String refusal() {
        return failureStopsWrites && settings.stopWritesOnBgsaveError && !settings.saveRules.isEmpty() ? REFUSAL : null;
    }

    void addInfo(Info.Fields fields) {
        fields.put("rdb_bgsave_in_progress", running != null)
                .put("rdb_last_save_time", savedAtMillis / 1000)
                .put("rdb_last_bgsave_status", failing ? "err" : "ok")
                .put("rdb_last_bgsave_time_sec", attempts.lastSeconds())
                .put("rdb_current_bgsave_time_sec", running == null ? -1 : attempts.runningSeconds())
                .put("rdb_saves", attempts.count());
    }

    void resetStats() {
        attempts.resetCount();
    }

    private SnapshotFile begin(boolean background) {
        scheduled = false;
        inBackground = background;
        attempts.begin();
        return SnapshotFile.replacing(disk, folder.resolve(settings.dbFilename));
    }

    /** Writes may be refused while it is failing, so it must not wait for more changes. */
    private boolean anyRuleIsMet() {
        long seconds = sinceSave.elapsedMillis() / 1000;
        for (int i = 0; i < settings.saveRules.size(); i++) {
            SaveRule rule = settings.saveRules.get(i);
            if (failing || (changeCount() >= rule.changes() && seconds >= Math.max(1, rule.seconds()))) {
                return true;
            }
        }
        return false;
    }

    private long changeCount() {
        return keyspace.writePath().changesSinceSave();
    }
}
