package dev.inlay.internal.net;

import dev.inlay.internal.command.Command;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * CLIENT PAUSE, and the pause of writes while SHUTDOWN waits. It holds connections' commands and the removal of expired
 * keys, so that replicas can catch up, and not the calls made in this process.
 */
final class Pause {
    /** These write nothing themselves, yet may reach a replica. */
    private static final Set<String> LIKE_WRITES = Set.of("eval", "evalsha", "publish", "spublish", "pfcount");

    private final Backend backend;
    private boolean on;
    private boolean forShutdown;
    private boolean readsToo;
    private long untilMillis;

    Pause(Backend backend) {
        this.backend = backend;
    }

    boolean isOn() {
        return on || forShutdown;
    }

    boolean isForShutdown() {
        return forShutdown;
    }

    void forShutdown(boolean waiting) {
        forShutdown = waiting;
        backend.pauseExpiry(isOn());
    }

    /** A pause that is under way is never shortened or weakened by another. */
    void extend(long nowMillis, long forMillis, boolean alsoReads) {
        long endMillis = nowMillis + Math.min(forMillis, Long.MAX_VALUE / 2);
        untilMillis = on ? Math.max(untilMillis, endMillis) : endMillis;
        readsToo = alsoReads || (on && readsToo);
        on = true;
        backend.pauseExpiry(true);
    }

    boolean isOver(long nowMillis) {
        return on && nowMillis >= untilMillis;
    }

    void end() {
        on = false;
        backend.pauseExpiry(forShutdown);
    }

    boolean holds(Connection connection, @Nullable Command command) {
        if (command == null || connection.isReplica()) {
            return false;
        }
        return (on && readsToo)
                || isLikeWrite(command)
                || (command.name().equals("exec") && connection.client().hasQueued(Pause::isLikeWrite));
    }

    static boolean onlyReads(Connection connection, @Nullable Command command) {
        if (command != null && command.name().equals("exec")) {
            return !connection.client().hasQueued(queued -> queued.access() != Command.Access.READ);
        }
        return command != null && command.access() == Command.Access.READ;
    }

    private static boolean isLikeWrite(Command command) {
        return command.access().writes() || LIKE_WRITES.contains(command.name());
    }
}
