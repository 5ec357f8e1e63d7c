package dev.inlay.internal.keyspace;

import dev.inlay.api.StoreException;
import dev.inlay.internal.text.Doubles;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Element;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Each call's effects as RESP commands that reproduce them on any Redis: times are absolute, and chance is already
 * decided. An operation describes what it changed; while no {@link Sink} is attached, each method costs one test.
 *
 * <p>Describing a change never needs memory, since the room is taken before the change. Whoever starts an operation
 * takes enough for a command with the operation's own arguments. One that says more takes the rest itself.
 *
 * <pre>
 * db.journal("HSET", key).add(field).add(value);
 * </pre>
 */
public final class Journal {
    /** Takes whole calls, under the store's lock. */
    public interface Sink {
        /** Comes before a call that may have over 64 KiB. It may refuse with {@link MemoryRefusedError}; nothing later may. */
        default void reserve(long callBytes) {}

        /** One or more parts make up a call. The bytes are valid until it returns. */
        void append(Slice respPart);

        /** The call is complete. This may throw, to tell the caller that it was not made durable. */
        void commit();

        /** Makes durable what a {@linkplain #beginGroup group} let it put off. This may throw likewise. */
        default void endGroup() {}

        /** As {@link #endGroup}, but it may return that work, to be done without the lock. At most one may. */
        default @Nullable OwedSync leaveGroup() {
            endGroup();
            return null;
        }

        /** The sync that it returned has failed. */
        default void noteFailedSync() {}

        /** Whether it also wants what is published, as replicas do. At most one may. */
        default boolean takesMessages() {
            return false;
        }
    }

    /** What a group has put off. The same one may be handed out again, and then stands for the later calls too. */
    public interface OwedSync {
        /** Makes the calls so far durable, or throws a {@code StoreException}. Needs no lock. */
        void pay();
    }

    /** The refusal of writes and saves after a script is {@linkplain #abandon abandoned}. */
    public static final String ABANDONED =
            "ERR a script was stopped halfway by a shutdown; close the store and open it again";

    private static final Slice MULTI = Slice.of("*1\r\n$5\r\nMULTI\r\n");
    private static final Slice EXEC = Slice.of("*1\r\n$4\r\nEXEC\r\n");

    /** What an argument may take beyond its bytes: its framing, with a score or a short command's name beside it. */
    private static final int ARGUMENT_BYTES = 64;

    /** What a command may add to its arguments: a SELECT, its name, and options such as an expiry time. */
    private static final int COMMAND_BYTES = 256;

    private final JournalBuffer buffer = new JournalBuffer();
    private final WritePath writePath;
    private final List<Sink> sinks = new ArrayList<>();
    private final List<Waiter> servedSinceSync = new ArrayList<>();
    private final Element digits = new Element();

    private final Doubles doubles = new Doubles();

    private boolean attached;
    private boolean grouping;

    private volatile @Nullable String abandonment;
    private @Nullable Sink messageSink;
    /** The length that the call may reach with the room that it has taken. */
    private long expectedBytes;

    private long commandCount;
    private int selectedDb = -1;

    Journal(WritePath writePath) {
        this.writePath = writePath;
    }

    public void attach(Sink sink) {
        writePath.wantFollowUp(true);
        sinks.add(sink);
        messageSink = sink.takesMessages() ? sink : messageSink;
        attached = true;
        reselect();
    }

    public void detach(Sink sink) {
        sinks.remove(sink);
        messageSink = sink.takesMessages() ? null : messageSink;
        attached = !sinks.isEmpty();
    }

    /** Drops the current call and all later ones, since the data now holds half a call and cannot be put back. */
    public void abandon(String refusal) {
        abandonment = refusal;
    }

    /** If so, the data must not be saved either. */
    public boolean isAbandoned() {
        return abandonment != null;
    }

    /** The refusal of saves, which says why the journal was abandoned. */
    public String abandonment() {
        return String.valueOf(abandonment);
    }

    /** For changes that the sinks have had already, as when their own file is loaded back. */
    public void mute(boolean muted) {
        attached = !muted && !sinks.isEmpty();
    }

    public boolean isAttached() {
        return attached;
    }

    /** Makes the next command name its database again, for a sink that starts a new file. */
    public void reselect() {
        selectedDb = -1;
    }

    /** Comes first in each write, and takes room for a command that has no arguments yet. */
    public void expectOperation() {
        if (attached) {
            expectedBytes = buffer.lengthBytes();
            takeRoom(COMMAND_BYTES);
        }
    }

    /** Takes room for one more command with arguments of so many bytes, in all. */
    public void expectCommand(long argumentBytes) {
        if (attached) {
            takeRoom(COMMAND_BYTES + argumentBytes);
        }
    }

    public void expectArgument(long lengthBytes) {
        if (attached) {
            takeRoom(ARGUMENT_BYTES + lengthBytes);
        }
    }

    public void expectArguments(Slices arguments) {
        if (attached) {
            long totalBytes = 0;
            for (int i = 0; i < arguments.count(); i++) {
                totalBytes += ARGUMENT_BYTES + arguments.get(i).length();
            }
            takeRoom(totalBytes);
        }
    }

    /** Whether the call has taken room, which a {@link #commit} gives back. */
    boolean holdsRoom() {
        return expectedBytes != 0;
    }

    /** Starts a command, which ends where the next starts. */
    public Journal begin(int dbIndex, String command) {
        if (attached) {
            open(dbIndex, command);
        }
        return this;
    }

    public Journal add(Slice argument) {
        if (attached) {
            argument.copyTo(buffer.addArgument(argument.length()));
        }
        return this;
    }

    public Journal add(Slices arguments) {
        return add(arguments, arguments.count());
    }

    /** Only the first so many. */
    public Journal add(Slices arguments, int count) {
        for (int i = 0; attached && i < count; i++) {
            add(arguments.get(i));
        }
        return this;
    }

    public Journal add(long integer) {
        return attached ? add(digits.set(integer).text()) : this;
    }

    public Journal addScore(double score) {
        return attached ? add(doubles.format(score)) : this;
    }

    public Journal add(String asciiWord) {
        if (attached) {
            long address = buffer.addArgument(asciiWord.length());
            for (int i = 0; i < asciiWord.length(); i++) {
                Memory.putByte(address + i, asciiWord.charAt(i));
            }
        }
        return this;
    }

    /**
     * A message that follows a write in its call stays with it, and so goes to every sink. One that a write's visitor
     * sends leaves that write its room.
     */
    public void addMessage(String command, Slice channel, Slice message) {
        Sink sink = messageSink;
        if (sink != null && attached) {
            boolean heldRoom = holdsRoom();
            expectCommand((long) channel.length() + message.length());
            openCommand(command).add(channel).add(message);
            if (++commandCount == 1) {
                buffer.closeCommand();
                try {
                    appendTo(sink);
                } finally {
                    commandCount = 0;
                    buffer.rewind();
                    if (!heldRoom) {
                        clear();
                    }
                }
                sink.commit();
            }
        }
    }

    /** Hands the commands so far to the sinks, as a transaction if there are several. */
    public void commit() {
        try {
            if (isAbandoned() || commandCount == 0) {
                clear();
            } else {
                deliver();
            }
        } catch (StoreException notDurable) {
            throw takeBackAnswers(notDurable);
        }
        if (!grouping && !servedSinceSync.isEmpty()) {
            servedSinceSync.clear();
        }
    }

    /** Lets the calls until {@link #endGroup} share one sync. The caller keeps the lock, and their replies, till then. */
    public void beginGroup() {
        grouping = true;
    }

    public boolean isGrouping() {
        return grouping;
    }

    public void endGroup() {
        grouping = false;
        try {
            for (int i = 0; i < sinks.size(); i++) {
                sinks.get(i).endGroup();
            }
        } catch (StoreException notDurable) {
            throw takeBackAnswers(notDurable);
        }
        servedSinceSync.clear();
    }

    /**
     * Ends a group whose caller keeps its replies but not the lock, and returns the sync that it then owes, if any. A waiter
     * that was served would answer as soon as the lock is free, so that syncs at once.
     */
    @Nullable
    OwedSync leaveGroup() {
        if (!servedSinceSync.isEmpty()) {
            endGroup();
            return null;
        }
        grouping = false;
        OwedSync owed = null;
        for (int i = 0; i < sinks.size(); i++) {
            OwedSync sync = sinks.get(i).leaveGroup();
            owed = sync == null ? owed : sync;
        }
        return owed;
    }

    /** Under the lock, after an {@link OwedSync} has thrown. */
    public void noteFailedSync() {
        sinks.forEach(Sink::noteFailedSync);
    }

    /** A waiter that is served in a call shares its fate. */
    void answerFor(Waiter served) {
        if (attached) {
            servedSinceSync.add(served);
        }
    }

    Allocator allocator() {
        return buffer.allocator();
    }

    private StoreException takeBackAnswers(StoreException notDurable) {
        servedSinceSync.forEach(waiter -> waiter.takeBack(String.valueOf(notDurable.getMessage())));
        servedSinceSync.clear();
        return notDurable;
    }

    private void deliver() {
        buffer.closeCommand();
        assert buffer.lengthBytes() <= expectedBytes : "an operation wrote more to the journal than it took room for";
        try {
            for (int i = 0; i < sinks.size(); i++) {
                appendTo(sinks.get(i));
            }
        } finally {
            clear();
        }
        for (int i = 0; i < sinks.size(); i++) {
            sinks.get(i).commit();
        }
    }

    private void clear() {
        commandCount = 0;
        expectedBytes = 0;
        buffer.clear();
    }

    private void appendTo(Sink sink) {
        if (commandCount > 1) {
            sink.append(MULTI);
        }
        buffer.appendTo(sink);
        if (commandCount > 1) {
            sink.append(EXEC);
        }
    }

    private void open(int dbIndex, String command) {
        if (dbIndex != selectedDb) {
            selectedDb = dbIndex;
            openCommand("SELECT").add(dbIndex);
        }
        openCommand(command);
        commandCount++;
    }

    private Journal openCommand(String command) {
        buffer.openCommand();
        return add(command);
    }

    private void takeRoom(long extraBytes) {
        long neededBytes = expectedBytes + extraBytes;
        if (neededBytes + MULTI.length() + EXEC.length() > buffer.capacityBytes()) {
            long capacityBytes = Math.max(neededBytes + MULTI.length() + EXEC.length(), buffer.capacityBytes() / 2 * 3);
            for (int i = 0; i < sinks.size(); i++) {
                sinks.get(i).reserve(capacityBytes);
            }
            buffer.growTo(capacityBytes);
        }
        expectedBytes = neededBytes;
    }
}
