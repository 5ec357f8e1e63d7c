package dev.inlay.internal.store;

import dev.inlay.internal.config.Settings;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.memory.Allocator;
import java.lang.ref.PhantomReference;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.agrona.concurrent.Agent;

/**
 * Frees the memory of stores that became unreachable without being closed, and warns of each. It has no thread: opening
 * a store sweeps, and so does the upkeep thread of a dropped one, as it ends.
 */
public final class DroppedStores {
    private static final Set<Registration> OPEN = ConcurrentHashMap.newKeySet();

    private DroppedStores() {}

    static Registration register(Keyspace keyspace) {
        sweep();
        Registration registration = new Registration(keyspace);
        OPEN.add(registration);
        return registration;
    }

    /**
     * A thread for the agent that does not keep it reachable, and ends once it is not. A store with a data folder is kept
     * all the same, since its upkeep still has saving to do.
     */
    public static UpkeepThread threadFor(Upkeep upkeep, Settings settings) {
        return settings.dir != null ? new UpkeepThread(upkeep, upkeep::wasContended) : new WeakUpkeep(upkeep).thread;
    }

    private static void sweep() {
        for (Registration registration : List.copyOf(OPEN)) {
            if (registration.refersTo(null) && OPEN.remove(registration)) {
                long usedBytes = registration.allocators.stream()
                        .mapToLong(Allocator::usedBytes)
                        .sum();
                registration.allocators.forEach(Allocator::close);
                System.getLogger("dev.inlay")
                        .log(
                                System.Logger.Level.WARNING,
                                "a store with " + usedBytes
                                        + " bytes in use was dropped without close(); its memory is freed only now");
            }
        }
    }

    /** An agent that knows whether callers have had to wait for it. */
    public interface Upkeep extends Agent {
        boolean wasContended();
    }

    static final class Registration extends PhantomReference<Keyspace> {
        private final List<Allocator> allocators;

        private Registration(Keyspace keyspace) {
            super(keyspace, null);
            this.allocators = keyspace.allocators();
        }

        void cancel() {
            OPEN.remove(this);
        }
    }

    private static final class WeakUpkeep implements Upkeep {
        private final WeakReference<Upkeep> upkeep;
        private final String roleName;
        private final UpkeepThread thread;

        WeakUpkeep(Upkeep upkeep) {
            this.upkeep = new WeakReference<>(upkeep);
            this.roleName = upkeep.roleName();
            this.thread = new UpkeepThread(this, this::wasContended);
        }

        @Override
        public int doWork() throws Exception {
            Upkeep live = upkeep.get();
            if (live != null) {
                return live.doWork();
            }
            thread.stop();
            sweep();
            return 0;
        }

        @Override
        public boolean wasContended() {
            Upkeep live = upkeep.get();
            return live != null && live.wasContended();
        }

        @Override
        public String roleName() {
            return roleName;
        }
    }
}
