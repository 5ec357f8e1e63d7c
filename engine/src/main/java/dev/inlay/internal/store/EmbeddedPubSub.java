package dev.inlay.internal.store;

import dev.inlay.api.KeyEventListener;
import dev.inlay.api.MessageListener;
import dev.inlay.api.PubSub;
import dev.inlay.api.Subscription;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.keyspace.Channels;
import dev.inlay.memory.Slice;
import org.agrona.DirectBuffer;

final class EmbeddedPubSub implements PubSub, Subsystem {
    private final EmbeddedStore store;
    private final Gate gate;
    private final Channels channels;
    private final Couriers couriers = new Couriers();

    EmbeddedPubSub(EmbeddedStore store) {
        this.store = store;
        this.gate = store.gate();
        this.channels = store.keyspace().channels();
    }

    @Override
    public long publish(DirectBuffer channel, DirectBuffer message) {
        Frame frame = gate.enterToRead();
        try {
            Slice name = frame.key(channel);
            Slice text = frame.value(message);
            store.keyspace().journal().addMessage("PUBLISH", name, text);
            return gate.exit(frame, channels.publish(name, text));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public Subscription subscribe(DirectBuffer channel, MessageListener<DirectBuffer> listener) {
        return subscribe(Channels.Kind.CHANNEL, channel, listener);
    }

    @Override
    public Subscription psubscribe(DirectBuffer pattern, MessageListener<DirectBuffer> listener) {
        return subscribe(Channels.Kind.PATTERN, pattern, listener);
    }

    @Override
    public Subscription subscribeToKeyEvents(String keyPattern, KeyEventListener listener, String... events) {
        KeyEventSubscription subscription = new KeyEventSubscription(store, couriers, keyPattern, events, listener);
        requireCourier();
        store.atomically(() -> store.keyspace().writePath().attach(subscription));
        return subscription;
    }

    @Override
    public void addInfo(Info info) {
        info.section(Info.Section.CLIENTS)
                .put("blocked_clients", store.keyspace().waiters().count());
        info.section(Info.Section.STATS)
                .put("pubsub_channels", channels.names(Channels.Kind.CHANNEL).size())
                .put("pubsub_patterns", channels.names(Channels.Kind.PATTERN).size())
                .put("pubsubshard_channels", channels.names(Channels.Kind.SHARD).size());
    }

    @Override
    public void close() {
        couriers.close();
    }

    /** Runs listeners if the store has no thread for them, and returns how many. Not inside a call. */
    int deliverIfSingleThreaded() {
        return gate.isSingleThreaded() ? couriers.runHere() : 0;
    }

    private Subscription subscribe(Channels.Kind kind, DirectBuffer name, MessageListener<DirectBuffer> listener) {
        requireCourier();
        return store.locked(frame -> {
            Slice topic = frame.key(name);
            ChannelSubscription subscription = new ChannelSubscription(gate, channels, couriers, topic, listener);
            channels.subscribe(subscription, kind, topic);
            return subscription;
        });
    }

    private void requireCourier() {
        if (!gate.isSingleThreaded()) {
            couriers.hire();
        }
    }
}
