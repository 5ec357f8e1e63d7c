package dev.inlay.internal.inspect;

import dev.inlay.internal.inspect.Walk.Draft;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.Values;
import dev.inlay.memory.Slice;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.DictIterator;
import dev.inlay.struct.RedisObject;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Reads a store's real memory, under its lock, and changes nothing: it moves no bucket, expires no key and counts as no
 * use.
 */
public final class LiveInspector {
    private static final int TITLE_BYTES = 200;

    private final Heap heap;
    private final Values values;

    public LiveInspector(Keyspace keyspace) {
        this.heap = keyspace.heap();
        this.values = new Values(heap);
    }

    /** Null if there is no such key. */
    public @Nullable Inspection key(Database db, Slice key, Page page) {
        long entry = find(db, key);
        return entry == 0 ? null : entry(db, entry, page);
    }

    /** The database's own {@code redisDb}, its two dicts, and the entries on the page. */
    public Inspection database(Database db, Page page) {
        Walk walk = new Walk(heap, page);
        Draft root = walk.allocation("redisDb", db.struct().address());
        StructView struct = root.struct();
        root.add(struct.fields());
        Set<Long> entries = new LinkedHashSet<>(LiveDict.describe(walk, "dict", struct.get("dict")));
        for (long expiryEntry : LiveDict.describe(walk, "expires", struct.get("expires"))) {
            entries.add(KeyEntry.ofExpiryEntry(expiryEntry));
        }
        for (long entry : entries) {
            new LiveObject(walk).keyEntry("key " + Walk.label(DictEntry.key(entry)), entry, page.fromStart());
        }
        String summary = Words.count(db.size(), "key") + " · " + Words.number(db.expiringCount()) + " with a TTL";
        return walk.finish("database " + db.index(), summary, null);
    }

    /** The first names in byte order. Holds no more than that many at any time. */
    public static List<Slice> firstKeys(Database db, long count) {
        TreeSet<Slice> names = new TreeSet<>(Slice::compareTo);
        Slice name = new Slice();
        try (DictIterator entries = new DictIterator().openUnsafe(db.entries())) {
            for (long entry; count > 0 && (entry = entries.next()) != 0; ) {
                KeyEntry.key(entry, name);
                if (names.size() < count || name.compareTo(names.last()) < 0) {
                    names.add(Slice.of(name.toBytes()));
                }
                if (names.size() > count) {
                    names.pollLast();
                }
            }
        }
        return List.copyOf(names);
    }

    static String title(Database db, Slice key) {
        return Words.quote(key, TITLE_BYTES) + (db.index() == 0 ? "" : " in database " + db.index());
    }

    /** An open safe iterator keeps the lookup from taking a rehash step. */
    @SuppressWarnings("try")
    static long find(Database db, Slice key) {
        try (DictIterator unused = new DictIterator().openSafe(db.entries())) {
            return db.entries().find(key);
        }
    }

    Inspection entry(Database db, long entry, Page page) {
        Walk walk = new Walk(heap, page);
        LiveObject objects = new LiveObject(walk);
        long object = KeyEntry.object(entry);
        objects.contents(objects.keyEntry("key entry", entry, page), object, page);

        Slice name = KeyEntry.key(entry, new Slice());
        int type = RedisObject.type(object);
        Inspection.Key key = new Inspection.Key(
                db.index(),
                Words.quote(name, TITLE_BYTES),
                RedisObject.typeName(type),
                RedisObject.encodingName(RedisObject.encoding(object)),
                values.of(object).length(object));
        long usedBytes = KeyEntry.usedBytes(entry, heap.allocator(), values);
        String summary = "%s as %s · %s · %s in memory"
                .formatted(
                        key.type(),
                        key.encoding(),
                        Words.count(key.length(), unitOf(type)),
                        Words.count(usedBytes, "byte"));
        return walk.finish(title(db, name), summary, key);
    }

    private static String unitOf(int type) {
        return switch (type) {
            case RedisObject.TYPE_STRING -> "byte";
            case RedisObject.TYPE_HASH -> "pair";
            case RedisObject.TYPE_SET, RedisObject.TYPE_ZSET -> "member";
            case RedisObject.TYPE_STREAM -> "entry";
            default -> "element";
        };
    }
}
