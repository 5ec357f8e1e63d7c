package dev.inlay.internal.jit;

import org.agrona.UnsafeApi;

/** The one raw access outside {@code Memory}. What it reads means nothing, so checked mode has nothing to hold. */
public final class Prefetch {
    /** How far past the end of a live block an address may lie: every mapping has this much slack. */
    public static final int REACH_BYTES = 128;

    private Prefetch() {}

    /**
     * Starts fetching a cache line, so that its miss overlaps others.
     *
     * <p>Java has no prefetch instruction, so this is a load, and the JIT drops a load whose value goes nowhere: store
     * the result in a field.
     */
    public static byte line(long address) {
        return UnsafeApi.getByte(address);
    }
}
