package dev.inlay.internal.keyspace;

import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.DoublyLinkedList;
import dev.inlay.struct.Sds;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Who has an interest in which key, in order of arrival: one of each {@link RedisDb}'s dicts, from a key to a list.
 * Where C keeps a pointer to a client, a node holds a member's id, and below it one bit for the owner to mark.
 *
 * <p>The owner's observer is on the write path just while there are members.
 */
final class KeyQueues<T extends KeyQueues.Member> {
    private static final int NO_ID = -1;
    private static final long MARK = 1;

    private final Keyspace keyspace;
    private final Function<RedisDb, Dict> field;
    private final WriteObserver observer;
    private final DoublyLinkedList queue;
    private final Slice key = new Slice();
    private final List<@Nullable T> membersById = new ArrayList<>();
    private final IntArrayList freeIds = new IntArrayList();

    /** Knows its own places, so that it leaves without a search. */
    abstract static class Member {
        private final IntArrayList dbIndexes = new IntArrayList();
        private final LongArrayList entries = new LongArrayList();
        private final LongArrayList nodes = new LongArrayList();
        private int id = NO_ID;

        final int placeCount() {
            return nodes.size();
        }

        final int dbIndexAt(int place) {
            return dbIndexes.getInt(place);
        }

        final long nodeAt(int place) {
            return nodes.getLong(place);
        }

        final Slice keyAt(int place, Slice into) {
            return Sds.read(DictEntry.key(entries.getLong(place)), into);
        }
    }

    KeyQueues(Keyspace keyspace, Function<RedisDb, Dict> field, WriteObserver observer) {
        this.keyspace = keyspace;
        this.field = field;
        this.observer = observer;
        this.queue = new DoublyLinkedList(keyspace.heap().allocator());
    }

    Dict dictOf(Database db) {
        return field.apply(db.struct());
    }

    /** Returns the member's new node at the end of the key's queue, or 0 if it stands in that queue already. */
    long join(T joiner, Database db, Slice name) {
        Member member = joiner;
        long entry = dictOf(db).find(name);
        if (entry == 0) {
            entry = dictOf(db).add(name);
        } else if (member.entries.containsLong(entry)) {
            return 0;
        }
        long node = addNode(db, name, entry);
        if (member.id == NO_ID) {
            member.id = enrol(joiner);
        }
        queue.value(node, (long) member.id << 1);
        member.dbIndexes.addInt(db.index());
        member.entries.addLong(entry);
        member.nodes.addLong(node);
        return node;
    }

    /** Takes the member out of every queue. Other members' nodes stay valid. */
    void leave(Member member) {
        if (member.id == NO_ID) {
            return;
        }
        for (int place = 0; place < member.placeCount() && !keyspace.failures().hasStopped(); place++) {
            vacate(member, place);
        }
        member.dbIndexes.clear();
        member.entries.clear();
        member.nodes.clear();
        membersById.set(member.id, null);
        freeIds.addInt(member.id);
        member.id = NO_ID;
        if (isEmpty()) {
            membersById.clear();
            freeIds.clear();
            keyspace.writePath().detach(observer);
        }
    }

    boolean isEmpty() {
        return freeIds.size() == membersById.size();
    }

    /** Every member's id is below this. */
    int idLimit() {
        return membersById.size();
    }

    @Nullable
    T withId(int id) {
        return membersById.get(id);
    }

    /** The first node of the key's queue, or 0. */
    long first(Database db, Slice name) {
        long entry = dictOf(db).find(name);
        return entry == 0 ? 0 : firstOf(entry);
    }

    long firstOf(long entry) {
        return queue.wrap(DictEntry.value(entry)).head();
    }

    long next(long node) {
        return queue.next(node);
    }

    T memberAt(long node) {
        return Objects.requireNonNull(withId((int) (queue.value(node) >> 1)));
    }

    boolean isMarked(long node) {
        return (queue.value(node) & MARK) != 0;
    }

    void mark(long node, boolean marked) {
        queue.value(node, (queue.value(node) & ~MARK) | (marked ? MARK : 0));
    }

    private int enrol(T member) {
        keyspace.writePath().attach(observer);
        if (freeIds.isEmpty()) {
            membersById.add(member);
            return membersById.size() - 1;
        }
        int id = freeIds.removeAt(freeIds.size() - 1);
        membersById.set(id, member);
        return id;
    }

    /** An entry that is new goes again if memory is refused. */
    private long addNode(Database db, Slice name, long entry) {
        boolean isNew = DictEntry.value(entry) == 0;
        try {
            if (isNew) {
                DictEntry.value(entry, queue.create().address());
            }
            return queue.wrap(DictEntry.value(entry)).pushTail(0);
        } catch (MemoryRefusedError e) {
            if (isNew) {
                keyspace.heap().allocator().free(DictEntry.value(entry));
                dictOf(db).remove(name);
            }
            throw e;
        }
    }

    private void vacate(Member member, int place) {
        queue.wrap(DictEntry.value(member.entries.getLong(place))).remove(member.nodeAt(place));
        if (queue.length() == 0) {
            queue.free();
            Dict dict = dictOf(keyspace.database(member.dbIndexAt(place)));
            dict.remove(member.keyAt(place, key));
            dict.shrinkIfSparse();
        }
    }
}
