package dev.inlay.bench.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import org.caffinitas.ohc.CacheSerializer;
import org.caffinitas.ohc.Eviction;
import org.caffinitas.ohc.HashAlgorithm;
import org.caffinitas.ohc.OHCache;
import org.caffinitas.ohc.OHCacheBuilder;

/** OHC without locks, with a hardware hash, a table that never grows, and serializers that reuse the operands. */
final class OhcContestant implements Contestant {
    private static final int CHUNK_BYTES = 1 << 18;

    /** The most that a chunked segment takes: room for 6 million entries of 144 bytes. */
    private static final long MAX_CHUNKED_BYTES = (1 << 30) - CHUNK_BYTES;

    /** Beside its key and value an entry takes 16 bytes when chunked and 64 when linked; with the rest nothing is evicted. */
    private static final long EXTRA_BYTES_PER_ENTRY = 112;

    private final Operands operands;
    private final OHCache<byte[], byte[]> cache;
    private final Reusing values;

    private OhcContestant(Operands operands, OHCacheBuilder<byte[], byte[]> builder) {
        this.operands = operands;
        this.values = new Reusing(operands.value);
        this.cache = builder.valueSerializer(values).build();
    }

    private OhcContestant(Operands operands, OhcContestant original) {
        this.operands = operands;
        this.values = original.values;
        this.cache = original.cache;
    }

    /** The implementation that OHC advises for small entries, and marks as experimental. */
    static Contestant chunked(Operands operands, int keyCount) {
        return new OhcContestant(
                operands,
                tuned(operands, keyCount)
                        .capacity(Math.min(MAX_CHUNKED_BYTES, capacityBytes(operands, keyCount)))
                        .chunkSize(CHUNK_BYTES)
                        .fixedEntrySize(operands.key.length, operands.value.length));
    }

    /** The default implementation, spared the upkeep of its LRU list. */
    static Contestant linked(Operands operands, int keyCount) {
        return new OhcContestant(operands, tuned(operands, keyCount).eviction(Eviction.NONE));
    }

    private static long capacityBytes(Operands operands, int keyCount) {
        return keyCount * (operands.shape.entryBytes() + EXTRA_BYTES_PER_ENTRY) + 16L * CHUNK_BYTES;
    }

    private static OHCacheBuilder<byte[], byte[]> tuned(Operands operands, int keyCount) {
        return OHCacheBuilder.<byte[], byte[]>newBuilder()
                .keySerializer(new Reusing(operands.key))
                // Segments exist to share out locks, and the chunked cache puts all CRC32C hashes in one anyway.
                .segmentCount(1)
                .hashTableSize(Math.max(256, 4 * Integer.highestOneBit(keyCount)))
                .capacity(capacityBytes(operands, keyCount))
                .hashMode(HashAlgorithm.CRC32C)
                .unlocked(true);
    }

    @Override
    public boolean get() {
        return cache.get(operands.key) != null;
    }

    @Override
    public void set() {
        cache.put(operands.key, operands.value);
    }

    /** There are no locks, so only the latest of these may be used. */
    @Override
    public Contestant sharedWith(Operands others) {
        values.target = others.value;
        return new OhcContestant(others, this);
    }

    @Override
    public void close() {
        try {
            cache.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static final class Reusing implements CacheSerializer<byte[]> {
        private byte[] target;

        Reusing(byte[] target) {
            this.target = target;
        }

        @Override
        public void serialize(byte[] bytes, ByteBuffer out) {
            out.put(bytes);
        }

        @Override
        public byte[] deserialize(ByteBuffer in) {
            in.get(target);
            return target;
        }

        @Override
        public int serializedSize(byte[] bytes) {
            return bytes.length;
        }
    }
}
