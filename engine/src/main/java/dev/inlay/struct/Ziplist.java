package dev.inlay.struct;

import static dev.inlay.internal.format.ZiplistFormat.EMPTY_BYTES;
import static dev.inlay.internal.format.ZiplistFormat.END;
import static dev.inlay.internal.format.ZiplistFormat.HEADER_BYTES;
import static dev.inlay.internal.format.ZiplistFormat.MAX_SHORT_STRING_BYTES;
import static dev.inlay.internal.format.ZiplistFormat.UNKNOWN_COUNT;
import static dev.inlay.internal.format.ZiplistFormat.ZLBYTES;
import static dev.inlay.internal.format.ZiplistFormat.ZLLEN;
import static dev.inlay.internal.format.ZiplistFormat.ZLTAIL;

import dev.inlay.internal.format.ZiplistFormat;
import dev.inlay.internal.jit.Prefetch;
import dev.inlay.internal.text.Integers;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import org.jspecify.annotations.Nullable;

/**
 * A list of strings and integers packed into one block, which can be walked both ways.
 *
 * <pre>
 * | zlbytes:u32 | zltail:u32 | zllen:u16 | entry ... | FF |      entry: | prevlen | encoding | content |
 *
 * []          is 0b000000 0a000000 0000 ff
 * ["hi", 5]   is 11000000 0e000000 0200 00 02 6869 04 f6 ff
 * </pre>
 *
 * <p>An entry is named by its byte offset, which survives a move of the block and any edit after that entry. Text that
 * spells an integer in canonical form is stored as one.
 *
 * <p>Every edit may move the list: read {@link #address()} afterwards, and wrap other views of it again. A slice given
 * to an edit must not point into this list. An edit that would take it past 2 GiB throws {@link IllegalStateException}.
 */
public final class Ziplist {
    /** Stands for no entry. */
    public static final int NONE = -1;

    private static final int PREFETCHED_BYTES = 512;

    private final Allocator allocator;
    private final ZiplistBlock block;
    private final Slice bytes;
    private final ZiplistReader reader;

    @SuppressWarnings("UnusedVariable")
    private int prefetched;

    public Ziplist(Allocator allocator) {
        this.allocator = allocator;
        bytes = new Slice();
        block = new ZiplistBlock(allocator, bytes);
        reader = new ZiplistReader(bytes);
    }

    /**
     * Checks bytes from outside, never reading past them, and returns the number of entries.
     *
     * @throws CorruptStructureException if they are not exactly one ziplist
     */
    public static int validate(Slice blob) {
        return ZiplistValidation.validate(blob);
    }

    /** Makes an empty list and wraps it. */
    public Ziplist create() {
        long address = allocator.allocate(EMPTY_BYTES);
        Memory.putInt(address + ZLBYTES, EMPTY_BYTES);
        Memory.putInt(address + ZLTAIL, HEADER_BYTES);
        Memory.putShort(address + ZLLEN, 0);
        Memory.putByte(address + HEADER_BYTES, END);
        return wrap(address);
    }

    /** Makes a list of the same bytes and wraps it. */
    public Ziplist copyOf(Slice validatedBlob) {
        long address = allocator.allocate(validatedBlob.length());
        validatedBlob.copyTo(address);
        return wrap(address);
    }

    public Ziplist wrap(long address) {
        block.wrap(address);
        return this;
    }

    public long address() {
        return block.address();
    }

    public void free() {
        allocator.free(address());
    }

    /** Walks the list while {@code zllen} is saturated, and mends that field once the count fits it again. */
    public int count() {
        int count = Memory.getUnsignedShort(address() + ZLLEN);
        if (count == UNKNOWN_COUNT) {
            count = reader.count();
            Memory.putShort(address() + ZLLEN, Math.min(count, UNKNOWN_COUNT));
        }
        return count;
    }

    public int sizeBytes() {
        return bytes.length();
    }

    /** Points the slice at the whole list, header and end marker included. */
    public Slice bytes(Slice into) {
        return into.wrap(bytes);
    }

    public int first() {
        return reader.first();
    }

    public int last() {
        return reader.last();
    }

    public int next(int entry) {
        return reader.next(entry);
    }

    public int previous(int entry) {
        return reader.previous(entry);
    }

    /** The entry at an index, where -1 is the last; {@link #NONE} if there is none. */
    public int index(int index) {
        return reader.index(index);
    }

    public Element read(int entry, Element into) {
        return reader.read(entry, into);
    }

    /** Whether the entry, as text, is these bytes. */
    public boolean matches(int entry, Slice value) {
        return reader.matches(entry, value);
    }

    /**
     * The first entry that matches, looking at {@code fromEntry} and passing over {@code skip} entries after each one
     * looked at: 1 searches the fields of field-value pairs. Nothing is found from {@link #NONE}.
     */
    public int find(int fromEntry, Slice value, int skip) {
        if (fromEntry == NONE) {
            return NONE;
        }
        prefetchFrom(fromEntry);
        return ZiplistFormat.find(bytes, fromEntry, value, skip);
    }

    /** May move the list. */
    public void pushHead(Slice value) {
        put(HEADER_BYTES, HEADER_BYTES, value);
    }

    /** May move the list. */
    public void pushTail(Slice value) {
        put(endOffset(), endOffset(), value);
    }

    /** May move the list. */
    public void pushTail(long value) {
        put(endOffset(), endOffset(), value);
    }

    /** The new entry takes the given one's offset; before {@link #NONE} means last. May move the list. */
    public void insertBefore(int entry, Slice value) {
        int offset = entry == NONE ? endOffset() : entry;
        put(offset, offset, value);
    }

    /** Leaves the bytes that a delete and then an insert would. The entry keeps its offset. May move the list. */
    public void replace(int entry, Slice value) {
        if (isSameShape(entry, value)) {
            value.copyTo(address() + entry + ZiplistFormat.NARROW_PREVLEN_BYTES + 1);
            return;
        }
        int end = entry + ZiplistFormat.entryBytes(bytes, entry);
        if (!block.wouldCascadeOnDelete(entry, end)) {
            put(entry, end, value);
            return;
        }
        // Fields that a cascade widens stay wide, so here the step between shows in the result.
        block.requireRoomFor(value.length());
        block.holdRoom(value.length() + ZiplistFormat.MAX_ENTRY_HEADER_BYTES + block.mostCascadeBytes());
        delete(entry, 1);
        put(entry, entry, value);
        block.releaseRoom();
    }

    /** Deletes up to {@code count} entries, and returns the entry now there or {@link #NONE}. May move the list. */
    public int delete(int entry, int count) {
        int end = entry;
        int deleted = 0;
        for (; deleted < count && reader.entryAt(end) != NONE; deleted++) {
            end += ZiplistFormat.entryBytes(bytes, end);
        }
        if (deleted > 0) {
            block.remove(entry, end, deleted);
        }
        return reader.entryAt(entry);
    }

    /** Throws {@link CorruptStructureException} if the bytes break a rule. */
    public void verify() {
        long sizeBytes = Memory.getUnsignedInt(address() + ZLBYTES);
        ZiplistValidation.RULES.requireWithinBlock(ZLBYTES, sizeBytes, allocator.usableBytes(address()));
        validate(bytes);
    }

    /**
     * Takes the memory for deleting the pair at this entry, and for inserting anywhere a pair with the same first entry and
     * this second one, if any. Until {@link #releaseRoom} those edits need no more. May move the list.
     */
    void holdRoomForPair(int entry, @Nullable Slice newSecond) {
        int second = next(entry);
        long extraBytes = newSecond == null
                ? 0
                : bodyBytesOf(newSecond)
                        + ZiplistFormat.encodingOffset(bytes, second)
                        - second
                        - ZiplistFormat.entryBytes(bytes, second);
        boolean mayCascade = ZiplistFormat.prevlenBytes(bytes, entry) == ZiplistFormat.WIDE_PREVLEN_BYTES
                || second - entry + ZiplistFormat.WIDE_PREVLEN_BYTES >= ZiplistBlock.SHORTEST_CASCADING_ENTRY_BYTES;
        block.holdRoom(mayCascade ? Math.max(0, extraBytes) + block.mostCascadeBytes() : extraBytes);
    }

    /** May move the list. */
    void releaseRoom() {
        block.releaseRoom();
    }

    private static long bodyBytesOf(Slice value) {
        long integer = Integers.parse(value);
        return Integers.isValid(value, integer)
                ? 1L + ZiplistFormat.integerBytes(ZiplistFormat.integerEncodingFor(integer))
                : (long) ZiplistFormat.stringEncodingBytesFor(value.length()) + value.length();
    }

    /** Each entry's place comes from the one before, so a search would otherwise miss the cache line after line. */
    private void prefetchFrom(int entry) {
        int fetched = 0;
        int endOffset = (int) Math.min(sizeBytes(), (long) entry + PREFETCHED_BYTES);
        // Going up, the processor guesses the count and starts on these before the size itself has come.
        for (int offset = entry + Dict.CACHE_LINE_BYTES; offset < endOffset; offset += Dict.CACHE_LINE_BYTES) {
            fetched += Prefetch.line(address() + offset);
        }
        prefetched = fetched;
    }

    /** Whether both are short strings of one length, with no wide prevlen on either side that an edit would narrow. */
    private boolean isSameShape(int entry, Slice value) {
        int encodingOffset = entry + ZiplistFormat.NARROW_PREVLEN_BYTES;
        int follower = encodingOffset + 1 + value.length();
        return value.length() <= MAX_SHORT_STRING_BYTES
                && ZiplistFormat.prevlenBytes(bytes, entry) == ZiplistFormat.NARROW_PREVLEN_BYTES
                && bytes.getUnsignedByte(encodingOffset) == value.length()
                && (follower == endOffset()
                        || ZiplistFormat.prevlenBytes(bytes, follower) == ZiplistFormat.NARROW_PREVLEN_BYTES)
                && !Integers.isValid(value, Integers.parse(value));
    }

    private int endOffset() {
        return sizeBytes() - 1;
    }

    private void put(int from, int to, Slice value) {
        long integer = Integers.parse(value);
        if (Integers.isValid(value, integer)) {
            put(from, to, integer);
        } else {
            long bodyBytes = (long) ZiplistFormat.stringEncodingBytesFor(value.length()) + value.length();
            ZiplistFormat.putString(block.openEntry(from, to, bodyBytes), value);
        }
    }

    private void put(int from, int to, long value) {
        int encoding = ZiplistFormat.integerEncodingFor(value);
        ZiplistFormat.putInteger(block.openEntry(from, to, 1L + ZiplistFormat.integerBytes(encoding)), encoding, value);
    }
}
