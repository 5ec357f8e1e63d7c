package dev.inlay.internal.admin;

import dev.inlay.memory.Slice;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * Twenty bytes, zero at first, that take data in two ways.
 *
 * <pre>
 * include(x):  d = d xor SHA1(x)          in any order
 * chain(x):    d = SHA1(d xor SHA1(x))    in this order
 * </pre>
 */
final class Digest {
    private final byte[] state = new byte[20];
    private final MessageDigest sha1;

    /** Data passes through it a piece at a time, so that a value need not fit the Java heap. */
    private final byte[] buffer = new byte[4096];

    private final Slice piece = new Slice();

    Digest() {
        try {
            sha1 = MessageDigest.getInstance("SHA-1");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-1", e);
        }
    }

    Digest clear() {
        Arrays.fill(state, (byte) 0);
        return this;
    }

    void include(Slice data) {
        for (int doneBytes = 0; doneBytes < data.length(); doneBytes += piece.length()) {
            piece.wrap(data, doneBytes, Math.min(buffer.length, data.length() - doneBytes))
                    .copyTo(buffer, 0);
            sha1.update(buffer, 0, piece.length());
        }
        mix(sha1.digest());
    }

    void include(Digest other) {
        mix(sha1.digest(other.state));
    }

    Digest chain(Slice data) {
        include(data);
        System.arraycopy(sha1.digest(state), 0, state, 0, state.length);
        return this;
    }

    /** As four bytes, big-endian. */
    Digest chain(int number) {
        return chain(Slice.of(ByteBuffer.allocate(Integer.BYTES).putInt(number).array()));
    }

    String toHex() {
        return HexFormat.of().formatHex(state);
    }

    private void mix(byte[] hash) {
        for (int i = 0; i < state.length; i++) {
            state[i] ^= hash[i];
        }
    }
}
