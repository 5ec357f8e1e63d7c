package dev.inlay.internal.partition;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Client;
import dev.inlay.internal.keyspace.Expiry;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.text.Slices;
import org.jspecify.annotations.Nullable;

/**
 * A client of one partition that acts for a client of the hub, its principal: for one command, or for as long as that
 * is blocked or watches keys. Used under the partition's lock, except where a method says otherwise.
 */
final class Proxy {
    final int partition;
    final Client client;

    private final EmbeddedStore store;
    private final Operations ops;

    // Changed under the hub's lock.
    private @Nullable Client waitingPrincipal;
    private boolean abandoned;

    Proxy(int partition, EmbeddedStore store) {
        this.partition = partition;
        this.store = store;
        this.ops = store.locked(frame -> frame.ops);
        this.client = new Client(store.commands(), ops, store.keyspace().database(0));
    }

    /** Takes on the principal's database, protocol and name. */
    Proxy standFor(Client principal) {
        client.select(store.keyspace().database(principal.db().index()));
        client.reply().resp3(principal.reply().isResp3());
        client.allowWaiting(principal.mayWait());
        client.caller().standFor(principal.caller());
        return this;
    }

    /** Leaves the reply with its client, unless that blocks. See {@link Expiry#whileHidingOnly}. */
    void execute(Slices words, boolean hidesOnly) {
        if (hidesOnly) {
            store.keyspace().expiry().whileHidingOnly(() -> client.execute(ops, words));
        } else {
            client.execute(ops, words);
        }
    }

    /** Under both locks. */
    void waitFor(Client principal) {
        waitingPrincipal = principal;
    }

    /** Under the hub's lock. */
    void signalPrincipal() {
        if (waitingPrincipal != null) {
            waitingPrincipal.signalOutput();
        }
    }

    /** Under both locks. Ends the principal's wait if the answer has come. */
    void deliverAnswer() {
        Client principal = waitingPrincipal;
        if (principal == null || client.isBlocked()) {
            return;
        }
        try {
            principal.endWaitWith(client.reply());
        } catch (StoreException heapIsFull) {
            principal.unblock(heapIsFull.getMessage());
        }
    }

    /** Under the hub's lock. From now on it takes no element, though it is still among the partition's waiters. */
    void abandon() {
        waitingPrincipal = null;
        abandoned = true;
        client.abandonWait();
    }

    boolean isAbandoned() {
        return abandoned;
    }

    /** Under both locks. */
    void release() {
        abandoned = false;
        client.release();
        client.reply().bytes().truncate(0);
    }
}
