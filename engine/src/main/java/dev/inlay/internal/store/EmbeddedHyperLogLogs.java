package dev.inlay.internal.store;

import dev.inlay.api.HyperLogLogs;
import dev.inlay.internal.keyspace.Database;
import org.agrona.DirectBuffer;

final class EmbeddedHyperLogLogs implements HyperLogLogs {
    private final Gate gate;
    private final Database db;

    EmbeddedHyperLogLogs(Gate gate, Database db) {
        this.gate = gate;
        this.db = db;
    }

    @Override
    public boolean pfadd(DirectBuffer key, DirectBuffer element) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.hyperLogLogs.add(db, frame.key(key), frame.values(element)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public boolean pfadd(DirectBuffer key, DirectBuffer... elements) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(frame, frame.ops.hyperLogLogs.add(db, frame.key(key), frame.values(elements)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long pfcount(DirectBuffer key) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.hyperLogLogs.count(db, frame.keys(key)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long pfcount(DirectBuffer... keys) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.hyperLogLogs.count(db, frame.keys(keys)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void pfmerge(DirectBuffer destination, DirectBuffer... sources) {
        Frame frame = gate.enterToGrow();
        try {
            frame.ops.hyperLogLogs.merge(db, frame.key(destination), frame.keys(sources));
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }
}
