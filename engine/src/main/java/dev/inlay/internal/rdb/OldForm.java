package dev.inlay.internal.rdb;

/**
 * One kind of large value as it was when a snapshot began: the live value, but for the old parts that were kept as
 * they changed. Each method takes an {@link OwedValue}. Only one value is being written at a time, which needs no memory.
 */
interface OldForm {
    /** The value has not changed since the snapshot began. From now on it may. */
    void track(long value);

    /** Writes what comes before its parts. */
    void begin(long value);

    /** Writes about one part, and returns whether more remain. */
    boolean writePart(long value);
}
