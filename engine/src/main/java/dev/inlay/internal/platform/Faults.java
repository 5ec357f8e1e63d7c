package dev.inlay.internal.platform;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The places where a test makes the machine fail, for every store in the JVM. They exist in checked mode only; without
 * it the JIT removes them.
 */
public final class Faults {
    public enum Point {
        /** An allocator is asked for a block. The system's refusal is a {@link MemoryRefusedError}. */
        ALLOCATION,
        /** An allocator has run out, and asks the system for more. It refuses in the same way. */
        MAPPING,
        /** A block is about to be read or written. Any {@link Error} may strike there. */
        ACCESS,
        /** A reader that has no lock is about to load from a block. Any writer may get in first. */
        UNLOCKED_LOAD,
        /** A thread is about to start. The system's refusal is an {@link OutOfMemoryError}. */
        THREAD_START
    }

    public static final boolean ENABLED = Boolean.getBoolean("inlay.checked");

    private static volatile @Nullable Consumer<Point> injector;

    private Faults() {}

    /** The injector runs on the thread that has come to a point, and fails it by throwing. Null removes it. */
    public static void inject(@Nullable Consumer<Point> newInjector) {
        injector = newInjector;
    }

    public static void reach(Point point) {
        if (ENABLED) {
            Consumer<Point> current = injector;
            if (current != null) {
                current.accept(point);
            }
        }
    }
}
