package dev.inlay.internal.replication;

import dev.inlay.api.StoreException;
import dev.inlay.internal.platform.MemoryRefusedError;
import org.jspecify.annotations.Nullable;

/** Tells refused native memory, which may pass, from the failures that trying again would only repeat. */
final class Refusals {
    private Refusals() {}

    /** Whether it is, or was caused by, such a refusal. */
    static boolean isOfMemory(@Nullable Throwable failure) {
        return failure != null
                && (failure instanceof MemoryRefusedError
                        || (failure instanceof StoreException e && e.code().equals("OOM"))
                        || isOfMemory(failure.getCause()));
    }
}
