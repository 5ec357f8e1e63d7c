package dev.inlay.bench.internal;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.inlay.Inlay;
import dev.inlay.api.EvictionPolicy;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.IntPredicate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A cache's work, GET and then SET on a miss, replayed from one Zipf trace. The first quarter only warms the caches. */
@Command(name = "eviction", description = "Compares hit rates under maxmemory with an exact LRU's and Caffeine's.")
@SuppressWarnings("NullAway.Init")
final class EvictionReplay implements Callable<Integer> {
    @Option(names = "--keys", converter = Count.class, description = "Distinct keys that may be asked for.")
    private int keyCount = 1_000_000;

    @Option(names = "--requests", converter = Count.class, description = "Length of the trace.")
    private int requestCount = 10_000_000;

    @Option(names = "--exponent", description = "The skew of the trace.")
    private double exponent = 0.99;

    @Option(names = "--maxmemory", split = ",", defaultValue = "2mb,12mb", description = "Limits, in Redis's units.")
    private List<String> limits;

    @Override
    public Integer call() {
        int[] trace = KeyTrace.zipfRanks(keyCount, exponent, requestCount);
        for (String limit : limits) {
            System.out.printf(
                    "%-24s %8s %9s %11s %11s%n", "maxmemory " + limit, "hit rate", "keys", "most used", "limit");
            long capacity = replayInlay(trace, limit, EvictionPolicy.ALLKEYS_LRU);
            replayInlay(trace, limit, EvictionPolicy.ALLKEYS_LFU);
            System.out.println(line("exact LRU", hitPercent(trace, exactLru(capacity)), capacity));
            System.out.println(line("Caffeine", hitPercent(trace, caffeine(capacity)), capacity));
        }
        return 0;
    }

    /** Returns how many keys the store held at the end. */
    private static long replayInlay(int[] trace, String limit, EvictionPolicy policy) {
        try (Store store = Inlay.open(
                StoreOptions.builder().maxMemory(limit).eviction(policy).build())) {
            StoreAsCache cache = new StoreAsCache(store);
            double hitPercent = hitPercent(trace, cache);
            long heldCount = store.stats().keys();
            System.out.printf(
                    "%s %11d %11s%n",
                    line("Inlay, " + store.configGet("maxmemory-policy"), hitPercent, heldCount),
                    cache.mostUsedBytes,
                    store.configGet("maxmemory"));
            return heldCount;
        }
    }

    private static IntPredicate exactLru(long capacity) {
        Map<Integer, Boolean> byRecency = new LinkedHashMap<>(16, 0.75f, true);
        return number -> {
            boolean isHit = byRecency.put(number, true) != null;
            if (byRecency.size() > capacity) {
                byRecency.remove(byRecency.keySet().iterator().next());
            }
            return isHit;
        };
    }

    /** It evicts on the calling thread, or it would run over its capacity while its own thread lagged. */
    private static IntPredicate caffeine(long capacity) {
        Cache<Integer, Boolean> cache = Caffeine.newBuilder()
                .maximumSize(capacity)
                .executor(Runnable::run)
                .build();
        return number -> cache.asMap().putIfAbsent(number, true) != null;
    }

    private static double hitPercent(int[] trace, IntPredicate request) {
        int warmUpCount = trace.length / 4;
        long hitCount = 0;
        for (int i = 0; i < trace.length; i++) {
            if (request.test(trace[i]) && i >= warmUpCount) {
                hitCount++;
            }
        }
        return 100.0 * hitCount / (trace.length - warmUpCount);
    }

    private static String line(String title, double hitPercent, long heldCount) {
        return String.format(Locale.ROOT, "%-24s %7.2f%% %9d", title, hitPercent, heldCount);
    }

    private static final class StoreAsCache implements IntPredicate {
        private final Operands operands = new Operands(Shape.SMALL);
        private final Store store;
        private final Contestant contestant;
        private long mostUsedBytes;

        StoreAsCache(Store store) {
            this.store = store;
            this.contestant = new InlayContestant(operands, store);
        }

        @Override
        public boolean test(int number) {
            operands.choose(number);
            if (contestant.get()) {
                return true;
            }
            contestant.set();
            mostUsedBytes = Math.max(mostUsedBytes, store.stats().usedBytes());
            return false;
        }
    }
}
