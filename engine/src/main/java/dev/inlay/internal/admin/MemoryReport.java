package dev.inlay.internal.admin;

import static dev.inlay.internal.command.Command.Access.NONE;
import static dev.inlay.internal.command.Command.KeyPositions.NO_KEYS;

import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.command.RespWriter;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.layout.Edition;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.struct.Dict;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Where a store's own memory goes, for INFO and MEMORY. Buffers on the Java heap are no part of it. */
final class MemoryReport {
    /** Below this, an allocator's first few segments make any ratio look bad. */
    private static final long NOTEWORTHY_BYTES = 32 << 20;

    private static final int EXPIRES = Edition.REDIS_5_0.struct("redisDb").offsetOf("expires");

    private final Keyspace keyspace;
    private final Allocator allocator;
    private final long startupBytes;
    private long peakBytes;

    /** The store must still be empty. */
    MemoryReport(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.allocator = keyspace.heap().allocator();
        this.startupBytes = allocator.usedBytes();
    }

    void addTo(CommandTable table) {
        table.group("server")
                .add("memory|stats", 2, NONE, NO_KEYS, "", call -> stats(call.reply))
                .add("memory|doctor", 2, NONE, NO_KEYS, "", call -> call.reply.verbatim(diagnosis()))
                .add("memory|malloc-stats", 2, NONE, NO_KEYS, "", call -> call.reply.verbatim(totals()))
                .add("memory|purge", 2, NONE, NO_KEYS, "", this::purge);
    }

    /** The highest use that any call of this has seen. */
    long samplePeakBytes() {
        peakBytes = Math.max(peakBytes, allocator.usedBytes());
        return peakBytes;
    }

    void resetPeak() {
        peakBytes = 0;
    }

    void addInfo(Info.Fields fields) {
        long usedBytes = allocator.usedBytes();
        fields.putBytes("used_memory_peak", samplePeakBytes())
                .put("used_memory_peak_perc", decimal(percent(usedBytes, peakBytes)) + "%")
                .put("used_memory_overhead", overheadBytes())
                .put("used_memory_startup", startupBytes)
                .put("used_memory_dataset", datasetBytes())
                .put("used_memory_dataset_perc", decimal(datasetPercent()) + "%")
                .put("mem_not_counted_for_evict", 0);
        ProcessFigures.residentBytes().ifPresent(residentBytes -> fields.put(
                        "mem_fragmentation_ratio", decimal((double) residentBytes / usedBytes))
                .put("mem_fragmentation_bytes", residentBytes - usedBytes));
    }

    static String decimal(double value) {
        return String.format(Locale.ROOT, "%.2f", value);
    }

    private void stats(RespWriter reply) {
        long usedBytes = allocator.usedBytes();
        long keyCount = keyspace.keyCount();
        long start = reply.open();
        reply.bulk("peak.allocated").integer(samplePeakBytes());
        reply.bulk("total.allocated").integer(usedBytes);
        reply.bulk("startup.allocated").integer(startupBytes);
        for (Database db : databasesInUse()) {
            reply.bulk("db." + db.index()).map(2);
            reply.bulk("overhead.hashtable.main").integer(db.entries().overheadBytes());
            reply.bulk("overhead.hashtable.expires").integer(expiriesOverheadBytes(db));
        }
        reply.bulk("overhead.total").integer(overheadBytes());
        reply.bulk("keys.count").integer(keyCount);
        reply.bulk("keys.bytes-per-key").integer(keyCount == 0 ? 0 : (usedBytes - startupBytes) / keyCount);
        reply.bulk("dataset.bytes").integer(datasetBytes());
        reply.bulk("dataset.percentage").real(datasetPercent());
        reply.bulk("peak.percentage").real(percent(usedBytes, peakBytes));
        reply.bulk("allocator.allocated").integer(usedBytes);
        reply.bulk("allocator.active").integer(allocator.reservedBytes());
        reply.bulk("allocator-fragmentation.ratio").real((double) allocator.reservedBytes() / usedBytes);
        reply.bulk("allocator-fragmentation.bytes").integer(spareBytes());
        ProcessFigures.residentBytes().ifPresent(residentBytes -> {
            reply.bulk("fragmentation").real((double) residentBytes / usedBytes);
            reply.bulk("fragmentation.bytes").integer(residentBytes - usedBytes);
        });
        reply.closeMap(start);
    }

    private String diagnosis() {
        long usedBytes = allocator.usedBytes();
        long limitBytes = keyspace.heap().settings().maxMemoryBytes;
        StringBuilder text = new StringBuilder();
        if (spareBytes() > Math.max(NOTEWORTHY_BYTES, usedBytes / 4)) {
            text.append(
                    spareBytes() + " bytes are reserved and not used. With activedefrag on, upkeep gives them back.\n");
        }
        if (samplePeakBytes() - usedBytes > Math.max(NOTEWORTHY_BYTES, usedBytes / 2)) {
            text.append("Use has been as high as " + peakBytes + " bytes, and is now " + usedBytes + ".\n");
        }
        if (limitBytes > 0 && percent(usedBytes, limitBytes) >= 90) {
            text.append("Use is at " + decimal(percent(usedBytes, limitBytes)) + "% of maxmemory.\n");
        }
        return text.isEmpty() ? "Nothing stands out.\n" : text.toString();
    }

    private String totals() {
        return "used: " + allocator.usedBytes() + " bytes\nreserved: " + allocator.reservedBytes() + " bytes\n";
    }

    private void purge(Call call) {
        allocator.trim();
        boolean more;
        do {
            more = Bridge.unmapRetired(allocator);
        } while (more);
        call.reply.ok();
    }

    private long spareBytes() {
        return allocator.reservedBytes() - allocator.usedBytes();
    }

    private long overheadBytes() {
        long tableBytes = databasesInUse().stream()
                .mapToLong(db -> db.entries().overheadBytes() + expiriesOverheadBytes(db))
                .sum();
        return Math.min(startupBytes + tableBytes, allocator.usedBytes());
    }

    private long expiriesOverheadBytes(Database db) {
        return new Dict(keyspace.heap().dictType())
                .wrap(Memory.getLong(db.struct().address() + EXPIRES))
                .overheadBytes();
    }

    private long datasetBytes() {
        return allocator.usedBytes() - overheadBytes();
    }

    private double datasetPercent() {
        return percent(datasetBytes(), allocator.usedBytes() - startupBytes);
    }

    private List<Database> databasesInUse() {
        return IntStream.range(0, keyspace.databaseCount())
                .mapToObj(keyspace::database)
                .filter(db -> db.size() > 0)
                .toList();
    }

    private static double percent(long part, long whole) {
        return whole <= 0 ? 0 : 100.0 * part / whole;
    }
}
