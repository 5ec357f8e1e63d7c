package dev.inlay.internal.store;

import dev.inlay.internal.platform.CacheLinePadding;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.BooleanSupplier;

/**
 * A lock for calls that last well under a microsecond. Taking it is one compare-and-set and releasing it is a plain
 * store: half the fences of a {@code ReentrantLock}, and no garbage under contention.
 *
 * <p>A waiter spins, and then joins the {@link Sleepers}, of whom each release wakes one. One that has waited a
 * millisecond becomes the heir, and no other thread takes the lock before it, so a thread that calls in a tight loop
 * starves nobody.
 */
final class StoreLock {
    private static final long NOBODY = 0;
    private static final int SPINS = 64;
    /** About what it takes to put a thread to sleep and wake it. */
    private static final long SPIN_NANOS = 10_000;

    private static final long LOAN_NAP_NANOS = 1000;
    private static final long PATIENCE_NANOS = 1_000_000;
    private static final VarHandle HOLDER = handle("holder");
    private static final VarHandle HEIR = handle("heir");

    private final Word word = new Word();
    private final Sleepers sleepers = new Sleepers();
    private final BooleanSupplier endsFailedCall;
    private volatile long borrower = NOBODY;
    private boolean hasBeenContended;
    private long lender;
    /** How many times over the borrower has the lock on loan. Only it touches this. */
    private int loanDepth;

    /** The condition ends the holder's call if that has failed without releasing the lock, and says whether it had. */
    StoreLock(BooleanSupplier endsFailedCall) {
        this.endsFailedCall = endsFailedCall;
    }

    /** Does nothing if this thread holds it already. */
    void lock() {
        if (!tryLock()) {
            await(Thread.currentThread().getId(), () -> false);
        }
    }

    /** As {@link #lock}, but asks now and then whether to wait on. Returns false if it gave up. */
    boolean lockUnless(BooleanSupplier givesUp) {
        return tryLock() || await(Thread.currentThread().getId(), givesUp);
    }

    /** Returns false if any thread holds it, this one included, or is next in line. */
    boolean tryLock() {
        return word.heir == NOBODY
                && HOLDER.compareAndSet(word, NOBODY, Thread.currentThread().getId());
    }

    void unlock() {
        HOLDER.setRelease(word, NOBODY);
        // The lock is free, so this must not look like a failure to release it.
        try {
            sleepers.wakeOne(word.heir);
        } catch (StackOverflowError e) {
            // They wake by themselves soon.
        }
    }

    /** For the thread that ends a failed call in its maker's place. */
    void takeOver() {
        word.holder = Thread.currentThread().getId();
    }

    /** As {@link #lock}, but it may also be {@linkplain #lend lent}. For one thread only. */
    void lockOrBorrow() {
        long me = Thread.currentThread().getId();
        if (word.holder == me) {
            loanDepth += loanDepth == 0 ? 0 : 1;
        } else if (!tryLock()) {
            borrower = me;
            await(me, () -> false);
            borrower = NOBODY;
            loanDepth = lender == NOBODY ? 0 : 1;
        }
    }

    /** Hands the lock to the thread that would borrow it, if any, and waits to get it back. */
    void lend() {
        long me = word.holder;
        long other = borrower;
        if (other != NOBODY) {
            lender = me;
            word.holder = other;
            sleepers.wakeOne(other);
            while (word.holder != me) {
                Sleepers.nap(LOAN_NAP_NANOS);
            }
            lender = NOBODY;
        }
    }

    /** Follows each {@link #lockOrBorrow}. */
    void giveBackIfBorrowed() {
        if (loanDepth > 0 && --loanDepth == 0) {
            word.holder = lender;
        }
    }

    boolean isHeldByCaller() {
        return word.holder == Thread.currentThread().getId();
    }

    /** Whether any thread has had to wait since this was last asked. */
    boolean wasContended() {
        boolean was = word.contended;
        if (was) {
            word.contended = false;
        }
        return was;
    }

    /** Whether two threads have ever wanted it at once, more than upkeep would explain. */
    boolean hasBeenContended() {
        return hasBeenContended;
    }

    private boolean await(long me, BooleanSupplier givesUp) {
        if (holdsAlready(me)) {
            return true;
        }
        if (!word.contended) {
            word.contended = true;
        } else if (!hasBeenContended) {
            hasBeenContended = true;
        }
        return spinFor(me) || awaitLonger(me, givesUp);
    }

    private boolean awaitLonger(long me, BooleanSupplier givesUp) {
        long startNanos = System.nanoTime();
        long spinStartNanos = startNanos;
        try {
            while (!spinFor(me) && !holdsAlready(me)) {
                if (givesUp.getAsBoolean()) {
                    return false;
                }
                long nowNanos = System.nanoTime();
                boolean isOverdue = nowNanos - startNanos > PATIENCE_NANOS;
                if (isOverdue && word.heir == NOBODY && HEIR.compareAndSet(word, NOBODY, me)) {
                    spinStartNanos = nowNanos;
                } else if (nowNanos - spinStartNanos > SPIN_NANOS && !(isOverdue && endsFailedCall.getAsBoolean())) {
                    if (sleep(me)) {
                        return true;
                    }
                    spinStartNanos = System.nanoTime();
                }
            }
            return true;
        } finally {
            if (word.heir == me) {
                word.heir = NOBODY;
            }
        }
    }

    /**
     * Returns whether it took the lock instead. A release has no fence, so it may miss a thread that is just joining; that
     * one then finds the lock free while it spins once more. The nap's limit covers whatever is left.
     */
    private boolean sleep(long me) {
        int place = sleepers.join();
        boolean taken = false;
        try {
            taken = spinFor(me);
            if (!taken) {
                Sleepers.nap(PATIENCE_NANOS);
            }
        } finally {
            try {
                sleepers.leave(place);
            } catch (StackOverflowError e) {
                // The next release clears the place.
            }
        }
        return taken;
    }

    /** In this order: a thread that ends a failed call is the holder by the time that the failure is gone. */
    private boolean holdsAlready(long me) {
        return word.holder == me && !endsFailedCall.getAsBoolean() && word.holder == me;
    }

    private boolean spinFor(long me) {
        for (int i = 0; i < SPINS; i++) {
            if (word.holder == NOBODY
                    && (word.heir == NOBODY || word.heir == me)
                    && HOLDER.compareAndSet(word, NOBODY, me)) {
                return true;
            }
            Thread.onSpinWait();
        }
        return false;
    }

    private static VarHandle handle(String field) {
        try {
            return MethodHandles.lookup().findVarHandle(Word.class, field, long.class);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("no field " + field, e);
        }
    }

    /** All that taking and releasing the lock write. */
    private static final class Word extends CacheLinePadding {
        volatile long holder;
        volatile long heir;
        volatile boolean contended;
    }
}
