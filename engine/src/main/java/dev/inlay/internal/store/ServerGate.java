package dev.inlay.internal.store;

import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The server's way into a store, which is also open while a script is {@link Busy}. */
public final class ServerGate {
    private final Gate gate;
    private final @Nullable StoreLock lock;

    public ServerGate(EmbeddedStore store) {
        this.gate = store.gate();
        this.lock = gate.lock();
    }

    /** Returns null, without entering, if the store is closed. For the server's thread only. */
    public @Nullable Frame enter() {
        if (lock != null) {
            lock.lockOrBorrow();
        }
        return gate.enterUnlessClosed();
    }

    /** For a partition, which is never lent. Returns null, without entering, if it is closed or the wait is given up. */
    public @Nullable Frame enterUnless(BooleanSupplier givesUp) {
        return Objects.requireNonNull(lock).lockUnless(givesUp) ? gate.enterUnlessClosed() : null;
    }

    public void exit() {
        gate.exit();
        if (lock != null) {
            lock.giveBackIfBorrowed();
        }
    }

    /** If this thread has the lock and the server is waiting for it, lets it in, as if called from here, until it has left. */
    public void lend() {
        if (lock != null && lock.isHeldByCaller()) {
            lock.lend();
        }
    }

    public void runUnlessClosed(Runnable call) {
        if (enter() != null) {
            try {
                call.run();
            } finally {
                exit();
            }
        }
    }

    /** Whether this thread is inside a call on the store. */
    public boolean isInsideCall() {
        if (lock != null) {
            return lock.isHeldByCaller();
        }
        if (gate.enterUnlessClosed() == null) {
            return false;
        }
        boolean nested = gate.isNested();
        gate.exit();
        return nested;
    }
}
