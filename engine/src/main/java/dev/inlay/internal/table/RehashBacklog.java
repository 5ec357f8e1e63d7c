package dev.inlay.internal.table;

import org.agrona.collections.LongHashSet;

/**
 * The addresses of a family's dicts that are in mid-rehash, for idle time to finish. Without it, a value that nobody
 * touches again would keep both its tables for good.
 *
 * <p>It has a fixed capacity. A dict that finds it full is moved along only by the calls on it, as in Redis.
 */
public final class RehashBacklog {
    private static final int MAX_DICTS = 1024;

    private final LongHashSet dicts = new LongHashSet(2 * MAX_DICTS);

    public void add(long dict) {
        if (dicts.size() < MAX_DICTS) {
            dicts.add(dict);
        }
    }

    /** Due when the rehash ends, and before any entry is freed that the dict still links to. */
    public void remove(long dict) {
        dicts.remove(dict);
    }

    /** Does nothing for a block that is not listed. */
    public void moved(long block, long copy) {
        if (dicts.remove(block)) {
            dicts.add(copy);
        }
    }

    public boolean isEmpty() {
        return dicts.isEmpty();
    }

    /** There must be one. */
    public long any() {
        return dicts.iterator().nextValue();
    }
}
