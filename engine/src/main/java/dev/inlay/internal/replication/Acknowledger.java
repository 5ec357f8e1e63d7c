package dev.inlay.internal.replication;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.inlay.memory.Slice;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;

/**
 * Tells a master, over one connection, how much of its stream has been applied. Makes no garbage.
 *
 * <p>A plain FAILOVER picks the first replica whose acknowledged offset equals the master's, and never asks whether it
 * can be reached. So one that cannot take over claims one byte more than it has. No command is that short, so this
 * offset never equals the master's, while WAIT, which asks for at least the end of some command, gets the true answer.
 */
final class Acknowledger {
    /** For before the first byte of a stream, when a master takes a replica to be at 0, where it may be itself. */
    static final long BEFORE_STREAM = 1;

    private static final long BUSY_NANOS = MILLISECONDS.toNanos(90);
    private static final long IDLE_NANOS = MILLISECONDS.toNanos(900);
    private static final Slice REPLCONF = Slice.of("REPLCONF");
    private static final Slice ACK = Slice.of("ACK");

    private final Wire wire;
    private final long startedAtNanos = System.nanoTime();
    private long ackedOffset;
    private long ackedAtNanos = startedAtNanos - IDLE_NANOS;

    /** Takes the highest offset that has been claimed on the connection, or 0. */
    Acknowledger(Wire wire, long ackedOffset) {
        this.wire = wire;
        this.ackedOffset = ackedOffset;
    }

    void sendIfDue(long appliedOffset, boolean mayTakeOver, boolean isAsked) throws IOException {
        long offset = mayTakeOver ? appliedOffset : appliedOffset + 1;
        if (offset < ackedOffset) {
            // A master keeps the highest that it has heard, so only a new connection can take the extra byte back.
            throw new ClosedChannelException();
        }
        long nowNanos = System.nanoTime();
        // A diskless master sends nothing before an acknowledgement, and misses one that comes very early.
        boolean isBusy = offset != ackedOffset || nowNanos - startedAtNanos < IDLE_NANOS;
        if (isAsked || nowNanos - ackedAtNanos >= (isBusy ? BUSY_NANOS : IDLE_NANOS)) {
            wire.request().array(3).bulk(REPLCONF).bulk(ACK).bulk(offset);
            wire.flush();
            ackedOffset = offset;
            ackedAtNanos = nowNanos;
        }
    }
}
