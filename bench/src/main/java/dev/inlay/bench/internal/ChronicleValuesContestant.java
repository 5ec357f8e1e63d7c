package dev.inlay.bench.internal;

import java.util.Map;
import java.util.Objects;
import net.openhft.chronicle.bytes.Byteable;
import net.openhft.chronicle.bytes.BytesStore;
import net.openhft.chronicle.core.OS;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.values.Array;
import net.openhft.chronicle.values.Values;

/**
 * Chronicle Map over reused off-heap value interfaces, which its tutorial prefers since they need no serialization.
 * Chronicle generates their classes, so they must be public, and there must be one for each length.
 */
public final class ChronicleValuesContestant<K, V> implements Contestant {
    private static final Map<Integer, Class<?>> TYPES =
            Map.of(16, Bytes16.class, 32, Bytes32.class, 44, Bytes44.class, 100, Bytes100.class, 1000, Bytes1000.class);

    private final Operands operands;
    private final ChronicleMap<K, V> map;
    private final K key;
    private final V written;
    private final V found;
    private final long keyAddress;
    private final long writtenAddress;

    public interface Bytes16 {
        @Array(length = 4)
        int getPartAt(int index);

        void setPartAt(int index, int part);
    }

    public interface Bytes32 {
        @Array(length = 8)
        int getPartAt(int index);

        void setPartAt(int index, int part);
    }

    public interface Bytes44 {
        @Array(length = 11)
        int getPartAt(int index);

        void setPartAt(int index, int part);
    }

    public interface Bytes100 {
        @Array(length = 25)
        int getPartAt(int index);

        void setPartAt(int index, int part);
    }

    public interface Bytes1000 {
        @Array(length = 250)
        int getPartAt(int index);

        void setPartAt(int index, int part);
    }

    private ChronicleValuesContestant(Operands operands, ChronicleMap<K, V> map) {
        this.operands = operands;
        this.map = map;
        this.key = offHeap(map.keyClass(), operands.key.length);
        this.written = offHeap(map.valueClass(), operands.value.length);
        this.found = Values.newNativeReference(map.valueClass());
        this.keyAddress = addressOf(key);
        this.writtenAddress = addressOf(written);
    }

    static Contestant open(Operands operands, int keyCount) {
        Class<?> keyType = Objects.requireNonNull(TYPES.get(operands.key.length));
        Class<?> valueType = Objects.requireNonNull(TYPES.get(operands.value.length));
        return new ChronicleValuesContestant<>(
                operands,
                ChronicleBytesContestant.tuned(keyType, valueType, keyCount).create());
    }

    @Override
    public boolean get() {
        if (map.getUsing(currentKey(), found) == null) {
            return false;
        }
        OS.memory().readBytes(addressOf(found), operands.value, 0, operands.value.length);
        return true;
    }

    @Override
    public void set() {
        OS.memory().writeBytes(writtenAddress, operands.value, 0, operands.value.length);
        map.put(currentKey(), written);
    }

    @Override
    public Contestant sharedWith(Operands others) {
        return new ChronicleValuesContestant<>(others, map);
    }

    @Override
    public void close() {
        map.close();
    }

    private K currentKey() {
        OS.memory().writeBytes(keyAddress, operands.key, 0, operands.key.length);
        return key;
    }

    private static long addressOf(Object reference) {
        Byteable bytes = (Byteable) reference;
        return Objects.requireNonNull(bytes.bytesStore()).addressForRead(bytes.offset());
    }

    private static <T> T offHeap(Class<T> type, int bytes) {
        T reference = Values.newNativeReference(type);
        ((Byteable) reference).bytesStore(BytesStore.nativeStoreWithFixedCapacity(bytes), 0, bytes);
        return reference;
    }
}
