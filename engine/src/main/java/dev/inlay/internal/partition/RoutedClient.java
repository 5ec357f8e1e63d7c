package dev.inlay.internal.partition;

import static dev.inlay.internal.partition.Request.NO_SLOT;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.Client;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.Flag;
import dev.inlay.internal.command.Forwarder;
import dev.inlay.internal.text.Slices;
import org.jspecify.annotations.Nullable;

/**
 * Runs a connection's commands where the {@link CommandRouter} would run a session's, but never holds up the thread for
 * a blocking one, and passes replies on as they were written.
 *
 * <p>A command of one slot runs under that partition's lock alone, and makes no garbage. A transaction, or a command of
 * several slots, has the hub's lock too.
 */
final class RoutedClient implements Forwarder, Client.Wait {
    private final Client client;
    private final Router router;
    private final CommandRouter commands;
    private final KeySlots keySlots;
    private final ReactorLocks locks;
    private final Proxies proxies;
    private @Nullable Proxy waiting;
    private @Nullable Proxy watching;
    private int watchedSlot = NO_SLOT;
    private int queuedSlot = NO_SLOT;

    RoutedClient(
            Client client,
            Router router,
            CommandRouter commands,
            KeySlots keySlots,
            ReactorLocks locks,
            Proxies proxies) {
        this.client = client;
        this.router = router;
        this.commands = commands;
        this.keySlots = keySlots;
        this.locks = locks;
        this.proxies = proxies;
    }

    @Override
    public void admit(Command command, Slices words) {
        if (!client.isInTransaction()) {
            queuedSlot = watchedSlot;
        } else if (client.wouldQueue(command)) {
            queuedSlot = Request.join(queuedSlot, commands.slotOf(command, words, keySlots));
            if (queuedSlot == Slots.SEVERAL) {
                throw Router.crossSlot();
            }
        }
    }

    @Override
    public void run(Call call, Command command, Slices words) {
        int slot = commands.slotOf(command, words, keySlots);
        if (command.name().equals("watch")) {
            watch(call, command, words, Request.join(watchedSlot, slot));
        } else if (slot == Slots.SEVERAL) {
            runSpanning(call, command, words);
        } else if (slot != NO_SLOT) {
            runInPartition(partitionOf(slot), words);
        } else if (command.name().equals("exec") && isInTransactionOfOneSlot()) {
            exec(call, command);
        } else {
            CommandRouter.requireAnswerableByHub(command, Request.nameOf(command, words));
            command.handler().run(call);
        }
    }

    @Override
    public boolean hasSeenChange() {
        return watching != null && watching.client.hasSeenChange();
    }

    @Override
    public void unwatch() {
        if (watching != null) {
            proxies.abandon(watching);
            watching = null;
            watchedSlot = NO_SLOT;
        }
    }

    @Override
    public void answer() {
        client.reply().nilArray();
    }

    @Override
    public void cancel() {
        if (waiting != null) {
            proxies.abandon(waiting);
            waiting = null;
        }
    }

    @Override
    public boolean isOnKeys() {
        return true;
    }

    private void runInPartition(int partition, Slices words) {
        boolean hidesOnly = proxies.hideOnly();
        if (client.isInTransaction()) {
            forward(partition, words, hidesOnly);
            return;
        }
        if (!locks.tryTrade(1L << partition)) {
            throw ReactorLocks.busy();
        }
        try {
            forward(partition, words, hidesOnly);
        } finally {
            tradeBackOrStopWaiting();
        }
    }

    private void forward(int partition, Slices words, boolean hidesOnly) {
        Proxy proxy = proxies.take(partition, client);
        proxy.execute(words, hidesOnly);
        if (proxy.client.isBlocked()) {
            await(proxy);
        } else {
            client.reply().takeReplyOf(proxy.client.reply());
            proxies.giveBack(proxy);
        }
    }

    /** Before the partition is let go, so that its answer finds the client waiting. */
    private void await(Proxy proxy) {
        locks.enterHub();
        try {
            waiting = proxy;
            proxy.waitFor(client);
            client.await(this, proxy.client.timeoutMillis());
        } finally {
            locks.exitHub();
        }
    }

    /** The end of a call throws if its journal cannot be kept, and that error is then the command's one reply. */
    private void tradeBackOrStopWaiting() {
        try {
            locks.tradeBack();
        } catch (RuntimeException e) {
            client.endWait();
            throw e;
        }
    }

    private void runSpanning(Call call, Command command, Slices words) {
        Request request = Request.copyOf(command, words, Slots.SEVERAL);
        if (locks.tryLock(commands.partitionsOf(request))) {
            try {
                new ClientLink(call, command, proxies).run(commands, request);
            } finally {
                locks.unlock();
            }
        } else if (command.has(Flag.ALLOW_BUSY)) {
            command.handler().run(call);
        } else {
            throw ReactorLocks.busy();
        }
    }

    private void watch(Call call, Command command, Slices words, int slot) {
        if (client.isInTransaction()) {
            // Which refuses it.
            command.handler().run(call);
            return;
        }
        int partition = partitionOf(slot);
        lock(partition);
        try {
            Proxy proxy = watching == null ? proxies.take(partition, client) : watching.standFor(client);
            watching = proxy;
            watchedSlot = slot;
            proxy.execute(words, false);
            client.reply().takeReplyOf(proxy.client.reply());
        } finally {
            locks.unlock();
        }
    }

    /** The handler brings each queued command back to {@link #run}. */
    private void exec(Call call, Command command) {
        try {
            lockForTransaction();
        } catch (StoreException refusal) {
            throw client.abortTransaction(refusal);
        }
        try {
            command.handler().run(call);
        } finally {
            try {
                router.exit();
            } finally {
                locks.unlock();
            }
        }
    }

    /** One of several slots is doomed, and EXEC's handler says so. */
    private boolean isInTransactionOfOneSlot() {
        return client.isInTransaction() && queuedSlot != NO_SLOT && queuedSlot != Slots.SEVERAL;
    }

    private void lockForTransaction() {
        lock(partitionOf(queuedSlot));
        try {
            router.enter(queuedSlot, client.queuedAccess());
        } catch (RuntimeException | Error e) {
            locks.unlock();
            throw e;
        }
    }

    private void lock(int partition) {
        if (!locks.tryLock(1L << partition)) {
            throw ReactorLocks.busy();
        }
    }

    private int partitionOf(int slot) {
        if (slot == Slots.SEVERAL) {
            throw Router.crossSlot();
        }
        return Slots.partitionOf(slot, router.count());
    }
}
