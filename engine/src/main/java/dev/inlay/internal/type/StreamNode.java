package dev.inlay.internal.type;

import static dev.inlay.internal.bridge.Bridge.require;
import static dev.inlay.internal.format.ListpackFormat.HEADER_BYTES;
import static dev.inlay.internal.format.ListpackWriter.entryBytes;
import static dev.inlay.internal.format.ListpackWriter.put;
import static dev.inlay.internal.format.StreamFormat.DELETED;
import static dev.inlay.internal.format.StreamFormat.ENTRY_HEADER_ITEMS;
import static dev.inlay.internal.format.StreamFormat.SAME_FIELDS;

import dev.inlay.internal.format.ListpackFormat;
import dev.inlay.internal.format.ListpackWriter;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Element;
import dev.inlay.struct.Listpack;

/**
 * One listpack of a stream, with a position at one of its entries. The listpack's own entries are called <i>items</i>.
 *
 * <pre>
 * listpack   | live count | deleted count | field count | field ... | 0 | entry ... |
 * entry      | flags | millis - master's | sequence - master's | field count | field | value | ... | item count |
 *            | flags | millis - master's | sequence - master's | value ... | item count |     with the master's fields
 * </pre>
 *
 * <p>The master ID is the node's key in the radix tree, and the master fields are those of its first entry. A deleted
 * entry keeps its bytes until the whole node goes. Each change may move the listpack.
 */
public final class StreamNode {

    private static final int MASTER_ITEMS = 4;

    private final Allocator allocator;
    private final Slice blob = new Slice();
    private final Listpack items = new Listpack();
    private final Element field = new Element();
    private final Element value = new Element();
    private final StreamId master = new StreamId();
    private final StreamId id = new StreamId();

    private long address;
    private int masterFieldCount;
    private int masterFields;
    private int firstEntry;

    // The current entry: where it starts and ends, and where its fields or values start.
    private int entry;
    private int entryEnd;
    private int body;
    private int fieldCount;
    private long flags;

    StreamNode(Allocator allocator) {
        this.allocator = allocator;
    }

    /** The whole of the listpack at this address. */
    public static Slice bytesOf(long listpack, Slice into) {
        return into.wrap(listpack, Memory.getInt(listpack + ListpackFormat.BYTES));
    }

    /** Of the current entry. */
    public StreamId id() {
        return id;
    }

    /** Of the current entry. */
    public int fieldCount() {
        return fieldCount;
    }

    /** Shows the current entry's fields and values. */
    public void forEachField(SliceVisitor.Pairs visitor) {
        boolean sameFields = (flags & SAME_FIELDS) != 0;
        int masterField = masterFields;
        int item = body;
        for (int i = 0; i < fieldCount; i++) {
            items.read(sameFields ? masterField : item, field);
            if (sameFields) {
                masterField = after(masterField);
            } else {
                item = after(item);
            }
            visitor.visit(field.text(), items.read(item, value).text());
            item = after(item);
        }
    }

    /** Stands before the first entry. */
    StreamNode wrap(long listpack, Slice masterKey) {
        master.setKey(masterKey);
        point(listpack);
        readMaster();
        return this;
    }

    /** Wraps a new node that has no entry yet. */
    StreamNode create(StreamId masterId, Slices fieldsAndValues) {
        int count = fieldsAndValues.count() / 2;
        int totalBytes = HEADER_BYTES + (MASTER_ITEMS - 1) * entryBytes(0) + entryBytes(count) + 1;
        for (int i = 0; i < count; i++) {
            totalBytes += entryBytes(fieldsAndValues.get(2 * i));
        }
        long listpack = allocator.allocate(totalBytes);
        long at = put(put(put(listpack + HEADER_BYTES, 0), 0), count);
        for (int i = 0; i < count; i++) {
            at = put(at, fieldsAndValues.get(2 * i));
        }
        put(at, 0);
        ListpackWriter.seal(listpack, totalBytes, (long) MASTER_ITEMS + count);
        return wrap(listpack, masterId.key());
    }

    long address() {
        return address;
    }

    StreamId master() {
        return master;
    }

    int totalBytes() {
        return blob.length();
    }

    long liveCount() {
        return integerAt(HEADER_BYTES);
    }

    long deletedCount() {
        return integerAt(after(HEADER_BYTES));
    }

    boolean isDeleted() {
        return (flags & DELETED) != 0;
    }

    StreamNode beforeFirst() {
        entryEnd = firstEntry;
        return this;
    }

    StreamNode afterLast() {
        entry = blob.length() - 1;
        return this;
    }

    /** Moves to the next entry, deleted or not, and returns whether there is one. */
    boolean next() {
        if (entryEnd == blob.length() - 1) {
            return false;
        }
        readEntry(entryEnd);
        return true;
    }

    boolean previous() {
        if (entry == firstEntry) {
            return false;
        }
        int item = ListpackFormat.entryBefore(blob, entry);
        for (long left = integerAt(item); left > 0; left--) {
            item = ListpackFormat.entryBefore(blob, item);
        }
        readEntry(item);
        return true;
    }

    /** Loses the position. */
    void append(StreamId newId, Slices fieldsAndValues) {
        boolean sameFields = hasMasterFields(fieldsAndValues);
        int count = fieldsAndValues.count() / 2;
        int step = sameFields ? 2 : 1;
        long millis = newId.millis() - master.millis();
        long sequence = newId.sequence() - master.sequence();
        long itemCount = ENTRY_HEADER_ITEMS + (sameFields ? count : 1 + 2L * count);
        int totalBytes = blob.length() + entryBytes(SAME_FIELDS) + entryBytes(millis) + entryBytes(sequence);
        totalBytes += (sameFields ? 0 : entryBytes(count)) + entryBytes(itemCount);
        for (int i = step - 1; i < 2 * count; i += step) {
            totalBytes += entryBytes(fieldsAndValues.get(i));
        }
        long totalItems = ListpackFormat.storedCount(blob) + itemCount + 1;
        long listpack = allocator.reallocate(address, totalBytes + growthBytes(HEADER_BYTES, 1));
        long at = put(put(put(listpack + blob.length() - 1, sameFields ? SAME_FIELDS : 0), millis), sequence);
        at = sameFields ? at : put(at, count);
        for (int i = step - 1; i < 2 * count; i += step) {
            at = put(at, fieldsAndValues.get(i));
        }
        put(at, itemCount);
        ListpackWriter.seal(listpack, totalBytes, totalItems);
        point(listpack);
        replace(HEADER_BYTES, liveCount() + 1);
    }

    /** Keeps the position. {@link #countDeletions} must follow, once for any number of these. */
    void markDeleted() {
        entryEnd += replace(entry, flags | DELETED);
    }

    /** Makes room to count up to so many deletions, which then need no memory. Comes before them. Keeps the position. */
    void expectDeletions(long mostCount) {
        int extraBytes = growthBytes(after(HEADER_BYTES), mostCount);
        if (extraBytes > 0) {
            point(allocator.reallocate(address, (long) blob.length() + extraBytes));
        }
    }

    /** Loses the position. */
    void countDeletions(long count) {
        replace(HEADER_BYTES, liveCount() - count);
        replace(after(HEADER_BYTES), deletedCount() + count);
    }

    void verify() {
        items.verify();
        long liveCount = 0;
        long totalCount = 0;
        for (beforeFirst(); next(); totalCount++) {
            liveCount += isDeleted() ? 0 : 1;
            require(isDeleted() || id.compareTo(master) >= 0, "listpack", entry, "an ID is below the master ID");
        }
        require(liveCount == liveCount(), "listpack", HEADER_BYTES, "the count of live entries is wrong");
        require(totalCount - liveCount == deletedCount(), "listpack", HEADER_BYTES, "the deleted count is wrong");
    }

    private void point(long listpack) {
        address = listpack;
        items.wrap(bytesOf(listpack, blob));
    }

    private void readMaster() {
        int countItem = after(after(HEADER_BYTES));
        masterFieldCount = (int) integerAt(countItem);
        masterFields = after(countItem);
        firstEntry = skip(masterFields, masterFieldCount + 1);
        beforeFirst();
    }

    private void readEntry(int start) {
        int millisItem = after(start);
        int sequenceItem = after(millisItem);
        entry = start;
        flags = integerAt(start);
        id.set(master.millis() + integerAt(millisItem), master.sequence() + integerAt(sequenceItem));
        body = after(sequenceItem);
        if ((flags & SAME_FIELDS) != 0) {
            fieldCount = masterFieldCount;
            entryEnd = skip(body, fieldCount + 1);
        } else {
            fieldCount = (int) integerAt(body);
            body = after(body);
            entryEnd = skip(body, 2 * fieldCount + 1);
        }
    }

    private boolean hasMasterFields(Slices fieldsAndValues) {
        if (fieldsAndValues.count() != 2 * masterFieldCount) {
            return false;
        }
        for (int i = 0, item = masterFields; i < masterFieldCount; i++, item = after(item)) {
            if (!items.read(item, field).text().matches(fieldsAndValues.get(2 * i))) {
                return false;
            }
        }
        return true;
    }

    /** The most that an item grows by when up to so much is added to it. */
    private int growthBytes(int item, long increment) {
        return Math.max(0, item + entryBytes(integerAt(item) + increment) - after(item));
    }

    /** Gives an item another integer, and returns by how many bytes it grew. The block must have the room. */
    private int replace(int item, long integer) {
        int end = after(item);
        int grownBytes = item + entryBytes(integer) - end;
        if (grownBytes != 0) {
            Memory.copy(address + end, address + end + grownBytes, blob.length() - end);
            Memory.putInt(address + ListpackFormat.BYTES, blob.length() + grownBytes);
            point(address);
        }
        put(address + item, integer);
        return grownBytes;
    }

    private long integerAt(int item) {
        return ListpackFormat.integer(blob, item);
    }

    private int after(int item) {
        return item + ListpackFormat.entryBytes(blob, item);
    }

    private int skip(int firstItem, int count) {
        int item = firstItem;
        for (int i = 0; i < count; i++) {
            item = after(item);
        }
        return item;
    }
}
