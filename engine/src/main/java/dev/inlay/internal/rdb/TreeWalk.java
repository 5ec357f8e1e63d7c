package dev.inlay.internal.rdb;

import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.type.Heap;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Rax;
import org.jspecify.annotations.Nullable;

/** Goes through one of a stream's radix trees in order: as it is, or given its {@link OldTrees}, as it was. */
final class TreeWalk {
    private final @Nullable OldTrees old;
    private final Rax live;
    private final Rax oldValues;
    private final ByteSink key = new ByteSink();
    private long tree;
    private long leftCount;
    private boolean started;

    TreeWalk(Heap heap, @Nullable OldTrees old) {
        this.old = old;
        this.live = new Rax(heap.allocator());
        this.oldValues = new Rax(heap.allocator());
    }

    /** Takes 0 for no tree, and returns how many keys there are. */
    long open(long treeAddress) {
        tree = treeAddress;
        started = false;
        long overlay = overlay();
        leftCount = overlay != 0
                ? OldTrees.oldSize(overlay)
                : tree == 0 ? 0 : live.wrap(tree).size();
        return leftCount;
    }

    boolean hasMore() {
        return leftCount > 0;
    }

    /** Moves on by one key and returns its value, or 0 if that key is new and is to be skipped. */
    long next() {
        long overlay = overlay();
        long liveTree = overlay == 0 ? tree : OldTrees.liveTree(overlay);
        long liveValue = liveTree == 0 ? 0 : following(live.wrap(liveTree));
        long oldValue = overlay == 0 ? 0 : following(oldValues.wrap(OldTrees.oldValues(overlay)));
        if (liveValue == 0 && oldValue == 0) {
            throw new IllegalStateException("a stream has lost a key that the snapshot needs");
        }
        boolean isOld = oldValue != 0 && (liveValue == 0 || oldValues.key().compareTo(live.key()) <= 0);
        key.clear().put(isOld ? oldValues.key() : live.key());
        started = true;
        if (isOld && oldValue == OldTrees.ABSENT) {
            return 0;
        }
        leftCount--;
        return isOld ? oldValue : liveValue;
    }

    Slice key() {
        return key.slice();
    }

    private long overlay() {
        return old == null ? 0 : old.overlayOf(tree);
    }

    private long following(Rax keys) {
        return started ? keys.higher(key.slice()) : keys.first();
    }
}
