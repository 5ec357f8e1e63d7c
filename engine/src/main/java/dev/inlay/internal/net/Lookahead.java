package dev.inlay.internal.net;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;

import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.table.ChainFetcher;
import dev.inlay.internal.table.PathFetcher;
import dev.inlay.internal.text.Doubles;
import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.SortedSetValue;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Dict;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.RedisObject;

/**
 * Fetches from memory, all at once, what a batch of requests is likely to look up: each second word as a key, and then
 * each third as a field or member of that, or the last for a sorted set, and then where a ZADD will go in its skiplist.
 * It only guesses, and a wrong guess costs a wasted fetch.
 */
final class Lookahead {
    private static final Slice NOTHING = new Slice();
    private static final int ZSET_SKIPLIST = REDIS_5_0.struct("zset").offsetOf("zsl");
    private static final int LOWER_CASE = 0x20;
    private static final int ZADD = Slice.of("zadd").getInt(0);

    private final ChainFetcher fetcher = new ChainFetcher();
    private final PathFetcher paths = new PathFetcher();
    private final Doubles doubles = new Doubles();
    private final Slice word = new Slice();
    private final Slice key = new Slice();
    private final Dict members;
    private boolean sawLongSkiplist;
    private long entryOfKey;

    Lookahead(Heap heap) {
        members = new Dict(heap.dictType());
    }

    void fetchFor(RequestParser batch, Database db) {
        if (db.size() >= ChainFetcher.MIN_BUCKETS) {
            fetchKeys(batch, db.entries());
        }
        fetchMembers(batch, db.entries());
        if (sawLongSkiplist) {
            fetchPaths(batch, db.entries());
        }
        // Or they would keep alive an array that the input has outgrown.
        word.wrap(NOTHING);
        key.wrap(NOTHING);
    }

    private void fetchKeys(RequestParser batch, Dict keys) {
        key.wrap(NOTHING);
        for (int request = 0; request < batch.readyCount(); request++) {
            if (batch.wordCount(request) > 1 && isNewKey(batch, request)) {
                fetcher.addLookup(keys.address(), keys.hash(key));
            }
        }
        fetcher.fetch();
    }

    private void fetchMembers(RequestParser batch, Dict keys) {
        key.wrap(NOTHING);
        sawLongSkiplist = false;
        for (int request = 0; request < batch.readyCount(); request++) {
            if (batch.wordCount(request) > 2 && mayHaveMember(batch.word(request, 0, word))) {
                addMember(objectOf(batch, request, keys), batch, request);
            }
        }
        fetcher.fetch();
    }

    /** A ZADD of one member searches for its new score, and for its old one if it has one. */
    private void fetchPaths(RequestParser batch, Dict keys) {
        key.wrap(NOTHING);
        for (int request = 0; request < batch.readyCount(); request++) {
            if (batch.wordCount(request) > 3 && isZadd(batch.word(request, 0, word))) {
                addPaths(objectOf(batch, request, keys), batch, request);
            }
        }
        paths.fetch();
    }

    /** Of the request's key, or 0. */
    private long objectOf(RequestParser batch, int request, Dict keys) {
        // A pass starts with the empty key, whose entry it has not looked up.
        if (isNewKey(batch, request) || key.length() == 0) {
            entryOfKey = keys.find(key);
        }
        return entryOfKey == 0 ? 0 : KeyEntry.object(entryOfKey);
    }

    private void addPaths(long object, RequestParser batch, int request) {
        long dict = object == 0 ? 0 : SortedSetValue.dictOf(object);
        if (dict != 0 && members.wrap(dict).size() >= PathFetcher.MIN_LENGTH) {
            long skiplist = Memory.getLong(RedisObject.ptr(object) + ZSET_SKIPLIST);
            int last = batch.wordCount(request) - 1;
            paths.addSearch(skiplist, doubles.parse(batch.word(request, last - 1, word)));
            long member = members.find(batch.word(request, last, word));
            if (member != 0) {
                paths.addSearch(skiplist, Memory.getDouble(DictEntry.value(member)));
            }
        }
    }

    /** Moves on to the request's key. A pipeline often keeps to one, which is then hashed only once. */
    private boolean isNewKey(RequestParser batch, int request) {
        boolean isNew = !batch.word(request, 1, word).matches(key);
        key.wrap(word);
        return isNew;
    }

    private void addMember(long object, RequestParser batch, int request) {
        if (object == 0) {
            return;
        }
        int encoding = RedisObject.encoding(object);
        if (encoding == RedisObject.ENCODING_HASHTABLE) {
            addLookup(RedisObject.ptr(object), batch.word(request, 2, word));
        } else if (encoding == RedisObject.ENCODING_SKIPLIST) {
            addLookup(SortedSetValue.dictOf(object), batch.word(request, batch.wordCount(request) - 1, word));
            sawLongSkiplist |= members.size() >= PathFetcher.MIN_LENGTH;
        }
    }

    private void addLookup(long dict, Slice member) {
        members.wrap(dict);
        if (members.size() >= ChainFetcher.MIN_BUCKETS) {
            fetcher.addLookup(dict, members.hash(member));
        }
    }

    private static boolean isZadd(Slice command) {
        return command.length() == Integer.BYTES && (command.getInt(0) | LOWER_CASE * 0x01010101) == ZADD;
    }

    /** By its first letters, which leave out SET and its kin. */
    private static boolean mayHaveMember(Slice command) {
        int first = command.length() < 2 ? 0 : command.getByte(0) | LOWER_CASE;
        return first == 'h' || first == 'z' || (first == 's' && (command.getByte(1) | LOWER_CASE) != 'e');
    }
}
