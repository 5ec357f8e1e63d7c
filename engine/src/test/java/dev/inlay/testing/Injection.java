package dev.inlay.testing;

import dev.inlay.internal.platform.Faults;
import dev.inlay.internal.platform.MemoryRefusedError;
import java.util.function.Supplier;

/** Fails this thread at a chosen count of one kind of point, until closed. */
public final class Injection implements AutoCloseable {
    private final Thread thread = Thread.currentThread();
    private long reachedCount;
    private boolean struck;

    private Injection(Faults.Point point, long passedCount, boolean lasts, Supplier<Error> error) {
        Faults.inject(reached -> {
            if (reached == point
                    && thread.equals(Thread.currentThread())
                    && reachedCount++ >= passedCount
                    && (lasts || !struck)) {
                struck = true;
                throw error.get();
            }
        });
    }

    /** Refuses the request that follows so many: it alone, or every one from then on. */
    public static Injection refusingAllocation(long passedCount, boolean lasts) {
        return new Injection(Faults.Point.ALLOCATION, passedCount, lasts, () -> new MemoryRefusedError(1));
    }

    /** The allocators may use what they have, and get no more. */
    public static Injection refusingMappings() {
        return new Injection(Faults.Point.MAPPING, 0, true, () -> new MemoryRefusedError(1));
    }

    public static Injection failingAccess(long passedCount, Error error) {
        return new Injection(Faults.Point.ACCESS, passedCount, false, () -> error);
    }

    public boolean hasStruck() {
        return struck;
    }

    @Override
    public void close() {
        Faults.inject(null);
    }
}
