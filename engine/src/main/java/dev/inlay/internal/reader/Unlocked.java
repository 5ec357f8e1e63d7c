package dev.inlay.internal.reader;

import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.jit.Prefetch;
import dev.inlay.internal.platform.Faults;
import dev.inlay.internal.platform.Raw;
import org.jspecify.annotations.Nullable;

/**
 * Loads from blocks that a writer may be changing, or may have freed. What they return means nothing until the reader's
 * stamp is found to hold. They must stay within mapped memory, and in checked mode that is all they are held to.
 */
final class Unlocked {
    private Unlocked() {}

    static int getUnsignedByte(long address) {
        check(address, Byte.BYTES);
        return Byte.toUnsignedInt(Raw.getByte(null, address));
    }

    static int getInt(long address) {
        check(address, Integer.BYTES);
        return Raw.getInt(null, address);
    }

    static long getLong(long address) {
        check(address, Long.BYTES);
        return Raw.getLong(null, address);
    }

    static void copy(long address, byte[] to, int lengthBytes) {
        check(address, lengthBytes);
        Raw.copy(null, address, to, Raw.arrayOffset(), lengthBytes);
    }

    /** The other bytes are given as to {@link Raw}. The last word comes first, since keys tend to share a prefix. */
    static boolean matches(long address, byte @Nullable [] array, long offset, int length) {
        check(address, length);
        if (length < Long.BYTES) {
            int left = length;
            while (left > 0 && Raw.getByte(null, address + left - 1) == Raw.getByte(array, offset + left - 1)) {
                left--;
            }
            return left == 0;
        }
        for (long at = (long) length - Long.BYTES; at > 0; at -= Long.BYTES) {
            if (Raw.getLong(null, address + at) != Raw.getLong(array, offset + at)) {
                return false;
            }
        }
        return Raw.getLong(null, address) == Raw.getLong(array, offset);
    }

    private static void check(long address, int lengthBytes) {
        if (Faults.ENABLED) {
            Faults.reach(Faults.Point.UNLOCKED_LOAD);
            boolean startsWell = Bridge.isMapped(address) || Bridge.isMapped(address - Prefetch.REACH_BYTES);
            if (!startsWell || lengthBytes < 0 || lengthBytes > Raw.SLACK_BYTES - Prefetch.REACH_BYTES) {
                throw new AssertionError(String.format("%d bytes at 0x%x are not mapped", lengthBytes, address));
            }
        }
    }
}
