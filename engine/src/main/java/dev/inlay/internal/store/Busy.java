package dev.inlay.internal.store;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The scripts that have run past their threshold, during which the server still answers: a store's own, and those of
 * the stores that {@linkplain #reportTo report} to it. A script calls it under its store's lock; asking needs none.
 */
public final class Busy {
    public static final String REFUSAL =
            "BUSY Redis is busy running a script. You can only call SCRIPT KILL or SHUTDOWN NOSAVE.";

    @FunctionalInterface
    public interface Script {
        /** Asks it to stop, perhaps from another thread. Returns null, or the error that says why it will not. */
        @Nullable
        String kill(boolean evenIfItWrote);
    }

    private final List<Script> overrunning = new ArrayList<>();
    private volatile boolean on;
    private volatile Runnable server = () -> {};
    private Busy whole = this;
    private @Nullable Script own;

    Busy() {}

    /** For a partition, before its first script. */
    public void reportTo(Busy wholeStore) {
        whole = wholeStore;
    }

    /** Lets the server have a round. The script calls this often, between operations. */
    public void tick(Script running) {
        if (own == null) {
            own = running;
            whole.add(running);
        }
        whole.server.run();
    }

    public void end() {
        if (own != null) {
            whole.remove(own);
            own = null;
        }
    }

    public boolean isOn() {
        return on;
    }

    public void onTick(Runnable serveRound) {
        server = serveRound;
    }

    /** As {@link Script#kill}, for each; null if none refuses. */
    public synchronized @Nullable String kill(boolean evenIfItWrote) {
        String lastRefusal = null;
        for (Script script : overrunning) {
            String refusal = script.kill(evenIfItWrote);
            lastRefusal = refusal == null ? lastRefusal : refusal;
        }
        return lastRefusal;
    }

    private synchronized void add(Script script) {
        overrunning.add(script);
        on = true;
    }

    private synchronized void remove(Script script) {
        overrunning.remove(script);
        on = !overrunning.isEmpty();
    }
}
