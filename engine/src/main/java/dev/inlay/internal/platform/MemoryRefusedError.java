package dev.inlay.internal.platform;

/**
 * The operating system would not give an allocator more memory. Unlike any other {@link Error} it is provided for:
 * whatever throws it has changed nothing and leaked nothing.
 */
public final class MemoryRefusedError extends OutOfMemoryError {
    private static final long serialVersionUID = 1;

    public MemoryRefusedError(long sizeBytes) {
        super("the operating system refused " + sizeBytes + " bytes of native memory");
    }

    /** As a client is told of it. */
    public String errorText() {
        return "OOM " + getMessage() + "; free some, or set maxmemory below the process's limit";
    }
}
