package dev.inlay.internal.net;

import static dev.inlay.internal.command.Command.Access.NONE;
import static dev.inlay.internal.command.Command.KeyPositions.NO_KEYS;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.config.DefaultUser;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.util.function.Supplier;

/** The commands that open and close a conversation. */
final class ConnectionCommands {
    private final Guard guard;
    private final Supplier<String> role;

    ConnectionCommands(Connections connections, Supplier<String> role) {
        this.guard = connections.guard();
        this.role = role;
    }

    void addTo(CommandTable table) {
        table.group("connection")
                .add("auth", -2, NONE, NO_KEYS, "[username] password", this::auth)
                .add("hello", -1, NONE, NO_KEYS, "[protocol [AUTH username password] [SETNAME name]]", this::hello)
                .add("quit", -1, NONE, NO_KEYS, "", ConnectionCommands::quit);
        table.group("server").add("monitor", 1, NONE, NO_KEYS, "", ConnectionCommands::monitor);
    }

    private void auth(Call call) {
        Connection connection = Connection.require(call);
        if (call.args.remaining() > 2) {
            throw Errors.syntax();
        }
        if (call.args.remaining() == 1 && !guard.needsPassword()) {
            throw Errors.of("AUTH <password> called without any password configured for the default user. Are you sure"
                    + " your configuration is correct?");
        }
        Slice user = call.args.remaining() == 2 ? call.args.next() : Slice.of(DefaultUser.NAME);
        guard.authenticate(connection, user, call.args.next());
        call.reply.ok();
    }

    private void hello(Call call) {
        Connection connection = Connection.require(call);
        long protocol = call.reply.isResp3() ? 3 : 2;
        if (call.args.hasNext()) {
            protocol = call.args.nextLong(
                    Long.MIN_VALUE, Long.MAX_VALUE, "Protocol version is not an integer or out of range");
        }
        if (protocol != 2 && protocol != 3) {
            throw new StoreException("NOPROTO unsupported protocol version");
        }
        String name = authenticateAndName(call, connection);
        if (!guard.trusts(connection)) {
            throw new StoreException("NOAUTH HELLO must be called with the client already authenticated, otherwise the"
                    + " HELLO AUTH <user> <pass> option can be used to authenticate the client and select the RESP"
                    + " protocol version at the same time");
        }
        call.client.caller().name(name);
        call.reply.resp3(protocol == 3);
        call.reply.map(7).bulk("server").bulk("redis").bulk("version").bulk(Info.REDIS_VERSION);
        call.reply.bulk("proto").integer(protocol).bulk("id").integer(connection.id());
        call.reply.bulk("mode").bulk("standalone").bulk("role").bulk(role.get());
        call.reply.bulk("modules").array(0);
    }

    /** Reads HELLO's options, and returns the name that the client is to have. */
    private String authenticateAndName(Call call, Connection connection) {
        String name = call.client.caller().name();
        Slices credentials = null;
        while (call.args.hasNext()) {
            if (call.args.accept("AUTH", 2)) {
                credentials = call.args.take(2);
            } else if (call.args.accept("SETNAME", 1)) {
                name = ClientCommands.clientName(call.args.next());
            } else {
                throw Errors.of("Syntax error in HELLO option '" + call.args.next() + "'");
            }
        }
        if (credentials != null) {
            guard.authenticate(connection, credentials.get(0), credentials.get(1));
        }
        return name;
    }

    private static void quit(Call call) {
        Connection.require(call).drain();
        call.reply.ok();
    }

    private static void monitor(Call call) {
        Connection connection = Connection.require(call);
        if (call.client.isInTransaction()) {
            throw Errors.of("MONITOR isn't allowed for DENY BLOCKING client");
        }
        if (!connection.isMonitor() && !connection.isReplica()) {
            connection.startMonitoring();
            call.reply.ok();
        }
    }
}
