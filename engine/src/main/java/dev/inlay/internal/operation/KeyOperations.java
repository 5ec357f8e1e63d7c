package dev.inlay.internal.operation;

import static dev.inlay.internal.keyspace.KeyEntry.NEVER;

import dev.inlay.api.ExpireIf;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.SampledUsage;
import dev.inlay.internal.type.Values;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;

/** What can be done to a key of any type, and to a whole database. */
public final class KeyOperations {
    public static final long NO_KEY = -2;
    public static final long NO_TTL = -1;

    private final Keyspace keyspace;
    private final SampledUsage sampledUsage;

    KeyOperations(Keyspace keyspace, Values values) {
        this.keyspace = keyspace;
        this.sampledUsage = new SampledUsage(keyspace.heap(), values);
    }

    public long del(Database db, Slices keys) {
        long count = 0;
        for (int i = 0; i < keys.count(); i++) {
            count += del(db, keys.get(i)) ? 1 : 0;
        }
        return count;
    }

    public boolean del(Database db, Slice key) {
        if (!db.delete(key)) {
            return false;
        }
        db.changed(key, Event.DEL, 1);
        db.journal("DEL", key);
        return true;
    }

    public long exists(Database db, Slices keys) {
        long count = 0;
        for (int i = 0; i < keys.count(); i++) {
            count += db.readEntry(keys.get(i)) != 0 ? 1 : 0;
        }
        return count;
    }

    public long touch(Database db, Slices keys) {
        long count = 0;
        for (int i = 0; i < keys.count(); i++) {
            count += db.read(keys.get(i)) != 0 ? 1 : 0;
        }
        return count;
    }

    /** The key's object, or 0, without counting as a use. */
    public long object(Database db, Slice key) {
        long entry = db.readEntry(key);
        return entry == 0 ? 0 : KeyEntry.object(entry);
    }

    public String type(Database db, Slice key) {
        long object = object(db, key);
        return object == 0 ? "none" : RedisObject.typeName(RedisObject.type(object));
    }

    public long idleSeconds(long object) {
        if (keyspace.heap().settings().evictsByFrequency()) {
            throw untracked("An LFU maxmemory policy is selected, idle time not tracked.");
        }
        return keyspace.usage().idleSeconds(object);
    }

    public long frequency(long object) {
        if (!keyspace.heap().settings().evictsByFrequency()) {
            throw untracked("An LFU maxmemory policy is not selected, access frequency not tracked.");
        }
        return keyspace.usage().frequency(object);
    }

    /** What the allocator counts for the key's own blocks, or -1. Shared objects and bucket slots are not its own. */
    public long memoryUsage(Database db, Slice key, long maxSampleCount) {
        long entry = db.peekEntry(key);
        if (entry == 0) {
            return -1;
        }
        long object = KeyEntry.object(entry);
        return keyspace.heap().allocator().usableBytes(entry)
                + (KeyEntry.holdsSds(object) ? 0 : sampledUsage.of(object, maxSampleCount));
    }

    /** Or {@link #NO_KEY}, or {@link #NO_TTL}. */
    public long ttl(Database db, Slice key, TimeForm form) {
        long entry = db.readEntry(key);
        if (entry == 0) {
            return NO_KEY;
        }
        long expireAtMillis = KeyEntry.expireAtMillis(entry);
        return expireAtMillis == NEVER ? NO_TTL : form.fromExpiry(expireAtMillis, keyspace.clock());
    }

    /** A time that has come deletes the key. */
    public boolean expireAt(Database db, Slice key, long expireAtMillis, ExpireIf condition) {
        if (db.edit(key) == 0 || !allows(condition, KeyEntry.expireAtMillis(db.peekEntry(key)), expireAtMillis)) {
            return false;
        }
        if (expireAtMillis <= 0 || keyspace.hasPassed(expireAtMillis - 1)) {
            return del(db, key);
        }
        db.expireAt(key, expireAtMillis);
        db.changed(key, Event.EXPIRE, 1);
        db.journal("PEXPIREAT", key).add(expireAtMillis);
        return true;
    }

    public boolean persist(Database db, Slice key) {
        if (db.edit(key) == 0 || KeyEntry.expireAtMillis(db.peekEntry(key)) == NEVER) {
            return false;
        }
        db.expireAt(key, NEVER);
        db.changed(key, Event.PERSIST, 1);
        db.journal("PERSIST", key);
        return true;
    }

    /** Returns false if the new name is taken and may not be replaced. */
    public boolean rename(Database db, Slice key, Slice newKey, boolean replace) {
        if (db.edit(key) == 0) {
            throw Errors.noSuchKey();
        }
        if (key.matches(newKey)) {
            return replace;
        }
        if (!replace && db.peekEntry(newKey) != 0) {
            return false;
        }
        db.move(key, db, newKey);
        db.changed(key, Event.RENAME_FROM, 0);
        db.changed(newKey, Event.RENAME_TO, 1);
        db.journal("RENAME", key).add(newKey);
        return true;
    }

    public boolean move(Database db, Slice key, Database target) {
        if (target.index() == db.index()) {
            throw sameObject();
        }
        if (db.edit(key) == 0 || target.peekEntry(key) != 0) {
            return false;
        }
        db.move(key, target, key);
        db.changed(key, Event.MOVE_FROM, 0);
        target.changed(key, Event.MOVE_TO, 1);
        db.journal("MOVE", key).add(target.index());
        return true;
    }

    public boolean copy(Database db, Slice key, Database target, Slice newKey, boolean replace) {
        if (target.index() == db.index() && key.matches(newKey)) {
            throw sameObject();
        }
        long object = db.read(key);
        boolean isTaken = object != 0 && target.peekEntry(newKey) != 0;
        if (object == 0 || (isTaken && !replace)) {
            return false;
        }
        long copy = target.putCopy(newKey, object, KeyEntry.expireAtMillis(db.peekEntry(key)));
        if (isTaken) {
            target.renew(newKey, copy);
        }
        target.changed(newKey, Event.COPY_TO, 1);
        db.journal("COPY", key).add(newKey).add("DB").add(target.index()).add("REPLACE");
        return true;
    }

    /** Unless {@code freeAtOnce}, the memory comes back in slices. */
    public void flush(Database db, boolean freeAtOnce) {
        db.flush();
        db.keylessJournal("FLUSHDB");
        if (freeAtOnce) {
            keyspace.reclaimer().freeAll();
        }
    }

    public void flushAll(boolean freeAtOnce) {
        keyspace.flush(0, keyspace.databaseCount());
        keyspace.journal().begin(0, "FLUSHALL");
        if (freeAtOnce) {
            keyspace.reclaimer().freeAll();
        }
    }

    public void swap(Database one, Database other) {
        if (one.index() != other.index()) {
            one.swapWith(other);
            keyspace.journal().begin(0, "SWAPDB").add(one.index()).add(other.index());
        }
    }

    private static boolean allows(ExpireIf condition, long current, long proposed) {
        return switch (condition) {
            case ALWAYS -> true;
            case NO_TTL -> current == NEVER;
            case HAS_TTL -> current != NEVER;
            case LATER -> current != NEVER && proposed > current;
            case SOONER -> current == NEVER || proposed < current;
            case HAS_TTL_AND_SOONER -> current != NEVER && proposed < current;
        };
    }

    private static RuntimeException sameObject() {
        return Errors.of("source and destination objects are the same");
    }

    private static RuntimeException untracked(String what) {
        return Errors.of(what + " Please note that when switching between policies at runtime LRU and LFU data will"
                + " take some time to adjust.");
    }
}
