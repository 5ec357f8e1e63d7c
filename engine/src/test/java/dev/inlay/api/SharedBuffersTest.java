package dev.inlay.api;

import static java.util.Comparator.comparing;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.Inlay;
import dev.inlay.internal.platform.Faults;
import dev.inlay.testing.TestStore;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls every method of the DirectBuffer form with buffers that change as they are read, as if by another thread. */
@Timeout(120)
class SharedBuffersTest {
    private static final int CALLS = 20_000 * Integer.getInteger("inlay.test.scale", 1);

    private final long seed = Long.getLong("inlay.seed", System.nanoTime());
    private final Random random = new Random(seed);
    private final RandomArguments arguments = new RandomArguments(random, shown -> {});
    private final List<byte[]> shared = new ArrayList<>();

    /** The bytes change between any two accesses to the store's memory, which no real race would manage as often. */
    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void bytesThatChangeGiveAWrongKeyOrAnException(int partitions, @TempDir Path folder) throws Exception {
        System.out.println("SharedBuffersTest: -Dinlay.seed=" + seed);
        StoreOptions.Builder options = StoreOptions.builder()
                .manualUpkeep(true)
                .dir(folder)
                .appendOnly(Fsync.NO)
                .set("proto-max-bulk-len", "1mb")
                .set("hash-max-ziplist-entries", "2")
                .set("zset-max-ziplist-entries", "2")
                .set("set-max-intset-entries", "2");
        try (Store store = Inlay.open((partitions == 0 ? options : options.partitions(partitions)).build())) {
            Db db = store.db(0);
            Map<Class<?>, Object> apis = new TreeMap<>(comparing(Class::getName));
            apis.putAll(Map.of(
                    Strings.class,
                    db.strings(),
                    Lists.class,
                    db.lists(),
                    Hashes.class,
                    db.hashes(),
                    Sets.class,
                    db.sets(),
                    SortedSets.class,
                    db.sortedSets(),
                    Streams.class,
                    db.streams(),
                    Bitmaps.class,
                    db.bitmaps(),
                    HyperLogLogs.class,
                    db.hyperLogLogs(),
                    Geo.class,
                    db.geo(),
                    Keys.class,
                    db.keys()));
            List<Class<?>> types = List.copyOf(apis.keySet());
            List<Method> methods = types.stream()
                    .flatMap(api -> Arrays.stream(api.getMethods()))
                    .filter(method -> !method.isDefault() && method.getExceptionTypes().length == 0)
                    .sorted(comparing(Method::toString))
                    .toList();
            for (int i = 1; i <= CALLS; i++) {
                Method method = methods.get(random.nextInt(methods.size()));
                call(method, apis.get(method.getDeclaringClass()), types.indexOf(method.getDeclaringClass()));
                if (i % 100 == 0) {
                    store.verify();
                }
            }
            assertThat(db.dbsize()).isGreaterThan(10);
        }
    }

    @Test
    void aBufferThatIsWrappedElsewhereNeverLeadsOutsideItsBytes() throws Exception {
        byte[] small = new byte[8];
        byte[] large = new byte[1 << 22];
        ByteBuffer direct = ByteBuffer.allocateDirect(64);
        UnsafeBuffer buffer = new UnsafeBuffer(small);
        AtomicBoolean done = new AtomicBoolean();
        Thread other = new Thread(() -> {
            while (!done.get()) {
                buffer.wrap(small);
                Thread.onSpinWait();
                buffer.wrap(direct);
                Thread.onSpinWait();
                buffer.wrap(large, large.length - 2000, 2000);
            }
        });
        try (TestStore test = new TestStore()) {
            other.start();
            for (int i = 0; i < 10 * CALLS; i++) {
                try {
                    test.db.strings().set(buffer, buffer);
                    test.db.strings().get(buffer, buffer);
                } catch (ConcurrentModificationException | IndexOutOfBoundsException expected) {
                    // It saw half of a change.
                }
            }
            assertThat(test.db.dbsize()).isPositive();
        } finally {
            done.set(true);
            other.join();
        }
    }

    @Test
    void aDirectBufferIsNotTakenForABareAddressWhenItsOwnerIsMissedOnce() {
        ByteBuffer memory = ByteBuffer.allocateDirect(2000);
        ByteBuffer direct = memory.slice(0, 64);
        AtomicBoolean missed = new AtomicBoolean();
        UnsafeBuffer out = new UnsafeBuffer(memory) {
            @Override
            public ByteBuffer byteBuffer() {
                return missed.getAndSet(true) ? direct : null;
            }
        };
        try (TestStore test = new TestStore()) {
            test.db.strings().set("k", "v".repeat(2000));

            assertThatThrownBy(() -> test.db.strings().get(new UnsafeBuffer(new byte[] {'k'}), out))
                    .isInstanceOf(ConcurrentModificationException.class);
            assertThat(memory.get(64)).isZero();
        }
    }

    private void call(Method method, Object target, int api) throws IllegalAccessException {
        Object[] values = Arrays.stream(method.getParameterTypes())
                .map(type -> arguments.next(type, api))
                .toArray();
        if (values.length > 0 && method.getParameterTypes()[0] == DirectBuffer.class) {
            values[0] = arguments.key(api);
        }
        shared.clear();
        Arrays.stream(values)
                .flatMap(value -> value instanceof Object[] many ? Arrays.stream(many) : Stream.of(value))
                .filter(UnsafeBuffer.class::isInstance)
                .forEach(buffer -> shared.add(((DirectBuffer) buffer).byteArray()));
        Thread caller = Thread.currentThread();
        Faults.inject(point -> {
            if (caller.equals(Thread.currentThread()) && !shared.isEmpty() && random.nextInt(8) == 0) {
                byte[] bytes = shared.get(random.nextInt(shared.size()));
                bytes[bytes.length - 1] = (byte) "012x".charAt(random.nextInt(4));
            }
        });
        try {
            method.invoke(target, values);
        } catch (InvocationTargetException e) {
            assertThat(e.getCause())
                    .as("%s", method)
                    .isInstanceOfAny(
                            StoreException.class, BufferTooSmallException.class, ConcurrentModificationException.class);
        } finally {
            Faults.inject(null);
        }
    }
}
