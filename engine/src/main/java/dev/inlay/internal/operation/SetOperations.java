package dev.inlay.internal.operation;

import static dev.inlay.struct.RedisObject.TYPE_SET;

import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.RandomChoice;
import dev.inlay.internal.type.SetValue;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.internal.type.Values;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Element;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The set commands, but for those of {@link SetAlgebra}. A missing key counts as an empty set. */
public final class SetOperations {
    private final SetValue set;
    private final Journal journal;
    private final RandomGenerator random;
    private final RandomChoice choice;
    private final Element given = new Element();
    private final LongConsumer show = this::show;
    private final LongConsumer showIfMatching = this::showIfMatching;
    private final LongConsumer expectInJournal = this::expectInJournal;
    private final LongConsumer journalAndRemove = this::journalAndRemove;

    // Who the walk under way is for.
    private SliceVisitor walkVisitor = SliceVisitor.IGNORE;
    private ScanFilter walkFilter = new ScanFilter();

    SetOperations(Keyspace keyspace, Values values) {
        this.set = values.set;
        this.journal = keyspace.journal();
        this.random = keyspace.heap().random();
        this.choice = new RandomChoice(keyspace.heap());
    }

    /** The key's object, or 0. */
    public long find(Database db, Slice key) {
        return db.read(key, TYPE_SET);
    }

    /** Takes what {@link #find} returned. */
    public boolean contains(long object, Slice member) {
        return object != 0 && set.wrap(object).contains(member);
    }

    /** Takes what {@link #find} returned. */
    public boolean contains(long object, long member) {
        return object != 0 && set.wrap(object).contains(given.set(member));
    }

    public long size(Database db, Slice key) {
        return open(db, key) ? set.size() : 0;
    }

    public void members(Database db, Slice key, SliceVisitor visitor) {
        if (open(db, key)) {
            set.forEach(visitor);
        }
    }

    /** Takes what {@link #find} returned, and returns the next cursor. */
    public long scan(long object, long cursor, ScanFilter filter, SliceVisitor visitor) {
        walkFilter = filter;
        walkVisitor = visitor;
        return object == 0 ? 0 : filter.scan(set.wrap(object), cursor, showIfMatching);
    }

    public @Nullable Slice randomMember(Database db, Slice key) {
        return open(db, key) ? set.member(set.randomHandle(random)).text() : null;
    }

    /** The count is as in {@link RandomChoice#show}. */
    public void randomMembers(Database db, Slice key, long count, SliceVisitor visitor) {
        walkVisitor = visitor;
        if (open(db, key)) {
            choice.show(set, count, show);
        }
    }

    /** Returns how many members are new. */
    public long add(Database db, Slice key, Slices members) {
        wrapOrCreate(db, key, db.edit(key, TYPE_SET));
        long addedCount = 0;
        int done = 0;
        try {
            for (; done < members.count(); done++) {
                addedCount += set.add(members.get(done)) ? 1 : 0;
            }
        } finally {
            if (addedCount > 0) {
                db.changed(key, Event.SADD, addedCount);
                db.journal("SADD", key).add(members, done);
            }
        }
        return addedCount;
    }

    /** Returns whether the member is new. */
    public boolean add(Database db, Slice key, long member) {
        boolean added = addTo(db, key, db.edit(key, TYPE_SET), given.set(member));
        if (added) {
            db.journal("SADD", key).add(member);
        }
        return added;
    }

    /** Returns how many members were there. */
    public long remove(Database db, Slice key, Slices members) {
        long object = db.edit(key, TYPE_SET);
        long removedCount = 0;
        for (int i = 0; object != 0 && i < members.count(); i++) {
            removedCount += set.wrap(object).remove(given.set(members.get(i))) ? 1 : 0;
        }
        if (removedCount > 0) {
            db.journal("SREM", key).add(members);
            finishRemoval(db, key, Event.SREM, removedCount);
        }
        return removedCount;
    }

    /** Returns whether the member was there. */
    public boolean remove(Database db, Slice key, long member) {
        boolean removed = removeFrom(db, key, db.edit(key, TYPE_SET), given.set(member));
        if (removed) {
            db.journal("SREM", key).add(member);
        }
        return removed;
    }

    /** Returns whether the source had the member. */
    public boolean move(Database db, Slice sourceKey, Slice targetKey, Slice member) {
        long source = db.edit(sourceKey, TYPE_SET);
        long target = db.edit(targetKey);
        if (source == 0 || source == Database.requireType(target, TYPE_SET)) {
            return contains(source, member);
        }
        if (!contains(source, member)) {
            return false;
        }
        // Only the add can be refused, so it comes first, though it is told of last.
        boolean added = wrapOrCreate(db, targetKey, target).add(member);
        removeFrom(db, sourceKey, source, given.set(member));
        if (added) {
            db.changed(targetKey, Event.SADD, 1);
        }
        db.journal("SMOVE", sourceKey).add(targetKey).add(member);
        return true;
    }

    /** Shows up to {@code count} random members, then removes them. Returns how many. */
    public long pop(Database db, Slice key, long count, SliceVisitor visitor) {
        if (count < 0) {
            throw Errors.notPositive();
        }
        long object = db.edit(key, TYPE_SET);
        if (object == 0 || count == 0) {
            return 0;
        }
        long poppedCount = Math.min(count, set.wrap(object).size());
        walkVisitor = visitor;
        try (RandomChoice picks = choice.pick(set, poppedCount)) {
            if (journal.isAttached()) {
                picks.forEach(expectInJournal);
            }
            picks.forEach(show);
            db.journal("SREM", key);
            picks.forEach(journalAndRemove);
        }
        finishRemoval(db, key, Event.SPOP, poppedCount);
        return poppedCount;
    }

    /** Wraps the key's set for reading, and returns whether there is one. */
    private boolean open(Database db, Slice key) {
        long object = find(db, key);
        set.wrap(object);
        return object != 0;
    }

    private SetValue wrapOrCreate(Database db, Slice key, long object) {
        return set.wrap(object != 0 ? object : db.create(key, set.create()));
    }

    private boolean addTo(Database db, Slice key, long object, Element member) {
        boolean added = wrapOrCreate(db, key, object).add(member);
        if (added) {
            db.changed(key, Event.SADD, 1);
        }
        return added;
    }

    private boolean removeFrom(Database db, Slice key, long object, Element member) {
        boolean removed = object != 0 && set.wrap(object).remove(member);
        if (removed) {
            finishRemoval(db, key, Event.SREM, 1);
        }
        return removed;
    }

    private void finishRemoval(Database db, Slice key, Event event, long removedCount) {
        db.changed(key, event, removedCount);
        if (set.size() == 0) {
            db.deleteEmptied(key);
        }
    }

    private void show(long handle) {
        walkVisitor.visit(set.member(handle).text());
    }

    private void showIfMatching(long handle) {
        Slice member = set.member(handle).text();
        if (walkFilter.accepts(member)) {
            walkVisitor.visit(member);
        }
    }

    private void expectInJournal(long handle) {
        journal.expectArgument(set.member(handle).text().length());
    }

    private void journalAndRemove(long handle) {
        Element member = set.member(handle);
        journal.add(member.text());
        set.remove(member);
    }
}
