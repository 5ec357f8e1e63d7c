package dev.inlay.internal.command;

import dev.inlay.internal.text.Slices;

/**
 * Takes a client's commands to the stores that have their keys. The client's own store, which has none, still admits,
 * queues and records every command. Each method is called under that store's lock.
 */
public interface Forwarder {
    /** The last check before a command is queued or run. Refuses it as a {@link Screen} does. */
    void admit(Command command, Slices words);

    /** Stands in for the command's handler, and may call it. It may also let go of the lock for a while. */
    void run(Call call, Command command, Slices words);

    /** Whether a key that the client watches has changed. Asked by EXEC's handler. */
    boolean hasSeenChange();

    void unwatch();
}
