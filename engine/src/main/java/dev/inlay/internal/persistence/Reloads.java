package dev.inlay.internal.persistence;

import static dev.inlay.internal.rdb.RdbKey.ABSENT;

import dev.inlay.internal.admin.DebugTable;
import dev.inlay.internal.aof.AofFolder;
import dev.inlay.internal.aof.AofLoader;
import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.keyspace.Understudy;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.rdb.Dumps;
import dev.inlay.internal.rdb.RdbException;
import dev.inlay.internal.rdb.RdbLoader;
import dev.inlay.internal.rdb.RdbSource;
import dev.inlay.memory.Slice;
import dev.inlay.struct.DictIterator;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.ObjLongConsumer;

/**
 * DEBUG RELOAD and DEBUG LOADAOF, which put the data folder's files in place of the data. The files are loaded into a
 * spare keyspace first, so that neither damage nor refused memory loses anything.
 */
final class Reloads {
    private final StorePersistence persistence;
    private final CommandTable table;

    @FunctionalInterface
    private interface Loading {
        void into(Operations ops) throws IOException;
    }

    Reloads(StorePersistence persistence, CommandTable table) {
        this.persistence = persistence;
        this.table = table;
    }

    void addTo(DebugTable debug) {
        debug.add("RELOAD", -2, "[NOSAVE] [NOFLUSH] [MERGE]", this::reload).add("LOADAOF", 2, "", this::loadAof);
        debug.add("CHANGE-REPL-ID", 2, "", this::forgetHistory);
    }

    private void reload(Call call) {
        boolean saves = true;
        boolean flushes = true;
        boolean merges = false;
        while (call.args.hasNext()) {
            if (call.args.accept("NOSAVE")) {
                saves = false;
            } else if (call.args.accept("NOFLUSH")) {
                flushes = false;
            } else if (call.args.accept("MERGE")) {
                merges = true;
            } else {
                throw Errors.of("DEBUG RELOAD only supports the MERGE, NOFLUSH and NOSAVE options.");
            }
        }
        DataFolder folder = idleFolder();
        if (saves) {
            folder.saveNow();
        }
        if (flushes) {
            replaceFromSnapshot(call, folder, saves);
        } else {
            addFromSnapshot(call, folder.snapshotFile(), merges);
        }
        call.reply.ok();
    }

    private void replaceFromSnapshot(Call call, DataFolder folder, boolean isCurrent) {
        if (!isCurrent) {
            call.ops.keyspace.requireWritable();
            persistence.provenance().forget();
        }
        Path file = folder.snapshotFile();
        // Where others hold a copy, an expired key must go by a DEL that all of them see.
        boolean keepsExpired = call.ops.keyspace.journal().isAttached() || call.settings().replication.master != null;
        try {
            replaceData(call.ops, ops -> {
                ops.keyspace.replaying(keepsExpired);
                try (RdbSource source = RdbSource.open(file)) {
                    RdbLoader.loadAlone(ops.keyspace, source, call.settings().rdbSkipUnsupported);
                } finally {
                    ops.keyspace.replaying(false);
                }
            });
            if (!isCurrent) {
                persistence.provenance().forget();
                persistence.announceLoaded();
                folder.rewriteNow();
            }
        } catch (IOException | RdbException | MemoryRefusedError e) {
            throw Disk.failure("cannot reload " + file, e);
        }
    }

    /** Each key comes in as by RESTORE, so that the log and the replicas get it too. */
    private static void addFromSnapshot(Call call, Path file, boolean replaces) {
        Keyspace keyspace = call.ops.keyspace;
        keyspace.requireWritable();
        Keyspace spare = new Keyspace(call.settings(), keyspace.clock()::nowMillis);
        try (RdbSource source = RdbSource.open(file)) {
            RdbLoader.loadAlone(spare, source, call.settings().rdbSkipUnsupported);
            spare.replaying(true);
            Slice key = new Slice();
            if (!replaces) {
                forEachKey(
                        spare,
                        (db, entry) -> Dumps.requireAbsent(keyspace.database(db.index()), KeyEntry.key(entry, key)));
            }
            Dumps from = new Dumps(spare);
            Dumps to = new Dumps(keyspace);
            forEachKey(spare, (db, entry) -> {
                Slice payload = Objects.requireNonNull(from.dump(db, KeyEntry.key(entry, key)));
                keyspace.journal().expectCommand((long) key.length() + payload.length());
                to.restore(keyspace.database(db.index()), key, payload, KeyEntry.expireAtMillis(entry), ABSENT, ABSENT);
            });
        } catch (IOException | RdbException | MemoryRefusedError e) {
            throw Disk.failure("cannot reload " + file, e);
        } finally {
            spare.close();
        }
    }

    private static void forEachKey(Keyspace keyspace, ObjLongConsumer<Database> entryVisitor) {
        for (int index = 0; index < keyspace.databaseCount(); index++) {
            Database db = keyspace.database(index);
            try (DictIterator entries = new DictIterator().openSafe(db.entries())) {
                for (long entry; (entry = entries.next()) != 0; ) {
                    entryVisitor.accept(db, entry);
                }
            }
        }
    }

    private void loadAof(Call call) {
        try {
            AofFolder files = idleFolder().flushedAof();
            replaceData(call.ops, ops -> new AofLoader(table, ops, base -> RdbLoader.load(ops.keyspace, base, false))
                    .load(files, new Disk()));
        } catch (IOException | MemoryRefusedError e) {
            throw Disk.failure("cannot load the append-only file", e);
        }
        call.reply.ok();
    }

    private void forgetHistory(Call call) {
        persistence.requireSettled();
        persistence.provenance().forget();
        call.reply.ok();
    }

    private DataFolder idleFolder() {
        DataFolder folder = persistence.polledFolder();
        persistence.requireSettled();
        folder.completeBackgroundWork();
        return folder;
    }

    private static void replaceData(Operations ops, Loading loading) throws IOException {
        try (Understudy spare = new Understudy(ops.keyspace)) {
            loading.into(new Operations(spare.keyspace()));
            spare.takeOver();
        }
    }
}
