package dev.inlay.internal.store;

import dev.inlay.api.KeyEventListener;
import dev.inlay.api.Subscription;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.WriteObserver;
import dev.inlay.internal.keyspace.WritePath;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.Glob;
import dev.inlay.internal.text.Integers;
import dev.inlay.internal.text.Quoting;
import dev.inlay.memory.Slice;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;

/** A Java listener on the write path. A letter's subject is a byte for the event, or for none if all keys were replaced, then the database in decimal. */
final class KeyEventSubscription implements Subscription, WriteObserver, Mailbox.Reader {
    private static final Event[] EVENTS = Event.values();
    private static final int REPLACED = EVENTS.length;
    private static final Slice NO_KEY = new Slice();

    private final Gate gate;
    private final WritePath writePath;
    private final Slice keyPattern;
    private final Set<Event> wanted;
    private final KeyEventListener listener;
    private final Couriers couriers;
    private final Mailbox mailbox;
    private final ByteSink heading = new ByteSink();
    private final Slice dbDigits = new Slice();

    KeyEventSubscription(
            EmbeddedStore store, Couriers couriers, String keyPattern, String[] events, KeyEventListener listener) {
        this.gate = store.gate();
        this.writePath = store.keyspace().writePath();
        this.keyPattern = Slice.of(keyPattern);
        this.wanted = eventsNamed(events);
        this.listener = Objects.requireNonNull(listener, "listener");
        this.couriers = couriers;
        this.mailbox = new Mailbox(couriers, this, "keys " + Quoting.quote(this.keyPattern));
    }

    @Override
    public boolean isActive() {
        return mailbox.isAccepting() && !couriers.isClosed();
    }

    @Override
    public void close() {
        gate.runUnlessClosed(() -> writePath.detach(this));
        mailbox.discard();
    }

    @Override
    @SuppressWarnings("EnumOrdinal") // It never leaves this class.
    public void afterWrite(Database db, Slice key, Event event) {
        if (wanted.contains(event) && Glob.matches(keyPattern, key, false)) {
            post(event.ordinal(), db, key);
        }
    }

    @Override
    public boolean hearsMisses() {
        return wanted.contains(Event.KEYMISS);
    }

    @Override
    public void beforeFlush(Database db) {
        post(REPLACED, db, NO_KEY);
    }

    @Override
    public void afterSwap(Database one, Database other) {
        if (one.index() != other.index()) {
            post(REPLACED, one, NO_KEY);
            post(REPLACED, other, NO_KEY);
        }
    }

    @Override
    public void read(Slice subject, Slice key) {
        int dbIndex = (int) Integers.parse(dbDigits.wrap(subject, 1, subject.length() - 1));
        int code = subject.getUnsignedByte(0);
        if (code == REPLACED) {
            listener.onDatabaseReplaced(dbIndex);
        } else {
            listener.onKeyEvent(dbIndex, key.toString(), EVENTS[code].text());
        }
    }

    @Override
    public void overflowed() {
        listener.onOverflow();
    }

    private void post(int code, Database db, Slice key) {
        if (!mailbox.post(heading.clear().putByte(code).putDecimal(db.index()).slice(), key)) {
            writePath.detach(this);
        }
    }

    private static Set<Event> eventsNamed(String[] names) {
        Set<Event> events = EnumSet.noneOf(Event.class);
        if (names.length == 0) {
            Arrays.stream(EVENTS).filter(Event::isChange).forEach(events::add);
        }
        for (String name : names) {
            events.add(Arrays.stream(EVENTS)
                    .filter(event -> event.text().equalsIgnoreCase(name))
                    .findAny()
                    .orElseThrow(() -> new IllegalArgumentException("there is no key event '" + name + "'; there are "
                            + Arrays.stream(EVENTS).map(Event::text).toList())));
        }
        return events;
    }
}
