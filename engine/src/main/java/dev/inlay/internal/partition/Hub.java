package dev.inlay.internal.partition;

import dev.inlay.api.KeyEventListener;
import dev.inlay.api.MessageListener;
import dev.inlay.api.PubSub;
import dev.inlay.api.Subscription;
import dev.inlay.internal.command.Command.Access;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.config.Options;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.keyspace.Channels;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Subscriber;
import dev.inlay.internal.keyspace.WriteObserver;
import dev.inlay.internal.keyspace.WritePath;
import dev.inlay.internal.operation.ConfigOperations;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.store.Subsystem;
import dev.inlay.memory.Slice;
import java.util.function.Supplier;
import org.agrona.DirectBuffer;

/**
 * One more store, which holds no key, for what the partitions have in common: the settings as the user gave them, the
 * channels and their listeners, a server's connections, and the commands that name no key. Its lock comes after all of
 * theirs.
 */
final class Hub implements PubSub {
    private final Router router;
    private final EmbeddedStore store;
    private final HubLock lock;

    Hub(Router router, EmbeddedStore store) {
        this.router = router;
        this.store = store;
        this.lock = new HubLock(store);
        store.keyspace().onSettingsChanged(this::passSettingsOn);
        store.administration().standForPartitions();
        store.add(new Totals(router));
        for (EmbeddedStore partition : router.partitions()) {
            partition.keyspace().channels().subscribe(new NotificationRelay(), Channels.Kind.PATTERN, Slice.of("*"));
            partition.busy().reportTo(store.busy());
            partition.add(new LogRelay());
        }
    }

    /** A partition's equal part of {@code maxmemory}. It is never 0 for a limit, since that would mean none. */
    static long shareOf(long maxMemoryBytes, int partitionCount) {
        return maxMemoryBytes == 0 ? 0 : Math.max(1, maxMemoryBytes / partitionCount);
    }

    EmbeddedStore store() {
        return store;
    }

    HubLock lock() {
        return lock;
    }

    /** Every change to the hub's settings goes through here, since it reaches into the partitions. */
    <T> T changeSettings(Supplier<T> change) {
        return router.withAll(Access.NONE, () -> {
            if (router.partitions().stream()
                    .anyMatch(partition -> partition.keyspace().visitorDepth() != 0)) {
                throw new IllegalStateException("a visitor must not change the store's settings");
            }
            T result = change.get();
            router.partitions().forEach(partition -> new ConfigOperations(partition.keyspace()).evictToLimit());
            return result;
        });
    }

    @Override
    public long publish(DirectBuffer channel, DirectBuffer message) {
        return store.pubSub().publish(channel, message);
    }

    @Override
    public Subscription subscribe(DirectBuffer channel, MessageListener<DirectBuffer> listener) {
        return store.pubSub().subscribe(channel, listener);
    }

    @Override
    public Subscription psubscribe(DirectBuffer pattern, MessageListener<DirectBuffer> listener) {
        return store.pubSub().psubscribe(pattern, listener);
    }

    @Override
    public Subscription subscribeToKeyEvents(String keyPattern, KeyEventListener listener, String... events) {
        return router.withAll(Access.NONE, () -> {
            Subscription subscription = store.pubSub().subscribeToKeyEvents(keyPattern, listener, events);
            for (EmbeddedStore partition : router.partitions()) {
                WritePath writePath = partition.keyspace().writePath();
                writePath.attach(new KeyEventRelay(writePath, subscription));
            }
            return subscription;
        });
    }

    /** If a partition refuses, the hub puts its settings back and this runs again. */
    private void passSettingsOn() {
        Settings common = store.keyspace().heap().settings();
        for (EmbeddedStore partition : router.partitions()) {
            Settings own = partition.keyspace().heap().settings();
            Options.all().stream().filter(option -> !option.isFixed()).forEach(option -> option.copy(common, own));
            own.maxMemoryBytes = shareOf(common.maxMemoryBytes, router.count());
            partition.keyspace().settingsChanged();
        }
    }

    /** Shows the commands that run in a partition to the hub's MONITOR, SLOWLOG and LATENCY. */
    private final class LogRelay implements Subsystem {
        @Override
        public void addCommands(CommandTable table) {
            lock.execute(() -> table.activity().shareLogsOf(store.commands().activity(), lock));
        }
    }

    /** Hears all that a partition publishes, which is its keyspace notifications and nothing else. */
    private final class NotificationRelay extends Subscriber {
        @Override
        protected boolean receive(Channels.Kind kind, Slice name, Slice channel, Slice message) {
            if (lock.enter()) {
                try {
                    store.keyspace().channels().publish(channel, message);
                } finally {
                    lock.exit();
                }
            }
            return true;
        }

        @Override
        protected void storeClosed() {}
    }

    /** Leaves at the first write after its subscription has ended, so that closing one takes no partition's lock. */
    private final class KeyEventRelay implements WriteObserver {
        private final WritePath writePath;
        private final Subscription subscription;

        KeyEventRelay(WritePath writePath, Subscription subscription) {
            this.writePath = writePath;
            this.subscription = subscription;
        }

        @Override
        public void afterWrite(Database db, Slice key, Event event) {
            if (lock.enter()) {
                try {
                    if (subscription.isActive()) {
                        ((WriteObserver) subscription).afterWrite(db, key, event);
                    } else {
                        writePath.detach(this);
                    }
                } finally {
                    lock.exit();
                }
            }
        }
    }
}
