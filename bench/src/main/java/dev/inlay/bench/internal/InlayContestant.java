package dev.inlay.bench.internal;

import dev.inlay.Inlay;
import dev.inlay.api.EvictionPolicy;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import dev.inlay.api.Strings;
import dev.inlay.api.When;
import java.time.Duration;

/** Inlay's GET and SET through the buffer API. */
final class InlayContestant extends StoreContestant {
    private static final long NO_TTL = 0;

    private final Strings strings;
    private final long ttlMillis;

    InlayContestant(Operands operands, Store store) {
        this(operands, store, NO_TTL);
    }

    InlayContestant(Operands operands, Store store, long ttlMillis) {
        super(operands, store);
        this.strings = store.db(0).strings();
        this.ttlMillis = ttlMillis;
    }

    /** Its {@code maxmemory} is what this many keys are found to take. It starts empty. */
    static Contestant bounded(Operands operands, int heldCount, Duration ttl) {
        StoreOptions.Builder options = StoreOptions.builder().eviction(EvictionPolicy.ALLKEYS_LRU);
        try (InlayContestant trial = new InlayContestant(operands, Inlay.open(options.build()), ttl.toMillis())) {
            for (int number = 0; number < heldCount; number++) {
                operands.choose(number);
                trial.set();
            }
            trial.settle();
            options.maxMemory(trial.store.stats().usedBytes());
        }
        return new InlayContestant(operands, Inlay.open(options.build()), ttl.toMillis());
    }

    @Override
    public boolean get() {
        return strings.get(key, value) >= 0;
    }

    @Override
    public void set() {
        if (ttlMillis == NO_TTL) {
            strings.set(key, value);
        } else {
            strings.set(key, value, When.ALWAYS, ttlMillis);
        }
    }

    @Override
    public Contestant sharedWith(Operands others) {
        return new InlayContestant(others, store, ttlMillis);
    }
}
