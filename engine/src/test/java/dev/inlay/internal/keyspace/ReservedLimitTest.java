package dev.inlay.internal.keyspace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.api.StoreException;
import dev.inlay.internal.platform.Faults;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.testing.Contents;
import dev.inlay.testing.EveryEncoding;
import dev.inlay.testing.TestStore;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;

/** Upkeep never runs here, so the writers do all that is done. */
class ReservedLimitTest {
    private static final long LIMIT_BYTES = 64 << 20;
    private static final long SEED = Long.getLong("inlay.seed", 1);

    private final SplittableRandom random = new SplittableRandom(SEED);
    private final byte[] zeros = new byte[4 << 20];
    private final UnsafeBuffer value = new UnsafeBuffer();
    private final UnsafeBuffer key = new UnsafeBuffer(new byte[Long.BYTES]);
    private long keyCount;

    @Test
    void reservedMemoryFollowsTheLimitWhileValueSizesShift() {
        try (TestStore test = open("allkeys-lru")) {
            for (int typicalBytes : new int[] {400, 12_000, 700, 200_000, 3000, 2_000_000, 30_000}) {
                long peakBytes = 0;
                for (long writtenBytes = 0; writtenBytes < LIMIT_BYTES; writtenBytes += value.capacity()) {
                    write(test, typicalBytes / 2 + random.nextInt(typicalBytes));
                    peakBytes = Math.max(peakBytes, test.store.stats().reservedBytes());
                }
                assertThat(peakBytes)
                        .as("values of about %d bytes, inlay.seed=%d", typicalBytes, SEED)
                        .isLessThanOrEqualTo(LIMIT_BYTES * 3 / 2);
                assertThat(test.usedBytes()).as("what eviction left").isGreaterThan(LIMIT_BYTES * 9 / 10);
            }
        }
    }

    @Test
    void writersFillWhatDeletesLeftAndLoseNothingToRefusedMemory() {
        try (TestStore test = open("noeviction")) {
            EveryEncoding.fill(test::call);
            Map<String, List<String>> before = Contents.of(test);
            while (test.usedBytes() < LIMIT_BYTES * 9 / 10) {
                write(test, 3000);
            }
            deleteAllBut(test, 10);
            Faults.inject(point -> {
                if (point == Faults.Point.ALLOCATION && random.nextInt(2000) == 0) {
                    throw new MemoryRefusedError(1);
                }
            });
            try {
                while (test.usedBytes() < LIMIT_BYTES * 9 / 10) {
                    writeUnlessRefused(test);
                    assertThat(test.store.stats().reservedBytes()).isLessThanOrEqualTo(LIMIT_BYTES * 3 / 2);
                }
            } finally {
                Faults.inject(null);
            }
            deleteAllBut(test, Long.MAX_VALUE);
            assertThat(Contents.of(test)).isEqualTo(before);
        }
    }

    /** A quarter of a 256 MiB store, and so with a quarter of the default waste ignored. */
    private static TestStore open(String policy) {
        return new TestStore(
                "maxmemory",
                Long.toString(LIMIT_BYTES),
                "maxmemory-policy",
                policy,
                "active-defrag-ignore-bytes",
                "4mb");
    }

    private void write(TestStore test, int valueBytes) {
        key.putLong(0, ++keyCount);
        value.wrap(zeros, 0, valueBytes);
        if (random.nextInt(4) == 0) {
            test.db.hashes().hset(key, key, value);
        } else {
            test.db.strings().set(key, value);
        }
    }

    private void writeUnlessRefused(TestStore test) {
        try {
            write(test, 20_000);
        } catch (StoreException e) {
            assertThat(e).hasCauseInstanceOf(MemoryRefusedError.class);
        }
    }

    private void deleteAllBut(TestStore test, long oneIn) {
        for (long i = 1; i <= keyCount; i++) {
            key.putLong(0, i % oneIn == 0 ? 0 : i);
            test.db.keys().del(key);
        }
    }
}
