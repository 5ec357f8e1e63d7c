package dev.inlay.internal.command;

import static dev.inlay.internal.command.Command.Access.NONE;
import static dev.inlay.internal.command.Command.KeyPositions.NO_KEYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.inlay.api.Stats;
import dev.inlay.internal.command.Info.Section;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.keyspace.StatsSnapshot;
import dev.inlay.internal.operation.ConfigOperations;
import dev.inlay.memory.Slice;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

final class InfoCommands {
    private InfoCommands() {}

    static void addTo(CommandTable table) {
        table.group("server")
                .add("info", -1, NONE, NO_KEYS, "[section [section ...]]", call -> info(table, call))
                .add("time", 1, NONE, NO_KEYS, "", InfoCommands::time);
    }

    private static void time(Call call) {
        long nowMillis = call.ops.keyspace.clock().nowMillis();
        call.reply.array(2).bulk(nowMillis / 1000).bulk(nowMillis % 1000 * 1000);
    }

    private static void info(CommandTable table, Call call) {
        Keyspace keyspace = call.ops.keyspace;
        Stats stats = StatsSnapshot.of(keyspace);
        Info info = new Info(wantedSections(call.args));
        server(info.section(Section.SERVER), keyspace);
        memory(info.section(Section.MEMORY), keyspace, stats);
        info.section(Section.PERSISTENCE)
                .put("loading", false)
                .put("async_loading", false)
                .put("rdb_changes_since_last_save", stats.unsavedChanges())
                .put("rdb_bgsave_in_progress", false)
                .put("aof_enabled", false)
                .put("aof_rewrite_in_progress", false)
                .put("aof_rewrite_scheduled", false);
        info.section(Section.STATS)
                .put("expired_keys", stats.expiredKeys())
                .put("evicted_keys", stats.evictedKeys())
                .put("keyspace_hits", stats.hits())
                .put("keyspace_misses", stats.misses());
        info.section(Section.CLUSTER).put("cluster_enabled", false);
        databases(info.section(Section.KEYSPACE), keyspace);
        table.infoSources().forEach(source -> source.addInfo(info));
        call.reply.verbatim(info.render());
    }

    /** As in Redis, a word that names no section is no error. */
    private static Set<Section> wantedSections(Arguments args) {
        Set<Section> wanted = EnumSet.noneOf(Section.class);
        do {
            Slice word = args.hasNext() ? args.next() : Slice.of("DEFAULT");
            for (Section section : Section.values()) {
                if (Arguments.is(word, section.name())
                        || Arguments.is(word, "ALL")
                        || Arguments.is(word, "EVERYTHING")
                        || (Arguments.is(word, "DEFAULT") && section.isDefault())) {
                    wanted.add(section);
                }
            }
        } while (args.hasNext());
        return wanted;
    }

    private static void server(Info.Fields fields, Keyspace keyspace) {
        long nowMillis = keyspace.clock().nowMillis();
        long upMillis = nowMillis - keyspace.openedAtMillis();
        fields.put("redis_version", Info.REDIS_VERSION)
                .put("server_name", "inlay")
                .put("redis_mode", "standalone")
                .put(
                        "os",
                        String.join(
                                " ",
                                System.getProperty("os.name"),
                                System.getProperty("os.version"),
                                System.getProperty("os.arch")))
                .put("arch_bits", Long.SIZE)
                .put("process_id", ProcessHandle.current().pid())
                .put("server_time_usec", MILLISECONDS.toMicros(nowMillis))
                .put("uptime_in_seconds", MILLISECONDS.toSeconds(upMillis))
                .put("uptime_in_days", MILLISECONDS.toDays(upMillis));
    }

    private static void memory(Info.Fields fields, Keyspace keyspace, Stats stats) {
        fields.putBytes("used_memory", stats.usedBytes())
                .put("allocator_allocated", stats.usedBytes())
                .put("allocator_active", stats.reservedBytes())
                .putBytes("maxmemory", keyspace.heap().settings().maxMemoryBytes)
                .put("maxmemory_policy", new ConfigOperations(keyspace).get("maxmemory-policy"))
                .put(
                        "allocator_frag_ratio",
                        String.format(Locale.ROOT, "%.2f", (double) stats.reservedBytes() / stats.usedBytes()))
                .put("allocator_frag_bytes", stats.reservedBytes() - stats.usedBytes())
                .put("mem_allocator", "inlay")
                .put("lazyfree_pending_objects", keyspace.reclaimer().waitingObjectCount());
    }

    /** As in Redis, {@code avg_ttl} is 0 until the expiry cycle has sampled the database. */
    private static void databases(Info.Fields fields, Keyspace keyspace) {
        for (int index = 0; index < keyspace.databaseCount(); index++) {
            Database db = keyspace.database(index);
            if (db.size() > 0) {
                long averageTtlMillis =
                        db.expiringCount() == 0 ? 0 : db.struct().averageTtlMillis();
                fields.put(
                        "db" + index,
                        "keys=" + db.size() + ",expires=" + db.expiringCount() + ",avg_ttl=" + averageTtlMillis);
            }
        }
    }
}
