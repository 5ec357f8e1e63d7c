package dev.inlay.internal.partition;

import dev.inlay.api.Stats;
import dev.inlay.internal.command.Caller;
import dev.inlay.internal.command.Client;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.Command.Access;
import dev.inlay.internal.command.Command.KeyPositions;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.keyspace.StatsSnapshot;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.store.ParsedReply;
import dev.inlay.internal.store.Subsystem;
import dev.inlay.internal.text.Slices;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;

/** Adds the partitions' figures up, for {@code stats()} and for the hub's INFO. Every partition must be locked. */
final class Totals implements Subsystem {
    private static final Pattern LARGEST = Pattern.compile("loading|.*_(enabled|in_progress|scheduled|sec)");

    private final Router router;

    Totals(Router router) {
        this.router = router;
    }

    Stats stats() {
        List<Stats> all = router.partitions().stream().map(EmbeddedStore::stats).toList();
        return new StatsSnapshot(
                sum(all, Stats::hits),
                sum(all, Stats::misses),
                sum(all, Stats::expiredKeys),
                sum(all, Stats::evictedKeys),
                sum(all, Stats::unsavedChanges),
                sum(all, Stats::keys),
                sum(all, Stats::expiringKeys),
                sum(all, Stats::usedBytes),
                sum(all, Stats::reservedBytes));
    }

    /** The hub has no files, but it must know the partitions' commands for them to check their words. */
    @Override
    public void addCommands(CommandTable table) {
        Command.Handler neverRun = call -> {
            throw new IllegalStateException("the hub has no data folder");
        };
        table.group("server")
                .add("save", 1, Access.NONE, KeyPositions.NO_KEYS, "", neverRun)
                .add("bgsave", -1, Access.NONE, KeyPositions.NO_KEYS, "[SCHEDULE]", neverRun)
                .add("bgrewriteaof", 1, Access.NONE, KeyPositions.NO_KEYS, "", neverRun)
                .add("lastsave", 1, Access.NONE, KeyPositions.NO_KEYS, "", neverRun);
    }

    @Override
    public void addInfo(Info info) {
        Stats stats = stats();
        List<Keyspace> keyspaces =
                router.partitions().stream().map(EmbeddedStore::keyspace).toList();
        info.section(Info.Section.SERVER).put("partitions", router.count());
        info.section(Info.Section.MEMORY)
                .putBytes("used_memory", stats.usedBytes())
                .put("allocator_allocated", stats.usedBytes())
                .put("allocator_active", stats.reservedBytes())
                .put(
                        "allocator_frag_ratio",
                        String.format(Locale.ROOT, "%.2f", (double) stats.reservedBytes() / stats.usedBytes()))
                .put("allocator_frag_bytes", stats.reservedBytes() - stats.usedBytes())
                .put("lazyfree_pending_objects", sum(keyspaces, keyspace -> keyspace.reclaimer()
                        .waitingObjectCount()));
        info.section(Info.Section.STATS)
                .put("expired_keys", stats.expiredKeys())
                .put("evicted_keys", stats.evictedKeys())
                .put("keyspace_hits", stats.hits())
                .put("keyspace_misses", stats.misses());
        persistenceFields().forEach(info.section(Info.Section.PERSISTENCE)::put);
        for (int index = 0; index < keyspaces.get(0).databaseCount(); index++) {
            addDatabase(info.section(Info.Section.KEYSPACE), keyspaces, index);
        }
    }

    private static void addDatabase(Info.Fields fields, List<Keyspace> keyspaces, int index) {
        long size = sum(keyspaces, keyspace -> keyspace.database(index).size());
        long expiringCount = sum(keyspaces, keyspace -> keyspace.database(index).expiringCount());
        double totalTtlMillis = keyspaces.stream()
                .map(keyspace -> keyspace.database(index))
                .mapToDouble(db -> (double) db.expiringCount() * db.struct().averageTtlMillis())
                .sum();
        long averageTtlMillis = (long) (totalTtlMillis / Math.max(1, expiringCount));
        if (size > 0) {
            fields.put("db" + index, "keys=" + size + ",expires=" + expiringCount + ",avg_ttl=" + averageTtlMillis);
        }
    }

    private Map<String, String> persistenceFields() {
        Map<String, String> fields = new LinkedHashMap<>();
        for (EmbeddedStore partition : router.partitions()) {
            persistenceSectionOf(partition)
                    .lines()
                    .map(line -> line.split(":", 2))
                    .filter(field -> field.length == 2)
                    .forEach(field -> fields.merge(field[0], field[1], (one, other) -> merge(field[0], one, other)));
        }
        return fields;
    }

    /** By a client of its own, so that MONITOR shows nothing of it. */
    private static String persistenceSectionOf(EmbeddedStore partition) {
        return partition.locked(frame -> {
            Client client = new Client(
                    partition.commands(), frame.ops, partition.keyspace().database(0));
            client.caller().comesFrom(Caller.Origin.FORWARDED, "");
            client.execute(frame.ops, Slices.of("info", "persistence"));
            return ParsedReply.takeLast(client.reply().bytes()).asString();
        });
    }

    /** The worst status, the oldest save, the longest time and any flag that is up; the rest are counts. */
    private static String merge(String name, String one, String other) {
        if (!one.matches("-?\\d+")) {
            return one.equals("ok") ? other : one;
        }
        long first = Long.parseLong(one);
        long second = Long.parseLong(other);
        if (name.equals("rdb_last_save_time")) {
            return Long.toString(Math.min(first, second));
        }
        return Long.toString(LARGEST.matcher(name).matches() ? Math.max(first, second) : first + second);
    }

    private static <T> long sum(List<T> all, ToLongFunction<T> figure) {
        return all.stream().mapToLong(figure).sum();
    }
}
