package dev.inlay;

import dev.inlay.api.Store;
import dev.inlay.api.StoreException;
import dev.inlay.api.StoreOptions;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.partition.PartitionedStore;
import dev.inlay.internal.platform.Jvm;
import dev.inlay.internal.platform.MemoryRefusedError;

/** Opens stores. */
public final class Inlay {
    private Inlay() {}

    /** An empty, thread-safe store in memory, with no limit on its size. */
    public static Store open() {
        return open(StoreOptions.builder().build());
    }

    /**
     * A store with these options.
     *
     * @throws IllegalArgumentException if a setting is unknown or its value is bad, or a config file cannot be read
     * @throws dev.inlay.api.StoreException if the data folder is in use or cannot be loaded, or memory is refused;
     *     no file has changed
     * @throws IllegalStateException if the JVM lacks a flag that Inlay needs; the message names it
     */
    public static Store open(StoreOptions options) {
        Jvm.requireSupported();
        try {
            return PartitionedStore.open(options, new Disk());
        } catch (MemoryRefusedError e) {
            throw new StoreException(e.errorText(), e);
        }
    }
}
