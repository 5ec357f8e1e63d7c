package dev.inlay.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.api.Reply;
import dev.inlay.api.Session;
import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.command.Client;
import dev.inlay.internal.command.Inbox;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Subscriber;
import dev.inlay.internal.keyspace.Waiters;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.Slices;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A {@link Client} in this process, whose caller's thread sleeps while the client is blocked. */
public final class EmbeddedSession implements Session {
    private static final String INTERRUPTED = "UNBLOCKED the thread was interrupted while it waited";
    private static final int MAX_COPIED_WORD_BYTES = 1 << 20;

    private final EmbeddedStore store;
    private final Gate gate;
    private final Client client;
    private final Runnable giveUp;
    private final Slices words = new Slices();
    private final Parking parking = new Parking();
    private final AtomicBoolean inUse = new AtomicBoolean();
    private final ByteSink polledBytes = new ByteSink();
    private final Queue<Reply> polledMessages = new ArrayDeque<>();

    private volatile boolean closed;

    EmbeddedSession(EmbeddedStore store, Database db) {
        this.store = store;
        gate = store.gate();
        client = store.locked(frame -> new Client(store.commands(), frame.ops, db));
        client.onOutput(this::wakeUnlessBlocked);
        giveUp = () -> client.unblock(Thread.currentThread().isInterrupted() ? INTERRUPTED : null);
    }

    /** One that keeps nothing from call to call, and so needs no closing. */
    static EmbeddedSession forSingleCalls(EmbeddedStore store, Database db) {
        EmbeddedSession session = new EmbeddedSession(store, db);
        session.client.refuseSessionCommands();
        return session;
    }

    /** To be used under the lock only. */
    public Client client() {
        return client;
    }

    /**
     * Runs a command without garbage, and returns its reply as RESP, valid until the next. An error is a reply too, and
     * a command that subscribes or unsubscribes has one for each name.
     */
    public ByteSink execute(Slices command) {
        claim();
        try {
            return run(command);
        } finally {
            inUse.setRelease(false);
        }
    }

    /** As {@link #poll}, but returns every message that waits, as RESP, valid until the next poll; empty if none. */
    public ByteSink pollResp(Duration timeout) throws InterruptedException {
        claim();
        try {
            return fetchMessages(timeout);
        } finally {
            inUse.setRelease(false);
        }
    }

    @Override
    public Reply call(String... commandAndArguments) {
        return call(utf8(commandAndArguments));
    }

    @Override
    public Reply call(byte[]... commandAndArguments) {
        if (commandAndArguments.length == 0) {
            throw new IllegalArgumentException("a call needs a command's name");
        }
        claim();
        try {
            if (ScriptKill.isAskedBy(commandAndArguments) && !closed && !client.isInTransaction()) {
                return ScriptKill.run(List.of(store));
            }
            words.clear();
            for (byte[] word : commandAndArguments) {
                // A command reads its words several times, and another thread may be changing them.
                words.add().wrap(word.length <= MAX_COPIED_WORD_BYTES ? word.clone() : word, 0, word.length);
            }
            return ParsedReply.takeLast(run(words));
        } finally {
            for (int i = 0; i < words.count(); i++) {
                Bridge.forget(words.get(i));
            }
            inUse.setRelease(false);
        }
    }

    @Override
    public @Nullable Reply poll(Duration timeout) throws InterruptedException {
        claim();
        try {
            requireOpen();
            if (polledMessages.isEmpty()) {
                polledMessages.addAll(ParsedReply.parseAll(fetchMessages(timeout)));
            }
            return polledMessages.poll();
        } finally {
            inUse.setRelease(false);
        }
    }

    @Override
    public void close() {
        gate.runUnlessClosed(() -> {
            closed = true;
            client.release();
            parking.wake();
        });
        closed = true;
    }

    public static byte[][] utf8(String[] texts) {
        byte[][] encoded = new byte[texts.length][];
        for (int i = 0; i < texts.length; i++) {
            encoded[i] = texts[i].getBytes(UTF_8);
        }
        return encoded;
    }

    /** In RESP3 a subscriber may block, and a message must not end its wait. */
    private void wakeUnlessBlocked() {
        if (!client.isBlocked()) {
            parking.wake();
        }
    }

    private ByteSink run(Slices command) {
        ByteSink reply = client.reply().bytes();
        if (start(command)) {
            parking.sleep(Parking.nanosOf(client.timeoutMillis()));
            endWait();
            // A reply that came before the close holds an element, and must reach the caller.
            if (reply.length() == 0) {
                requireOpen();
                throw new IllegalStateException("the store is closed");
            }
        }
        return reply;
    }

    /** Returns whether the command blocked. */
    private boolean start(Slices command) {
        boolean blocked = false;
        Frame frame = gate.enterForCommand();
        try {
            requireOpen();
            client.reply().bytes().clear();
            client.allowWaiting(!gate.isNested());
            client.execute(frame.ops, command);
            if (client.isBlocked() && gate.isSingleThreaded() && client.timeoutMillis() == Waiters.FOR_EVER) {
                client.unblock(Parking.ENDLESS_WAIT);
            }
            if (client.isBlocked()) {
                parking.prepare();
            }
            blocked = client.isBlocked();
            return gate.exit(frame, blocked);
        } catch (Throwable e) {
            frame.failure = e;
            try {
                throw gate.abort(frame, e);
            } finally {
                // The end of a call throws if its journal cannot be kept, and then nobody would be there to be served.
                if (blocked) {
                    endWait();
                }
            }
        }
    }

    /** Takes the lock even when served, so that the writer's call has ended, and is as durable as it will be. */
    private void endWait() {
        gate.runUnlessClosed(giveUp);
    }

    private ByteSink fetchMessages(Duration timeout) throws InterruptedException {
        long timeoutNanos = TimeUnit.NANOSECONDS.convert(timeout);
        if (!takeMessages() && timeoutNanos > 0) {
            parking.sleep(timeoutNanos);
            if (Thread.interrupted()) {
                throw new InterruptedException("interrupted while waiting for a message");
            }
            takeMessages();
        }
        return polledBytes;
    }

    /** Returns false if there were none, and waiting might bring some. */
    private boolean takeMessages() {
        Frame frame = gate.enterToRead();
        try {
            requireOpen();
            Inbox inbox = client.inbox();
            if (inbox.isEmpty() && inbox.takeOverflow()) {
                throw Errors.of("the session's subscriptions have ended: over " + (Subscriber.MAX_BACKLOG_BYTES >> 20)
                        + " MiB of messages were waiting; poll more often, and subscribe again");
            }
            inbox.moveTo(polledBytes.clear());
            parking.prepare();
            return gate.exit(
                    frame,
                    polledBytes.length() > 0 || !inbox.isSubscribed() || gate.isNested() || gate.isSingleThreaded());
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    private void claim() {
        if (!inUse.compareAndSet(false, true)) {
            throw new IllegalStateException("another thread is using this session; give each thread its own");
        }
    }

    private void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the session is closed");
        }
    }
}
