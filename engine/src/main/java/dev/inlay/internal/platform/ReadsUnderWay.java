package dev.inlay.internal.platform;

/** The reads that take no lock. Memory that one of them might still touch must stay mapped. */
public interface ReadsUnderWay {
    /** Returns an epoch. No read that begins after it can come to what has been freed so far. */
    long advance();

    /**
     * Whether every read that began before the epoch has ended. A thread that is running, and has not read since, leaves
     * that in doubt, unless this insists: then it stops that thread for a moment.
     */
    boolean haveEnded(long epoch, boolean insists);
}
