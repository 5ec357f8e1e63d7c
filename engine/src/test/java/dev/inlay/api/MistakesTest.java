package dev.inlay.api;

import static dev.inlay.testing.TestStore.buffer;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.Inlay;
import dev.inlay.memory.Allocator;
import dev.inlay.testing.Background;
import dev.inlay.testing.TestStore;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A user's mistake is an exception that names it, and leaves the data as it was. */
class MistakesTest {
    private final TestStore test = new TestStore();
    private final Db db = test.db;
    private final DirectBuffer key = buffer("key");

    @BeforeEach
    void fill() {
        db.strings().set("key", "value");
    }

    @AfterEach
    void theDataIsAsItWas() {
        assertThat(db.strings().get("key")).isEqualTo("value");
        assertThat(db.dbsize()).isOne();
        test.close();
    }

    @Test
    void theWrongType() {
        assertThatThrownBy(() -> db.lists().rpush("key", "x"))
                .isInstanceOfSatisfying(
                        StoreException.class, e -> assertThat(e.code()).isEqualTo("WRONGTYPE"));
    }

    @Test
    void theWrongNumberOfArguments() {
        assertThatThrownBy(() -> db.call("SET", "key")).hasMessage("ERR wrong number of arguments for 'set' command");
        assertThatThrownBy(() -> db.strings().mset(key, key, buffer("odd"))).hasMessageContaining("'mset'");
        assertThatThrownBy(() -> db.keys().del(new String[0])).hasMessageContaining("at least one key");
    }

    /** Unchecked, since checked mode would write to all of the value. */
    @Test
    @Tag("unchecked")
    void aValueOver512Megabytes() {
        try (Allocator allocator = new Allocator()) {
            int length = (512 << 20) + 1;
            DirectBuffer huge = new UnsafeBuffer(allocator.allocate(length), length);
            assertThatThrownBy(() -> db.strings().set(key, huge)).hasMessageContaining("maximum allowed size");
            assertThatThrownBy(() -> db.lists().rpush(buffer("list"), huge)).hasMessageContaining("maximum allowed");
            assertThatThrownBy(() -> db.strings().setrange("key", length - 1, "x"))
                    .hasMessageContaining("maximum allowed size");
        }
    }

    @Test
    void aBitFieldThatOverflows() {
        BitField strict = BitField.unsigned(4).onOverflow(BitField.Overflow.FAIL);

        assertThatThrownBy(() -> db.bitmaps().bitfieldSet("key", strict, 800, 16))
                .hasMessageContaining("not fit");
        assertThatThrownBy(() -> db.bitmaps().bitfieldIncrby("new", strict, 0, -1))
                .hasMessageContaining("not fit");
    }

    @Test
    void aBufferThatIsTooSmall() {
        assertThatThrownBy(() -> db.strings().getdel(key, new UnsafeBuffer(new byte[4])))
                .isInstanceOfSatisfying(BufferTooSmallException.class, e -> assertThat(e.requiredBytes())
                        .isEqualTo(5));
    }

    @Test
    void aViewKeptPastItsVisitor() {
        List<DirectBuffer> kept = new ArrayList<>();
        db.strings().get(key, kept::add);
        assertThatIllegalStateException().isThrownBy(kept.get(0)::capacity).withMessageContaining("visitor returned");
        assertThatThrownBy(() -> kept.get(0).getByte(0)).isInstanceOf(IndexOutOfBoundsException.class);
        assertThatIllegalStateException().isThrownBy(() -> db.strings().set(key, kept.get(0)));
    }

    /** The collector frees a direct buffer's bytes once nothing refers to it, so the call must have copied them by then. */
    @Test
    void directBuffersThatTheVisitorLetsGoOf() {
        List<WeakReference<ByteBuffer>> owners = new ArrayList<>();
        List<Integer> found = new ArrayList<>();
        DirectBuffer[] keys = {directKey(owners), directKey(owners)};
        db.strings().mget(keys, (index, value) -> {
            keys[1].wrap(new byte[0]);
            System.gc();
            assertThat(owners.get(1).get()).isNull();
            found.add(index);
        });

        assertThat(found).containsExactly(0, 1);
    }

    private DirectBuffer directKey(List<WeakReference<ByteBuffer>> owners) {
        ByteBuffer bytes = ByteBuffer.allocateDirect(key.capacity()).put(key.byteArray());
        owners.add(new WeakReference<>(bytes));
        return new UnsafeBuffer(bytes);
    }

    @Test
    void writingThroughAView() {
        assertThatThrownBy(() -> db.strings().get(key, view -> ((MutableDirectBuffer) view).putByte(0, (byte) 0)))
                .hasMessageContaining("read-only");
    }

    @Test
    void aWriteFromInsideAVisitorWhereAReadIsAllowed() {
        db.keys().keys(buffer("*"), name -> {
            assertThat(db.strings().get(name, value -> assertThat(value).isEqualTo(buffer("value"))))
                    .isTrue();
            assertThat(name).isEqualTo(key);
            assertThatIllegalStateException()
                    .isThrownBy(() -> db.keys().del(name))
                    .withMessageContaining("visitor");
            assertThatIllegalStateException()
                    .isThrownBy(() -> db.call("FLUSHALL"))
                    .withMessageContaining("visitor");
        });
    }

    @Test
    void closeFromInsideACall() {
        assertThatIllegalStateException()
                .isThrownBy(() -> db.strings().get(key, value -> test.store.close()))
                .withMessageContaining("during a call");
        assertThatIllegalStateException().isThrownBy(() -> test.store.atomically(test.store::close));
    }

    @Test
    void closeFromAnotherThreadWaitsForTheCallAndLaterCallsAreRefused() throws Exception {
        Store store = Inlay.open();
        Strings strings = store.db(0).strings();
        strings.set("key", "value");
        Thread closer = new Thread(store::close);
        strings.get(key, value -> {
            closer.start();
            Background.awaitThat("the closer waits", () -> closer.getState() == Thread.State.TIMED_WAITING);
            assertThat(value.getStringWithoutLengthUtf8(0, 5)).isEqualTo("value");
        });
        closer.join();
        assertThatIllegalStateException().isThrownBy(() -> strings.get("key")).withMessage("the store is closed");
        assertThatIllegalStateException().isThrownBy(() -> store.db(0).call("GET", "key"));
        assertThat(store.upkeep().doWork()).isZero();
        store.close();
    }

    @Test
    void closeWhileOtherThreadsHammerTheStore() throws Exception {
        Store store = Inlay.open();
        CountDownLatch running = new CountDownLatch(3000);
        List<FutureTask<Void>> writers = new ArrayList<>();
        for (int i = 0; i < 3; i++) {
            writers.add(new FutureTask<>(() -> {
                while (true) {
                    store.db(0).lists().rpush("list", "x");
                    running.countDown();
                }
            }));
            new Thread(writers.get(i)).start();
        }
        running.await();
        store.close();
        assertThat(writers)
                .allSatisfy(writer -> assertThatThrownBy(writer::get).hasRootCauseMessage("the store is closed"));
    }

    @Test
    void theWrongThreadUntilTheStoreIsHandedOver() throws Exception {
        Store store = Inlay.open(StoreOptions.builder().singleThreaded(true).build());
        assertThatThrownBy(() -> CompletableFuture.runAsync(store::close).join())
                .hasMessageContaining(
                        "belongs to thread '" + Thread.currentThread().getName());
        FutureTask<Long> use = new FutureTask<>(() -> {
            try (store) {
                return store.db(0).strings().incr("n");
            }
        });
        Thread heir = new Thread(use);
        store.handOver(heir);
        assertThatIllegalStateException().isThrownBy(() -> store.db(0).dbsize());
        heir.start();
        assertThat(use.get()).isOne();
    }

    @Test
    void aMissingJvmFlag() throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process child = new ProcessBuilder(java, "-cp", System.getProperty("java.class.path"), Opener.class.getName())
                .redirectErrorStream(true)
                .start();
        assertThat(new String(child.getInputStream().readAllBytes(), UTF_8))
                .contains("IllegalStateException: Inlay needs this JVM flag:"
                        + " --add-opens java.base/jdk.internal.misc=ALL-UNNAMED");
        assertThat(child.waitFor()).isOne();
    }

    static final class Opener {
        private Opener() {}

        public static void main(String[] args) {
            Inlay.open().close();
        }
    }
}
