package dev.inlay.internal.jit;

import org.agrona.UnsafeApi;

/** Loads that only fill the cache. They change nothing and what they read means nothing, so they are not checked. */
public final class Prefetch {
    /** How far past the end of a live block an address may lie. */
    public static final int REACH_BYTES = 256;

    private static final int ARBITRARY = 0x9E3779B9;

    @SuppressWarnings("UnusedVariable")
    private static int coincidenceCount;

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

    /**
     * The same for one line on a path that several cores share, where a store would pull its field's cache line from
     * one to another. A comparison that almost never holds keeps the load. It reads four bytes.
     */
    public static void lineAlone(long address) {
        if (UnsafeApi.getInt(address) == ARBITRARY) {
            coincidenceCount++;
        }
    }

    /** Makes the page resident. A load would only map the system's shared page of zeros, so this atomically adds 0. */
    public static void page(long address) {
        UnsafeApi.getAndAddLong(null, address, 0);
    }
}
