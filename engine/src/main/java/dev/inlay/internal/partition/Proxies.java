package dev.inlay.internal.partition;

import dev.inlay.internal.command.Client;
import dev.inlay.internal.keyspace.Expiry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Lends proxies to a server's connections, so that there is not one for each connection in each partition.
 *
 * <p>A proxy is <i>due</i> when it has been answered or abandoned, and that is noted by a thread which may have only the
 * hub's lock. The rest waits for {@link #catchUp}. An answer is not taken at once even by a thread that has both, since
 * the call that gave it has yet to be made durable.
 */
final class Proxies {
    private static final int MAX_SPARE_COUNT = 128;

    private final Router router;
    private final Hub hub;
    private final ReactorLocks locks;

    /** Each under its partition's lock. */
    private final List<Deque<Proxy>> spares = new ArrayList<>();

    /** Under the hub's lock. One may be here twice, or have been seen to already. */
    private final Deque<Proxy> due = new ArrayDeque<>();

    Proxies(Router router, Hub hub, ReactorLocks locks) {
        this.router = router;
        this.hub = hub;
        this.locks = locks;
        router.partitions().forEach(partition -> spares.add(new ArrayDeque<>()));
    }

    /** Whether the server has asked the hub to {@linkplain Expiry#whileHidingOnly hide} what has expired. */
    boolean hideOnly() {
        return hub.store().keyspace().expiry().hidesOnly();
    }

    /** Under the partition's lock. */
    Proxy take(int partition, Client principal) {
        Proxy spare = spares.get(partition).pollLast();
        return (spare == null ? create(partition) : spare).standFor(principal);
    }

    /** Under the partition's lock, for one that neither waits nor watches. */
    void giveBack(Proxy proxy) {
        Deque<Proxy> own = spares.get(proxy.partition);
        if (own.size() < MAX_SPARE_COUNT) {
            own.addLast(proxy);
        }
    }

    /** Under the hub's lock, on any thread, for one that may wait or watch. */
    void abandon(Proxy proxy) {
        proxy.abandon();
        if (locks.isHeldByCaller(proxy.partition)) {
            settle(proxy);
        } else {
            due.addLast(proxy);
        }
    }

    /** Under the hub's lock, on the reactor or else with every lock. While a script overruns, the work stays due. */
    void catchUp() {
        settleWhatIsHeld();
        if (!due.isEmpty() && locks.tryLock(duePartitions())) {
            try {
                settleWhatIsHeld();
            } finally {
                locks.unlock();
            }
        }
    }

    private long duePartitions() {
        long partitions = 0;
        for (int count = due.size(); count > 0; count--) {
            Proxy proxy = due.removeFirst();
            partitions |= 1L << proxy.partition;
            due.addLast(proxy);
        }
        return partitions;
    }

    private void settleWhatIsHeld() {
        for (int count = due.size(); count > 0; count--) {
            Proxy proxy = due.removeFirst();
            if (locks.isHeldByCaller(proxy.partition)) {
                settle(proxy);
            } else {
                due.addLast(proxy);
            }
        }
    }

    private void settle(Proxy proxy) {
        if (proxy.isAbandoned()) {
            proxy.release();
            giveBack(proxy);
        } else {
            proxy.deliverAnswer();
        }
    }

    private Proxy create(int partition) {
        Proxy proxy = new Proxy(partition, router.partition(partition));
        Runnable noteAnswer = () -> {
            due.addLast(proxy);
            proxy.signalPrincipal();
        };
        proxy.client.onOutput(() -> hub.lock().execute(noteAnswer));
        return proxy;
    }
}
