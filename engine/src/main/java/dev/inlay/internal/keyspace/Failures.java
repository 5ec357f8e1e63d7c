package dev.inlay.internal.keyspace;

import dev.inlay.api.StoreException;
import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.platform.CacheLinePadding;
import dev.inlay.internal.platform.MemoryRefusedError;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What becomes of a keyspace when a call fails.
 *
 * <p>Refused memory is provided for: each structure takes what it needs before it changes, so the call is {@linkplain
 * #refuse refused} and the store goes on. The allocator keeps a reserve that calls which add data cannot have, for the
 * little that reads and deletes need.
 *
 * <p>Any other {@link Error} can strike between two stores to memory, and nothing can put that right. If a change was
 * under way the store {@linkplain #stop stops}: it takes no more calls, and nothing more is saved or journalled.
 */
public final class Failures {
    private static final int SLICES_FREED_ON_REFUSAL = 256;

    private final Keyspace keyspace;
    private final ReserveAccess reserveAccess = new ReserveAccess();
    private volatile @Nullable Throwable cause;
    private Consumer<String> stopListener = errorText -> {};

    /** What a user's visitor or block threw last. It runs while nothing is half changed. A field, for a full stack. */
    public @Nullable Throwable thrownByUser;

    Failures(Keyspace keyspace) {
        this.keyspace = keyspace;
    }

    /** Says whether the operation under way adds data, and so must leave the reserve alone. */
    public void expectGrowth(boolean grows) {
        reserveAccess.closed = grows;
    }

    /** Clears up after the operation, and returns what its caller is told. */
    public StoreException refuse(MemoryRefusedError refusal) {
        for (int index = 0; index < keyspace.databaseCount(); index++) {
            keyspace.database(index).dropProvisionalKey();
        }
        for (int i = 0; i < SLICES_FREED_ON_REFUSAL && keyspace.reclaimer().hasWork(); i++) {
            keyspace.reclaimer().freeSlice();
        }
        return new StoreException(refusal.errorText(), refusal);
    }

    /** For an operation that began when {@link WritePath#begunCount} was this, and has ended in the error. */
    @SuppressWarnings("ReferenceEquality")
    public void stopIfChanging(Error error, long begunCount) {
        if ((keyspace.writePath().begunCount() != begunCount && error != thrownByUser)
                || keyspace.heap().resizeLimits().isRehashTorn
                || Bridge.isTorn(keyspace.heap().allocator())) {
            stop(error);
        }
    }

    /** Whoever waits for a key is told too. */
    public void stop(Throwable error) {
        keyspace.heap().versions().close();
        if (cause == null) {
            cause = error;
        }
        keyspace.journal().abandon(refusalText());
        keyspace.waiters().refuseAll(refusalText());
        stopListener.accept(refusalText());
    }

    /** For waits that only upkeep would end, since a stopped store has none. The listener is given the error text. */
    public void onStop(Consumer<String> listener) {
        stopListener = listener;
    }

    public boolean hasStopped() {
        return cause != null;
    }

    public void requireRunning() {
        Throwable error = cause;
        if (error != null) {
            throw new StoreException(refusalText(), error);
        }
    }

    BooleanSupplier reserveAccess() {
        return reserveAccess;
    }

    private String refusalText() {
        return "ERR the store has stopped, since a change was cut short by " + cause + "; close it and open it again";
    }

    /** Apart, so that the allocator does not keep the store reachable. */
    private static final class ReserveAccess extends CacheLinePadding implements BooleanSupplier {
        boolean closed;

        @Override
        public boolean getAsBoolean() {
            return !closed;
        }
    }
}
