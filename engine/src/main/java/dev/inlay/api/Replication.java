package dev.inlay.api;

import java.time.Duration;
import java.util.Optional;

/**
 * A store's link to its master, which is a Redis or another Inlay. A replica refuses writes with {@code READONLY}, and
 * in every state serves the data that it has. {@link PubSub#subscribeToKeyEvents} tells of the changes that arrive.
 *
 * <p>As with a blocking pop, the methods that wait answer at once inside a visitor or an atomic block. In a
 * single-threaded store they run {@linkplain Store#upkeep upkeep} while they wait, since that is what applies changes.
 *
 * <p>Only Inlay implements this: later releases may add methods.
 */
public interface Replication {
    enum State {
        /** It follows no other store, and takes writes. */
        MASTER,
        /** There is no link yet, or it broke. It keeps trying; {@link #problem} says why the last try failed. */
        CONNECTING,
        /** The master's whole data set is on its way. Readers see the old data until all of it has come. */
        SYNCING,
        /** It has the master's data, and applies each change as it comes. */
        STREAMING,
        /** The master sent what this store cannot apply. Only {@link #replicaOf} starts it again. */
        STOPPED
    }

    State state();

    /** Why the link is down. Empty while it is up, and before the first try has failed. */
    Optional<String> problem();

    /**
     * An upper bound on the data's age: the replica has all that its master had this long ago. The master is asked for
     * its offset once a second, and ten times a second while this is being called, so the figure is too high by up to
     * that. Until the replica has first caught up with this master, or if the master refuses INFO, the age is unknown
     * and this is {@link Long#MAX_VALUE} nanoseconds. Zero for a master.
     */
    Duration lag();

    /** How many bytes of changes lead to the data, as {@code master_repl_offset} counts them in the master's INFO. */
    long offset();

    /**
     * Waits until the state is {@link State#STREAMING}, and returns false if the time runs out first.
     *
     * @throws StoreException if the store is a master, or the link has stopped
     */
    boolean awaitSync(Duration timeout) throws InterruptedException;

    /**
     * As {@link #awaitSync}, and until {@link #offset} is at least this. With the master's offset from after a write,
     * that is when the write can be read here.
     */
    boolean awaitOffset(long offset, Duration timeout) throws InterruptedException;

    /**
     * Waits until the replica has all that its master had when this was called, and returns false if the time runs out
     * first. That takes at least one round trip. After it, a write that the master had answered can be read here.
     *
     * @throws StoreException if the store is a master, the link has stopped, or the master refuses INFO
     */
    boolean catchUp(Duration timeout) throws InterruptedException;

    /**
     * Starts to follow this master, whose data will replace the store's. Does nothing if it follows that one already
     * and has not stopped.
     *
     * @throws IllegalArgumentException if the host is empty or has a space, or the port is out of range
     * @throws StoreException if the system refuses a thread, and then nothing has changed
     */
    void replicaOf(String host, int port);

    /** Makes a replica a master, with the data that it has. */
    void promote();
}
