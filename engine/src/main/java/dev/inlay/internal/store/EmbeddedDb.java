package dev.inlay.internal.store;

import dev.inlay.api.Bitmaps;
import dev.inlay.api.Db;
import dev.inlay.api.Geo;
import dev.inlay.api.Hashes;
import dev.inlay.api.HyperLogLogs;
import dev.inlay.api.Keys;
import dev.inlay.api.Lists;
import dev.inlay.api.Reply;
import dev.inlay.api.Sets;
import dev.inlay.api.SortedSets;
import dev.inlay.api.Streams;
import dev.inlay.api.Strings;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.reader.KeyReads;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

final class EmbeddedDb implements Db {
    private final EmbeddedStore store;
    private final Gate gate;
    private final Database db;
    private final KeyReads reads;
    private final Streams streams;
    private final Bitmaps bitmaps;
    private final HyperLogLogs hyperLogLogs;
    private final Geo geo;
    private final Keys keys;
    private final Strings strings;
    private final Hashes hashes;
    private final Sets sets;
    private final Lists lists;
    private final SortedSets sortedSets;

    /** Lent to one call at a time, since a call may wait. One that finds it gone makes another. */
    private final AtomicReference<@Nullable EmbeddedSession> spareSession = new AtomicReference<>();

    EmbeddedDb(EmbeddedStore store, Database db) {
        this.store = store;
        this.gate = store.gate();
        this.db = db;
        this.reads = new KeyReads(store.keyspace(), db, gate::isInsideCall);
        this.streams = new EmbeddedStreams(gate, db, reads);
        this.bitmaps = new EmbeddedBitmaps(gate, db, reads);
        this.geo = new EmbeddedGeo(gate, db);
        this.hyperLogLogs = new EmbeddedHyperLogLogs(gate, db);
        this.keys = new EmbeddedKeys(gate, db, reads);
        this.strings = new EmbeddedStrings(gate, db, reads);
        this.hashes = new EmbeddedHashes(gate, db, reads);
        this.sets = new EmbeddedSets(gate, db, reads);
        this.lists = new EmbeddedLists(gate, db, reads);
        this.sortedSets = new EmbeddedSortedSets(gate, db, reads);
    }

    @Override
    public int index() {
        return db.index();
    }

    KeyReads reads() {
        return reads;
    }

    @Override
    public Streams streams() {
        return streams;
    }

    @Override
    public Bitmaps bitmaps() {
        return bitmaps;
    }

    @Override
    public HyperLogLogs hyperLogLogs() {
        return hyperLogLogs;
    }

    @Override
    public Geo geo() {
        return geo;
    }

    @Override
    public Keys keys() {
        return keys;
    }

    @Override
    public Strings strings() {
        return strings;
    }

    @Override
    public SortedSets sortedSets() {
        return sortedSets;
    }

    @Override
    public Hashes hashes() {
        return hashes;
    }

    @Override
    public Sets sets() {
        return sets;
    }

    @Override
    public Lists lists() {
        return lists;
    }

    @Override
    public long dbsize() {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, db.size());
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public void flushdb() {
        Frame frame = gate.enterToWrite();
        try {
            frame.ops.keys.flush(db, false);
            gate.exit(frame);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public Reply call(String... commandAndArguments) {
        return call(EmbeddedSession.utf8(commandAndArguments));
    }

    @Override
    public Reply call(byte[]... commandAndArguments) {
        if (ScriptKill.isAskedBy(commandAndArguments)) {
            return ScriptKill.run(List.of(store));
        }
        EmbeddedSession session = spareSession.getAndSet(null);
        if (session == null) {
            session = EmbeddedSession.forSingleCalls(store, db);
        }
        try {
            return session.call(commandAndArguments);
        } finally {
            spareSession.setRelease(session);
        }
    }
}
