package dev.inlay.internal.net;

import static dev.inlay.internal.command.Command.Access.NONE;
import static dev.inlay.internal.command.Command.KeyPositions.NO_KEYS;
import static java.util.stream.Collectors.joining;

import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.Client;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.config.DefaultUser;
import dev.inlay.internal.config.OutputLimit.ClientClass;
import dev.inlay.internal.keyspace.Channels;
import dev.inlay.internal.operation.Errors;
import dev.inlay.memory.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/** The subcommands of CLIENT that pick connections, to describe or to close them. */
final class ClientListCommands {
    private static final String MASTER = "master";

    private final Connections all;
    private final BooleanSupplier killMaster;

    ClientListCommands(Connections all, BooleanSupplier killMaster) {
        this.all = all;
        this.killMaster = killMaster;
    }

    void addTo(CommandTable table) {
        String filters = "ip:port | [ID id] [TYPE type] [USER name] [ADDR ip:port] [LADDR ip:port] [SKIPME YES | NO]";
        table.group("connection")
                .add(
                        "client|info",
                        2,
                        NONE,
                        NO_KEYS,
                        "",
                        call -> call.reply.verbatim(describe(Connection.require(call))))
                .add("client|list", -2, NONE, NO_KEYS, "[TYPE type | ID id [id ...]]", this::list)
                .add("client|kill", -3, NONE, NO_KEYS, filters, this::kill);
    }

    private void list(Call call) {
        List<Connection> chosen = all.list();
        if (call.args.remaining() == 2 && call.args.accept("TYPE")) {
            chosen = matching(ofType(call.args.next().toString()));
        } else if (call.args.accept("ID", 1)) {
            chosen = new ArrayList<>();
            while (call.args.hasNext()) {
                long id = call.args.nextLong(Long.MIN_VALUE, Long.MAX_VALUE, "Invalid client ID");
                chosen.addAll(matching(connection -> connection.id() == id));
            }
        }
        call.args.end();
        call.reply.verbatim(chosen.stream().map(this::describe).collect(joining()));
    }

    private void kill(Call call) {
        if (call.args.remaining() > 1) {
            killByFilters(call);
            return;
        }
        List<Connection> chosen = matching(from(call.args.next().toString()));
        if (chosen.isEmpty()) {
            throw Errors.of("No such client");
        }
        chosen.forEach(Connection::kill);
        call.reply.ok();
    }

    private void killByFilters(Call call) {
        boolean onlyType = call.args.remaining() == 2;
        boolean masterToo = false;
        boolean sparesCaller = true;
        List<Connection> chosen = new ArrayList<>(all.list());
        while (call.args.hasNext()) {
            if (call.args.accept("SKIPME", 1)) {
                sparesCaller = call.args.accept("YES");
                if (!sparesCaller && !call.args.accept("NO")) {
                    throw Errors.syntax();
                }
            } else if (call.args.accept("TYPE", 1)) {
                String type = call.args.next().toString();
                masterToo = onlyType && type.equalsIgnoreCase(MASTER);
                chosen.removeIf(ofType(type).negate());
            } else {
                chosen.removeIf(nextFilter(call).negate());
            }
        }
        if (sparesCaller) {
            chosen.remove(Connection.of(call));
        }
        chosen.forEach(Connection::kill);
        call.reply.integer(chosen.size() + (masterToo && killMaster.getAsBoolean() ? 1L : 0L));
    }

    private static Predicate<Connection> nextFilter(Call call) {
        if (call.args.accept("ID", 1)) {
            long id = call.args.nextLong(1, Long.MAX_VALUE, "client-id should be greater than 0");
            return connection -> connection.id() == id;
        }
        if (call.args.accept("ADDR", 1)) {
            return from(call.args.next().toString());
        }
        if (call.args.accept("LADDR", 1)) {
            String address = call.args.next().toString();
            return connection -> connection.wire.peer.serverAddress().equals(address);
        }
        if (!call.args.accept("USER", 1)) {
            throw Errors.syntax();
        }
        Slice user = call.args.next();
        if (!DefaultUser.isNamed(user)) {
            throw Errors.of("No such user '" + user + "'");
        }
        return connection -> true;
    }

    private static Predicate<Connection> from(String address) {
        return connection -> connection.wire.peer.address().equals(address);
    }

    /** The link to a master is not one of the server's connections. */
    private static Predicate<Connection> ofType(String type) {
        ClientClass wanted = ClientClass.named(type);
        if (wanted == null && !type.equalsIgnoreCase(MASTER)) {
            throw Errors.of("Unknown client type '" + type + "'");
        }
        return connection -> connection.clientClass() == wanted;
    }

    private List<Connection> matching(Predicate<Connection> filter) {
        return all.list().stream().filter(filter).toList();
    }

    /** Java does not tell a socket's descriptor. */
    private String describe(Connection connection) {
        Client client = connection.client();
        Wire wire = connection.wire;
        Command last = connection.lastCommand;
        return String.join(
                " ",
                "id=" + connection.id(),
                "addr=" + wire.peer.address(),
                "laddr=" + wire.peer.serverAddress(),
                "fd=-1",
                "name=" + client.caller().name(),
                "age=" + (all.nowMillis() - connection.openedAtMillis) / 1000,
                "idle=" + (all.nowMillis() - connection.activeAtMillis) / 1000,
                "flags=" + flagsOf(connection),
                "db=" + client.db().index(),
                "sub=" + client.inbox().count(Channels.Kind.CHANNEL),
                "psub=" + client.inbox().count(Channels.Kind.PATTERN),
                "ssub=" + client.inbox().count(Channels.Kind.SHARD),
                "multi=" + (client.isInTransaction() ? client.queuedCount() : -1),
                "qbuf=" + wire.input.length(),
                "qbuf-free=" + (wire.input.capacity() - wire.input.length()),
                "argv-mem=" + wire.parser.usedBytes(),
                "multi-mem=" + client.queuedBytes(),
                "rbs=" + wire.output.capacity(),
                "rbp=" + wire.output.capacity(),
                "obl=" + wire.output.length(),
                "oll=0",
                "omem=" + connection.unsentBytes(),
                "tot-mem=" + connection.usedBytes(),
                "events=" + (wire.isAwaitingRoom() ? "rw" : "r"),
                "cmd=" + (last == null ? "NULL" : last.name()),
                "user=" + DefaultUser.NAME,
                "redir=-1",
                "resp=" + (client.reply().isResp3() ? 3 : 2) + libraryOf(connection) + "\n");
    }

    /** Redis 7.0 has no such fields, so they appear only for a client that has set them. */
    private static String libraryOf(Connection connection) {
        return connection.libraryName.isEmpty() && connection.libraryVersion.isEmpty()
                ? ""
                : " lib-name=" + connection.libraryName + " lib-ver=" + connection.libraryVersion;
    }

    private static String flagsOf(Connection connection) {
        String flags = (connection.isMonitor() ? "O" : "")
                + (connection.isReplica() ? "S" : "")
                + (connection.client().inbox().isSubscribed() ? "P" : "")
                + (connection.client().isInTransaction() ? "x" : "")
                + (connection.isWaiting() || connection.postponed ? "b" : "")
                + (connection.isOpen() ? "" : "c")
                + (connection.wire.peer.isUnix() ? "U" : "")
                + (connection.evictable ? "" : "e");
        return flags.isEmpty() ? "N" : flags;
    }
}
