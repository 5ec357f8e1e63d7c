package dev.inlay.internal.keyspace;

import dev.inlay.api.StoreException;
import dev.inlay.internal.table.Versions;
import org.jspecify.annotations.Nullable;

/**
 * The sync that calls have left to be made after the lock is released, under {@code appendfsync always}. Until it is
 * paid no read may show their writes: a reader that has no lock declines those keys, a call pays before it returns,
 * and one that runs its caller's code pays first.
 */
public final class SyncDebt {
    private final Versions versions;
    private final Journal journal;
    private volatile Journal.@Nullable OwedSync owed;
    private volatile long number;

    /** The last debt that was written off, and why. */
    private volatile @Nullable WriteOff writeOff;

    private record WriteOff(long number, StoreException cause) {}

    SyncDebt(Versions versions, Journal journal) {
        this.versions = versions;
        this.journal = journal;
    }

    /**
     * Ends a group of calls, whose writes must not be published yet. Its caller keeps their replies until it has paid.
     * Returns the number of their debt, or 0 if they left none.
     */
    public long leaveGroup() {
        Journal.OwedSync sync = journal.leaveGroup();
        if (sync == null) {
            return 0;
        }
        long next = number + 1;
        versions.awaitSync(next);
        owed = sync;
        number = next;
        return next;
    }

    public boolean isOwed() {
        return owed != null && number > versions.paidSync();
    }

    /** Needs no lock. If it throws a {@code StoreException} the debt is written off, as the disk has failed. */
    public void pay() {
        long due = number;
        Journal.OwedSync sync = owed;
        if (sync != null && due > versions.paidSync()) {
            try {
                sync.pay();
            } catch (StoreException e) {
                writeOff(due, e);
                versions.notePaid(due);
                throw e;
            }
            versions.notePaid(due);
        }
    }

    /** The same for whoever made the debt of this number: it fails too if another thread has written that off. */
    public void pay(long ownNumber) {
        pay();
        WriteOff last = writeOff;
        if (last != null && ownNumber != 0 && ownNumber <= last.number()) {
            throw new StoreException(String.valueOf(last.cause().getMessage()), last.cause());
        }
    }

    /** Under the lock, for a caller that did not make those writes, and so does not fail with them. */
    public void payBeforeReading() {
        if (isOwed()) {
            try {
                pay();
            } catch (StoreException toldToTheWriters) {
                journal.noteFailedSync();
            }
        }
    }

    private synchronized void writeOff(long due, StoreException cause) {
        WriteOff last = writeOff;
        if (last == null || last.number() < due) {
            writeOff = new WriteOff(due, cause);
        }
    }
}
