package dev.inlay.internal.replication;

import static dev.inlay.internal.command.Command.Access.WRITE;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.Caller;
import dev.inlay.internal.command.Command.KeyPositions;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.rdb.Dumps;
import dev.inlay.internal.store.Subsystem;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A store's MIGRATE command, and the connections that it keeps for a while. */
public final class Migrations implements Subsystem {
    private static final String USAGE =
            "host port key|\"\" db timeout [COPY] [REPLACE] [AUTH password | AUTH2 user password] [KEYS key ...]";
    private static final int MAX_KEPT = 16;
    private static final long KEPT_SECONDS = 10;

    /** The longest idle first. */
    private final Map<MigrationTarget.Address, MigrationTarget> kept = new LinkedHashMap<>();

    /** Made on first use: it holds a compressor's tables. */
    private @Nullable Dumps dumps;

    @Override
    public void addCommands(CommandTable table) {
        table.group("generic").add("migrate", -6, WRITE, new KeyPositions(3, 3, 1, 0), USAGE, this::migrate);
    }

    @Override
    public void addInfo(Info info) {
        info.section(Info.Section.STATS).put("migrate_cached_sockets", kept.size());
    }

    @Override
    public int upkeep() {
        if (kept.isEmpty() || kept.values().iterator().next().idleSeconds() < KEPT_SECONDS) {
            return 0;
        }
        closeLongestIdle();
        return 1;
    }

    @Override
    public void close() {
        kept.values().forEach(MigrationTarget::close);
        kept.clear();
    }

    private void migrate(Call call) {
        if (call.client.caller().origin() == Caller.Origin.REPLAY) {
            throw Errors.of("a file may not hold MIGRATE, which is logged as DEL");
        }
        MigrationRequest request = MigrationRequest.parse(call.args);
        Migration migration = new Migration(call, request);
        if (!migration.hasKeys()) {
            call.reply.status("NOKEY");
            return;
        }
        if (dumps == null) {
            dumps = new Dumps(call.ops.keyspace);
        }
        StoreException refusal = run(migration, request.address(), dumps);
        if (refusal != null) {
            throw refusal;
        }
        call.reply.ok();
    }

    private @Nullable StoreException run(Migration migration, MigrationTarget.Address address, Dumps source) {
        MigrationTarget known = kept.remove(address);
        MigrationTarget target = known == null ? new MigrationTarget(address) : known;
        try {
            StoreException refusal = migration.sendTo(target, source);
            kept.put(address, target);
            if (kept.size() > MAX_KEPT) {
                closeLongestIdle();
            }
            return refusal;
        } catch (IOException e) {
            // The reply has Redis's text, which does not say.
            Disk.warn("MIGRATE to " + address + " failed: " + Disk.describe(e));
            return target.errorFor(e);
        } finally {
            source.release();
            if (!kept.containsKey(address)) {
                target.close();
            }
        }
    }

    private void closeLongestIdle() {
        kept.remove(kept.keySet().iterator().next()).close();
    }
}
