package dev.inlay.struct;

import static dev.inlay.internal.format.ZiplistFormat.END;
import static dev.inlay.internal.format.ZiplistFormat.NARROW_PREVLEN_BYTES;
import static dev.inlay.internal.format.ZiplistFormat.UNKNOWN_COUNT;
import static dev.inlay.internal.format.ZiplistFormat.WIDE_PREVLEN_BYTES;
import static dev.inlay.internal.format.ZiplistFormat.ZLBYTES;
import static dev.inlay.internal.format.ZiplistFormat.ZLLEN;
import static dev.inlay.internal.format.ZiplistFormat.ZLTAIL;
import static dev.inlay.internal.format.ZiplistFormat.entryBytes;
import static dev.inlay.internal.format.ZiplistFormat.prevlen;
import static dev.inlay.internal.format.ZiplistFormat.prevlenBytes;
import static dev.inlay.internal.format.ZiplistFormat.prevlenBytesFor;
import static dev.inlay.internal.format.ZiplistFormat.putPrevlen;

import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;

/**
 * Opens and closes gaps in a ziplist's block, and keeps its header and prevlen fields true.
 *
 * <p>The <i>follower</i> is the entry after an edit; its prevlen is resized to fit exactly. If that takes it past 253
 * bytes, the next prevlen must widen too, and so on: a <i>cascade</i>. Those later fields never narrow. The cascade is
 * measured before anything moves, so an edit resizes the block once and takes linear time.
 */
final class ZiplistBlock {
    private static final int WIDENING_BYTES = WIDE_PREVLEN_BYTES - NARROW_PREVLEN_BYTES;

    /** A shorter entry still has a narrow prevlen after it when its own widens. */
    static final int SHORTEST_CASCADING_ENTRY_BYTES = 250;

    /** Leaves room under the largest int for a cascade through every entry, which adds 4 bytes in 250. */
    private static final long MAX_BYTES = Integer.MAX_VALUE - Integer.MAX_VALUE / 50;

    private final Allocator allocator;
    private final Slice bytes;
    private long address;

    /** While room is held, the size up to which the list may grow with its block left as it is; otherwise 0. */
    private long heldBytes;

    /** Keeps the slice pointed at the block. */
    ZiplistBlock(Allocator allocator, Slice bytes) {
        this.allocator = allocator;
        this.bytes = bytes;
    }

    void wrap(long newAddress) {
        address = newAddress;
        bytes.wrap(newAddress, Memory.getInt(newAddress + ZLBYTES));
    }

    long address() {
        return address;
    }

    /** Makes room for the list to grow by this much, and keeps it until {@link #releaseRoom}. */
    void holdRoom(long extraBytes) {
        long sizeBytes = bytes.length() + Math.max(0, extraBytes);
        if (extraBytes > 0) {
            wrap(allocator.reallocate(address, sizeBytes));
        }
        heldBytes = sizeBytes;
    }

    void releaseRoom() {
        heldBytes = 0;
        wrap(allocator.reallocate(address, bytes.length()));
    }

    /** The most by which edits beside a wide prevlen can lengthen the list, beyond the entries that they add. */
    long mostCascadeBytes() {
        return (bytes.length() / SHORTEST_CASCADING_ENTRY_BYTES + 4L) * WIDENING_BYTES;
    }

    /**
     * Puts an entry in place of the range, which is one entry or none. Returns the address after its prevlen, where the
     * caller writes the body.
     */
    long openEntry(int from, int to, long bodyBytes) {
        requireRoomFor(bodyBytes - (to - from));
        int previousBytes = sizeBefore(from);
        int widthBytes = prevlenBytesFor(previousBytes);
        int newBytes = widthBytes + (int) bodyBytes;
        if (isEnd(to)) {
            cutAt(from + newBytes, from);
        } else {
            // An insert never shrinks a list: the follower stays wide if narrowing would give up more than is added.
            boolean keepsWidth = from == to && newBytes < WIDENING_BYTES;
            moveFollower(
                    to, from + newBytes, newBytes, keepsWidth ? prevlenBytes(bytes, to) : prevlenBytesFor(newBytes));
        }
        putPrevlen(address + from, widthBytes, previousBytes);
        if (from == to) {
            addToCount(1);
        }
        return address + from + widthBytes;
    }

    void remove(int from, int to, int entryCount) {
        int previousBytes = prevlen(bytes, from);
        if (isEnd(to)) {
            cutAt(from, from - previousBytes);
        } else {
            moveFollower(to, from, previousBytes, prevlenBytesFor(previousBytes));
        }
        addToCount(-entryCount);
    }

    boolean wouldCascadeOnDelete(int from, int to) {
        return !isEnd(to) && prevlenBytesFor(prevlen(bytes, from)) > prevlenBytes(bytes, to) && cascadeLength(to) > 0;
    }

    void requireRoomFor(long addedBytes) {
        if (addedBytes > 0 && bytes.length() + addedBytes > MAX_BYTES) {
            throw new IllegalStateException("a ziplist of " + bytes.length() + " bytes has no room for " + addedBytes
                    + " more: it holds at most " + MAX_BYTES);
        }
    }

    private int sizeBefore(int offset) {
        return isEnd(offset) ? offset - tailOffset() : prevlen(bytes, offset);
    }

    private void cutAt(int endOffset, int tailOffset) {
        resize(endOffset + 1);
        Memory.putByte(address + endOffset, END);
        tailOffset(tailOffset);
    }

    /** Moves the follower, with all after it, to a new offset, and gives it a new prevlen. */
    private void moveFollower(int follower, int newOffset, int previousBytes, int widthBytes) {
        int oldWidthBytes = prevlenBytes(bytes, follower);
        int body = follower + oldWidthBytes;
        int shiftBytes = newOffset + widthBytes - body;
        int widenedCount = widthBytes > oldWidthBytes ? cascadeLength(follower) : 0;
        int oldBytes = bytes.length();
        int newBytes = oldBytes + shiftBytes + widenedCount * WIDENING_BYTES;

        resize(Math.max(oldBytes, newBytes));
        shift(body, oldBytes, shiftBytes);
        putPrevlen(address + newOffset, widthBytes, previousBytes);
        tailOffset(tailOffset() == follower ? newOffset : tailOffset() + shiftBytes);
        if (widthBytes != oldWidthBytes) {
            cascade(newOffset, widenedCount, oldBytes + shiftBytes);
        }
        resize(newBytes);
    }

    /** How many prevlen fields after this entry must widen if its own does. */
    private int cascadeLength(int entry) {
        int count = 0;
        int sizeBytes = entryBytes(bytes, entry);
        int next = entry + sizeBytes;
        while (!isEnd(next) && prevlenBytes(bytes, next) < prevlenBytesFor(sizeBytes + WIDENING_BYTES)) {
            sizeBytes = entryBytes(bytes, next);
            next += sizeBytes;
            count++;
        }
        return count;
    }

    /** Widens the fields after an entry whose size has changed, from the back, so that each byte moves once. */
    private void cascade(int resized, int widenedCount, int usedBytes) {
        int entry = resized;
        for (int i = 0; i < widenedCount; i++) {
            entry += entryBytes(bytes, entry);
        }
        int end = entry + entryBytes(bytes, entry);
        int growthBytes = widenedCount * WIDENING_BYTES;
        int lastGrowthBytes = widenedCount == 0 ? 0 : WIDENING_BYTES;
        if (isEnd(end)) {
            tailOffset(entry + growthBytes - lastGrowthBytes);
        } else {
            putPrevlen(address + end, prevlenBytes(bytes, end), end - entry + lastGrowthBytes);
            tailOffset(tailOffset() + growthBytes);
        }
        shift(end, usedBytes, growthBytes);
        for (; growthBytes > 0; growthBytes -= WIDENING_BYTES) {
            int previousBytes = prevlen(bytes, entry);
            shift(entry + NARROW_PREVLEN_BYTES, end, growthBytes);
            putPrevlen(
                    address + entry + growthBytes - WIDENING_BYTES, WIDE_PREVLEN_BYTES, previousBytes + WIDENING_BYTES);
            end = entry;
            entry -= previousBytes;
        }
    }

    private void shift(int from, int to, int shiftBytes) {
        if (shiftBytes != 0) {
            Memory.copy(address + from, address + from + shiftBytes, (long) to - from);
        }
    }

    private void resize(int sizeBytes) {
        if (sizeBytes != bytes.length()) {
            address = sizeBytes <= heldBytes ? address : allocator.reallocate(address, sizeBytes);
            Memory.putInt(address + ZLBYTES, sizeBytes);
            bytes.wrap(address, sizeBytes);
        }
    }

    private void addToCount(int change) {
        int count = Memory.getUnsignedShort(address + ZLLEN);
        if (count != UNKNOWN_COUNT) {
            Memory.putShort(address + ZLLEN, count + change);
        }
    }

    private boolean isEnd(int offset) {
        return Memory.getUnsignedByte(address + offset) == END;
    }

    private int tailOffset() {
        return Memory.getInt(address + ZLTAIL);
    }

    private void tailOffset(int offset) {
        Memory.putInt(address + ZLTAIL, offset);
    }
}
