package dev.inlay.bench.internal;

import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Presized ConcurrentHashMaps within another. Only {@link #add} keeps a key, so the other calls can reuse theirs. */
final class NestedMaps<V> {
    private final ConcurrentHashMap<HeapKey, ConcurrentHashMap<HeapKey, V>> outer;
    private final int innerCount;

    NestedMaps(int outerCount, int innerCount) {
        this.outer = new ConcurrentHashMap<>(outerCount);
        this.innerCount = innerCount;
    }

    @Nullable
    V get(HeapKey key, HeapKey innerKey) {
        ConcurrentHashMap<HeapKey, V> inner = outer.get(key);
        return inner == null ? null : inner.get(innerKey);
    }

    /** Returns false if there is no such entry. */
    boolean replace(HeapKey key, HeapKey innerKey, V value) {
        ConcurrentHashMap<HeapKey, V> inner = outer.get(key);
        return inner != null && inner.replace(innerKey, value) != null;
    }

    void add(byte[] key, HeapKey innerKey, V value) {
        outer.computeIfAbsent(HeapKey.forLengthOf(key).read(key), absent -> new ConcurrentHashMap<>(innerCount))
                .put(innerKey, value);
    }

    void clear() {
        outer.clear();
    }
}
