package dev.inlay.internal.replication;

import dev.inlay.internal.command.Client;
import dev.inlay.memory.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongToIntFunction;

/** The clients that are blocked in WAIT. Each waits for every write that came before it, not only for its own. */
final class Waits {
    private static final Slice GETACK = Slice.of("*3\r\n$8\r\nREPLCONF\r\n$6\r\nGETACK\r\n$1\r\n*\r\n");

    private final History history;
    private final LongToIntFunction replicaCountAt;

    /** Walked backwards, since one that is answered leaves. */
    private final List<Pending> pending = new ArrayList<>();

    private long askedAboutOffset = -1;

    Waits(History history, LongToIntFunction replicaCountAt) {
        this.history = history;
        this.replicaCountAt = replicaCountAt;
    }

    /** Answers now if it can or must. A timeout of 0 is for ever. */
    void await(Client client, long wantedCount, long timeoutMillis) {
        long offset = history.lastWriteOffset();
        int count = replicaCountAt.applyAsInt(offset);
        if (count >= wantedCount || !client.mayWait()) {
            client.reply().integer(count);
            return;
        }
        Pending wait = new Pending(client, wantedCount, offset, timeoutMillis);
        pending.add(wait);
        client.await(wait, timeoutMillis);
        askAbout(offset);
    }

    /** Has the replicas acknowledge at once. Only for a master. */
    void askAbout(long offset) {
        if (history.isRecorded() && offset != askedAboutOffset) {
            askedAboutOffset = offset;
            history.send(GETACK);
        }
    }

    /** After an acknowledgement. */
    void answerSatisfied() {
        for (int i = pending.size(); --i >= 0; ) {
            Pending wait = pending.get(i);
            if (replicaCountAt.applyAsInt(wait.offset) >= wait.wantedCount) {
                wait.client.unblock(null);
            }
        }
    }

    /** Returns how many there were. */
    int timeOutOverdue() {
        int before = pending.size();
        for (int i = before; --i >= 0; ) {
            if (pending.get(i).isOverdue()) {
                pending.get(i).client.unblock(null);
            }
        }
        return before - pending.size();
    }

    void refuseAll(String errorText) {
        List.copyOf(pending).forEach(wait -> wait.client.unblock(errorText));
    }

    private final class Pending implements Client.Wait {
        private final Client client;
        private final long wantedCount;
        private final long offset;
        private final long timeoutNanos;

        /** Not by the wall clock, which may step back. */
        private final long startedAtNanos = System.nanoTime();

        Pending(Client client, long wantedCount, long offset, long timeoutMillis) {
            this.client = client;
            this.wantedCount = wantedCount;
            this.offset = offset;
            this.timeoutNanos = TimeUnit.MILLISECONDS.toNanos(timeoutMillis);
        }

        boolean isOverdue() {
            return timeoutNanos != 0 && System.nanoTime() - startedAtNanos >= timeoutNanos;
        }

        @Override
        public void answer() {
            client.reply().integer(replicaCountAt.applyAsInt(offset));
        }

        @Override
        public void cancel() {
            pending.remove(this);
        }
    }
}
