package dev.inlay.internal.persistence;

import dev.inlay.api.StoreException;
import dev.inlay.internal.platform.Faults;
import dev.inlay.internal.platform.Faults.Point;
import dev.inlay.internal.platform.MemoryRefusedError;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The system's refusal of one request for memory or for a thread, or of that one and all that follow. */
final class Refusal {
    private final Point point;
    private final int number;
    private final boolean lasts;
    private final AtomicInteger requestCount = new AtomicInteger();

    private Refusal(Point point, int number, boolean lasts) {
        this.point = point;
        this.number = number;
        this.lasts = lasts;
    }

    static Refusal ofAll(Point point) {
        return new Refusal(point, 1, true);
    }

    /** Refuses the first request, then the second, until a trial makes too few. Returns how many trials met one. */
    static int sweep(Point point, boolean lasts, Consumer<Refusal> trial) {
        for (int number = 1; ; number++) {
            Refusal refusal = new Refusal(point, number, lasts);
            try {
                trial.accept(refusal);
            } catch (RuntimeException | Error e) {
                throw new AssertionError("refusing " + point + " " + number + (lasts ? " and on" : ""), e);
            }
            if (refusal.requestCount.get() < number) {
                return number - 1;
            }
        }
    }

    /** Returns what the action was refused with, or null. Requests are counted on from the last action. */
    @Nullable
    StoreException during(Runnable action) {
        Faults.inject(this::reach);
        try {
            action.run();
            return null;
        } catch (StoreException e) {
            return e;
        } catch (OutOfMemoryError e) {
            // JUnit would take it for a real one, and end the whole run.
            throw new AssertionError("the refusal reached the caller as an Error", e);
        } finally {
            Faults.inject(null);
        }
    }

    private void reach(Point reached) {
        if (reached == point) {
            int count = requestCount.incrementAndGet();
            if (count == number || (lasts && count > number)) {
                throw point == Point.ALLOCATION
                        ? new MemoryRefusedError(count)
                        : new OutOfMemoryError("unable to create native thread");
            }
        }
    }
}
