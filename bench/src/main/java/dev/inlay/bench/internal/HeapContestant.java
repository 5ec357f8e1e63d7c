package dev.inlay.bench.internal;

import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.Executor;

/** A presized map on the Java heap. Looking a key up allocates nothing. */
final class HeapContestant implements Contestant {
    private final Operands operands;
    private final ConcurrentMap<HeapKey, byte[]> map;
    private HeapKey probe;

    private HeapContestant(Operands operands, ConcurrentMap<HeapKey, byte[]> map) {
        this.operands = operands;
        this.map = map;
        this.probe = HeapKey.forLengthOf(operands.key);
    }

    static Contestant concurrentHashMap(Operands operands, int keyCount) {
        return new HeapContestant(operands, new ConcurrentHashMap<>(keyCount));
    }

    /** Without a bound, expiry or statistics, Caffeine keeps no records for each access. */
    static Contestant caffeine(Operands operands, int keyCount) {
        return new HeapContestant(
                operands,
                Caffeine.newBuilder()
                        .initialCapacity(keyCount)
                        .<HeapKey, byte[]>build()
                        .asMap());
    }

    /** One lifetime for all entries is Caffeine's cheapest kind of expiry. The executor does its upkeep. */
    static Contestant boundedCaffeine(Operands operands, int heldCount, Duration ttl, Executor executor) {
        return new HeapContestant(
                operands,
                Caffeine.newBuilder()
                        .initialCapacity(heldCount)
                        .maximumSize(heldCount)
                        .expireAfterWrite(ttl)
                        .executor(executor)
                        .<HeapKey, byte[]>build()
                        .asMap());
    }

    @Override
    public boolean get() {
        return operands.copyValue(map.get(probe.read(operands.key)));
    }

    @Override
    public void set() {
        // Only a put that adds an entry keeps its key, which then must not change.
        if (map.put(probe.read(operands.key), operands.value.clone()) == null) {
            probe = HeapKey.forLengthOf(operands.key);
        }
    }

    @Override
    public Contestant sharedWith(Operands others) {
        return new HeapContestant(others, map);
    }

    @Override
    public void close() {
        map.clear();
    }
}
