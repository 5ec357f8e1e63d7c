package dev.inlay.internal.replication;

import static dev.inlay.internal.command.Command.Access.NONE;
import static dev.inlay.internal.command.Command.KeyPositions.NO_KEYS;

import dev.inlay.api.Replication.State;
import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Arguments;
import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.Command.Handler;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.config.Endpoint;
import dev.inlay.internal.net.Connection;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.text.Integers;
import dev.inlay.memory.Slice;
import java.util.Optional;
import java.util.function.Function;

record ReplicationCommands(Role role, Replicas replicas) {
    private static final String MASTER_USAGE = "host port | NO ONE";

    void addTo(CommandTable table) {
        addRows(table, name -> switch (name) {
            case "replconf" -> this::configure;
            case "psync" -> this::psync;
            case "sync" -> this::sync;
            case "role" -> this::role;
            case "wait" -> this::await;
            default -> this::replicaOf;
        });
    }

    static void addRows(CommandTable table, Function<String, Handler> handlers) {
        table.group("server")
                .add("replicaof", 3, NONE, NO_KEYS, MASTER_USAGE, handlers.apply("replicaof"))
                .add("slaveof", 3, NONE, NO_KEYS, MASTER_USAGE, handlers.apply("slaveof"))
                .add("role", 1, NONE, NO_KEYS, "", handlers.apply("role"))
                .add("replconf", -1, NONE, NO_KEYS, "[option value ...]", handlers.apply("replconf"))
                .add("psync", -3, NONE, NO_KEYS, "replicationid offset", handlers.apply("psync"))
                .add("sync", 1, NONE, NO_KEYS, "", handlers.apply("sync"));
        table.group("generic").add("wait", 3, NONE, NO_KEYS, "numreplicas timeout", handlers.apply("wait"));
    }

    private void replicaOf(Call call) {
        Optional<Endpoint> master;
        try {
            master = Endpoint.parseUnlessNoOne(
                    call.args.next().toString(), call.args.next().toString());
        } catch (IllegalArgumentException e) {
            throw new StoreException("ERR " + e.getMessage(), e);
        }
        if (master.isEmpty()) {
            role.promote();
        }
        boolean isNews = master.isEmpty() || role.follow(master.get());
        call.reply.status(isNews ? "OK" : "OK Already connected to specified master");
    }

    private void role(Call call) {
        new ReplicationInfo(role, replicas, call.settings().replication).writeRole(call.reply);
    }

    private void await(Call call) {
        if (role.state() != State.MASTER) {
            throw Errors.of("WAIT cannot be used with replica instances. Please also note that since Redis 4.0 if a"
                    + " replica is configured to be writable (which is not the default) writes to replicas are just"
                    + " local and are not propagated.");
        }
        long wantedCount = call.args.nextLong();
        long timeoutMillis =
                call.args.nextLong(Long.MIN_VALUE, Long.MAX_VALUE, "timeout is not an integer or out of range");
        if (timeoutMillis < 0) {
            throw Errors.of("timeout is negative");
        }
        replicas.waits().await(call.client, wantedCount, timeoutMillis);
    }

    private void sync(Call call) {
        Replica replica = requester(call);
        if (!replica.hasAskedToSync()) {
            replicas.sendEverything(replica, false);
        }
    }

    /** The offset is of the first byte wanted, and Redis numbers those from 1. */
    private void psync(Call call) {
        Connection.require(call);
        String id = call.args.next().toString();
        long firstByte = call.args.nextLong();
        if (call.args.accept("FAILOVER")) {
            takeOver(id);
        }
        Replica replica = requester(call);
        if (!replica.hasAskedToSync()) {
            replicas.resume(replica, id, Math.max(0, firstByte) - 1);
        }
    }

    /** The master has picked this store in a FAILOVER, and now asks to follow it. On an error it stays the master. */
    private void takeOver(String id) {
        if (role.state() == State.MASTER) {
            throw Errors.of("PSYNC FAILOVER can't be sent to a master.");
        }
        if (!replicas.history().isRecorded() || !replicas.history().id().equals(id)) {
            throw Errors.of("PSYNC FAILOVER replid must match my replid.");
        }
        role.promote();
    }

    private Replica requester(Call call) {
        Replica replica = replicas.of(Connection.require(call));
        if (role.state() != State.MASTER && role.state() != State.STREAMING) {
            throw new StoreException("NOMASTERLINK Can't SYNC while not connected with my master");
        }
        return replica;
    }

    /** An acknowledgement gets no reply. */
    private void configure(Call call) {
        Replica replica = replicas.of(Connection.require(call));
        Arguments args = call.args;
        if (args.remaining() % 2 != 0) {
            throw Errors.syntax();
        }
        while (args.hasNext()) {
            if (args.accept("ACK")) {
                acknowledge(replica, args.next());
                return;
            }
            if (args.accept("GETACK") || replica.hasAskedToSync()) {
                return;
            }
            setOption(replica, args);
        }
        call.reply.ok();
    }

    private void acknowledge(Replica replica, Slice digits) {
        long offset = Integers.parse(digits);
        if (Integers.isValid(digits, offset)) {
            replica.acknowledge(offset);
            replicas.waits().answerSatisfied();
        }
    }

    private static void setOption(Replica replica, Arguments args) {
        if (args.accept("LISTENING-PORT")) {
            replica.port = args.nextLong();
        } else if (args.accept("IP-ADDRESS")) {
            String host = args.next().toString();
            if (!Endpoint.isHost(host)) {
                throw Errors.of("REPLCONF ip-address must be a host's name or address, of up to 255 bytes");
            }
            replica.host = host;
        } else if (args.accept("CAPA")) {
            Slice capability = args.next();
            replica.takesMarkedFrame |= Arguments.is(capability, "EOF");
            replica.takesNewId |= Arguments.is(capability, "PSYNC2");
        } else if (args.accept("RDB-ONLY")) {
            replica.wantsOnlySnapshot = args.nextLong(0, 1, "value is out of range, value must between 0 and 1") == 1;
        } else if (args.accept("RDB-FILTER-ONLY")) {
            throw Errors.of("Unsupported rdb-filter-only option: " + args.next());
        } else {
            throw Errors.of("Unrecognized REPLCONF option: " + args.next());
        }
    }
}
