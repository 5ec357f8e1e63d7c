package dev.inlay.internal.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Client;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.store.Busy;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;

/** Runs the requests that a connection has sent, under the lock of the backend's home. */
final class Dispatcher {
    private static final int MAX_COMMANDS_PER_TURN = 1024;
    private static final int COLLECT_BYTES = 64 * 1024;
    private static final int RETAINED_WORDS = 4096;
    private static final Slice NOTHING = new Slice();

    private final Backend backend;
    private final boolean hasKeysAtHome;
    private final Keyspace keyspace;
    private final Settings settings;
    private final CommandTable table;
    private final Busy busy;
    private final Connections all;
    private final RequestParser.Limits limits = new RequestParser.Limits();
    private final Lookahead lookahead;
    private Slices words = new Slices();

    Dispatcher(Backend backend, Connections all) {
        EmbeddedStore store = backend.home();
        this.backend = backend;
        this.hasKeysAtHome = backend.hasKeysAtHome();
        this.keyspace = store.keyspace();
        this.settings = keyspace.heap().settings();
        this.table = store.commands();
        this.busy = store.busy();
        this.all = all;
        this.lookahead = new Lookahead(keyspace.heap());
        limits.maxWords = BufferLimits.MAX_WORDS;
    }

    /** Leaves the replies on the connection's wire. */
    void serve(Connection connection, Operations ops) {
        connection.unfinished = false;
        connection.postponed = false;
        if (hasKeysAtHome) {
            table.activity().beginBatch();
        } else {
            backend.catchUp();
        }
        try {
            runRequests(connection, ops);
        } finally {
            table.activity().endBatch();
        }
        if (connection.wire.hasInputEnded() && !connection.unfinished) {
            connection.drain();
        }
        collect(connection);
    }

    private void runRequests(Connection connection, Operations ops) {
        RequestParser parser = connection.wire.parser;
        for (int count = 0; all.mayRun(connection) && hasRequest(connection); count++) {
            if (count == MAX_COMMANDS_PER_TURN || isBehind(connection)) {
                connection.unfinished = true;
                return;
            }
            parser.peek(words);
            if (all.pause.isOn() && all.pause.holds(connection, table.find(words))) {
                connection.postponed = true;
                return;
            }
            parser.take();
            table.activity().expectRepeat(parser.nextRepeatsCommand());
            run(connection, ops);
            if (connection.wire.input.capacity() > Wire.RETAINED_BYTES || words.count() > RETAINED_WORDS) {
                letGoOfInput();
            }
            if (connection.client().reply().bytes().length() > COLLECT_BYTES) {
                collect(connection);
            }
        }
    }

    /** The client's arguments are a window on the words, and would keep them, and the input's array, alive. */
    private void letGoOfInput() {
        for (int i = 0; i < words.count(); i++) {
            words.get(i).wrap(NOTHING);
        }
        words = words.count() > RETAINED_WORDS ? new Slices() : words;
    }

    private boolean isBehind(Connection connection) {
        ByteQueue output = connection.wire.output;
        return output.capacity() > BufferLimits.MAX_OUTPUT_BYTES
                && !output.isEmpty()
                && !connection.isReplica()
                && !all.limits.limitsOutputOf(connection);
    }

    private boolean hasRequest(Connection connection) {
        RequestParser parser = connection.wire.parser;
        if (parser.readyCount() > 0) {
            return true;
        }
        limits.maxBulkBytes = settings.maxValueBytes;
        limits.maxRequestBytes = Math.min(settings.server.maxQueryBytes, BufferLimits.MAX_REQUEST_BYTES);
        limits.authenticated = all.guard().trusts(connection);
        if (parser.parseBatch(limits)) {
            if (parser.readyCount() > 1 && hasKeysAtHome && !busy.isOn()) {
                lookahead.fetchFor(parser, connection.client().db());
            }
            return true;
        }
        String error = parser.error();
        if (error != null) {
            connection.drainWithError(Slice.of(error.getBytes(ISO_8859_1)));
        }
        return false;
    }

    private void run(Connection connection, Operations ops) {
        if (Guard.isHttp(words)) {
            Network.warnRarely("dropped an HTTP request from " + connection.wire.peer.address()
                    + ": a web page may be trying to reach this server through a browser");
            connection.kill();
        } else if (busy.isOn()) {
            runDuringScript(connection, ops);
        } else {
            ByteSink reply = connection.client().reply().bytes();
            int startBytes = reply.length();
            if (all.pause.isOn() && Pause.onlyReads(connection, table.find(words))) {
                keyspace.expiry().whileHidingOnly(() -> connection.execute(ops, words));
            } else {
                connection.execute(ops, words);
            }
            try {
                keyspace.endCall();
            } catch (StoreException notDurable) {
                reply.truncate(startBytes);
                connection.drainWithError(Slice.of(String.valueOf(notDurable.getMessage())));
            }
        }
    }

    /** The script's call is under way, and is not ours to end. */
    private void runDuringScript(Connection connection, Operations ops) {
        Command command = table.find(words);
        Client client = connection.client();
        if (command == null
                || !command.name().equals("script|kill")
                || !command.accepts(words.count())
                || !all.guard().trusts(connection)) {
            connection.execute(ops, words);
            return;
        }
        String refusal = busy.kill(false);
        if (refusal == null) {
            client.reply().ok();
        } else {
            client.fail(Slice.of(refusal));
        }
    }

    private void collect(Connection connection) {
        if (!connection.isGone()) {
            connection.collect();
            all.limits.enforce(connection);
        }
    }
}
