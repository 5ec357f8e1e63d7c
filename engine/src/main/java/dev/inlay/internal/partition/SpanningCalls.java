package dev.inlay.internal.partition;

import dev.inlay.api.Db;
import dev.inlay.api.IndexedVisitor;
import dev.inlay.api.ValueVisitor;
import dev.inlay.internal.command.Command.Access;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.reader.BatchReads;
import dev.inlay.internal.reader.KeyReads;
import java.util.concurrent.ThreadLocalRandom;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.jspecify.annotations.Nullable;

/** The typed calls on one database that may span partitions. Each is atomic: it holds all the locks that it needs. */
final class SpanningCalls {
    private final Router router;
    private final Db[] parts;
    private final Database[] databases;
    private final KeyReads[] reads;

    SpanningCalls(Router router, Db[] parts) {
        this.router = router;
        this.parts = parts;
        this.databases = router.partitions().stream()
                .map(partition -> partition.keyspace().database(parts[0].index()))
                .toArray(Database[]::new);
        this.reads = router.partitions().stream()
                .map(partition -> partition.reads(parts[0].index()))
                .toArray(KeyReads[]::new);
    }

    /** A word that is too long must be found before the first write, and not by the partition that it is for. */
    static void requireFitting(Router router, Hold hold, DirectBuffer[] words) {
        Settings settings =
                router.partition(hold.partitionOf(0)).keyspace().heap().settings();
        for (DirectBuffer word : words) {
            if (word.capacity() > settings.maxValueBytes) {
                throw Errors.tooLong();
            }
        }
    }

    void mget(DirectBuffer[] keys, IndexedVisitor visitor) {
        if (keys.length > 0 && !router.isInsideCall() && mgetWithoutLocks(keys, visitor)) {
            return;
        }
        Hold hold = enter(keys, 1, Access.READ);
        try {
            router.forbidWrites();
            if (hold.isInOnePartition()) {
                parts[hold.partitionOf(0)].strings().mget(keys, visitor);
            } else {
                requireFitting(router, hold, keys);
                hold.fetch(databases, keys, 1);
                hold.mget(parts, keys, visitor);
            }
        } finally {
            router.exit();
        }
    }

    void mset(DirectBuffer[] keysAndValues) {
        if (keysAndValues.length % 2 != 0) {
            throw Errors.wrongArgumentCount("mset");
        }
        Hold hold = enter(keysAndValues, 2, Access.GROW);
        try {
            requireFitting(router, hold, keysAndValues);
            hold.fetch(databases, keysAndValues, 2);
            for (int i = 0; i < keysAndValues.length; i += 2) {
                parts[hold.partitionOf(i)].strings().set(keysAndValues[i], keysAndValues[i + 1]);
            }
        } finally {
            router.exit();
        }
    }

    long del(DirectBuffer[] keys) {
        Hold hold = enter(keys, 1, Access.WRITE);
        try {
            requireFitting(router, hold, keys);
            hold.fetch(databases, keys, 1);
            long count = 0;
            for (int i = 0; i < keys.length; i++) {
                count += parts[hold.partitionOf(i)].keys().del(keys[i]) ? 1 : 0;
            }
            return count;
        } finally {
            router.exit();
        }
    }

    void keys(DirectBuffer pattern, ValueVisitor visitor) {
        router.enterAll(Access.READ);
        try {
            router.forbidWrites();
            for (Db part : parts) {
                part.keys().keys(pattern, visitor);
            }
        } finally {
            router.exit();
        }
    }

    /** Locks every partition though it reads one, so that the visitor may look at the keys that it is shown. */
    long scan(long cursor, @Nullable DirectBuffer pattern, int count, ValueVisitor visitor) {
        router.enterAll(Access.READ);
        try {
            router.forbidWrites();
            int partition = Cursors.partitionOf(cursor, parts.length);
            long next = parts[partition].keys().scan(Cursors.within(cursor), pattern, count, visitor);
            return Cursors.after(partition, next, parts.length);
        } finally {
            router.exit();
        }
    }

    int randomkey(MutableDirectBuffer out) {
        router.enterAll(Access.READ);
        try {
            int first = randomPartition();
            int length = -1;
            for (int i = 0; i < parts.length && length < 0; i++) {
                length = parts[(first + i) % parts.length].keys().randomkey(out);
            }
            return length;
        } finally {
            router.exit();
        }
    }

    long dbsize() {
        router.enterAll(Access.READ);
        try {
            long size = 0;
            for (Db part : parts) {
                size += part.dbsize();
            }
            return size;
        } finally {
            router.exit();
        }
    }

    void flushdb() {
        router.enterAll(Access.WRITE);
        try {
            for (Db part : parts) {
                part.flushdb();
            }
        } finally {
            router.exit();
        }
    }

    private boolean mgetWithoutLocks(DirectBuffer[] keys, IndexedVisitor visitor) {
        Hold hold = router.enterToVisit(keys);
        try {
            return BatchReads.mget(reads, hold, keys, visitor);
        } finally {
            router.exit();
        }
    }

    /** In proportion to their sizes. */
    private int randomPartition() {
        long place = ThreadLocalRandom.current().nextLong(Math.max(1, dbsize()));
        int partition = 0;
        while (partition < parts.length - 1 && place >= parts[partition].dbsize()) {
            place -= parts[partition++].dbsize();
        }
        return partition;
    }

    private Hold enter(DirectBuffer[] words, int step, Access access) {
        if (words.length == 0) {
            throw Errors.noArguments();
        }
        return router.enter(words, step, access);
    }
}
