package dev.inlay.internal.config;

import static dev.inlay.internal.config.Kinds.COUNT;
import static dev.inlay.internal.config.Kinds.EVENT_FLAGS;
import static dev.inlay.internal.config.Kinds.FOLDER;
import static dev.inlay.internal.config.Kinds.SAVE_RULES;
import static dev.inlay.internal.config.Kinds.SIZE;
import static dev.inlay.internal.config.Kinds.YES_OR_NO;
import static dev.inlay.internal.config.Kinds.ints;
import static dev.inlay.internal.config.Kinds.intsFrom;
import static dev.inlay.internal.config.Kinds.oneOf;
import static dev.inlay.internal.config.Kinds.plainName;
import static dev.inlay.internal.config.Kinds.size;
import static dev.inlay.internal.config.Option.fixed;
import static dev.inlay.internal.config.Option.live;

import dev.inlay.api.EvictionPolicy;
import dev.inlay.api.Fsync;
import dev.inlay.internal.config.Settings.DictHash;
import dev.inlay.internal.config.Settings.ListEncoding;
import java.util.List;
import java.util.Optional;

/** The options of the keyspace, its encodings and its files, whose values are the fields of {@link Settings} itself. */
final class CoreOptions {
    /** Each database is made when the store opens, and upkeep visits them all. */
    private static final int MAX_DATABASES = 4096;

    private static final List<EvictionPolicy> POLICIES = List.of(
            EvictionPolicy.VOLATILE_LRU,
            EvictionPolicy.VOLATILE_LFU,
            EvictionPolicy.VOLATILE_RANDOM,
            EvictionPolicy.VOLATILE_TTL,
            EvictionPolicy.ALLKEYS_LRU,
            EvictionPolicy.ALLKEYS_LFU,
            EvictionPolicy.ALLKEYS_RANDOM,
            EvictionPolicy.NOEVICTION);

    static final List<Option<?>> OPTIONS = List.of(
            fixed(
                    "databases",
                    ints(1, MAX_DATABASES),
                    s -> s.databases,
                    (s, v) -> s.databases = v,
                    "How many databases there are."),
            fixed(
                    "dict-hash",
                    oneOf(List.of(DictHash.values())),
                    s -> s.dictHash,
                    (s, v) -> s.dictHash = v,
                    "The hash function of every dict. Use siphash where strangers choose the keys."),
            live(
                    "activerehashing",
                    YES_OR_NO,
                    s -> s.activeRehashing,
                    (s, v) -> s.activeRehashing = v,
                    "Whether upkeep moves a resizing hash table along, or only calls do."),
            live(
                    "activedefrag",
                    YES_OR_NO,
                    s -> s.activeDefrag,
                    (s, v) -> s.activeDefrag = v,
                    "Whether data is moved out of sparse memory, to give that back to the operating system. Off in Redis."),
            live(
                    "active-defrag-ignore-bytes",
                    SIZE,
                    s -> s.defragIgnoredBytes,
                    (s, v) -> s.defragIgnoredBytes = v,
                    "Reserved memory beyond the used that is not worth defragmenting."),
            live(
                    "active-defrag-threshold-lower",
                    intsFrom(0),
                    s -> s.defragThresholdPercent,
                    (s, v) -> s.defragThresholdPercent = v,
                    "The same, in percent of the used memory. Both must be passed."),
            live(
                    "proto-max-bulk-len",
                    size(Settings.LEAST_MAX_VALUE_BYTES, Integer.MAX_VALUE),
                    s -> s.maxValueBytes,
                    (s, v) -> s.maxValueBytes = v,
                    "The longest key, value or member."),
            live(
                    "notify-keyspace-events",
                    EVENT_FLAGS,
                    s -> s.notifyKeyspaceEvents,
                    (s, v) -> s.notifyKeyspaceEvents = v,
                    "Which changes to keys are published."),
            live(
                    "embstr-max-length",
                    ints(0, 255),
                    s -> s.embstrMaxBytes,
                    (s, v) -> s.embstrMaxBytes = v,
                    "The longest string that shares a block with its object header."),
            live(
                    "hash-max-ziplist-entries hash-max-listpack-entries",
                    COUNT,
                    s -> s.hashMaxZiplistEntries,
                    (s, v) -> s.hashMaxZiplistEntries = v,
                    "The most fields in a hash that is a ziplist."),
            live(
                    "hash-max-ziplist-value hash-max-listpack-value",
                    SIZE,
                    s -> s.hashMaxZiplistValue,
                    (s, v) -> s.hashMaxZiplistValue = v,
                    "The longest field or value in a hash that is a ziplist."),
            live(
                    "set-max-intset-entries",
                    COUNT,
                    s -> s.setMaxIntsetEntries,
                    (s, v) -> s.setMaxIntsetEntries = v,
                    "The most members in a set that is an intset."),
            live(
                    "zset-max-ziplist-entries zset-max-listpack-entries",
                    COUNT,
                    s -> s.zsetMaxZiplistEntries,
                    (s, v) -> s.zsetMaxZiplistEntries = v,
                    "The most members in a sorted set that is a ziplist."),
            live(
                    "zset-max-ziplist-value zset-max-listpack-value",
                    SIZE,
                    s -> s.zsetMaxZiplistValue,
                    (s, v) -> s.zsetMaxZiplistValue = v,
                    "The longest member in a sorted set that is a ziplist."),
            live(
                    "list-encoding",
                    oneOf(List.of(ListEncoding.values())),
                    s -> s.listEncoding,
                    (s, v) -> s.listEncoding = v,
                    "What a new list is: a quicklist, or as in Redis 3.0 a ziplist and then a linked list."),
            live(
                    "list-max-ziplist-size list-max-listpack-size",
                    intsFrom(Integer.MIN_VALUE),
                    s -> s.listMaxZiplistSize,
                    (s, v) -> s.listMaxZiplistSize = v,
                    "The most elements in a quicklist node, or from -1 to -5, its most bytes: 4 to 64 KiB."),
            live(
                    "list-compress-depth",
                    intsFrom(0),
                    s -> s.listCompressDepth,
                    (s, v) -> s.listCompressDepth = v,
                    "How many nodes at each end of a quicklist stay uncompressed; 0 compresses none."),
            live(
                    "list-max-ziplist-entries",
                    COUNT,
                    s -> s.listMaxZiplistEntries,
                    (s, v) -> s.listMaxZiplistEntries = v,
                    "The most elements in a classic list that is a ziplist."),
            live(
                    "list-max-ziplist-value",
                    SIZE,
                    s -> s.listMaxZiplistValue,
                    (s, v) -> s.listMaxZiplistValue = v,
                    "The longest element in a classic list that is a ziplist."),
            live(
                    "maxmemory",
                    SIZE,
                    s -> s.maxMemoryBytes,
                    (s, v) -> s.maxMemoryBytes = v,
                    "The most memory that the data may use; 0 is no limit."),
            live(
                    "maxmemory-policy",
                    oneOf(POLICIES),
                    s -> s.evictionPolicy,
                    (s, v) -> s.evictionPolicy = v,
                    "Which keys go when memory is full."),
            live(
                    "maxmemory-samples",
                    intsFrom(1),
                    s -> s.evictionSamples,
                    (s, v) -> s.evictionSamples = v,
                    "How many keys are looked at for each eviction."),
            live(
                    "lfu-log-factor",
                    intsFrom(0),
                    s -> s.lfuLogFactor,
                    (s, v) -> s.lfuLogFactor = v,
                    "The higher, the more uses it takes to raise a key's frequency counter."),
            live(
                    "lfu-decay-time",
                    intsFrom(0),
                    s -> s.lfuDecayMinutes,
                    (s, v) -> s.lfuDecayMinutes = v,
                    "The idle minutes that lower a frequency counter by one; 0 is never."),
            fixed(
                            "dir",
                            FOLDER,
                            s -> Optional.ofNullable(s.dir),
                            (s, v) -> s.dir = v.orElse(null),
                            "The data folder. Without one, the store keeps nothing on disk.")
                    .asProtected(),
            live(
                            "dbfilename",
                            plainName("dbfilename"),
                            s -> s.dbFilename,
                            (s, v) -> s.dbFilename = v,
                            "The snapshot in the data folder.")
                    .asProtected(),
            live(
                    "save",
                    SAVE_RULES,
                    s -> s.saveRules,
                    (s, v) -> s.saveRules = v,
                    "A snapshot is taken after so many seconds with at least so many changes."),
            live(
                    "rdbcompression",
                    YES_OR_NO,
                    s -> s.rdbCompression,
                    (s, v) -> s.rdbCompression = v,
                    "Whether snapshots and DUMP compress long strings."),
            fixed(
                    "rdbchecksum",
                    YES_OR_NO,
                    s -> s.rdbChecksum,
                    (s, v) -> s.rdbChecksum = v,
                    "Whether snapshots end with a checksum."),
            fixed(
                    "rdb-skip-unsupported",
                    YES_OR_NO,
                    s -> s.rdbSkipUnsupported,
                    (s, v) -> s.rdbSkipUnsupported = v,
                    "Whether opening leaves out, with a warning, what a snapshot has and the store cannot hold."),
            live(
                    "stop-writes-on-bgsave-error",
                    YES_OR_NO,
                    s -> s.stopWritesOnBgsaveError,
                    (s, v) -> s.stopWritesOnBgsaveError = v,
                    "Whether writes are refused while snapshots fail."),
            live(
                    "appendonly",
                    YES_OR_NO,
                    s -> s.appendOnly,
                    (s, v) -> s.appendOnly = v,
                    "Whether every write is logged to the append-only file."),
            fixed(
                    "appendfilename",
                    plainName("appendfilename"),
                    s -> s.appendFilename,
                    (s, v) -> s.appendFilename = v,
                    "What the names of the append-only files start with."),
            fixed(
                    "appenddirname",
                    plainName("appenddirname"),
                    s -> s.appendDirname,
                    (s, v) -> s.appendDirname = v,
                    "Their folder, inside the data folder."),
            live(
                    "appendfsync",
                    oneOf(List.of(Fsync.EVERYSEC, Fsync.ALWAYS, Fsync.NO)),
                    s -> s.appendFsync,
                    (s, v) -> s.appendFsync = v,
                    "How often the append-only file is forced to disk."),
            live(
                    "auto-aof-rewrite-percentage",
                    intsFrom(0),
                    s -> s.autoAofRewritePercentage,
                    (s, v) -> s.autoAofRewritePercentage = v,
                    "The growth since the last rewrite that starts another; 0 is never."),
            live(
                    "auto-aof-rewrite-min-size",
                    SIZE,
                    s -> s.autoAofRewriteMinBytes,
                    (s, v) -> s.autoAofRewriteMinBytes = v,
                    "The size below which no rewrite starts by itself."),
            live(
                    "aof-load-truncated",
                    YES_OR_NO,
                    s -> s.aofLoadTruncated,
                    (s, v) -> s.aofLoadTruncated = v,
                    "Whether an append-only file that ends in mid-command still loads."));

    private CoreOptions() {}
}
