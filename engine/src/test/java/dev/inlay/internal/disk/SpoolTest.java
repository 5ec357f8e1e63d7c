package dev.inlay.internal.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.internal.platform.Faults;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Slice;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SpoolTest {
    @AutoClose
    final Spool spool = new Spool();

    @AfterEach
    void endFaults() {
        Faults.inject(null);
    }

    @Test
    void publishedBytesComeOutInOrderAndCanBeReadAgainUntilConsumed() {
        long seed = Long.getLong("inlay.seed", System.nanoTime());
        Random random = new Random(seed);
        byte[] stream = new byte[8 << 20];
        random.nextBytes(stream);
        for (int appended = 0; spool.consumedOffset() < stream.length; ) {
            int length = Math.min(random.nextInt(1 << random.nextInt(21)), stream.length - appended);
            spool.append(new Slice().wrap(stream, appended, length));
            appended += length;
            if (random.nextBoolean()) {
                spool.publish();
            }
            int from = (int) random.nextLong(spool.consumedOffset(), spool.publishedOffset() + 1);
            byte[] into = new byte[random.nextInt(1 << 20)];
            int count = spool.read(from, spool.publishedOffset(), into);
            assertThat(count).isEqualTo(Math.min(into.length, spool.publishedOffset() - from));
            assertThat(Arrays.equals(into, 0, count, stream, from, from + count))
                    .as("seed %d", seed)
                    .isTrue();
            if (random.nextBoolean()) {
                spool.consumeUpTo(from + count);
            }
        }
    }

    @Test
    void whatIsReservedFitsWithNoNewMemoryWhereverTheStreamStands() {
        Slice call = Slice.of(new byte[600_000]);
        spool.reserve(call.length());
        refuseAfter(0);
        for (int i = 1; i <= 40; i++) {
            spool.append(call);
            spool.publish();
            spool.consumeUpTo(spool.publishedOffset());
        }
        assertThat(spool.consumedOffset()).isEqualTo(40L * call.length());
    }

    @Test
    void aRefusalKeepsNoMemoryAndAppendsNothing() {
        spool.append(Slice.of("kept"));
        long heldBytes = spool.heldBytes();
        refuseAfter(2);
        assertThatThrownBy(() -> spool.append(Slice.of(new byte[1 << 20]))).isInstanceOf(MemoryRefusedError.class);
        refuseAfter(2);
        assertThatThrownBy(() -> spool.reserve(1 << 20)).isInstanceOf(MemoryRefusedError.class);
        spool.publish();
        assertThat(spool.publishedOffset()).isEqualTo(4);
        assertThat(spool.heldBytes()).isEqualTo(heldBytes);
    }

    @Test
    void aHugeReservationOutlastsTheEarlierBytesButNotItsOwn() {
        spool.append(Slice.of(new byte[1 << 20]));
        spool.publish();
        spool.reserve(24 << 20);
        spool.consumeUpTo(spool.publishedOffset());
        refuseAfter(0);
        spool.append(Slice.of(new byte[24 << 20]));
        spool.publish();
        spool.consumeUpTo(spool.publishedOffset());
        assertThat(spool.heldBytes()).isLessThan(17 << 20);
    }

    private static void refuseAfter(int grantedCount) {
        AtomicInteger count = new AtomicInteger();
        Faults.inject(point -> {
            if (point == Faults.Point.ALLOCATION && count.incrementAndGet() > grantedCount) {
                throw new MemoryRefusedError(1);
            }
        });
    }
}
