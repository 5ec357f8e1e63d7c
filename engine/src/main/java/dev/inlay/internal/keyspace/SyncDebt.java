package dev.inlay.internal.keyspace;

import dev.inlay.api.StoreException;
import dev.inlay.internal.table.Versions;
import org.jspecify.annotations.Nullable;

/**
 * The sync that calls have left to be made after the lock is released, under {@code appendfsync always}. Until it is
 * paid nobody may learn of their writes: a reader that has no lock declines those keys, a call pays before it returns,
 * and one that runs its caller's code pays first.
 */
public final class SyncDebt {
    private final Versions versions;
    private final Journal journal;
    private volatile Journal.@Nullable OwedSync owed;
    private volatile long number;

    SyncDebt(Versions versions, Journal journal) {
        this.versions = versions;
        this.journal = journal;
    }

    /** Ends a group of calls, whose writes must not be published yet. Its caller keeps their replies until it has paid. */
    public void leaveGroup() {
        Journal.OwedSync sync = journal.leaveGroup();
        if (sync != null) {
            long next = number + 1;
            versions.awaitSync(next);
            owed = sync;
            number = next;
        }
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
            } finally {
                versions.notePaid(due);
            }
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
}
