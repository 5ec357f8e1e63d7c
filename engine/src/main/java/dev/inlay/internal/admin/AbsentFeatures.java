package dev.inlay.internal.admin;

import static dev.inlay.internal.command.Command.Access.GROW;
import static dev.inlay.internal.command.Command.Access.NONE;
import static dev.inlay.internal.command.Command.Access.READ;
import static dev.inlay.internal.command.Command.Access.WRITE;
import static dev.inlay.internal.command.Command.KeyPositions.NO_KEYS;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.Command.Handler;
import dev.inlay.internal.command.Command.KeyPositions;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.operation.Errors;

/** Clients and tools ask after these as they connect, and must hear what a Redis that does not use them would say. */
final class AbsentFeatures {
    private AbsentFeatures() {}

    static void addTo(CommandTable table) {
        addCluster(table);
        addFunctions(table);
        Handler noModules = refusal("ERR Inlay does not load modules");
        table.group("server")
                .add("lolwut", -1, READ, NO_KEYS, "[VERSION version]", AbsentFeatures::lolwut)
                .add("module|list", 2, NONE, NO_KEYS, "", call -> call.reply.array(0))
                .add("module|load", -3, NONE, NO_KEYS, "path", noModules)
                .add("module|loadex", -3, NONE, NO_KEYS, "path", noModules)
                .add("module|unload", 3, NONE, NO_KEYS, "name", noModules);
    }

    /** CLUSTER is one row, since every subcommand has the one answer. */
    private static void addCluster(CommandTable table) {
        Handler disabled = refusal("ERR This instance has cluster support disabled");
        table.group("cluster")
                .add("cluster", -2, NONE, NO_KEYS, "subcommand", disabled)
                .add("asking", 1, NONE, NO_KEYS, "", disabled)
                .add("readonly", 1, NONE, NO_KEYS, "", disabled)
                .add("readwrite", 1, NONE, NO_KEYS, "", disabled);
    }

    private static void addFunctions(CommandTable table) {
        Handler notFound = refusal("ERR Function not found");
        Handler notLoaded = refusal("ERR Inlay does not load functions; use EVAL or SCRIPT LOAD");
        KeyPositions counted = new KeyPositions(0, 0, 0, 2);
        String usage = "function numkeys [key [key ...]] [argument [argument ...]]";
        table.group("scripting")
                .add("fcall", -3, NONE, counted, usage, notFound)
                .add("fcall_ro", -3, READ, counted, usage, notFound)
                .add("function|load", -3, GROW, NO_KEYS, "[REPLACE] code", notLoaded)
                .add("function|restore", -3, GROW, NO_KEYS, "payload [FLUSH | APPEND | REPLACE]", notLoaded)
                .add("function|delete", 3, WRITE, NO_KEYS, "library", refusal("ERR Library not found"))
                .add("function|kill", 2, NONE, NO_KEYS, "", refusal("NOTBUSY No scripts in execution right now."))
                .add("function|flush", -2, WRITE, NO_KEYS, "[ASYNC | SYNC]", AbsentFeatures::flushFunctions)
                .add(
                        "function|list",
                        -2,
                        NONE,
                        NO_KEYS,
                        "[LIBRARYNAME pattern] [WITHCODE]",
                        AbsentFeatures::listFunctions)
                .add("function|stats", 2, NONE, NO_KEYS, "", call -> call.reply
                        .map(2)
                        .bulk("running_script")
                        .nil()
                        .bulk("engines")
                        .map(0));
    }

    private static Handler refusal(String text) {
        return call -> {
            throw new StoreException(text);
        };
    }

    private static void flushFunctions(Call call) {
        if (call.args.remaining() > 1) {
            throw call.badSubcommand();
        }
        if (call.args.hasNext() && !call.args.accept("SYNC") && !call.args.accept("ASYNC")) {
            throw Errors.of("FUNCTION FLUSH only supports SYNC|ASYNC option");
        }
        call.reply.ok();
    }

    private static void listFunctions(Call call) {
        while (call.args.hasNext()) {
            if (call.args.accept("LIBRARYNAME", 1)) {
                call.args.next();
            } else if (call.args.accept("LIBRARYNAME")) {
                throw Errors.of("library name argument was not given");
            } else if (!call.args.accept("WITHCODE")) {
                throw Errors.of("Unknown argument " + call.args.next());
            }
        }
        call.reply.array(0);
    }

    private static void lolwut(Call call) {
        if (call.args.accept("VERSION", 1)) {
            call.args.nextLong();
        }
        call.reply.verbatim(
                "Inlay " + Administration.INLAY_VERSION + ", answering as Redis ver. " + Info.REDIS_VERSION + "\n");
    }
}
