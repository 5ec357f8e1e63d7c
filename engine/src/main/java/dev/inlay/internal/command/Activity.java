package dev.inlay.internal.command;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inlay.internal.config.AdminSettings;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.Slices;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Executor;

/** Counts, times and shows the commands that a store runs. The typed API does not pass here. Used under the lock. */
public final class Activity {
    /** A script can make up error codes without end. */
    private static final int MAX_ERROR_CODES = 128;

    private static final int MAX_ERROR_CODE_BYTES = 32;

    /** Below this threshold the slow log could take a run of fast commands for a slow one. */
    private static final long LEAST_MICROS_FOR_RUNS = 1000;

    private static final int MAX_RUN_REPLY_BYTES = 16 * 1024;

    private final Map<String, Long> errorCounts = new TreeMap<>();

    // The logs, which may be another store's.
    private Monitors monitors = new Monitors();
    private SlowLog slowLog = new SlowLog();
    private Map<String, Spikes> spikes = new TreeMap<>();
    private Executor logLock = Runnable::run;

    private long commandCount;
    private long errorCount;
    private boolean inBatch;
    private long lastEndNanos;
    private boolean repeatExpected;
    private boolean joinsRun;

    // The calls that have ended since the clock was read, all of one command.
    private int runCount;
    private CommandStats runStats = new CommandStats();
    private boolean runTracked;

    public Monitors monitors() {
        return monitors;
    }

    /** From now on shows its commands to another store's monitors, slow log and latency events, under that one's lock. */
    public void shareLogsOf(Activity other, Executor underItsLock) {
        monitors = other.monitors;
        slowLog = other.slowLog;
        spikes = other.spikes;
        logLock = underItsLock;
    }

    /**
     * Until {@link #endBatch}, each command is taken to start as the last one ended, which halves the readings of the
     * clock. The caller must hold the lock throughout, and do nothing slow between commands.
     */
    public void beginBatch() {
        inBatch = true;
        lastEndNanos = System.nanoTime();
    }

    /**
     * Says, in a batch, whether the next command is small and is followed at once by another of its name. A run of
     * fast commands like that is timed as a whole, since reading the clock takes as long as a tenth of one.
     */
    public void expectRepeat(boolean expected) {
        repeatExpected = expected && inBatch;
    }

    public void endBatch() {
        endRun();
        repeatExpected = false;
        joinsRun = false;
        inBatch = false;
    }

    SlowLog slowLog() {
        return slowLog;
    }

    /** By event. Emptying it forgets them. */
    public Map<String, Spikes> spikes() {
        return spikes;
    }

    public long commandCount() {
        return commandCount;
    }

    public Map<String, Long> errorCounts() {
        return errorCounts;
    }

    public long errorCount() {
        return errorCount;
    }

    /** Returns when the command starts. */
    @SuppressWarnings("ReferenceEquality")
    long begin(Call call, Command command, Slices words) {
        joinsRun = repeatExpected && command.has(Flag.FAST);
        repeatExpected = false;
        if (runStats != command.stats()) {
            endRun();
            if (joinsRun) {
                runStats = command.stats();
            }
        }
        if (!monitors.isEmpty() && command.has(Flag.SKIP_MONITOR)) {
            show(call, command, words);
        }
        return inBatch ? lastEndNanos : System.nanoTime();
    }

    void end(Call call, Command command, Slices words, long startNanos) {
        AdminSettings settings = call.settings().admin;
        commandCount++;
        if (joinsRun && mayGoUntimed(call, settings)) {
            runCount++;
            runTracked = settings.latencyTracking;
            return;
        }
        lastEndNanos = System.nanoTime();
        long nanos = lastEndNanos - startNanos;
        command.stats().record(runCount + 1, nanos, settings.latencyTracking);
        runCount = 0;
        if (settings.latencyThresholdMillis != 0 && nanos / 1_000_000 >= settings.latencyThresholdMillis) {
            String event = command.has(Flag.FAST) ? "fast-command" : "command";
            addSpike(event, call.ops.keyspace.clock().nowMillis() / 1000, nanos / 1_000_000);
        }
        if (!call.client.isBlocked()) {
            logIfSlow(call, command, words, nanos);
        }
        if (!monitors.isEmpty() && !command.has(Flag.SKIP_MONITOR) && !command.has(Flag.ADMIN)) {
            show(call, command, words);
        }
    }

    private void show(Call call, Command command, Slices words) {
        logLock.execute(() -> monitors.show(call, command, words));
    }

    private void addSpike(String event, long unixSeconds, long millis) {
        logLock.execute(
                () -> spikes.computeIfAbsent(event, unused -> new Spikes()).add(unixSeconds, millis));
    }

    private boolean mayGoUntimed(Call call, AdminSettings settings) {
        return call.reply.bytes().length() < MAX_RUN_REPLY_BYTES
                && monitors.isEmpty()
                && (settings.slowlogThresholdMicros >= LEAST_MICROS_FOR_RUNS || settings.slowlogThresholdMicros < 0);
    }

    /** For a run whose last command never ran. */
    private void endRun() {
        if (runCount > 0) {
            long startNanos = lastEndNanos;
            lastEndNanos = System.nanoTime();
            runStats.record(runCount, lastEndNanos - startNanos, runTracked);
            runCount = 0;
        }
    }

    /** A command that blocks comes here when its wait is over, with the time that it then took. */
    void logIfSlow(Call call, Command command, Slices words, long nanos) {
        long thresholdMicros = call.settings().admin.slowlogThresholdMicros;
        if (nanos / 1000 >= thresholdMicros && thresholdMicros >= 0 && !command.has(Flag.SKIP_SLOWLOG)) {
            logLock.execute(() -> slowLog.add(call, Redaction.of(command, words), nanos / 1000));
        }
    }

    /** Counts the error reply at this index under its first word, or under ERR if that does not look like a code. */
    public void countError(ByteSink reply, int index) {
        errorCount++;
        String line = new String(
                reply.array(), index + 1, Math.min(reply.length() - index - 1, MAX_ERROR_CODE_BYTES), ISO_8859_1);
        int space = line.indexOf(' ');
        String code = space <= 0 ? "ERR" : line.substring(0, space).replaceAll("[^!-~]|[#:]", "_");
        if (errorCounts.size() < MAX_ERROR_CODES || errorCounts.containsKey(code)) {
            errorCounts.merge(code, 1L, Long::sum);
        }
    }

    void resetStats() {
        errorCounts.clear();
        errorCount = 0;
        commandCount = 0;
    }
}
