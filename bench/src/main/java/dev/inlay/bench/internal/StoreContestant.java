package dev.inlay.bench.internal;

import dev.inlay.api.Store;
import org.agrona.concurrent.UnsafeBuffer;

/** What the ways of calling an Inlay store have in common. */
abstract class StoreContestant implements Contestant {
    final Store store;
    final UnsafeBuffer key;
    final UnsafeBuffer value;

    StoreContestant(Operands operands, Store store) {
        this.store = store;
        this.key = new UnsafeBuffer(operands.key);
        this.value = new UnsafeBuffer(operands.value);
    }

    @Override
    public final void settle() {
        finishUpkeep(store);
    }

    static void finishUpkeep(Store store) {
        try {
            while (store.upkeep().doWork() > 0) {
                Thread.onSpinWait();
            }
        } catch (Exception e) {
            throw new IllegalStateException("upkeep failed", e);
        }
    }

    @Override
    public final void close() {
        store.close();
    }
}
