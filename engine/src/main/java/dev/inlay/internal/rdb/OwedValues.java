package dev.inlay.internal.rdb;

import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.ValueObserver;
import dev.inlay.internal.type.ValueSizes;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import java.util.function.Consumer;

/**
 * The large values that a snapshot has yet to finish, in the order that it will write them. It keeps the old state of
 * each part that is about to change, and takes over a value that is about to be freed.
 *
 * <p>It tells old blocks from new by their addresses. No block moves unannounced while a snapshot runs, so an address
 * that has once held a new block, or an old one that has been kept, can never again hold one that is owed.
 */
final class OwedValues implements ValueObserver {
    private final Keyspace keyspace;
    private final Allocator allocator;
    private final AddressSet settled;
    private final Consumer<Throwable> onFailure;
    private final ValueSizes sizes;
    private final LongMap byContents;
    private final OldString strings;
    private final OldList lists;
    private final OldElements elements;
    private final OldTrees trees;
    private final OldStream streams;
    private final Slice noName = Slice.of("");
    private long first;
    private long last;
    private boolean failed;

    /**
     * @param settled the blocks of keys and elements that owe the snapshot nothing
     * @param onFailure is told if a part could not be kept, after which nothing more may be written
     */
    OwedValues(
            Keyspace keyspace,
            Allocator allocator,
            AddressSet settled,
            DraftWriter out,
            int pageBytes,
            Consumer<Throwable> onFailure) {
        Heap heap = keyspace.heap();
        this.keyspace = keyspace;
        this.allocator = allocator;
        this.settled = settled;
        this.onFailure = onFailure;
        this.sizes = new ValueSizes(heap);
        this.byContents = new LongMap(allocator);
        this.strings = new OldString(allocator, out, pageBytes);
        this.lists = new OldList(heap, allocator, out);
        this.elements = new OldElements(heap, allocator, settled, out);
        this.trees = new OldTrees(heap, allocator);
        this.streams = new OldStream(heap, trees, out);
    }

    /** The {@link OwedValue} that is to be written next, or 0. */
    long first() {
        return first;
    }

    /** The value must be as it was when the snapshot began. */
    void add(int database, Slice name, long object, long expireAtMillis) {
        long value = append(database, name, object, expireAtMillis);
        formOf(value).track(value);
    }

    OldForm formOf(long value) {
        return switch (RedisObject.type(OwedValue.object(value))) {
            case RedisObject.TYPE_STRING -> strings;
            case RedisObject.TYPE_LIST -> lists;
            case RedisObject.TYPE_STREAM -> streams;
            default -> elements;
        };
    }

    void removeFirst() {
        long value = first;
        first = OwedValue.next(value);
        byContents.remove(OwedValue.contents(value), 0);
        release(value);
        allocator.free(value);
    }

    /** Lets go of every value. It must be detached, and its own memory then goes with the allocator. */
    void releaseAll() {
        for (; first != 0; first = OwedValue.next(first)) {
            release(first);
        }
    }

    @Override
    public void added(long block) {
        try {
            if (!failed) {
                settled.add(block);
            }
        } catch (OutOfMemoryError e) {
            fail(e);
        }
    }

    @Override
    public void beforeElement(long contents, long entry, long hash) {
        long value = find(contents);
        try {
            if (value != 0) {
                elements.keep(value, entry, hash);
            }
        } catch (OutOfMemoryError e) {
            fail(e);
        }
    }

    @Override
    public void beforeNode(long list, long node) {
        long value = find(list);
        try {
            if (value != 0) {
                lists.keepNode(value, node);
            }
        } catch (OutOfMemoryError e) {
            fail(e);
        }
    }

    @Override
    public void beforeLink(long list, long node) {
        long value = find(list);
        try {
            if (value != 0) {
                lists.keepLink(value, node);
            }
        } catch (OutOfMemoryError e) {
            fail(e);
        }
    }

    @Override
    public void beforeBytes(long sds, long fromIndex, long count) {
        long value = find(sds);
        try {
            if (value != 0) {
                strings.keep(value, fromIndex, count);
            }
        } catch (OutOfMemoryError e) {
            fail(e);
        }
    }

    @Override
    public void afterMove(long oldSds, long sds) {
        long value = find(oldSds);
        try {
            if (value != 0) {
                follow(value, sds);
            }
        } catch (OutOfMemoryError e) {
            fail(e);
        }
    }

    @Override
    public void beforeTreeKey(long stream, long tree, Slice key, long block, int blockBytes) {
        try {
            if (find(stream) != 0) {
                trees.keepKey(tree, key, block, blockBytes);
            }
        } catch (OutOfMemoryError e) {
            fail(e);
        }
    }

    @Override
    public void beforeTreeFreed(long stream, long tree) {
        try {
            if (find(stream) != 0) {
                trees.markFreed(tree);
            }
        } catch (OutOfMemoryError e) {
            fail(e);
        }
    }

    @Override
    public void beforeGroup(long stream, long group, int groupBytes) {
        try {
            if (find(stream) != 0) {
                trees.keepGroup(group, groupBytes);
            }
        } catch (OutOfMemoryError e) {
            fail(e);
        }
    }

    @Override
    public void afterDetach(long stream, long holderObject) {
        try {
            if (find(stream) != 0) {
                append(OwedValue.NO_KEY, noName, holderObject, KeyEntry.NEVER);
            }
        } catch (OutOfMemoryError e) {
            fail(e);
        }
    }

    /** From now on the contents are the snapshot's, and so do not count towards {@code maxmemory}. */
    @Override
    public boolean takeOver(long object) {
        long value = find(RedisObject.ptr(object));
        if (value != 0) {
            OwedValue.exemptBytes(value, sizes.estimatedBytes(object));
            keyspace.limit().addExemptBytes(OwedValue.exemptBytes(value));
        }
        return value != 0;
    }

    private long find(long contents) {
        return first == 0 || failed ? 0 : byContents.get(contents, 0);
    }

    private long append(int database, Slice name, long object, long expireAtMillis) {
        long value = OwedValue.create(allocator, database, name, object, expireAtMillis);
        byContents.add(OwedValue.contents(value), 0, value);
        if (first == 0) {
            first = value;
        } else {
            OwedValue.next(last, value);
        }
        last = value;
        return value;
    }

    private void follow(long value, long sds) {
        byContents.remove(OwedValue.contents(value), 0);
        RedisObject.ptr(OwedValue.object(value), sds);
        if (sds != 0) {
            byContents.add(sds, 0, value);
        }
    }

    private void release(long value) {
        if (OwedValue.exemptBytes(value) != OwedValue.NOT_OWNED) {
            keyspace.reclaimer().freeContents(OwedValue.object(value));
            keyspace.limit().addExemptBytes(-OwedValue.exemptBytes(value));
        }
    }

    private void fail(OutOfMemoryError cause) {
        failed = true;
        onFailure.accept(cause);
    }
}
