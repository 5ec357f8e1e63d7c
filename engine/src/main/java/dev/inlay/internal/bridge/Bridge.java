package dev.inlay.internal.bridge;

import static java.lang.invoke.MethodType.methodType;

import dev.inlay.internal.platform.Compaction;
import dev.inlay.internal.platform.PageToucher;
import dev.inlay.internal.platform.ReadsUnderWay;
import dev.inlay.internal.table.HashFunction;
import dev.inlay.internal.table.NodeObserver;
import dev.inlay.internal.table.RehashBacklog;
import dev.inlay.internal.table.ResizeLimits;
import dev.inlay.internal.table.Versions;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.CorruptStructureException;
import dev.inlay.struct.DictType;
import dev.inlay.struct.Quicklist;
import dev.inlay.struct.QuicklistCursor;
import dev.inlay.struct.Skiplist;
import dev.inlay.struct.Ziplist;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Calls the package-private methods of the same names, which say what they do. Java has no way to share a method with
 * one other package, and a public one would be a promise for good. The handles are constants, so the JIT compiles each
 * as a direct call; a name that is wrong fails as the first store opens.
 */
public final class Bridge {
    private static final MethodHandle NEW_COMPACTION;
    private static final MethodHandle ABSORB;
    private static final MethodHandle TOUCH_AHEAD_WITH;
    private static final MethodHandle SIBLING_IN;
    private static final MethodHandle RESIZE_LIMITS;
    private static final MethodHandle REHASH_BACKLOG;
    private static final MethodHandle WITH_PREFIX;
    private static final MethodHandle REPLACE;
    private static final MethodHandle OBSERVE_LIST_WITH;
    private static final MethodHandle OBSERVE_CURSOR_WITH;
    private static final MethodHandle HOLD_ROOM_FOR_PAIR;
    private static final MethodHandle RELEASE_ROOM;
    private static final MethodHandle KEEP_RESERVE;
    private static final MethodHandle IS_TORN;
    private static final MethodHandle FORGET;
    private static final MethodHandle IS_MAPPED;
    private static final MethodHandle VERSIONS;
    private static final MethodHandle HASH_FUNCTION;
    private static final MethodHandle UNMAP_AFTER;
    private static final MethodHandle UNMAP_RETIRED;
    private static final MethodHandle REQUIRE;

    static {
        try {
            Lookup memory = MethodHandles.privateLookupIn(Allocator.class, MethodHandles.lookup());
            NEW_COMPACTION = memory.findVirtual(Allocator.class, "newCompaction", methodType(Compaction.class));
            ABSORB = memory.findVirtual(Allocator.class, "absorb", methodType(void.class, Allocator.class));
            TOUCH_AHEAD_WITH =
                    memory.findVirtual(Allocator.class, "touchAheadWith", methodType(void.class, PageToucher.class));

            Lookup struct = MethodHandles.privateLookupIn(DictType.class, MethodHandles.lookup());
            SIBLING_IN = struct.findVirtual(DictType.class, "siblingIn", methodType(DictType.class, Allocator.class));
            RESIZE_LIMITS = struct.findVirtual(DictType.class, "resizeLimits", methodType(ResizeLimits.class));
            REHASH_BACKLOG = struct.findVirtual(DictType.class, "rehashBacklog", methodType(RehashBacklog.class));
            WITH_PREFIX = struct.findConstructor(
                    Skiplist.class, methodType(void.class, Allocator.class, RandomGenerator.class, int.class));
            REPLACE = struct.findVirtual(Skiplist.class, "replace", methodType(void.class, long.class, long.class));
            OBSERVE_LIST_WITH =
                    struct.findVirtual(Quicklist.class, "observeWith", methodType(void.class, NodeObserver.class));
            OBSERVE_CURSOR_WITH = struct.findVirtual(
                    QuicklistCursor.class, "observeWith", methodType(void.class, NodeObserver.class));
            HOLD_ROOM_FOR_PAIR = struct.findVirtual(
                    Ziplist.class, "holdRoomForPair", methodType(void.class, int.class, Slice.class));
            RELEASE_ROOM = struct.findVirtual(Ziplist.class, "releaseRoom", methodType(void.class));
            KEEP_RESERVE =
                    memory.findVirtual(Allocator.class, "keepReserve", methodType(void.class, BooleanSupplier.class));
            IS_TORN = memory.findVirtual(Allocator.class, "isTorn", methodType(boolean.class));
            FORGET = memory.findVirtual(Slice.class, "forget", methodType(void.class));
            IS_MAPPED = memory.findStatic(Memory.class, "isMapped", methodType(boolean.class, long.class));
            VERSIONS = struct.findVirtual(DictType.class, "versions", methodType(Versions.class));
            HASH_FUNCTION = struct.findVirtual(DictType.class, "hashFunction", methodType(HashFunction.class));
            UNMAP_AFTER =
                    memory.findVirtual(Allocator.class, "unmapAfter", methodType(void.class, ReadsUnderWay.class));
            UNMAP_RETIRED = memory.findVirtual(Allocator.class, "unmapRetired", methodType(boolean.class));
            REQUIRE = struct.findStatic(
                    CorruptStructureException.class,
                    "require",
                    methodType(void.class, boolean.class, String.class, long.class, String.class));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(e.getMessage(), e);
        }
    }

    private Bridge() {}

    public static Compaction newCompaction(Allocator allocator) {
        try {
            return (Compaction) NEW_COMPACTION.invokeExact(allocator);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static void absorb(Allocator allocator, Allocator other) {
        try {
            ABSORB.invokeExact(allocator, other);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static void touchAheadWith(Allocator allocator, PageToucher toucher) {
        try {
            TOUCH_AHEAD_WITH.invokeExact(allocator, toucher);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static DictType siblingIn(DictType type, Allocator other) {
        try {
            return (DictType) SIBLING_IN.invokeExact(type, other);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static ResizeLimits resizeLimits(DictType type) {
        try {
            return (ResizeLimits) RESIZE_LIMITS.invokeExact(type);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static RehashBacklog rehashBacklog(DictType type) {
        try {
            return (RehashBacklog) REHASH_BACKLOG.invokeExact(type);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static Skiplist newSkiplist(Allocator allocator, RandomGenerator random, int prefixBytes) {
        try {
            return (Skiplist) WITH_PREFIX.invokeExact(allocator, random, prefixBytes);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static void replace(Skiplist list, long node, long copy) {
        try {
            REPLACE.invokeExact(list, node, copy);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static void observeWith(Quicklist list, QuicklistCursor cursor, NodeObserver observer) {
        try {
            OBSERVE_LIST_WITH.invokeExact(list, observer);
            OBSERVE_CURSOR_WITH.invokeExact(cursor, observer);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static void require(boolean holds, String structure, long offset, String problem) {
        try {
            REQUIRE.invokeExact(holds, structure, offset, problem);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static void holdRoomForPair(Ziplist list, int entry, @Nullable Slice newSecond) {
        try {
            HOLD_ROOM_FOR_PAIR.invokeExact(list, entry, newSecond);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static void releaseRoom(Ziplist list) {
        try {
            RELEASE_ROOM.invokeExact(list);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static void keepReserve(Allocator allocator, BooleanSupplier mayUse) {
        try {
            KEEP_RESERVE.invokeExact(allocator, mayUse);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static boolean isTorn(Allocator allocator) {
        try {
            return (boolean) IS_TORN.invokeExact(allocator);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static void forget(Slice slice) {
        try {
            FORGET.invokeExact(slice);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static boolean isMapped(long address) {
        try {
            return (boolean) IS_MAPPED.invokeExact(address);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static Versions versions(DictType type) {
        try {
            return (Versions) VERSIONS.invokeExact(type);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static HashFunction hashFunction(DictType type) {
        try {
            return (HashFunction) HASH_FUNCTION.invokeExact(type);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static void unmapAfter(Allocator allocator, ReadsUnderWay reads) {
        try {
            UNMAP_AFTER.invokeExact(allocator, reads);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    public static boolean unmapRetired(Allocator allocator) {
        try {
            return (boolean) UNMAP_RETIRED.invokeExact(allocator);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    /** For what a method handle threw, whose target declares no checked exception. */
    private static RuntimeException unchecked(Throwable e) {
        if (e instanceof Error error) {
            throw error;
        }
        return e instanceof RuntimeException exception ? exception : new IllegalStateException(e);
    }
}
