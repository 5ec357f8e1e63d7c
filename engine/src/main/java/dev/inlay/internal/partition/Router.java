package dev.inlay.internal.partition;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Command.Access;
import dev.inlay.internal.platform.StackRoom;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.store.Gate;
import dev.inlay.memory.Slice;
import java.util.ArrayList;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * Chooses a call's partition, and keeps every thread to the one order of locks that rules out deadlock: partitions by
 * index, all at once, and then the hub.
 *
 * <p>So a thread that runs users' code under some partitions' locks may take no other. It is <i>confined</i>: to the
 * slot that it came in by, or to nothing if it came in by several. That rule speaks of slots and not of partitions, so
 * it refuses the same calls whatever their number. A thread that holds every lock may go anywhere.
 *
 * <p>Each {@code enter} is matched by an {@link #exit} in a {@code finally}. Routing writes no shared memory.
 */
final class Router {
    private static final int FREE = -1;
    private static final int EVERYWHERE = -2;

    /** So many of the smallest frames take more stack than leaving does. */
    private static final int EXIT_FRAMES = 128;

    private final EmbeddedStore[] partitions;
    private final long allPartitions;
    private final ThreadLocal<Caller> callers = ThreadLocal.withInitial(Caller::new);

    Router(EmbeddedStore[] partitions) {
        this.partitions = partitions;
        this.allPartitions = -1L >>> (Long.SIZE - partitions.length);
        for (int index = 0; index < partitions.length; index++) {
            partitions[index].keyspace().checkNewKeysWith(requiringPartition(index, partitions.length));
        }
    }

    static StoreException crossSlot() {
        return new StoreException("CROSSSLOT Keys in request don't hash to the same slot: give them a common {tag}");
    }

    int count() {
        return partitions.length;
    }

    EmbeddedStore partition(int index) {
        return partitions[index];
    }

    List<EmbeddedStore> partitions() {
        return List.of(partitions);
    }

    /** If so, nothing that takes every lock can enter. */
    boolean hasStoppedPartition() {
        return partitions().stream()
                .anyMatch(partition -> partition.keyspace().failures().hasStopped());
    }

    int route(DirectBuffer key) {
        return route(Slots.of(key));
    }

    /** The partition for a call that runs none of its user's code under the lock. */
    int route(int slot) {
        return route(callers.get(), slot);
    }

    /** The partition for a call with a visitor, which takes the lock itself. */
    int enterToVisit(int slot) {
        Caller caller = callers.get();
        int partition = route(caller, slot);
        Hold hold = caller.push(slot);
        if (caller.scope == EVERYWHERE) {
            makeReadOnly(hold, allPartitions & ~(1L << partition));
        }
        return partition;
    }

    /** The same for keys that may lie in several partitions, from a thread that is in no call. It locks nothing. */
    Hold enterToVisit(DirectBuffer[] keys) {
        Caller caller = callers.get();
        return caller.push(caller.next().locate(keys, 1, partitions.length));
    }

    void enter(int slot, Access access) {
        Caller caller = callers.get();
        int partition = route(caller, slot);
        lock(caller.push(slot), 1L << partition, access);
    }

    /** Locks the partitions of every {@code step}th word. If any refuses the access, nothing has been written yet. */
    Hold enter(DirectBuffer[] words, int step, Access access) {
        Caller caller = callers.get();
        Hold hold = caller.next();
        int slot = hold.locate(words, step, partitions.length);
        requireWithin(caller.scope, slot);
        lock(caller.push(slot), hold.located(), access);
        return hold;
    }

    /** Locks every partition, and has them agree on the time. */
    void enterAll(Access access) {
        Caller caller = callers.get();
        requireWithin(caller.scope, EVERYWHERE);
        lock(caller.push(EVERYWHERE), allPartitions, access);
        try {
            long nowMillis = partitions[0].keyspace().clock().nowMillis();
            for (EmbeddedStore partition : partitions) {
                partition.keyspace().clock().standAt(nowMillis);
            }
        } catch (RuntimeException | Error e) {
            exit();
            throw e;
        }
    }

    /** Until the next exit, all that this thread has locked refuses writes, as a store does inside its own visitor. */
    void forbidWrites() {
        Caller caller = callers.get();
        makeReadOnly(caller.top(), caller.scope == EVERYWHERE ? allPartitions : caller.top().locked);
    }

    void exit() {
        Hold hold = callers.get().pop();
        countVisitors(hold.readOnly, -1);
        unlock(hold.locked);
    }

    /** For callers to whom a lambda's garbage is no matter. */
    <T> T withAll(Access access, Supplier<T> call) {
        enterAll(access);
        try {
            return call.get();
        } finally {
            exit();
        }
    }

    boolean isInsideCall() {
        return callers.get().scope != FREE;
    }

    /** Comes before going to each partition in turn. */
    void requireUnconfined() {
        requireWithin(callers.get().scope, EVERYWHERE);
    }

    private int route(Caller caller, int slot) {
        if (slot == Slots.SEVERAL) {
            throw crossSlot();
        }
        requireWithin(caller.scope, slot);
        return Slots.partitionOf(slot, partitions.length);
    }

    private static void requireWithin(int scope, int slot) {
        if (scope >= 0 && (slot != scope || slot == Slots.SEVERAL)) {
            throw new StoreException("CROSSSLOT A visitor, or a block for one key, may use only the slot of its own"
                    + " keys: give the keys a common {tag}, or put the outer call in Store.atomically(block)");
        }
    }

    /** A call is routed by its caller's buffer, which another thread may change before the partition has copied it. */
    private static Consumer<Slice> requiringPartition(int index, int count) {
        DirectBuffer view = new UnsafeBuffer();
        return key -> {
            key.lendTo(view);
            if (Slots.partitionOf(Slots.of(view), count) != index) {
                throw new ConcurrentModificationException(
                        "a key changed during the call; give each thread its own buffer");
            }
        };
    }

    private void lock(Hold hold, long wanted, Access access) {
        try {
            for (long rest = wanted; rest != 0; rest &= rest - 1) {
                Gate gate = lowest(rest).gate();
                switch (access) {
                    case GROW -> gate.enterToGrow();
                    case WRITE -> gate.enterToWrite();
                    case READ, NONE -> gate.enterToRead();
                }
                hold.locked |= Long.lowestOneBit(rest);
            }
        } catch (RuntimeException | Error e) {
            exit();
            throw e;
        }
    }

    /** A partition whose journal fails does not keep the others locked. */
    private void unlock(long locked) {
        if (locked != 0) {
            try {
                lowest(locked).gate().exit();
            } finally {
                unlock(locked & (locked - 1));
            }
        }
    }

    private void makeReadOnly(Hold hold, long chosen) {
        hold.readOnly = chosen;
        countVisitors(chosen, 1);
    }

    private void countVisitors(long chosen, int change) {
        for (long rest = chosen; rest != 0; rest &= rest - 1) {
            lowest(rest).keyspace().countVisitors(change);
        }
    }

    private EmbeddedStore lowest(long chosen) {
        return partitions[Long.numberOfTrailingZeros(chosen)];
    }

    /** One thread's calls, one inside another. It refers to no store, which the thread would keep reachable. */
    private static final class Caller {
        private final List<Hold> holds = new ArrayList<>();
        private int depth;
        private int scope = FREE;

        Hold next() {
            if (depth == holds.size()) {
                holds.add(new Hold());
            }
            return holds.get(depth);
        }

        Hold top() {
            return holds.get(depth - 1);
        }

        /** The outermost call sets the scope, since only it takes locks. */
        Hold push(int wantedScope) {
            StackRoom.require(EXIT_FRAMES);
            Hold hold = next();
            hold.locked = 0;
            hold.readOnly = 0;
            if (depth++ == 0) {
                scope = wantedScope;
            }
            return hold;
        }

        Hold pop() {
            if (--depth == 0) {
                scope = FREE;
            }
            return holds.get(depth);
        }
    }
}
