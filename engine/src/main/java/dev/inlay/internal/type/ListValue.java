package dev.inlay.internal.type;

import static dev.inlay.struct.RedisObject.ENCODING_LINKEDLIST;
import static dev.inlay.struct.RedisObject.ENCODING_QUICKLIST;
import static dev.inlay.struct.RedisObject.ENCODING_ZIPLIST;
import static dev.inlay.struct.RedisObject.TYPE_LIST;

import dev.inlay.api.End;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.DoublyLinkedList;
import dev.inlay.struct.Element;
import dev.inlay.struct.Quicklist;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Ziplist;
import dev.inlay.struct.ZiplistReader;

/**
 * A list: a {@code quicklist}, or if it was made under the classic setting a {@code ziplist}, which turns for good into
 * a {@code linkedlist} once it has too many elements or too long a one.
 *
 * <p>Indexes count from the head and lie within the list. A slice that is returned is valid until the next call, and
 * one that is given must not point into the list: copy a peeked element before pushing it back.
 */
public final class ListValue implements ValueType {
    /** Whatever the thresholds, so that a ziplist stays well short of the 2 GiB that it can address. */
    private static final long MAX_ZIPLIST_BYTES = 1L << 30;

    private final Allocator allocator;
    private final Settings settings;
    private final QuicklistForm quick;
    private final ZiplistListForm packed;
    private final LinkedListForm linked;
    private final SliceVisitor appendLinked;
    private final ZiplistReader blob = new ZiplistReader();
    private final Element element = new Element();
    private long object;
    private int encoding = ENCODING_QUICKLIST;

    public ListValue(Heap heap) {
        allocator = heap.allocator();
        settings = heap.settings();
        quick = new QuicklistForm(heap);
        packed = new ZiplistListForm(allocator);
        linked = new LinkedListForm(heap);
        appendLinked = value -> linked.push(End.RIGHT, value);
    }

    /** Makes an empty list as an object of its own, and wraps it. Wrap it again where {@code Database.put} leaves it. */
    public long create() {
        if (settings.listEncoding == Settings.ListEncoding.CLASSIC) {
            packed.list.create();
            return create(ENCODING_ZIPLIST, packed);
        }
        quick.list.create(settings.listMaxZiplistSize, settings.listCompressDepth);
        return create(ENCODING_QUICKLIST, quick);
    }

    public ListValue wrap(long listObject) {
        object = listObject;
        encoding = RedisObject.encoding(object);
        form().wrap(object);
        return this;
    }

    /** The struct of a list in that encoding. */
    public Quicklist quicklist() {
        return quick.list;
    }

    /** The struct of a list in that encoding. */
    public Ziplist ziplist() {
        return packed.list;
    }

    /** The struct of a list in that encoding. Its values are string objects. */
    public DoublyLinkedList linkedList() {
        return linked.list;
    }

    public long length() {
        return form().length();
    }

    public void push(End end, Slice value) {
        makeRoom(1, value);
        form().push(end, value);
    }

    /** Moves the element at one end, of which the caller has a copy, to the other. */
    public void rotate(End from, Slice copy) {
        // The push comes first, since only it can be refused. The length ends as it was, so nothing converts.
        form().push(opposite(from), copy);
        form().remove(from, 1);
    }

    /** Adds the entries at the tail, keeping the blob's very bytes where the settings allow it. */
    public void appendZiplist(Slice validatedBlob) {
        if (encoding == ENCODING_QUICKLIST) {
            quick.list.appendZiplist(validatedBlob);
            return;
        }
        blob.wrap(validatedBlob);
        if (encoding == ENCODING_ZIPLIST && length() == 0 && isWithinThresholds(blob)) {
            packed.load(validatedBlob);
            return;
        }
        for (int entry = blob.first(); entry != Ziplist.NONE; entry = blob.next(entry)) {
            push(End.RIGHT, blob.read(entry, element).text());
        }
    }

    /** The list must not be empty. */
    public Slice peek(End end) {
        return form().peek(end);
    }

    /** No more than there are. */
    public void remove(End end, long count) {
        if (count > 0) {
            form().remove(end, count);
        }
    }

    public Slice get(long index) {
        return at(index).read();
    }

    public void set(long index, Slice value) {
        makeRoom(0, value);
        at(index).replace(value);
    }

    /** Puts the value on one side of the element at the index. */
    public void insert(long index, End side, Slice value) {
        makeRoom(1, value);
        at(index).insert(side, value);
    }

    public void forEach(SliceVisitor visitor) {
        range(0, length(), visitor);
    }

    /** Shows {@code count} elements, from the index towards the tail. */
    public void range(long fromIndex, long count, SliceVisitor visitor) {
        walk(fromIndex, End.RIGHT, count, visitor);
    }

    /** Shows the {@code count} elements at an end, the outermost first. */
    public void peek(End end, long count, SliceVisitor visitor) {
        if (count == 1) {
            visitor.visit(peek(end));
        } else {
            walk(indexAt(end), opposite(end), count, visitor);
        }
    }

    /** How many elements lie between the end and the first match among its nearest {@code limit}; -1 if none does. */
    public long find(End from, Slice value, long limit) {
        return limit > 0 ? search(at(indexAt(from)), from, value, 0, limit) : -1;
    }

    /** Goes on from the match that this or {@link #find} has just returned. */
    public long findNext(End from, Slice value, long match, long limit) {
        return form().step(opposite(from)) ? search(form(), from, value, match + 1, limit) : -1;
    }

    /**
     * Removes up to {@code limit} elements that equal the value, the nearest to the end first. Returns how many. If memory
     * is refused, the nearest of them may have gone.
     */
    public long removeMatches(End from, Slice value, long limit) {
        End towards = opposite(from);
        ListForm cursor = at(indexAt(from));
        long removed = 0;
        try {
            for (boolean more = true; more && removed < limit; ) {
                if (cursor.matches(value)) {
                    removed++;
                    more = cursor.deleteAndStep(towards);
                } else {
                    more = cursor.step(towards);
                }
            }
        } finally {
            cursor.finishDeleting();
        }
        return removed;
    }

    @Override
    public long length(long listObject) {
        return wrap(listObject).length();
    }

    @Override
    public long usedBytes(long listObject) {
        return wrap(listObject).form().usedBytes();
    }

    @Override
    public long copyContents(long listObject) {
        return wrap(listObject).form().copyContents();
    }

    @Override
    public boolean freeSome(long listObject, int blockCount) {
        return wrap(listObject).form().freeSome(blockCount);
    }

    @Override
    public void verify(long listObject) {
        RedisObject.verify(listObject);
        wrap(listObject).form().verify();
    }

    private long create(int newEncoding, Contents contents) {
        return wrap(contents.intoObject(allocator, TYPE_LIST, newEncoding)).object;
    }

    private ListForm form() {
        if (encoding == ENCODING_QUICKLIST) {
            return quick;
        }
        return encoding == ENCODING_ZIPLIST ? packed : linked;
    }

    private ListForm at(long index) {
        ListForm cursor = form();
        cursor.seek(index);
        return cursor;
    }

    private long indexAt(End end) {
        return end == End.LEFT ? 0 : length() - 1;
    }

    private void walk(long fromIndex, End towards, long count, SliceVisitor visitor) {
        if (count > 0) {
            ListForm cursor = at(fromIndex);
            long left = count;
            do {
                visitor.visit(cursor.read());
            } while (--left > 0 && cursor.step(towards));
        }
    }

    private static long search(ListForm cursor, End from, Slice value, long passedCount, long limit) {
        for (long distance = passedCount; distance < limit; distance++) {
            if (cursor.matches(value)) {
                return distance;
            }
            if (!cursor.step(opposite(from))) {
                break;
            }
        }
        return -1;
    }

    private static End opposite(End end) {
        return end == End.LEFT ? End.RIGHT : End.LEFT;
    }

    private void makeRoom(int addedCount, Slice value) {
        if (encoding == ENCODING_ZIPLIST
                && (length() + addedCount > settings.listMaxZiplistEntries
                        || value.length() > settings.listMaxZiplistValue
                        || (long) packed.list.sizeBytes() + value.length() > MAX_ZIPLIST_BYTES)) {
            convertToLinkedList();
        }
    }

    private void convertToLinkedList() {
        linked.list.create();
        try {
            forEach(appendLinked);
        } catch (MemoryRefusedError e) {
            linked.free();
            throw e;
        }
        packed.list.free();
        RedisObject.recode(object, ENCODING_LINKEDLIST, linked.list.address());
        wrap(object);
    }

    private boolean isWithinThresholds(ZiplistReader entries) {
        for (int entry = entries.first(); entry != Ziplist.NONE; entry = entries.next(entry)) {
            if (entries.read(entry, element).text().length() > settings.listMaxZiplistValue) {
                return false;
            }
        }
        return entries.count() <= settings.listMaxZiplistEntries;
    }
}
