package dev.inlay.internal.replication;

import dev.inlay.api.Replication.State;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.command.RespWriter;
import dev.inlay.internal.config.Endpoint;
import dev.inlay.internal.config.ReplicationSettings;
import java.util.Locale;
import java.util.Objects;

/** What INFO and ROLE say of replication. Sentinel reads the fields, so they are Redis's, in its order. */
record ReplicationInfo(Role role, Replicas replicas, ReplicationSettings settings) {
    private static final Endpoint UNKNOWN_MASTER = new Endpoint("unknown", 0);

    void addTo(Info info) {
        Info.Fields fields = info.section(Info.Section.REPLICATION);
        MasterLink link = role.link();
        fields.put("role", link == null ? "master" : "slave");
        if (link != null) {
            addLink(fields, link);
        }
        replicas.addInfo(fields);
        fields.put("master_failover_state", "no-failover");
        replicas.history().addInfo(fields);
        replicas.addStats(info.section(Info.Section.STATS).put("total_net_repl_input_bytes", role.receivedBytes()));
    }

    void writeRole(RespWriter reply) {
        long offset = replicas.history().offset();
        State state = role.state();
        if (state == State.MASTER) {
            replicas.list(reply.array(3).bulk("master").integer(offset));
            return;
        }
        reply.array(5)
                .bulk("slave")
                .bulk(master().host())
                .integer(master().port())
                .bulk(state == State.STREAMING ? "connected" : state == State.SYNCING ? "sync" : "connect")
                .integer(state == State.STREAMING ? offset : -1);
    }

    private Endpoint master() {
        return Objects.requireNonNullElse(role.master(), UNKNOWN_MASTER);
    }

    private void addLink(Info.Fields fields, MasterLink link) {
        boolean isUp = link.state() == State.STREAMING;
        long offset = replicas.history().offset();
        fields.put("master_host", master().host())
                .put("master_port", master().port())
                .put("master_link_status", isUp ? "up" : "down")
                .put("master_last_io_seconds_ago", isUp ? link.silentSeconds() : -1)
                .put("master_sync_in_progress", link.state() == State.SYNCING)
                .put("slave_read_repl_offset", offset)
                .put("slave_repl_offset", offset);
        if (link.state() == State.SYNCING) {
            addProgress(fields, link);
        }
        if (!isUp) {
            fields.put("master_link_down_since_seconds", link.downSeconds());
        }
        String problem = link.problem();
        if (problem != null) {
            fields.put(link.state() == State.STOPPED ? "master_link_stopped" : "master_link_problem", problem);
        }
        // Sentinel must not promote one whose data has parted from the master's, nor one that only reads along.
        boolean isFit = !link.hasParted() && settings.watchedMaster == null;
        fields.put("slave_priority", isFit ? settings.priority : 0)
                .put("slave_read_only", settings.readOnly)
                .put("replica_announced", settings.announced);
    }

    private static void addProgress(Info.Fields fields, MasterLink link) {
        IncomingSnapshot snapshot = link.snapshot();
        long totalBytes = snapshot == null ? -1 : Math.max(0, snapshot.lengthBytes());
        long readBytes = snapshot == null ? 0 : snapshot.readBytes();
        double percent = totalBytes > 0 ? 100.0 * readBytes / totalBytes : 0;
        fields.put("master_sync_total_bytes", totalBytes)
                .put("master_sync_read_bytes", readBytes)
                .put("master_sync_left_bytes", totalBytes - readBytes)
                .put("master_sync_perc", String.format(Locale.ROOT, "%.2f", percent))
                .put("master_sync_last_io_seconds_ago", link.silentSeconds());
    }
}
