package dev.inlay.bench.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inlay.api.Store;
import dev.inlay.api.Strings;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;

/** Keys and values as Strings. Each call makes its key anew, as one that came with a request would be. */
final class StringContestants {
    private StringContestants() {}

    static final class InStore extends StoreContestant {
        private final Operands operands;
        private final Strings strings;

        InStore(Operands operands, Store store) {
            super(operands, store);
            this.operands = operands;
            this.strings = store.db(0).strings();
        }

        @Override
        public boolean get() {
            return copyOut(strings.get(text(operands.key)), operands);
        }

        @Override
        public void set() {
            strings.set(text(operands.key), text(operands.value));
        }

        @Override
        public Contestant sharedWith(Operands others) {
            return new InStore(others, store);
        }
    }

    record OnHeap(Operands operands, ConcurrentMap<String, String> map) implements Contestant {
        @Override
        public boolean get() {
            return copyOut(map.get(text(operands.key)), operands);
        }

        @Override
        public void set() {
            map.put(text(operands.key), text(operands.value));
        }

        @Override
        public Contestant sharedWith(Operands others) {
            return new OnHeap(others, map);
        }

        @Override
        public void close() {
            map.clear();
        }
    }

    private static String text(byte[] ascii) {
        return new String(ascii, ISO_8859_1);
    }

    /** No other method copies a String's bytes without allocating, and this one is right for ASCII. */
    @SuppressWarnings("deprecation")
    private static boolean copyOut(@Nullable String found, Operands operands) {
        if (found == null) {
            return false;
        }
        found.getBytes(0, found.length(), operands.value, 0);
        return true;
    }
}
