package dev.inlay.bench.internal;

import dev.inlay.Inlay;
import dev.inlay.api.StoreOptions;
import java.time.Duration;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ForkJoinPool;

/** The contestants by name. A peer appears twice where its documentation offers two fast set-ups. */
public enum Implementation {
    INLAY("Inlay, thread-safe"),
    INLAY_SINGLE_THREADED("Inlay, singleThreaded"),
    INLAY_PARTITIONED("Inlay, 64 partitions"),
    INLAY_STRINGS("Inlay, Strings"),
    INLAY_BOUNDED("Inlay, allkeys-lru"),
    INLAY_HASHES("Inlay, hashes"),
    INLAY_SORTED_SET("Inlay, a sorted set"),
    CHRONICLE_VALUES("Chronicle Map, value interfaces"),
    CHRONICLE_BYTES("Chronicle Map, byte[]"),
    OHC_CHUNKED("OHC, chunked, unlocked"),
    OHC_LINKED("OHC, linked, unlocked"),
    CAFFEINE("Caffeine, unbounded"),
    CAFFEINE_BOUNDED("Caffeine, upkeep on its pool"),
    CAFFEINE_BOUNDED_SAME_THREAD("Caffeine, upkeep by callers"),
    CONCURRENT_HASH_MAP("ConcurrentHashMap"),
    MAP_OF_STRINGS("ConcurrentHashMap, Strings"),
    MAP_OF_HASHES("ConcurrentHashMaps, fields"),
    MAP_OF_SCORES("ConcurrentHashMaps, scores");

    /** Long enough that nothing expires during a run. */
    static final Duration TTL = Duration.ofHours(1);

    private static final int KEYS_PER_HELD_KEY = 4;

    private final String title;

    Implementation(String title) {
        this.title = title;
    }

    String title() {
        return title;
    }

    boolean isInlay() {
        return name().startsWith("INLAY");
    }

    boolean isOnHeap() {
        return !isInlay() && !name().startsWith("CHRONICLE") && !name().startsWith("OHC");
    }

    /** Whether it has room for only a quarter of the keys. */
    boolean isBounded() {
        return name().contains("BOUNDED");
    }

    int valuesPerKey() {
        return this == INLAY_HASHES || this == MAP_OF_HASHES ? HashContestants.FIELD_COUNT : 1;
    }

    Contestant open(Operands operands, int keyCount) {
        int heldCount = keyCount / KEYS_PER_HELD_KEY;
        return switch (this) {
            case INLAY -> new InlayContestant(operands, Inlay.open());
            case INLAY_SINGLE_THREADED ->
                new InlayContestant(
                        operands,
                        Inlay.open(StoreOptions.builder().singleThreaded(true).build()));
            case INLAY_PARTITIONED ->
                new InlayContestant(
                        operands,
                        Inlay.open(StoreOptions.builder().partitions(64).build()));
            case INLAY_STRINGS -> new StringContestants.InStore(operands, Inlay.open());
            case INLAY_BOUNDED -> InlayContestant.bounded(operands, heldCount, TTL);
            case INLAY_HASHES -> new HashContestants.InStore(operands, Inlay.open());
            case INLAY_SORTED_SET -> new ScoreContestants.InStore(operands, Inlay.open());
            case CHRONICLE_VALUES -> ChronicleValuesContestant.open(operands, keyCount);
            case CHRONICLE_BYTES -> new ChronicleBytesContestant(operands, keyCount);
            case OHC_CHUNKED -> OhcContestant.chunked(operands, keyCount);
            case OHC_LINKED -> OhcContestant.linked(operands, keyCount);
            case CAFFEINE -> HeapContestant.caffeine(operands, keyCount);
            case CAFFEINE_BOUNDED ->
                HeapContestant.boundedCaffeine(operands, heldCount, TTL, ForkJoinPool.commonPool());
            case CAFFEINE_BOUNDED_SAME_THREAD ->
                HeapContestant.boundedCaffeine(operands, heldCount, TTL, Runnable::run);
            case CONCURRENT_HASH_MAP -> HeapContestant.concurrentHashMap(operands, keyCount);
            case MAP_OF_STRINGS -> new StringContestants.OnHeap(operands, new ConcurrentHashMap<>(keyCount));
            case MAP_OF_HASHES -> new HashContestants.OnHeap(operands, keyCount);
            case MAP_OF_SCORES -> new ScoreContestants.OnHeap(operands, new NestedMaps<>(1, keyCount));
        };
    }
}
