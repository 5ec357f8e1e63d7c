package dev.inlay.internal.admin;

import dev.inlay.internal.command.Call;
import dev.inlay.internal.keyspace.KeyEntry;
import dev.inlay.internal.layout.Edition;
import dev.inlay.internal.layout.Struct;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.rdb.SerializedLength;
import dev.inlay.memory.Memory;
import dev.inlay.struct.DictEntry;
import dev.inlay.struct.Quicklist;
import dev.inlay.struct.RedisObject;
import dev.inlay.struct.Sds;
import java.util.Locale;

/** DEBUG OBJECT and DEBUG SDSLEN. Neither counts as a use of the key, nor removes one that has expired. */
final class ObjectDescriptions {
    private static final Struct QUICKLIST = Edition.REDIS_5_0.struct("quicklist");

    private ObjectDescriptions() {}

    static void object(Call call) {
        long object = KeyEntry.object(entry(call));
        int encoding = RedisObject.encoding(object);
        String line = String.format(
                Locale.ROOT,
                "Value at:0x%x refcount:%d encoding:%s serializedlength:%d lru:%d lru_seconds_idle:%d",
                object,
                RedisObject.refcount(object),
                RedisObject.encodingName(encoding),
                SerializedLength.of(call.ops.keyspace.heap(), object),
                RedisObject.lru(object),
                call.settings().evictsByFrequency()
                        ? 0
                        : call.ops.keyspace.usage().idleSeconds(object));
        call.reply.status(
                encoding == RedisObject.ENCODING_QUICKLIST
                        ? line + nodes(call.ops.values.list.wrap(object).quicklist())
                        : line);
    }

    /** The key's sds and an embstr's lie in the key's one block, so for them it gives the bytes that they span there. */
    static void sdsLengths(Call call) {
        long entry = entry(call);
        long object = KeyEntry.object(entry);
        if (RedisObject.type(object) != RedisObject.TYPE_STRING
                || RedisObject.encoding(object) == RedisObject.ENCODING_INT) {
            throw Errors.of("Not an sds encoded string.");
        }
        long key = DictEntry.key(entry);
        long value = RedisObject.ptr(object);
        long valueBytes = KeyEntry.holdsSds(object) ? spanBytes(value) : call.ops.values.string.usedBytes(object);
        call.reply.status(lengths("key", key, spanBytes(key)) + ", " + lengths("val", value, valueBytes));
    }

    private static String lengths(String name, long sds, long takenBytes) {
        return name + "_sds_len:" + Sds.length(sds) + ", " + name + "_sds_avail:" + (Sds.alloc(sds) - Sds.length(sds))
                + ", " + name + "_zmalloc: " + takenBytes;
    }

    private static long spanBytes(long sds) {
        return sds - Sds.headerAddress(sds) + Sds.alloc(sds) + 1;
    }

    private static String nodes(Quicklist list) {
        long uncompressedBytes = 0;
        for (long node = list.firstNode(); node != 0; node = list.nextNode(node)) {
            uncompressedBytes += list.ziplistBytes(node);
        }
        return String.format(
                Locale.ROOT,
                " ql_nodes:%d ql_avg_node:%.2f ql_listpack_max:%d ql_compressed:%d ql_uncompressed_size:%d",
                list.nodeCount(),
                (double) list.count() / list.nodeCount(),
                Memory.getShort(list.address() + QUICKLIST.field("fill").offset()),
                Memory.getShort(list.address() + QUICKLIST.field("compress").offset()) == 0 ? 0 : 1,
                uncompressedBytes);
    }

    private static long entry(Call call) {
        long entry = call.db.entries().find(call.args.next());
        if (entry == 0) {
            throw Errors.noSuchKey();
        }
        return entry;
    }
}
