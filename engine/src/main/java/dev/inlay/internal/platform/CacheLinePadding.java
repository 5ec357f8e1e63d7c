package dev.inlay.internal.platform;

/** Keeps a subclass's fields off the cache line of whatever lies before it in the heap. */
@SuppressWarnings("unused")
public abstract class CacheLinePadding {
    private int gapAfterHeader;
    private long padding0;
    private long padding1;
    private long padding2;
    private long padding3;
    private long padding4;
    private long padding5;
    private long padding6;
    private long padding7;
}
