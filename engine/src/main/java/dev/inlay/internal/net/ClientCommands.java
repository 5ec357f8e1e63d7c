package dev.inlay.internal.net;

import static dev.inlay.internal.command.Command.Access.NONE;
import static dev.inlay.internal.command.Command.KeyPositions.NO_KEYS;

import dev.inlay.internal.command.Arguments;
import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.net.Connection.Replies;
import dev.inlay.internal.operation.Errors;
import dev.inlay.memory.Slice;

/** The subcommands of CLIENT that set or report one thing. */
final class ClientCommands {
    private static final String NO_TRACKING = "Inlay has no client-side caching: turn it off in the client";

    private final Connections all;

    ClientCommands(Connections all) {
        this.all = all;
    }

    void addTo(CommandTable table) {
        table.group("connection")
                .add(
                        "client|id",
                        2,
                        NONE,
                        NO_KEYS,
                        "",
                        call -> call.reply.integer(Connection.require(call).id()))
                .add("client|setname", 3, NONE, NO_KEYS, "name", ClientCommands::setName)
                .add("client|getname", 2, NONE, NO_KEYS, "", ClientCommands::getName)
                .add("client|setinfo", 4, NONE, NO_KEYS, "LIB-NAME name | LIB-VER version", ClientCommands::setInfo)
                .add("client|reply", 3, NONE, NO_KEYS, "ON | OFF | SKIP", ClientCommands::reply)
                .add("client|no-evict", 3, NONE, NO_KEYS, "ON | OFF", ClientCommands::noEvict)
                .add("client|unblock", -3, NONE, NO_KEYS, "id [TIMEOUT | ERROR]", this::unblock)
                .add("client|pause", -3, NONE, NO_KEYS, "milliseconds [WRITE | ALL]", this::pause)
                .add("client|unpause", 2, NONE, NO_KEYS, "", this::unpause)
                .add("client|tracking", -3, NONE, NO_KEYS, "OFF", ClientCommands::tracking)
                .add("client|caching", 3, NONE, NO_KEYS, "YES | NO", ClientCommands::refuseTracking)
                .add("client|getredir", 2, NONE, NO_KEYS, "", call -> call.reply.integer(-1))
                .add("client|trackinginfo", 2, NONE, NO_KEYS, "", ClientCommands::trackingInfo);
    }

    static String clientName(Slice name) {
        return oneWord(name, "Client names");
    }

    /** CLIENT LIST parts its fields with spaces and its clients with line breaks. */
    private static String oneWord(Slice text, String what) {
        for (int i = 0; i < text.length(); i++) {
            if (text.getByte(i) < '!' || text.getByte(i) > '~') {
                throw Errors.of(what + " cannot contain spaces, newlines or special characters.");
            }
        }
        return text.toString();
    }

    private static void setName(Call call) {
        call.client.caller().name(clientName(call.args.next()));
        call.reply.ok();
    }

    private static void getName(Call call) {
        String name = call.client.caller().name();
        call.reply.bulk(name.isEmpty() ? null : Slice.of(name));
    }

    private static void setInfo(Call call) {
        Connection connection = Connection.require(call);
        if (call.args.accept("LIB-NAME")) {
            connection.libraryName = oneWord(call.args.next(), "lib-name");
        } else if (call.args.accept("LIB-VER")) {
            connection.libraryVersion = oneWord(call.args.next(), "lib-ver");
        } else {
            throw Errors.of("Unrecognized option '" + call.args.next() + "'");
        }
        call.reply.ok();
    }

    private static void reply(Call call) {
        Connection connection = Connection.require(call);
        if (call.args.accept("ON")) {
            connection.replies = Replies.ON;
            call.reply.ok();
        } else if (call.args.accept("OFF")) {
            connection.replies = Replies.OFF;
        } else if (!call.args.accept("SKIP")) {
            throw Errors.syntax();
        } else if (connection.replies == Replies.ON) {
            connection.replies = Replies.SKIP_NEXT;
        }
    }

    private static void noEvict(Call call) {
        boolean on = call.args.accept("ON");
        if (!on && !call.args.accept("OFF")) {
            throw Errors.syntax();
        }
        Connection.require(call).evictable = !on;
        call.reply.ok();
    }

    private void unblock(Call call) {
        requireAtMostTwoArguments(call);
        Slice idText = call.args.next();
        boolean withError = call.args.accept("ERROR");
        if (call.args.hasNext() && !call.args.accept("TIMEOUT")) {
            throw Errors.of("CLIENT UNBLOCK reason should be TIMEOUT or ERROR");
        }
        long id = Arguments.toLong(idText);
        // A client that has been served must get its element.
        all.backend.catchUp();
        for (Connection connection : all.list()) {
            if (connection.id() == id && connection.client().isBlocked()) {
                connection.client().unblock(withError ? "UNBLOCKED client unblocked via CLIENT UNBLOCK" : null);
                call.reply.flag(true);
                return;
            }
        }
        call.reply.flag(false);
    }

    private void pause(Call call) {
        requireAtMostTwoArguments(call);
        Slice millisText = call.args.next();
        boolean writesOnly = call.args.accept("WRITE");
        if (call.args.hasNext() && !call.args.accept("ALL")) {
            throw Errors.of("CLIENT PAUSE mode must be WRITE or ALL");
        }
        long millis = Arguments.toLong(
                millisText, Long.MIN_VALUE, Long.MAX_VALUE, "timeout is not an integer or out of range");
        if (millis < 0) {
            throw Errors.negativeTimeout();
        }
        all.pause.extend(all.nowMillis(), millis, !writesOnly);
        call.reply.ok();
    }

    private void unpause(Call call) {
        all.unpause();
        call.reply.ok();
    }

    private static void tracking(Call call) {
        if (call.args.accept("ON")) {
            refuseTracking(call);
        }
        if (!call.args.accept("OFF")) {
            throw Errors.syntax();
        }
        call.reply.ok();
    }

    private static void refuseTracking(Call call) {
        throw Errors.of(NO_TRACKING);
    }

    private static void trackingInfo(Call call) {
        call.reply.map(3).bulk("flags").set(1).bulk("off");
        call.reply.bulk("redirect").integer(-1).bulk("prefixes").array(0);
    }

    private static void requireAtMostTwoArguments(Call call) {
        if (call.args.remaining() > 2) {
            throw Errors.of("unknown subcommand or wrong number of arguments for '"
                    + call.args.all().get(1) + "'. Try CLIENT HELP.");
        }
    }
}
