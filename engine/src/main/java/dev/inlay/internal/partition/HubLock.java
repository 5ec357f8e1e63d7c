package dev.inlay.internal.partition;

import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.store.Gate;
import dev.inlay.internal.store.ServerGate;
import java.util.concurrent.Executor;

/**
 * The way into the hub from a call on a partition, whichever thread makes it. A server's thread goes by the {@link
 * ServerGate}, or a script that overruns in the hub would keep it from the clients who could kill that.
 */
final class HubLock implements Executor {
    private final Gate gate;
    private final ServerGate serverGate;

    /** It need not be up to date for any other thread, which it can never be taken for. */
    private long serverThreadId;

    HubLock(EmbeddedStore hub) {
        this.gate = hub.gate();
        this.serverGate = new ServerGate(hub);
    }

    /** For a server's thread, on its way to a partition. */
    void exitAsServer() {
        if (!isServer()) {
            serverThreadId = Thread.currentThread().getId();
        }
        exit();
    }

    /** Returns false, without entering, if the store is closed. */
    boolean enter() {
        return isServer() ? serverGate.enter() != null : gate.enterUnlessClosed() != null;
    }

    void exit() {
        if (isServer()) {
            serverGate.exit();
        } else {
            gate.exit();
        }
    }

    /** Does nothing if the store is closed. */
    @Override
    public void execute(Runnable call) {
        if (enter()) {
            try {
                call.run();
            } finally {
                exit();
            }
        }
    }

    private boolean isServer() {
        return serverThreadId == Thread.currentThread().getId();
    }
}
