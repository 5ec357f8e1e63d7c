package dev.inlay.bench.internal;

import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ChronicleMapBuilder;

/** Chronicle Map over reused arrays of constant size. */
final class ChronicleBytesContestant implements Contestant {
    private final Operands operands;
    private final ChronicleMap<byte[], byte[]> map;

    ChronicleBytesContestant(Operands operands, int keyCount) {
        this(
                operands,
                tuned(byte[].class, byte[].class, keyCount)
                        .constantKeySizeBySample(operands.key)
                        .constantValueSizeBySample(operands.value)
                        .create());
    }

    private ChronicleBytesContestant(Operands operands, ChronicleMap<byte[], byte[]> map) {
        this.operands = operands;
        this.map = map;
    }

    /** In memory, sized in advance, with no checksums and no reading of the value that a put replaces. */
    static <K, V> ChronicleMapBuilder<K, V> tuned(Class<K> keyType, Class<V> valueType, int keyCount) {
        return ChronicleMap.of(keyType, valueType)
                .entries(keyCount)
                .checksumEntries(false)
                .putReturnsNull(true);
    }

    @Override
    public boolean get() {
        return map.getUsing(operands.key, operands.value) != null;
    }

    @Override
    public void set() {
        map.put(operands.key, operands.value);
    }

    @Override
    public Contestant sharedWith(Operands others) {
        return new ChronicleBytesContestant(others, map);
    }

    @Override
    public void close() {
        map.close();
    }
}
