package dev.inlay.internal.reader;

import dev.inlay.api.BufferTooSmallException;
import org.agrona.MutableDirectBuffer;

/** The buffers that callers have results copied to. */
public final class Outputs {
    private Outputs() {}

    /** Makes one that is too small large enough, or throws {@link BufferTooSmallException}. */
    public static void expand(MutableDirectBuffer out, int requiredBytes) {
        if (!out.isExpandable()) {
            throw new BufferTooSmallException(requiredBytes, out.capacity());
        }
        out.checkLimit(requiredBytes);
    }
}
