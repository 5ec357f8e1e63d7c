package dev.inlay.internal.replication;

import dev.inlay.internal.text.Quoting;
import dev.inlay.memory.Slice;
import org.jspecify.annotations.Nullable;

/** The master has sent what the store cannot apply. Trying again would not help, unless the cause is refused memory. */
final class Divergence extends RuntimeException {
    private static final long serialVersionUID = 1;
    private static final int MAX_QUOTED_BYTES = 200;

    Divergence(String reason) {
        this(reason, null);
    }

    Divergence(String reason, @Nullable Throwable cause) {
        super(reason, cause);
    }

    /** The master's bytes, fit for a message. */
    static String quote(Slice text) {
        return Quoting.quote(new Slice().wrap(text, 0, Math.min(text.length(), MAX_QUOTED_BYTES)));
    }

    static String quote(String text) {
        return quote(Slice.of(text));
    }
}
