package dev.inlay.internal.store;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * A lock for calls that last well under a microsecond. Taking it is one compare-and-set and releasing it is a plain
 * store: half the fences of a {@code ReentrantLock}, and no garbage under contention.
 *
 * <p>Nobody is woken. A waiter spins, then naps for longer and longer. One that has waited a millisecond becomes the
 * heir, and no other thread takes the lock before it, so a thread that calls in a tight loop starves nobody.
 */
final class StoreLock {
    private static final long NOBODY = 0;
    private static final int SPINS = 64;
    /** Longer than most slices of upkeep, and less than the shortest nap really takes. */
    private static final long SPIN_NANOS = 30_000;

    private static final long FIRST_NAP_NANOS = 1000;
    private static final long PATIENCE_NANOS = 1_000_000;
    private static final VarHandle HOLDER = handle("holder");
    private static final VarHandle HEIR = handle("heir");

    private volatile long holder = NOBODY;
    private volatile long heir = NOBODY;
    private volatile long borrower = NOBODY;
    private volatile boolean contended;
    private long lender;
    private final BooleanSupplier endsFailedCall;

    /** How many times over the borrower has the lock on loan. Only it touches this. */
    private int loanDepth;

    /** The condition ends the holder's call if that has failed without releasing the lock, and says whether it had. */
    StoreLock(BooleanSupplier endsFailedCall) {
        this.endsFailedCall = endsFailedCall;
    }

    /** Does nothing if this thread holds it already. */
    void lock() {
        long me = Thread.currentThread().getId();
        if (heir != NOBODY || !HOLDER.compareAndSet(this, NOBODY, me)) {
            await(me);
        }
    }

    /** As {@link #lock}, but asks now and then whether to wait on. Returns false if it gave up. */
    boolean lockUnless(BooleanSupplier givesUp) {
        return tryLock() || await(Thread.currentThread().getId(), givesUp);
    }

    /** Returns false if any thread holds it, this one included, or is next in line. */
    boolean tryLock() {
        return heir == NOBODY
                && HOLDER.compareAndSet(this, NOBODY, Thread.currentThread().getId());
    }

    void unlock() {
        HOLDER.setRelease(this, NOBODY);
    }

    /** For the thread that ends a failed call in its maker's place. */
    void takeOver() {
        holder = Thread.currentThread().getId();
    }

    /** As {@link #lock}, but it may also be {@linkplain #lend lent}. For one thread only. */
    void lockOrBorrow() {
        long me = Thread.currentThread().getId();
        if (holder == me) {
            loanDepth += loanDepth == 0 ? 0 : 1;
        } else if (heir != NOBODY || !HOLDER.compareAndSet(this, NOBODY, me)) {
            borrower = me;
            await(me);
            borrower = NOBODY;
            loanDepth = lender == NOBODY ? 0 : 1;
        }
    }

    /** Hands the lock to the thread that would borrow it, if any, and waits to get it back. */
    void lend() {
        long me = holder;
        if (borrower != NOBODY) {
            lender = me;
            holder = borrower;
            while (holder != me) {
                nap(FIRST_NAP_NANOS);
            }
            lender = NOBODY;
        }
    }

    /** Follows each {@link #lockOrBorrow}. */
    void giveBackIfBorrowed() {
        if (loanDepth > 0 && --loanDepth == 0) {
            holder = lender;
        }
    }

    boolean isHeldByCaller() {
        return holder == Thread.currentThread().getId();
    }

    /** Whether any thread has had to wait since this was last asked. */
    boolean wasContended() {
        boolean was = contended;
        contended = false;
        return was;
    }

    private void await(long me) {
        await(me, () -> false);
    }

    private boolean await(long me, BooleanSupplier givesUp) {
        // In this order: a thread that ends a failed call is the holder by the time that the failure is gone.
        if (holder == me && !endsFailedCall.getAsBoolean() && holder == me) {
            return true;
        }
        if (!contended) {
            contended = true;
        }
        long startNanos = System.nanoTime();
        try {
            while (!spinFor(me)) {
                if (holder == me && !endsFailedCall.getAsBoolean() && holder == me) {
                    return true;
                }
                if (givesUp.getAsBoolean()) {
                    return false;
                }
                long waitedNanos = System.nanoTime() - startNanos;
                if (waitedNanos > PATIENCE_NANOS && heir == NOBODY && HEIR.compareAndSet(this, NOBODY, me)) {
                    startNanos = System.nanoTime();
                } else if (waitedNanos > SPIN_NANOS
                        && !(waitedNanos > PATIENCE_NANOS && endsFailedCall.getAsBoolean())) {
                    nap(Math.min(PATIENCE_NANOS, FIRST_NAP_NANOS + waitedNanos / 4));
                }
            }
            return true;
        } finally {
            if (heir == me) {
                heir = NOBODY;
            }
        }
    }

    /** A pending interrupt would end every nap at once, so it is put aside meanwhile. */
    private void nap(long nanos) {
        boolean interrupted = Thread.interrupted();
        LockSupport.parkNanos(this, nanos);
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private boolean spinFor(long me) {
        for (int i = 0; i < SPINS; i++) {
            if (holder == NOBODY && (heir == NOBODY || heir == me) && HOLDER.compareAndSet(this, NOBODY, me)) {
                return true;
            }
            Thread.onSpinWait();
        }
        return false;
    }

    private static VarHandle handle(String field) {
        try {
            return MethodHandles.lookup().findVarHandle(StoreLock.class, field, long.class);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("no field " + field, e);
        }
    }
}
