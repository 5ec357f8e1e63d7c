package dev.inlay.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.memory.Slice;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** A server's one user, whose password is {@code requirepass} as it now stands. */
public record DefaultUser(ServerSettings settings) {
    public static final String NAME = "default";

    public static boolean isNamed(Slice name) {
        return name.matches(Slice.of(NAME));
    }

    public boolean hasPassword() {
        return !settings.password.isEmpty();
    }

    /** Digests are compared, so that the time taken says nothing of the password, not even its length. */
    public boolean accepts(Slice password) {
        return MessageDigest.isEqual(digest(password.toBytes()), ownDigest()) || !hasPassword();
    }

    /** Its SHA-256 in hex. */
    public String passwordDigest() {
        return HexFormat.of().formatHex(ownDigest());
    }

    private byte[] ownDigest() {
        return digest(settings.password.getBytes(UTF_8));
    }

    private static byte[] digest(byte[] secret) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(secret);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-256", e);
        }
    }
}
