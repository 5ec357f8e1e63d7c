package dev.inlay.internal.store;

import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.platform.Raw;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import java.util.ArrayList;
import java.util.List;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A call's own copies of its caller's keys and values. An operation reads a key several times and trusts it to stay the
 * same, which a buffer need not: another thread may share it by mistake, or a visitor may reuse it.
 */
final class Inputs implements AutoCloseable {
    private static final int FIRST_BYTES = 1024;
    private static final int RETAINED_BYTES = 1 << 20;
    /** A longer value is no number, so its bytes are only copied, and are not worth copying twice. */
    private static final int MAX_COPIED_VALUE_BYTES = 4096;

    private final List<Slice> borrowed = new ArrayList<>();
    private final Slice source = new Slice();
    private byte[] bytes = new byte[FIRST_BYTES];
    private int usedBytes;
    /** For copies that the heap may have no room for. */
    private @Nullable Allocator overflow;

    private boolean needsRelease;

    /** For bytes that are hashed, compared or checked. */
    Slice copy(DirectBuffer buffer, int length, Slice into) {
        if (length > bytes.length - usedBytes) {
            return copyElsewhere(buffer, length, into);
        }
        Raw.copy(buffer, length, bytes, usedBytes);
        usedBytes += length;
        return into.wrap(bytes, usedBytes - length, length);
    }

    /** For bytes that are only stored. */
    Slice copyOrBorrow(DirectBuffer buffer, int length, Slice into) {
        if (length <= MAX_COPIED_VALUE_BYTES) {
            return copy(buffer, length, into);
        }
        needsRelease = true;
        borrowed.add(into);
        return into.wrap(into.wrap(buffer), 0, length);
    }

    /** Ends the call: nothing of its caller's stays reachable. */
    @Override
    public void close() {
        usedBytes = 0;
        if (needsRelease) {
            release();
        }
    }

    private Slice copyElsewhere(DirectBuffer buffer, int length, Slice into) {
        if (length <= RETAINED_BYTES && bytes.length < RETAINED_BYTES) {
            // The slices of this call so far keep the old array.
            bytes = new byte[Math.min(RETAINED_BYTES, 2 * (bytes.length + length))];
            usedBytes = 0;
            return copy(buffer, length, into);
        }
        needsRelease = true;
        borrowed.add(source);
        overflow = overflow == null ? new Allocator() : overflow;
        long address = overflow.allocate(length);
        source.wrap(source.wrap(buffer), 0, length).copyTo(address);
        return into.wrap(address, length);
    }

    private void release() {
        for (int i = 0; i < borrowed.size(); i++) {
            Bridge.forget(borrowed.get(i));
        }
        borrowed.clear();
        if (overflow != null) {
            overflow.close();
            overflow = null;
        }
        needsRelease = false;
    }
}
