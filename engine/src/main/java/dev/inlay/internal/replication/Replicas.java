package dev.inlay.internal.replication;

import dev.inlay.internal.command.Info;
import dev.inlay.internal.command.RespWriter;
import dev.inlay.internal.config.ReplicationSettings;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.net.Connection;
import dev.inlay.memory.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Those whom a store feeds, whether it is a master or passes on its own master's stream. Used under its lock. */
final class Replicas implements History.Readers {
    private static final Slice PING = Slice.of("*1\r\n$4\r\nPING\r\n");

    private final Keyspace keyspace;
    private final ReplicationSettings settings;
    private final History history;
    private final Waits waits;

    /** Walked backwards, since one may leave whenever it is called. */
    private final List<Replica> all = new ArrayList<>();

    private long pingedAtNanos;
    private long neededAtNanos = System.nanoTime();
    private long fullCount;
    private long resumedCount;
    private long notResumedCount;
    private long sentBytes;

    Replicas(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.settings = keyspace.heap().settings().replication;
        this.history = new History(keyspace, this);
        this.waits = new Waits(history, this::countAt);
        keyspace.failures().onStop(waits::refuseAll);
    }

    History history() {
        return history;
    }

    Waits waits() {
        return waits;
    }

    Replica of(Connection connection) {
        if (connection.attachment() instanceof Replica known) {
            return known;
        }
        Replica replica = new Replica(connection, history, settings, this::remove);
        connection.attach(replica);
        return replica;
    }

    /** Sends the rest of the stream if it can, and otherwise everything. An id of "?" asks for that. */
    void resume(Replica replica, String id, long offset) {
        if (!replica.wantsOnlySnapshot && history.continues(id, offset)) {
            resumedCount++;
            add(replica);
            replica.resumeAt(offset);
        } else {
            notResumedCount += id.startsWith("?") ? 0 : 1;
            sendEverything(replica, true);
        }
    }

    void sendEverything(Replica replica, boolean withOffsets) {
        if (!replica.wantsOnlySnapshot) {
            history.record();
        }

        fullCount++;
        add(replica);
        replica.requestSnapshot(withOffsets);
    }

    /** Returns a test of whether all have every write so far. */
    BooleanSupplier askToCatchUp(boolean isMaster) {
        long offset = isMaster ? history.lastWriteOffset() : history.offset();
        BooleanSupplier caughtUp =
                () -> all.stream().allMatch(replica -> replica.wantsOnlySnapshot || replica.hasAcknowledged(offset));
        if (isMaster && !caughtUp.getAsBoolean()) {
            waits.askAbout(offset);
        }
        return caughtUp;
    }

    boolean areTooFew() {
        return needsSome() && liveCount() < settings.minReplicas;
    }

    /** A replica sends no ping of its own: its master's pass through it. */
    int upkeep(boolean isMaster) {
        if (!history.isRecorded() && all.isEmpty()) {
            return waits.timeOutOverdue();
        }
        int workCount = waits.timeOutOverdue() + (history.trim() ? 1 : 0);
        for (int i = all.size(); --i >= 0; ) {
            Replica replica = all.get(i);
            if (replica.awaitsSnapshot()) {
                replica.startSnapshot(keyspace);
            }
            workCount += replica.upkeep();
        }
        if (!isMaster || !all.isEmpty()) {
            neededAtNanos = System.nanoTime();
        } else if (settings.backlogSeconds > 0 && MasterLink.secondsSince(neededAtNanos) >= settings.backlogSeconds) {
            history.forget();
        }
        if (isMaster && MasterLink.secondsSince(pingedAtNanos) >= settings.pingSeconds) {
            ping();
        }
        return workCount;
    }

    @Override
    public long lowestOffset() {
        long lowest = Long.MAX_VALUE;
        for (int i = all.size(); --i >= 0; ) {
            lowest = Math.min(lowest, all.get(i).nextOffset());
        }
        return lowest;
    }

    @Override
    public void grew() {
        for (int i = all.size(); --i >= 0; ) {
            all.get(i).signal();
        }
    }

    /** A snapshot that is wanted for itself is true of its moment whatever follows. */
    @Override
    public void forked() {
        List.copyOf(all).stream().filter(replica -> !replica.wantsOnlySnapshot).forEach(Replica::drop);
    }

    void close() {
        waits.refuseAll("UNBLOCKED the store is closing");
        List.copyOf(all).forEach(Replica::drop);
        history.close();
    }

    /** For ROLE. */
    void list(RespWriter reply) {
        long start = reply.open();
        for (Replica replica : all) {
            if (replica.isOnline()) {
                reply.array(3).bulk(replica.host).bulk(replica.port).bulk(replica.ackedOffset());
            }
        }
        reply.closeArray(start);
    }

    void addInfo(Info.Fields fields) {
        fields.put("connected_slaves", all.size());
        if (needsSome()) {
            fields.put("min_slaves_good_slaves", liveCount());
        }
        for (int i = 0; i < all.size(); i++) {
            Replica replica = all.get(i);
            fields.put(
                    "slave" + i,
                    "ip=" + replica.host + ",port=" + replica.port + ",state=" + replica.stateName() + ",offset="
                            + replica.ackedOffset() + ",lag=" + replica.lagSeconds());
        }
    }

    void addStats(Info.Fields fields) {
        all.forEach(replica -> sentBytes += replica.takeSentBytes());
        fields.put("total_net_repl_output_bytes", sentBytes)
                .put("sync_full", fullCount)
                .put("sync_partial_ok", resumedCount)
                .put("sync_partial_err", notResumedCount);
    }

    void resetStats() {
        all.forEach(Replica::takeSentBytes);
        sentBytes = 0;
        fullCount = 0;
        resumedCount = 0;
        notResumedCount = 0;
    }

    private void add(Replica replica) {
        if (all.isEmpty()) {
            pingedAtNanos = System.nanoTime();
        }
        all.add(replica);
    }

    private void remove(Replica replica) {
        all.remove(replica);
        sentBytes += replica.takeSentBytes();
    }

    private void ping() {
        pingedAtNanos = System.nanoTime();
        if (history.isRecorded() && !all.isEmpty()) {
            history.send(PING);
        }
    }

    private boolean needsSome() {
        return settings.minReplicas > 0 && settings.maxLagSeconds > 0;
    }

    private int liveCount() {
        int count = 0;
        for (int i = all.size(); --i >= 0; ) {
            Replica replica = all.get(i);
            count += replica.isFollowing() && replica.lagSeconds() <= settings.maxLagSeconds ? 1 : 0;
        }
        return count;
    }

    private int countAt(long offset) {
        int count = 0;
        for (int i = all.size(); --i >= 0; ) {
            count += all.get(i).hasAcknowledged(offset) ? 1 : 0;
        }
        return count;
    }
}
