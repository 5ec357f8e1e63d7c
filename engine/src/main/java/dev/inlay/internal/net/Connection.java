package dev.inlay.internal.net;

import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.Caller;
import dev.inlay.internal.command.Client;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.Screen;
import dev.inlay.internal.config.OutputLimit.ClientClass;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Client} at the end of a socket. Every method is called under the store's lock, and the public ones on any
 * thread: those leave the socket alone, and {@linkplain #signal signal} the reactor to see to it.
 */
public final class Connection implements Screen {
    /** How much a replica's feed is asked for ahead of its socket. */
    private static final int FEED_BYTES = 256 * 1024;

    /** What CLIENT REPLY has asked for. */
    enum Replies {
        ON,
        OFF,
        SKIP_NEXT
    }

    private enum State {
        OPEN,
        /** Runs nothing more, and closes once its replies have left. */
        DRAINING,
        GONE
    }

    final Wire wire;
    final long openedAtMillis;
    long activeAtMillis;
    boolean authenticated;
    boolean evictable = true;
    Replies replies = Replies.ON;
    String libraryName = "";
    String libraryVersion = "";

    @Nullable
    Command lastCommand;

    /** Its next command waits for the end of CLIENT PAUSE. */
    boolean postponed;

    /** It has work left that only its own unsent output, or the end of its turn, holds up. */
    boolean unfinished;

    // Its places in the lists of others.
    int index;
    boolean signalled;
    long accountedBytes;
    long overSoftLimitSinceMillis = -1;
    int syncedOutputBytes = -1;

    private final long id;
    private final Client client;
    private final Connections all;
    private State state = State.OPEN;
    private boolean running;

    /** Where the answer to a command that blocked under CLIENT REPLY OFF or SKIP will start among the replies, or -1. */
    private int mutedAnswerOffset = -1;

    private @Nullable Feed feed;
    private @Nullable Monitor monitor;
    private @Nullable Object attachment;

    Connection(long id, Wire wire, Client client, Connections all) {
        this.id = id;
        this.wire = wire;
        this.client = client;
        this.all = all;
        this.openedAtMillis = all.nowMillis();
        this.activeAtMillis = openedAtMillis;
        this.authenticated = !all.guard().needsPassword();
        client.caller()
                .comesFrom(wire.peer.isLocal() ? Caller.Origin.LOCAL : Caller.Origin.REMOTE, wire.peer.address());
        client.allowWaiting(true);
        client.screenWith(this);
        client.onOutput(this::signal);
        client.onReset(this::reset);
    }

    /** Null if the caller is in this process. */
    public static @Nullable Connection of(Call call) {
        return call.client.screen() instanceof Connection connection ? connection : null;
    }

    public static Connection require(Call call) {
        Connection connection = of(call);
        if (connection == null) {
            throw Errors.of("this command is about a network connection, and the caller has none");
        }
        return connection;
    }

    public long id() {
        return id;
    }

    public String remoteHost() {
        return wire.peer.host();
    }

    /** Since it last read or wrote anything. */
    public long idleSeconds() {
        return (all.nowMillis() - activeAtMillis) / 1000;
    }

    public Client client() {
        return client;
    }

    /** What a subsystem keeps for as long as the connection lasts. */
    public @Nullable Object attachment() {
        return attachment;
    }

    public void attach(Object newAttachment) {
        attachment = newAttachment;
    }

    /** Makes it a replica's link. The running command's reply still goes out; later ones are dropped. */
    public void feedFrom(Feed newFeed) {
        feed = newFeed;
        signal();
    }

    /** Gets it a turn on the reactor. */
    public void signal() {
        if (!signalled) {
            all.signal(this);
        }
    }

    /** Closes it, with whatever has not been sent. In the middle of its own command, that still gets its reply. */
    public void kill() {
        if (running) {
            drain();
        } else if (state != State.GONE) {
            state = State.GONE;
            all.remove(this);
            release();
            signal();
        }
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    public void check(Client own, Command command, Slices words) {
        if (lastCommand != command) {
            lastCommand = command;
        }
        all.guard().check(this, command);
    }

    /** Closes it once its replies have left. */
    void drain() {
        if (state == State.OPEN) {
            state = State.DRAINING;
            if (!running) {
                release();
            }
        }
    }

    /** Says why, unless it is a replica, whose stream has no place for that, and closes it. */
    void drainWithError(Slice text) {
        if (state == State.OPEN && feed == null) {
            client.fail(text);
        }
        drain();
    }

    boolean isOpen() {
        return state == State.OPEN;
    }

    boolean isGone() {
        return state == State.GONE;
    }

    boolean isRunning() {
        return running;
    }

    /** Whether its last command still owes a reply. */
    boolean isWaiting() {
        return client.isBlocked();
    }

    boolean isReplica() {
        return feed != null;
    }

    boolean isMonitor() {
        return monitor != null;
    }

    ClientClass clientClass() {
        if (feed != null) {
            return ClientClass.REPLICA;
        }
        return client.inbox().isSubscribed() ? ClientClass.PUBSUB : ClientClass.NORMAL;
    }

    long unsentBytes() {
        return wire.output.length() + (feed == null ? 0 : feed.backlogBytes());
    }

    long usedBytes() {
        return wire.usedBytes()
                + client.queuedBytes()
                + client.reply().bytes().capacity()
                + client.inbox().buffer().capacity();
    }

    /** Lets go of each buffer that is empty and larger than this. */
    void trim(int retainedBytes) {
        wire.trim(retainedBytes);
        client.reply().bytes().trim(retainedBytes);
        client.inbox().buffer().trim(retainedBytes);
    }

    void startMonitoring() {
        monitor = new Monitor(all.monitors(), this::signal);
    }

    /** Runs one command, whose reply joins those that wait for {@link #collect}. */
    void execute(Operations ops, Slices words) {
        ByteSink reply = client.reply().bytes();
        takeMessages(reply);
        int startBytes = reply.length();
        boolean skipped = replies == Replies.SKIP_NEXT;
        boolean wasReplica = feed != null;
        boolean wasInTransaction = client.isInTransaction();
        if (skipped) {
            replies = Replies.ON;
        }
        running = true;
        try {
            client.execute(ops, words);
        } catch (RuntimeException | Error e) {
            reply.truncate(startBytes);
            throw e;
        } finally {
            running = false;
            if (state != State.OPEN) {
                release();
            }
        }
        if (wasReplica || ((skipped || replies == Replies.OFF) && !isConfirmation(reply, startBytes))) {
            reply.truncate(startBytes);
            mutedAnswerOffset = client.isBlocked() ? startBytes : -1;
        } else if (!client.inbox().isEmpty() && !wasInTransaction) {
            putMessagesBefore(reply, startBytes);
        }
    }

    /** Moves replies, messages and the feed to the wire. */
    void collect() {
        ByteSink reply = client.reply().bytes();
        takeMessages(reply);
        if (reply.length() > 0) {
            wire.output.put(reply.array(), 0, reply.length());
            reply.clear().trim(Wire.RETAINED_BYTES);
            mutedAnswerOffset = Math.min(mutedAnswerOffset, 0);
        }
        if (feed != null) {
            pull(feed);
        }
    }

    /** Whether messages were lost because they came faster than the reactor could take them. */
    boolean hasOverflowed() {
        return client.inbox().takeOverflow() || (monitor != null && monitor.hasOverflowed());
    }

    /** What SUBSCRIBE and its family confirm goes out as messages do, whatever CLIENT REPLY says. */
    private boolean isConfirmation(ByteSink reply, int index) {
        return reply.length() > index
                && (reply.array()[index] == '*' || reply.array()[index] == '>')
                && lastCommand != null
                && lastCommand.name().endsWith("subscribe");
    }

    private void takeMessages(ByteSink reply) {
        if (mutedAnswerOffset >= 0 && !client.isBlocked()) {
            reply.truncate(mutedAnswerOffset);
            mutedAnswerOffset = -1;
        }
        if (!client.inbox().isEmpty()) {
            client.inbox().moveTo(reply);
        }
        if (monitor != null) {
            monitor.moveTo(reply);
        }
    }

    /** As in Redis 7.0, what a command publishes to its own client comes before its reply. */
    private void putMessagesBefore(ByteSink reply, int index) {
        Slice last = Slice.of(Arrays.copyOfRange(reply.array(), index, reply.length()));
        reply.truncate(index);
        client.inbox().moveTo(reply);
        reply.put(last);
    }

    private void pull(Feed source) {
        int lengthBytes = -1;
        while (state == State.OPEN && wire.output.length() > lengthBytes && wire.output.length() < FEED_BYTES) {
            lengthBytes = wire.output.length();
            source.fill(wire.output, FEED_BYTES - lengthBytes);
        }
        unfinished |= wire.output.length() >= FEED_BYTES;
    }

    private void reset() {
        stopMonitoring();
        authenticated = !all.guard().needsPassword();
        replies = Replies.ON;
        evictable = true;
        client.caller().name("");
    }

    private void stopMonitoring() {
        if (monitor != null) {
            monitor.stop();
            monitor = null;
        }
    }

    private void release() {
        Feed lastFeed = feed;
        feed = null;
        client.release();
        stopMonitoring();
        if (lastFeed != null) {
            lastFeed.closed();
        }
    }
}
