package dev.inlay.bench.internal;

import dev.inlay.api.Hashes;
import dev.inlay.api.Store;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import org.agrona.concurrent.UnsafeBuffer;

/** HGET and HSET of the field operand. */
final class HashContestants {
    static final int FIELD_COUNT = 10;

    private HashContestants() {}

    static final class InStore extends StoreContestant {
        private final Hashes hashes;
        private final UnsafeBuffer field;

        InStore(Operands operands, Store store) {
            super(operands, store);
            this.hashes = store.db(0).hashes();
            this.field = new UnsafeBuffer(operands.field);
        }

        @Override
        public boolean get() {
            return hashes.hget(key, field, value) >= 0;
        }

        @Override
        public void set() {
            hashes.hset(key, field, value);
        }

        @Override
        public Contestant sharedWith(Operands others) {
            return new InStore(others, store);
        }
    }

    /** The maps share one object for each field's name, as they would if the names were constants. */
    static final class OnHeap implements Contestant {
        private final Operands operands;
        private final NestedMaps<byte[]> maps;
        private final ConcurrentMap<HeapKey, HeapKey> names;
        private final HeapKey key;
        private final HeapKey field = new HeapKey();

        OnHeap(Operands operands, int keyCount) {
            this(operands, new NestedMaps<>(keyCount, FIELD_COUNT), new ConcurrentHashMap<>());
        }

        private OnHeap(Operands operands, NestedMaps<byte[]> maps, ConcurrentMap<HeapKey, HeapKey> names) {
            this.operands = operands;
            this.maps = maps;
            this.names = names;
            this.key = HeapKey.forLengthOf(operands.key);
        }

        @Override
        public boolean get() {
            return operands.copyValue(maps.get(key.read(operands.key), field.read(operands.field)));
        }

        @Override
        public void set() {
            byte[] copy = operands.value.clone();
            if (!maps.replace(key.read(operands.key), field.read(operands.field), copy)) {
                maps.add(operands.key, names.computeIfAbsent(new HeapKey().read(operands.field), name -> name), copy);
            }
        }

        @Override
        public Contestant sharedWith(Operands others) {
            return new OnHeap(others, maps, names);
        }

        @Override
        public void close() {
            maps.clear();
        }
    }
}
