package dev.inlay.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.inlay.internal.platform.PageToucher;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class PageToucherTest {
    private static final int PAGE_BYTES = 4096;

    private final PageToucher toucher = new PageToucher();

    @Test
    @Tag("unchecked")
    void aFreshHugeBlockBecomesResidentWithoutAWrite() throws IOException {
        assumeTrue(Files.exists(Path.of("/proc/self/pagemap")));
        try (Allocator allocator = touchedAllocator()) {
            long page = allocator.allocate(32 << 20) + (30 << 20);
            assertThat(isResident(page)).isFalse();
            assertThat(toucher.touchFor(Long.MAX_VALUE)).isTrue();
            assertThat(isResident(page)).isTrue();
            assertThat(toucher.touchFor(Long.MAX_VALUE)).isFalse();
        }
    }

    @Test
    void onlyAHeapOfSeveralSegmentsIsTouchedAheadAndNeverOnceClosed() {
        try (Allocator allocator = touchedAllocator()) {
            while (allocator.reservedBytes() < 32 << 20) {
                allocator.allocate(1 << 20);
            }
            assertThat(toucher.touchFor(0)).isFalse();
            while (allocator.reservedBytes() == 32 << 20) {
                allocator.allocate(1 << 20);
            }
            assertThat(toucher.touchFor(0)).isTrue();
        }
        assertThat(toucher.touchFor(0)).isFalse();
    }

    /** A touch of a block that has been freed would crash the JVM. */
    @Test
    @Tag("unchecked")
    void touchingLosesNoWriteAndOutlivesNoBlock() {
        AtomicBoolean stopping = new AtomicBoolean();
        AtomicInteger roundsTouched = new AtomicInteger();
        CompletableFuture<Void> toucherThread = CompletableFuture.runAsync(() -> {
            while (!stopping.get()) {
                roundsTouched.addAndGet(toucher.touchFor(0) ? 1 : 0);
            }
        });
        try (Allocator allocator = touchedAllocator()) {
            for (int round = 0; round < 50 || roundsTouched.get() < 5000; round++) {
                long block = allocator.allocate(2 << 20);
                long end = block + (round % 8 + 1) * (256L << 10);
                long firstPage = (block + PAGE_BYTES) & -PAGE_BYTES;
                for (long page = firstPage; page < end - Long.BYTES; page += PAGE_BYTES) {
                    Memory.putLong(page, page + round);
                }
                for (long page = firstPage; page < end - Long.BYTES; page += PAGE_BYTES) {
                    assertThat(Memory.getLong(page)).isEqualTo(page + round);
                }
                allocator.free(block);
            }
        } finally {
            stopping.set(true);
            toucherThread.join();
        }
    }

    private Allocator touchedAllocator() {
        Allocator allocator = new Allocator();
        allocator.touchAheadWith(toucher);
        return allocator;
    }

    /** Linux has a word for each page, whose top bit says so. */
    private static boolean isResident(long address) throws IOException {
        try (FileChannel pagemap = FileChannel.open(Path.of("/proc/self/pagemap"))) {
            ByteBuffer word = ByteBuffer.allocate(Long.BYTES).order(ByteOrder.nativeOrder());
            pagemap.read(word, address / PAGE_BYTES * Long.BYTES);
            return word.getLong(0) < 0;
        }
    }
}
