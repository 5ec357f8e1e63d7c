package dev.inlay.internal.keyspace;

import dev.inlay.internal.text.Integers;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Element;

/** The commands of the current call as RESP, off the heap. Its room is taken before they are written. */
final class JournalBuffer {
    /** This much is always there, so a call that fits it is never refused. */
    static final int STANDING_BYTES = 64 * 1024;

    private static final int CRLF = '\r' | '\n' << Byte.SIZE;
    private static final int SHORT_HEADER_BYTES = "*0\r\n".length();
    private static final int MAX_PART_BYTES = 1 << 30;

    /** Its own, since a pending call is not data and must not count against {@code maxmemory}. */
    private final Allocator allocator = new Allocator();

    private final long standing = allocator.allocate(STANDING_BYTES);
    private final Element digits = new Element();
    private final Slice part = new Slice();
    private long buffer = standing;
    private long capacityBytes = STANDING_BYTES;
    private long lengthBytes;
    private long commandStart;
    private long argumentCount;

    Allocator allocator() {
        return allocator;
    }

    long lengthBytes() {
        return lengthBytes;
    }

    long capacityBytes() {
        return capacityBytes;
    }

    void growTo(long newCapacityBytes) {
        if (buffer == standing) {
            buffer = allocator.allocate(newCapacityBytes);
            Memory.copy(standing, buffer, lengthBytes);
        } else {
            buffer = allocator.reallocate(buffer, newCapacityBytes);
        }
        capacityBytes = newCapacityBytes;
    }

    void openCommand() {
        closeCommand();
        commandStart = lengthBytes;
        extend(SHORT_HEADER_BYTES);
    }

    /** Room was left for a count of one digit; a longer one moves the arguments up. */
    void closeCommand() {
        if (argumentCount == 0) {
            return;
        }
        int extraBytes = Integers.length(argumentCount) - 1;
        if (extraBytes > 0) {
            long commandBytes = lengthBytes - commandStart;
            extend(extraBytes);
            Memory.copy(buffer + commandStart, buffer + commandStart + extraBytes, commandBytes);
        }
        writeHeader(buffer + commandStart, '*', argumentCount);
        argumentCount = 0;
    }

    /** Adds a bulk string of this length, and returns where its content goes. */
    long addArgument(int length) {
        long start = lengthBytes;
        extend((long) length + Integers.length(length) + 1 + 2 * Short.BYTES);
        long content = writeHeader(buffer + start, '$', length);
        Memory.putShort(content + length, CRLF);
        argumentCount++;
        return content;
    }

    void appendTo(Journal.Sink sink) {
        for (long offset = 0; offset < lengthBytes; offset += MAX_PART_BYTES) {
            sink.append(part.wrap(buffer + offset, (int) Math.min(MAX_PART_BYTES, lengthBytes - offset)));
        }
    }

    void clear() {
        if (buffer != standing) {
            allocator.free(buffer);
            buffer = standing;
            capacityBytes = STANDING_BYTES;
        }
        rewind();
    }

    /** Empties it, and keeps its room. */
    void rewind() {
        lengthBytes = 0;
        argumentCount = 0;
    }

    private long writeHeader(long address, char marker, long count) {
        Slice text = digits.set(count).text();
        Memory.putByte(address, marker);
        text.copyTo(address + 1);
        Memory.putShort(address + 1 + text.length(), CRLF);
        return address + 1 + text.length() + Short.BYTES;
    }

    private void extend(long extraBytes) {
        if (lengthBytes + extraBytes > capacityBytes) {
            throw new AssertionError("an operation wrote more to the journal than it took room for");
        }
        lengthBytes += extraBytes;
    }
}
