package dev.inlay.internal.script;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.Client;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.command.Flag;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.lang.System.Logger.Level;
import java.util.Set;

/** The client through which scripts call commands, and the rules for what they may call. */
final class ScriptClient {
    /** Commands that leave the data alone but reach the replicas, or may update a cache. */
    private static final Set<String> REPLICATED = Set.of("publish", "spublish", "pfcount");

    private final CommandTable table;
    private final Keyspace keyspace;
    private final Client client;
    private final Watchdog watchdog;
    private final Scripting.Confinement confinement;
    private final Slices declaredKeys = new Slices();
    private final Slices anyRead = Slices.of("dbsize");
    private Operations ops;
    private boolean readOnly;
    private boolean allowsStale;
    private boolean journaled;

    ScriptClient(CommandTable table, Call call, Watchdog watchdog, Scripting.Confinement confinement) {
        this.table = table;
        this.keyspace = call.ops.keyspace;
        this.ops = call.ops;
        this.client = new Client(table, ops, call.db);
        this.watchdog = watchdog;
        this.confinement = confinement;
        client.screenWith(this::screen);
    }

    /** Refuses a script that may not start. */
    void begin(Call call, Shebang shebang, Slices keys, boolean readOnlyCommand) {
        if (shebang.declaresWrites()) {
            keyspace.requireWritable();
            if (!shebang.allowsOom()) {
                keyspace.requireRoom();
            }
            if (readOnlyCommand) {
                throw Errors.of("Can not execute a script with write flag using *_ro command.");
            }
        }
        allowsStale = shebang.allowsStale();
        if (!allowsStale) {
            client.requireServed(anyRead);
        }
        readOnly = readOnlyCommand || shebang.noWrites();
        client.ignoreMemoryLimit(shebang.declaresWrites() || (!readOnly && makeRoom()));
        ops = call.ops;
        journaled = true;
        declaredKeys.wrap(keys, 0, keys.count());
        client.select(call.db);
        client.caller().runsScriptFor(call.client.caller());
        client.reply().resp3(false);
        // The clock stands from its first reading, which must not come late in a long script.
        keyspace.clock().nowMillis();
    }

    boolean isResp3() {
        return client.reply().isResp3();
    }

    void resp3(boolean on) {
        client.reply().resp3(on);
    }

    void journaled(boolean on) {
        journaled = on;
    }

    boolean knows(Slices words) {
        return table.find(words) != null;
    }

    /** Returns the reply, which may be an error, valid until the next call. */
    ByteSink execute(Slices words) {
        ByteSink reply = client.reply().bytes().clear();
        Command command = table.find(words);
        if (command == null) {
            return refuse("Unknown Redis command called from script");
        }
        if (!command.accepts(words.count())) {
            command.stats().rejectedCount++;
            return refuse("Wrong number of args calling Redis command from script");
        }
        if (journaled) {
            client.execute(ops, words);
        } else {
            executeUnjournaled(words);
        }
        return reply;
    }

    /** Answers in a command's place. */
    ByteSink refuse(String reason) {
        ByteSink reply = client.reply().bytes().clear();
        client.fail(Slice.of("ERR " + reason));
        return reply;
    }

    /** Half a script is in the data for good, so it must reach no file and no replica. */
    void abandon() {
        keyspace.journal().abandon(Journal.ABANDONED);
        keyspace.refuseWrites(Journal.ABANDONED);
        System.getLogger("dev.inlay")
                .log(
                        Level.ERROR,
                        "a script was stopped after it had written, so no snapshot is saved; without an append-only"
                                + " file, the changes since the last snapshot are lost");
    }

    /** Evicts now, since no key may vanish under a running script. Returns whether there is room. */
    private boolean makeRoom() {
        if (!keyspace.limit().isPassed(0) || !keyspace.isWritable()) {
            return true;
        }
        try {
            keyspace.requireRoom();
            return true;
        } catch (StoreException full) {
            return false;
        }
    }

    private void executeUnjournaled(Slices words) {
        keyspace.journal().mute(true);
        try {
            client.execute(ops, words);
        } finally {
            keyspace.journal().mute(false);
        }
    }

    private void screen(Client self, Command command, Slices words) {
        if (command.has(Flag.NOSCRIPT)) {
            throw Errors.of("This Redis command is not allowed from script");
        }
        if (allowsStale && !command.has(Flag.STALE)) {
            requireFresh();
        }
        boolean writes = command.access().writes();
        if (readOnly && (writes || REPLICATED.contains(command.name()))) {
            throw Errors.of("Write commands are not allowed from read-only scripts.");
        }
        confinement.check(declaredKeys, command, words);
        if (writes) {
            admitWrite(self, command);
        }
    }

    private void requireFresh() {
        try {
            client.requireServed(anyRead);
        } catch (StoreException masterIsDown) {
            throw new StoreException("ERR Can not execute the command on a stale replica", masterIsDown);
        }
    }

    /** A write that the store refuses leaves the script killable; after one that it takes, memory stops nothing. */
    private void admitWrite(Client self, Command command) {
        keyspace.requireWritable();
        if (command.access() == Command.Access.GROW && !self.ignoresMemoryLimit()) {
            keyspace.requireRoom();
        }
        String stopReason = watchdog.admitWrite();
        if (stopReason != null) {
            throw Errors.of(stopReason);
        }
        self.ignoreMemoryLimit(true);
    }
}
