package dev.inlay.internal.replication;

import dev.inlay.internal.config.Endpoint;
import java.io.IOException;

/** Says where the master is now. It is asked before each connection, on the link's thread, without the store's lock. */
@FunctionalInterface
interface MasterLocator {
    /**
     * May wait, but not for ever: closing the store waits for it. A failure is shown as the link's problem. From here on
     * it may call {@link MasterLink#reconnect} when the master moves.
     */
    Endpoint locate(MasterLink link) throws IOException;

    /** From any thread, perhaps more than once. Does not wait. */
    default void stop() {}

    default void awaitStopped() {}
}
