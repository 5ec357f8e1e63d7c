package dev.inlay.internal.net;

import dev.inlay.internal.command.Client;
import dev.inlay.internal.store.EmbeddedStore;

/**
 * The store behind a server. Connections live in its {@link #home}, under whose lock the methods here are called unless
 * they say otherwise. The keys are there too, or else in partitions.
 */
public interface Backend {
    /** It has the settings, the channels and the command table. Needs no lock. */
    EmbeddedStore home();

    /** Whether commands run in the home. If not, the reactor must hold its lock only once, so that it can be let go. */
    boolean hasKeysAtHome();

    /** Prepares a new connection's client. */
    void adopt(Client client);

    /** Does what had to wait for other locks, such as fetching a blocked client's answer. May let go of the lock. */
    void catchUp();

    /** On each of the reactor's ticks. May let go of the lock. */
    void tick();

    /** Lets the commands until {@link #endGroup} share a sync. Under the lock only if the keys are at home. */
    void beginGroup();

    /** Makes them durable, or throws a {@code StoreException}. Under the lock only if the keys are at home. */
    void endGroup();

    void pauseExpiry(boolean paused);

    /** For SHUTDOWN. */
    void save();

    /** For INFO: the connections and embedded callers that are blocked on keys. */
    long waiterCount();

    /** Whether this thread has a lock that the reactor may need. Needs no lock. */
    boolean isInsideCall();

    /** Stops any script that overruns while this runs. Needs no lock. */
    void whileClosing(Runnable close);
}
