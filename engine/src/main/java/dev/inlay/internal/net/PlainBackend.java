package dev.inlay.internal.net;

import dev.inlay.internal.command.Client;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.store.ServerGate;

/** A store without partitions: everything is at home, behind the one lock. */
record PlainBackend(EmbeddedStore home) implements Backend {
    @Override
    public boolean hasKeysAtHome() {
        return true;
    }

    @Override
    public void adopt(Client client) {}

    @Override
    public void catchUp() {}

    @Override
    public void tick() {}

    @Override
    public void beginGroup() {
        home.keyspace().journal().beginGroup();
    }

    @Override
    public void endGroup() {
        home.keyspace().journal().endGroup();
        home.keyspace().syncDebt().payBeforeReading();
    }

    @Override
    public void pauseExpiry(boolean paused) {
        home.keyspace().expiry().pause(paused);
    }

    @Override
    public void save() {
        home.persistence().save();
    }

    @Override
    public long waiterCount() {
        return home.keyspace().waiters().count();
    }

    @Override
    public boolean isInsideCall() {
        return new ServerGate(home).isInsideCall();
    }

    @Override
    public void whileClosing(Runnable close) {
        home.scripting().watchdog().whileClosing(close);
    }
}
