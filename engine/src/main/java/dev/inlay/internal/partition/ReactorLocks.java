package dev.inlay.internal.partition;

import dev.inlay.api.StoreException;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.keyspace.SyncDebt;
import dev.inlay.internal.store.Busy;
import dev.inlay.internal.store.ServerGate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.agrona.collections.LongArrayList;

/**
 * How a server's thread gets to the partitions. It comes with the hub's lock, which is last in the {@link Router}'s
 * order, so it lets go of that first and takes it again afterwards. It gives up as soon as a script overruns anywhere,
 * since whoever has the lock may be waiting for that script, and clients must be heard to kill it.
 *
 * <p>A set of partitions is a bit for each. Only that thread calls this, except where a method says otherwise.
 */
final class ReactorLocks {
    private final Router router;
    private final HubLock hub;
    private final ServerGate[] gates;
    private final BooleanSupplier isBusy;
    private final List<SyncDebt> owedSyncs = new ArrayList<>();

    /** For each of those, the number of the first debt that this group made, or 0. */
    private final LongArrayList ownDebts = new LongArrayList();

    private long held;
    private boolean grouping;

    ReactorLocks(Router router, Hub hub) {
        this.router = router;
        this.hub = hub.lock();
        this.gates = router.partitions().stream().map(ServerGate::new).toArray(ServerGate[]::new);
        this.isBusy = hub.store().busy()::isOn;
    }

    static StoreException busy() {
        return new StoreException(Busy.REFUSAL);
    }

    /** For any thread. */
    boolean isHeldByCaller(int partition) {
        return gates[partition].isInsideCall();
    }

    /** Takes their locks in place of the hub's, until {@link #tradeBack}. Returns false, as it was, if it gave up. */
    boolean tryTrade(long wanted) {
        if (isBusy.getAsBoolean()) {
            return false;
        }
        hub.exitAsServer();
        try {
            for (long rest = wanted; rest != 0 && enter(Long.numberOfTrailingZeros(rest)); rest &= rest - 1) {
                held |= Long.lowestOneBit(rest);
            }
            return held == wanted;
        } finally {
            if (held != wanted) {
                tradeBack();
            }
        }
    }

    /** Has the hub's lock again, even if it throws because a write was not made durable. */
    void tradeBack() {
        try {
            exitHeld();
        } finally {
            hub.enter();
        }
    }

    /** Takes their locks as well as the hub's, until {@link #unlock}. Returns false, as it was, if it gave up. */
    boolean tryLock(long wanted) {
        if (!tryTrade(wanted)) {
            return false;
        }
        hub.enter();
        // The hub may be on loan from a script that has just overrun.
        boolean givesUp = isBusy.getAsBoolean();
        if (givesUp) {
            unlock();
        }
        return !givesUp;
    }

    void unlock() {
        hub.exit();
        tradeBack();
    }

    /** For a moment in the middle of a trade. */
    void enterHub() {
        hub.enter();
    }

    void exitHub() {
        hub.exit();
    }

    /** Until {@link #endGroup}, a partition that is let go is owed its sync. */
    void beginGroup() {
        grouping = true;
    }

    /** Takes no lock, so it may be called in the middle of a script. One that fails does not keep the others unsynced. */
    void endGroup() {
        grouping = false;
        if (!owedSyncs.isEmpty()) {
            try {
                int last = owedSyncs.size() - 1;
                owedSyncs.remove(last).pay(ownDebts.removeAt(last));
            } finally {
                endGroup();
            }
        }
    }

    private boolean enter(int partition) {
        boolean entered = gates[partition].enterUnless(isBusy) != null;
        if (entered && grouping) {
            router.partition(partition).keyspace().journal().beginGroup();
        }
        return entered;
    }

    /** A partition whose journal fails does not keep the others locked. */
    private void exitHeld() {
        if (held != 0) {
            int partition = Long.numberOfTrailingZeros(held);
            held &= held - 1;
            try {
                exit(partition);
            } finally {
                exitHeld();
            }
        }
    }

    private void exit(int partition) {
        Keyspace keyspace = router.partition(partition).keyspace();
        try {
            if (keyspace.journal().isGrouping()) {
                endGroupedCall(keyspace);
            }
        } finally {
            gates[partition].exit();
        }
    }

    /** A script that overran has ended the group under way, and then the call syncs for itself. */
    private void endGroupedCall(Keyspace keyspace) {
        try {
            keyspace.endCall();
        } finally {
            if (grouping) {
                leaveGroup(keyspace.syncDebt());
            } else {
                keyspace.journal().endGroup();
            }
        }
    }

    private void leaveGroup(SyncDebt debt) {
        long own = debt.leaveGroup();
        int at = owedSyncs.indexOf(debt);
        if (at >= 0) {
            if (ownDebts.getLong(at) == 0) {
                ownDebts.setLong(at, own);
            }
        } else if (own != 0 || debt.isOwed()) {
            owedSyncs.add(debt);
            ownDebts.addLong(own);
        }
    }
}
