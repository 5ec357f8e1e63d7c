package dev.inlay.internal.type;

import static dev.inlay.internal.layout.Edition.REDIS_7_0;

import dev.inlay.internal.config.StreamSettings;
import dev.inlay.internal.layout.Struct;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Rax;
import dev.inlay.struct.RedisObject;

/**
 * A stream: a radix tree from master IDs to {@link StreamNode}s, and one from names to {@link ConsumerGroup}s, which is
 * null until the first group. Unlike other collections, it may be empty.
 *
 * <pre>
 * | rax | length | last_id | first_id | max_deleted_entry_id | entries_added | cgroups |
 * </pre>
 *
 * <p>An ID or a view that a method returns is valid until that method is called again.
 */
public final class StreamValue implements ValueType {
    /** No entry's fields and values add up to more, and no node takes another entry beyond it. */
    public static final long MAX_NODE_BYTES = 1 << 30;

    private static final Struct LAYOUT = REDIS_7_0.struct("stream");

    public static final int BYTES = LAYOUT.size();

    static final int RAX = LAYOUT.offsetOf("rax");
    static final int CGROUPS = LAYOUT.offsetOf("cgroups");

    static final int LENGTH = LAYOUT.offsetOf("length");
    static final int LAST_ID = LAYOUT.offsetOf("last_id");
    private static final int FIRST_ID = LAYOUT.offsetOf("first_id");
    private static final int MAX_DELETED_ID = LAYOUT.offsetOf("max_deleted_entry_id");
    private static final int ENTRIES_ADDED = LAYOUT.offsetOf("entries_added");

    private final Heap heap;
    private final Allocator allocator;
    private final StreamSettings settings;
    private final Rax nodes;
    private final Rax groups;
    private final StreamNode node;
    private final StreamCursor cursor;
    private final ConsumerGroup group;
    private final Slice bytes = new Slice();
    private final StreamId lastId = new StreamId();
    private final StreamId firstId = new StreamId();
    private final StreamId maxDeletedId = new StreamId();
    private final StreamId least = new StreamId();
    private final StreamId greatest = new StreamId().set(StreamId.MAX, StreamId.MAX);

    private long address;

    public StreamValue(Heap heap) {
        this.heap = heap;
        this.allocator = heap.allocator();
        this.settings = heap.settings().streams;
        this.nodes = new Rax(allocator);
        this.groups = new Rax(allocator);
        this.node = new StreamNode(allocator);
        this.cursor = new StreamCursor(allocator);
        this.group = new ConsumerGroup(heap);
    }

    /** Wraps a new, empty stream, and returns its object, a block of its own. */
    public long create() {
        createContents();
        try {
            return RedisObject.create(allocator, RedisObject.TYPE_STREAM, RedisObject.ENCODING_STREAM, address);
        } catch (MemoryRefusedError e) {
            freeEmptied();
            throw e;
        }
    }

    public StreamValue wrap(long object) {
        return wrapContents(RedisObject.ptr(object));
    }

    public StreamValue wrapContents(long contents) {
        address = contents;
        group.stream = contents;
        nodes.wrap(Memory.getLong(address + RAX));
        groups.wrap(Memory.getLong(address + CGROUPS));
        return this;
    }

    public long length() {
        return Memory.getLong(address + LENGTH);
    }

    public long entriesAdded() {
        return Memory.getLong(address + ENTRIES_ADDED);
    }

    /** What the next ID must exceed. Its entry may be gone. */
    public StreamId lastId() {
        return lastId.load(address + LAST_ID);
    }

    public StreamId firstId() {
        return firstId.load(address + FIRST_ID);
    }

    /** Trimming does not count as deleting. */
    public StreamId maxDeletedId() {
        return maxDeletedId.load(address + MAX_DELETED_ID);
    }

    public void setHistory(StreamId last, StreamId maxDeleted, long entriesAdded) {
        last.store(address + LAST_ID);
        maxDeleted.store(address + MAX_DELETED_ID);
        Memory.putLong(address + ENTRIES_ADDED, entriesAdded);
    }

    public void setFirstId(StreamId first) {
        first.store(address + FIRST_ID);
    }

    /** From master IDs to listpacks, for reading. */
    public Rax nodes() {
        return nodes;
    }

    /** The address of the tree from names to groups, or 0. */
    public long groupTree() {
        return groups.address();
    }

    /** There is one cursor, which every method that looks for an entry uses. */
    public StreamCursor range(StreamId low, StreamId high, boolean reverse) {
        return cursor.open(nodes.address(), low, high, reverse);
    }

    public StreamCursor all(boolean reverse) {
        return range(least, greatest, reverse);
    }

    public StreamCursor from(StreamId low) {
        return range(low, greatest, false);
    }

    /** Whether a live entry has an ID above this one. */
    public boolean hasEntryAfter(StreamId id) {
        return length() > 0
                && lastId().compareTo(id) > 0
                && all(true).next()
                && cursor.entry().id().compareTo(id) > 0;
    }

    /** The ID must exceed the last, and the fields and values add up to {@code contentBytes}. */
    public void append(StreamId id, Slices fieldsAndValues, long contentBytes) {
        long listpack = tailFor(id);
        if (listpack == 0 || !hasRoom(contentBytes)) {
            listpack = 0;
            node.create(id, fieldsAndValues);
        }
        beforeChanging(node);
        try {
            node.append(id, fieldsAndValues);
            relink(node, listpack);
        } catch (MemoryRefusedError e) {
            if (listpack == 0) {
                allocator.free(node.address());
            }
            throw e;
        }
        Memory.putLong(address + ENTRIES_ADDED, entriesAdded() + 1);
        id.store(address + LAST_ID);
        if (addToLength(1) == 1) {
            setFirstId(id);
        }
    }

    /** Adds a copy of a node that has been validated, and whose IDs follow all the others. */
    public void appendNode(Slice masterKey, Slice validatedListpack) {
        long listpack = allocator.allocate(validatedListpack.length());
        validatedListpack.copyTo(listpack);
        try {
            nodes.put(masterKey, listpack);
        } catch (MemoryRefusedError e) {
            allocator.free(listpack);
            throw e;
        }
        addToLength(node.wrap(listpack, masterKey).liveCount());
    }

    /** Returns whether there was such an entry. */
    public boolean delete(StreamId id) {
        if (!range(id, id, false).next()) {
            return false;
        }
        StreamNode holder = cursor.entry();
        long listpack = holder.address();
        if (holder.liveCount() == 1) {
            removeNode(holder);
        } else {
            beforeChanging(holder);
            holder.expectDeletions(1);
            holder.markDeleted();
            holder.countDeletions(1);
            relink(holder, listpack);
            addToLength(-1);
        }
        if (id.compareTo(maxDeletedId()) > 0) {
            id.store(address + MAX_DELETED_ID);
        }
        if (length() == 0 || id.compareTo(firstId()) == 0) {
            findFirstId();
        }
        return true;
    }

    /** Returns how many entries went. If memory is refused, the oldest of them may have gone. */
    public long trim(StreamTrim trim) {
        long oldLength = length();
        boolean knowsFirst = false;
        try {
            knowsFirst = trimNodes(trim);
        } finally {
            if (!knowsFirst && (length() == 0 || length() != oldLength)) {
                findFirstId();
            }
        }
        return oldLength - length();
    }

    /** Returns whether it has recorded the first entry that stays. */
    private boolean trimNodes(StreamTrim trim) {
        long oldLength = length();
        for (long listpack; (trim.isById() || length() > trim.maxLength()) && (listpack = nodes.first()) != 0; ) {
            long liveCount = node.wrap(listpack, nodes.key()).liveCount();
            if (!trim.allows(oldLength - length() + liveCount)) {
                break;
            }
            boolean keepsLast = trim.isById()
                    ? node.afterLast().previous() && node.id().compareTo(trim.minId()) >= 0
                    : length() - liveCount < trim.maxLength();
            if (keepsLast) {
                return !trim.isApproximate() && trimWithinNode(trim);
            }
            removeNode(node);
        }
        return false;
    }

    public void findFirstId() {
        setFirstId(all(false).next() ? cursor.entry().id() : least);
    }

    public long groupCount() {
        return groups.address() == 0 ? 0 : groups.size();
    }

    /** Points {@link #group()} at the group with this name, and returns whether there is one. */
    public boolean findGroup(Slice name) {
        return groupCount() > 0 && enterGroup(groups.get(name));
    }

    /** The same for the first by name. */
    public boolean firstGroup() {
        return groupCount() > 0 && enterGroup(groups.first());
    }

    /** The same for the one after {@link #groupName()}. */
    public boolean nextGroup() {
        return enterGroup(groups.higher(groups.key()));
    }

    /** Of the group that {@link #firstGroup} or {@link #nextGroup} found. */
    public Slice groupName() {
        return groups.key();
    }

    public ConsumerGroup group() {
        return group;
    }

    /** The name must be new. */
    public ConsumerGroup addGroup(Slice name, StreamId lastDelivered, long entriesRead) {
        fileNew(name, group.create(lastDelivered, entriesRead));
        return group;
    }

    /** Takes a group out, and returns a stream's object that holds nothing else, so that it can be freed in slices. */
    public long detachGroup(Slice name) {
        long stream = address;
        long source = groups.address();
        long detached = groups.get(name);
        long holder = create();
        try {
            file(name, group.wrap(detached));
        } catch (MemoryRefusedError e) {
            freeEmptied();
            allocator.free(holder);
            throw e;
        }
        heap.changes().beforeTreeKey(stream, source, name, detached, 0);
        groups.wrap(source).remove(name);
        heap.changes().afterDetach(stream, holder);
        return holder;
    }

    @Override
    public long length(long object) {
        return Memory.getLong(RedisObject.ptr(object) + LENGTH);
    }

    @Override
    public long usedBytes(long object) {
        long totalBytes = allocator.usableBytes(wrap(object).address) + nodes.usedBytes();
        for (long listpack = nodes.first(); listpack != 0; listpack = nodes.higher(nodes.key())) {
            totalBytes += allocator.usableBytes(listpack);
        }
        for (boolean found = firstGroup(); found; found = nextGroup()) {
            totalBytes += group.usedBytes();
        }
        return totalBytes + (groups.address() == 0 ? 0 : groups.usedBytes());
    }

    @Override
    public long copyContents(long object) {
        StreamValue source = new StreamValue(heap).wrap(object);
        createContents();
        try {
            copyFrom(source);
        } catch (MemoryRefusedError e) {
            freeSome(Long.MAX_VALUE);
            throw e;
        }
        return address;
    }

    private void copyFrom(StreamValue source) {
        Rax from = source.nodes;
        for (long listpack = from.first(); listpack != 0; listpack = from.higher(from.key())) {
            appendNode(from.key(), StreamNode.bytesOf(listpack, bytes));
        }
        setFirstId(source.firstId());
        setHistory(source.lastId(), source.maxDeletedId(), source.entriesAdded());
        for (boolean found = source.firstGroup(); found; found = source.nextGroup()) {
            fileNew(source.groupName(), group.copyOf(source.group));
        }
    }

    @Override
    public boolean freeSome(long object, int blockCount) {
        return wrap(object).freeSome(blockCount);
    }

    private boolean freeSome(long blockCount) {
        // Taking a key out of a radix tree costs about as much as freeing four blocks.
        for (long left = blockCount; left > 0; left -= 4) {
            if (nodes.first() != 0) {
                allocator.free(nodes.remove(nodes.key()));
            } else if (!firstGroup()) {
                freeEmptied();
                return true;
            } else if (group.freePart()) {
                groups.remove(groupName());
            }
        }
        return false;
    }

    @Override
    public void verify(long object) {
        StreamCheck.run(wrap(object), node, groups);
    }

    private long createContents() {
        address = allocator.allocateZeroed(BYTES);
        group.stream = address;
        try {
            Memory.putLong(address + RAX, nodes.create().address());
        } catch (MemoryRefusedError e) {
            allocator.free(address);
            throw e;
        }
        groups.wrap(0);
        return address;
    }

    private void freeEmptied() {
        nodes.free();
        if (groups.address() != 0) {
            groups.free();
        }
        allocator.free(address);
    }

    private long addToLength(long change) {
        Memory.putLong(address + LENGTH, length() + change);
        return length();
    }

    /** Wraps the last node and returns it, or 0. XSETID can leave nodes of deleted entries ahead of the ID: they go. */
    private long tailFor(StreamId id) {
        long listpack = nodes.last();
        while (listpack != 0 && node.wrap(listpack, nodes.key()).master().compareTo(id) >= 0) {
            removeNode(node);
            listpack = nodes.last();
        }
        return listpack;
    }

    private boolean hasRoom(long contentBytes) {
        long maxBytes = settings.nodeMaxBytes == 0 ? MAX_NODE_BYTES : settings.nodeMaxBytes;
        long maxEntries = settings.nodeMaxEntries;
        return node.totalBytes() + contentBytes < Math.min(maxBytes, MAX_NODE_BYTES)
                && (maxEntries == 0 || node.liveCount() + node.deletedCount() < maxEntries);
    }

    /** Returns whether an entry stays in the node, which is then recorded as the stream's first. */
    private boolean trimWithinNode(StreamTrim trim) {
        long listpack = node.address();
        beforeChanging(node);
        node.expectDeletions(node.liveCount());
        long count = 0;
        boolean keepsOne = false;
        for (node.beforeFirst(); !keepsOne && node.next(); ) {
            keepsOne = !node.isDeleted() && !trim.drops(node.id(), length() - count);
            if (keepsOne) {
                setFirstId(node.id());
            } else if (!node.isDeleted()) {
                node.markDeleted();
                count++;
            }
        }
        node.countDeletions(count);
        relink(node, listpack);
        addToLength(-count);
        return keepsOne;
    }

    private void beforeChanging(StreamNode changing) {
        if (heap.changes().isObserved()) {
            Slice key = changing.master().key();
            heap.changes().beforeTreeKey(address, nodes.address(), key, nodes.get(key), changing.totalBytes());
        }
    }

    private void relink(StreamNode changed, long oldListpack) {
        if (changed.address() != oldListpack) {
            nodes.put(changed.master().key(), changed.address());
        }
    }

    private void removeNode(StreamNode doomed) {
        beforeChanging(doomed);
        addToLength(-doomed.liveCount());
        allocator.free(nodes.remove(doomed.master().key()));
    }

    private boolean enterGroup(long found) {
        if (found != 0) {
            group.wrap(found);
        }
        return found != 0;
    }

    private void fileNew(Slice name, ConsumerGroup added) {
        try {
            file(name, added);
        } catch (MemoryRefusedError e) {
            added.free();
            throw e;
        }
    }

    private void file(Slice name, ConsumerGroup added) {
        if (groups.address() == 0) {
            try {
                Memory.putLong(address + CGROUPS, groups.create().address());
            } catch (MemoryRefusedError e) {
                groups.wrap(0);
                throw e;
            }
        }
        heap.changes().beforeTreeKey(address, groups.address(), name, 0, 0);
        groups.put(name, added.address());
    }
}
