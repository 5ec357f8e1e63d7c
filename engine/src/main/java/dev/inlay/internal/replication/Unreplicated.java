package dev.inlay.internal.replication;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.store.Subsystem;

/** Stands in for replication in a partitioned store, where a master's transactions could span partitions. */
public final class Unreplicated implements Subsystem {
    public static final String REASON = "a partitioned store can be neither a replica nor a master";

    public static StoreException refusal() {
        return Errors.of(REASON);
    }

    @Override
    public void addCommands(CommandTable table) {
        ReplicationCommands.addRows(table, name -> name.equals("role") ? Unreplicated::role : Unreplicated::refuse);
    }

    @Override
    public void addInfo(Info info) {
        info.section(Info.Section.REPLICATION).put("role", "master").put("connected_slaves", 0);
    }

    /** Clients and health checks ask, and must hear what HELLO and INFO say. */
    private static void role(Call call) {
        call.reply.array(3).bulk("master").integer(0).array(0);
    }

    private static void refuse(Call call) {
        throw refusal();
    }
}
