package dev.inlay.internal.keyspace;

import dev.inlay.api.StoreException;
import dev.inlay.internal.text.Doubles;
import dev.inlay.internal.text.Integers;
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
 * <pre>
 * db.journal("HSET", key).add(field).add(value);
 * </pre>
 */
public final class Journal {
    /** Takes whole calls, under the store's lock. */
    public interface Sink {
        /** One or more parts make up a call. The bytes are valid until it returns. */
        void append(Slice respPart);

        /** The call is complete. This may throw, to tell the caller that it was not made durable. */
        void commit();

        /** Makes durable what a {@linkplain #beginGroup group} let it put off. This may throw likewise. */
        default void endGroup() {}

        /** As {@link #endGroup}, but it may return that work, to be done without the lock. */
        default @Nullable OwedSync leaveGroup() {
            endGroup();
            return null;
        }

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

    /** The refusal of writes and saves after {@link #abandon}. */
    public static final String ABANDONED =
            "ERR a script was stopped halfway by a shutdown; close the store and open it again";

    private static final Slice MULTI = Slice.of("*1\r\n$5\r\nMULTI\r\n");
    private static final Slice EXEC = Slice.of("*1\r\n$4\r\nEXEC\r\n");
    private static final int CRLF = '\r' | '\n' << Byte.SIZE;
    private static final int SHORT_HEADER_BYTES = "*0\r\n".length();
    private static final int MAX_FRAMING_BYTES = 2 * (Integers.MAX_LENGTH + SHORT_HEADER_BYTES);
    private static final int RETAINED_BYTES = 64 * 1024;
    private static final int MAX_PART_BYTES = 1 << 30;

    /** Its own, since a pending call is not data and must not count against {@code maxmemory}. */
    private final Allocator allocator = new Allocator();

    private final WritePath writePath;
    private final List<Sink> sinks = new ArrayList<>();
    private final List<Waiter> servedSinceSync = new ArrayList<>();
    private final Element digits = new Element();
    private final Element headerDigits = new Element();
    private final Doubles doubles = new Doubles();
    private final Slice part = new Slice();
    private boolean attached;
    private boolean grouping;
    private boolean owesSync;
    private boolean abandoned;
    private @Nullable Sink messageSink;
    private long buffer;
    private long capacityBytes;
    private long lengthBytes;
    private long commandStart;
    private long argumentCount;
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
    public void abandon() {
        abandoned = true;
    }

    /** If so, the data must not be saved either. */
    public boolean isAbandoned() {
        return abandoned;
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

    /** Starts a command, which ends where the next starts. */
    public Journal begin(int dbIndex, String command) {
        if (attached) {
            open(dbIndex, command);
        }
        return this;
    }

    public Journal add(Slice argument) {
        if (attached) {
            write(argument);
        }
        return this;
    }

    public Journal add(Slices arguments) {
        for (int i = 0; attached && i < arguments.count(); i++) {
            write(arguments.get(i));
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
            long address = frame(asciiWord.length());
            for (int i = 0; i < asciiWord.length(); i++) {
                Memory.putByte(address + i, asciiWord.charAt(i));
            }
        }
        return this;
    }

    /** Between operations. A message that follows a write in its call stays with it, and so goes to every sink. */
    public void addMessage(String command, Slice channel, Slice message) {
        Sink sink = messageSink;
        if (sink != null && attached) {
            openCommand(command).add(channel).add(message);
            if (++commandCount == 1) {
                closeCommand();
                try {
                    appendTo(sink);
                } finally {
                    clear();
                }
                sink.commit();
            }
        }
    }

    /** Hands the commands so far to the sinks, as a transaction if there are several. */
    public void commit() {
        try {
            if (abandoned) {
                clear();
            } else if (commandCount > 0) {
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
     * Ends a group whose caller keeps its replies but not the lock, and adds the syncs that it then owes to the list,
     * unless they are there. A waiter that was served would answer as soon as the lock is free, so that syncs at once.
     */
    void leaveGroup(List<OwedSync> owed) {
        if (!servedSinceSync.isEmpty()) {
            endGroup();
            return;
        }
        grouping = false;
        for (int i = 0; i < sinks.size(); i++) {
            OwedSync sync = sinks.get(i).leaveGroup();
            owesSync |= sync != null;
            if (sync != null && !owed.contains(sync)) {
                owed.add(sync);
            }
        }
    }

    /** Whether a group has been {@linkplain #leaveGroup left}, and its calls may not be durable yet. */
    boolean owesSync() {
        return owesSync;
    }

    /** Makes them durable now, or throws as {@link #commit} does. Inside a group that is left to the group's end. */
    void payOwedSync() {
        if (owesSync && !grouping) {
            owesSync = false;
            for (int i = 0; i < sinks.size(); i++) {
                sinks.get(i).commit();
            }
        }
    }

    /** A waiter that is served in a call shares its fate. */
    void answerFor(Waiter served) {
        if (attached) {
            servedSinceSync.add(served);
        }
    }

    void close() {
        allocator.close();
    }

    private StoreException takeBackAnswers(StoreException notDurable) {
        servedSinceSync.forEach(waiter -> waiter.takeBack(String.valueOf(notDurable.getMessage())));
        servedSinceSync.clear();
        return notDurable;
    }

    private void deliver() {
        closeCommand();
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
        if (capacityBytes > RETAINED_BYTES) {
            allocator.free(buffer);
            buffer = 0;
            capacityBytes = 0;
        }
        lengthBytes = 0;
    }

    private void appendTo(Sink sink) {
        if (commandCount > 1) {
            sink.append(MULTI);
        }
        for (long offset = 0; offset < lengthBytes; offset += MAX_PART_BYTES) {
            sink.append(part.wrap(buffer + offset, (int) Math.min(MAX_PART_BYTES, lengthBytes - offset)));
        }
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
        closeCommand();
        reserve(SHORT_HEADER_BYTES);
        commandStart = lengthBytes;
        lengthBytes += SHORT_HEADER_BYTES;
        return add(command);
    }

    /** Room was left for a count of one digit; a longer one moves the arguments up. */
    private void closeCommand() {
        if (argumentCount == 0) {
            return;
        }
        int extraBytes = Integers.length(argumentCount) - 1;
        if (extraBytes > 0) {
            reserve(extraBytes);
            long start = buffer + commandStart;
            Memory.copy(start, start + extraBytes, lengthBytes - commandStart);
            lengthBytes += extraBytes;
        }
        writeHeader(buffer + commandStart, '*', argumentCount);
        argumentCount = 0;
    }

    private void write(Slice argument) {
        argument.copyTo(frame(argument.length()));
    }

    /** Adds a bulk string of this length, and returns where its content goes. */
    private long frame(int length) {
        reserve((long) length + MAX_FRAMING_BYTES);
        long content = writeHeader(buffer + lengthBytes, '$', length);
        Memory.putShort(content + length, CRLF);
        lengthBytes = content + length + Short.BYTES - buffer;
        argumentCount++;
        return content;
    }

    private long writeHeader(long address, char marker, long count) {
        Slice text = headerDigits.set(count).text();
        Memory.putByte(address, marker);
        text.copyTo(address + 1);
        Memory.putShort(address + 1 + text.length(), CRLF);
        return address + 1 + text.length() + Short.BYTES;
    }

    private void reserve(long extraBytes) {
        if (lengthBytes + extraBytes > capacityBytes) {
            long grownBytes = Math.max(RETAINED_BYTES, 2 * lengthBytes + extraBytes);
            buffer = buffer == 0 ? allocator.allocate(grownBytes) : allocator.reallocate(buffer, grownBytes);
            capacityBytes = grownBytes;
        }
    }
}
