package dev.inlay.internal.keyspace;

import dev.inlay.internal.config.Settings;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.memory.Slice;

/**
 * Publishes what happens to keys, as {@code notify-keyspace-events} says. It is on the write path only while that asks
 * for something and somebody is subscribed.
 */
final class Notifications implements WriteObserver {
    private final WritePath writePath;
    private final Settings settings;
    private final Channels channels;
    private final ByteSink channel = new ByteSink();
    private final ByteSink eventName = new ByteSink();

    Notifications(Keyspace keyspace, Channels channels) {
        this.writePath = keyspace.writePath();
        this.settings = keyspace.heap().settings();
        this.channels = channels;
        keyspace.onSettingsChanged(this::attachIfWanted);
    }

    void attachIfWanted() {
        if ((settings.notifies('K') || settings.notifies('E')) && channels.hasAudience()) {
            writePath.attach(this);
        } else {
            writePath.detach(this);
        }
    }

    @Override
    public boolean hearsMisses() {
        return settings.notifies(Event.KEYMISS.category());
    }

    @Override
    public void afterWrite(Database db, Slice key, Event event) {
        if (!settings.notifies(event.category())) {
            return;
        }
        Slice name = eventName.clear().putAscii(event.text()).slice();
        if (settings.notifies('K')) {
            channels.publish(channelOf("__keyspace@", db, key), name);
        }
        if (settings.notifies('E')) {
            channels.publish(channelOf("__keyevent@", db, name), key);
        }
    }

    private Slice channelOf(String prefix, Database db, Slice subject) {
        return channel.clear()
                .putAscii(prefix)
                .putDecimal(db.index())
                .putAscii("__:")
                .put(subject)
                .slice();
    }
}
