package dev.inlay.internal.type;

import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.config.Options;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.table.HashFunction;
import dev.inlay.internal.table.RehashBacklog;
import dev.inlay.internal.table.ResizeLimits;
import dev.inlay.internal.table.Versions;
import dev.inlay.memory.Allocator;
import dev.inlay.struct.DictType;
import dev.inlay.struct.KeyHash;
import dev.inlay.struct.SharedIntegers;
import java.security.SecureRandom;
import java.util.SplittableRandom;

/** What all the values of one store share: where they live, and the settings that shape them. */
public record Heap(
        Allocator allocator,
        Settings settings,
        DictType dictType,
        SharedIntegers integers,
        SplittableRandom random,
        ValueChanges changes) {

    public static Heap create(Settings settings) {
        Allocator allocator = new Allocator();
        try {
            return create(allocator, settings);
        } catch (MemoryRefusedError e) {
            allocator.close();
            throw e;
        }
    }

    private static Heap create(Allocator allocator, Settings settings) {
        SecureRandom secrets = new SecureRandom();
        long secret0 = secrets.nextLong();
        long secret1 = secrets.nextLong();
        KeyHash hash =
                switch (settings.dictHash) {
                    case FOLD -> KeyHash.fold(secret0, secret1);
                    case SIPHASH -> KeyHash.sipHash(secret0, secret1);
                    case MURMUR2 -> KeyHash.murmur2((int) secret0);
                };
        return new Heap(
                allocator,
                settings,
                new DictType(allocator, hash),
                new SharedIntegers(allocator),
                new SplittableRandom(secrets.nextLong()),
                new ValueChanges());
    }

    /** For another thread to build values in, which this heap can then absorb. It has the settings as they are now. */
    public Heap sibling() {
        Allocator own = new Allocator();
        return new Heap(
                own,
                Options.copyOf(settings),
                Bridge.siblingIn(dictType, own),
                integers,
                random.split(),
                new ValueChanges());
    }

    public ResizeLimits resizeLimits() {
        return Bridge.resizeLimits(dictType);
    }

    public RehashBacklog rehashBacklog() {
        return Bridge.rehashBacklog(dictType);
    }

    public Versions versions() {
        return Bridge.versions(dictType);
    }

    public HashFunction hashFunction() {
        return Bridge.hashFunction(dictType);
    }

    /** Frees what {@link #create} allocated, and leaves the allocator open so that its count can be read. */
    public void free() {
        integers.free();
        dictType.free();
    }
}
