package dev.inlay.internal.rdb;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.api.StoreException;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.CorruptStructureException;
import dev.inlay.struct.Element;
import dev.inlay.struct.Intset;
import dev.inlay.struct.Listpack;
import dev.inlay.struct.Ziplist;
import dev.inlay.struct.ZiplistReader;
import dev.inlay.struct.Zipmap;
import dev.inlay.testing.TestStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.function.ToIntFunction;

/**
 * What must hold for any bytes at all: they are refused with the one exception meant for that, or give a store that
 * verifies; and either way nothing leaks. Run in checked mode, where a stray access throws.
 */
final class FuzzTarget implements AutoCloseable {
    static final List<String> NAMES = List.of("rdb", "stream", "ziplist", "listpack", "intset", "zipmap");

    private static final List<Integer> STREAM_TYPES = List.of(15, 19, 21);

    /** The second has thresholds that the smallest inputs cross. */
    private final List<TestStore> stores = List.of(
            new TestStore(),
            new TestStore(("list-encoding classic list-max-ziplist-entries 2 hash-max-ziplist-entries 1"
                            + " zset-max-ziplist-entries 1 set-max-intset-entries 1")
                    .split(" ")));

    private final Allocator scratch = new Allocator();
    private final RdbReader reader = new RdbReader(scratch);
    private final Blob blob = new Blob(scratch);

    /** Sound inputs to start from. */
    static List<byte[]> seeds(String name) {
        return switch (name) {
            case "rdb" -> Samples.ALL;
            case "stream" -> Samples.STREAM_VALUES.stream().map(RdbBytes::of).toList();
            case "ziplist" -> List.of(afterLength(Samples.ZIPLIST, 1));
            case "listpack" -> List.of(afterLength(RdbBytes.listpack("a", "0.5", 7, 1), 2));
            case "intset" -> List.of(afterLength(Samples.INTSET, 1));
            case "zipmap" -> List.of(afterLength(Samples.ZIPMAP, 1));
            default -> throw new IllegalArgumentException("the targets are " + NAMES + ", not " + name);
        };
    }

    /** Returns whether the bytes were accepted. */
    boolean accepts(String name, byte[] bytes) {
        return switch (name) {
            case "rdb" -> acceptsFile(bytes);
            case "stream" -> acceptsStream(bytes);
            case "ziplist" -> acceptsBlob(Blob.Format.ZIPLIST, Ziplist::validate, bytes, "0a", "0c", "0d", "0e01");
            case "listpack" -> acceptsBlob(Blob.Format.LISTPACK, Listpack::validate, bytes, "10", "11", "14", "120102");
            case "intset" -> acceptsBlob(Blob.Format.INTSET, Intset::validate, bytes, "0b");
            case "zipmap" -> acceptsBlob(Blob.Format.ZIPMAP, each -> 2 * Zipmap.validate(each), bytes, "09");
            default -> throw new IllegalArgumentException("the targets are " + NAMES + ", not " + name);
        };
    }

    @Override
    public void close() {
        scratch.close();
        stores.forEach(TestStore::close);
    }

    private boolean acceptsFile(byte[] bytes) {
        // Without a checksum, so that damage gets past it.
        byte[] file = bytes.clone();
        Arrays.fill(file, Math.max(0, file.length - Long.BYTES), file.length, (byte) 0);
        long[] end = {0};
        reader.onField(field -> {
            if (field.offset() != end[0]) {
                throw new AssertionError("a field at " + field.offset() + " follows one that ends at " + end[0]);
            }
            end[0] += field.lengthBytes();
        });
        boolean accepted = passes(() -> reader.readFile(RdbSource.of(Slice.of(file)), new RdbVisitor() {}));
        assertThat(scratch.usedBytes()).as("scratch leaked").isZero();
        for (TestStore store : stores) {
            withoutLeak(store, () -> passes(() -> RdbBytes.load(store, file, true)));
        }
        return accepted;
    }

    private boolean acceptsStream(byte[] typeAndValue) {
        if (typeAndValue.length == 0 || !STREAM_TYPES.contains((int) typeAndValue[0])) {
            return false;
        }
        TestStore store = stores.get(0);
        boolean[] accepted = {false};
        withoutLeak(store, () -> {
            restore(store, RdbBytes.payload(11, HexFormat.of().formatHex(typeAndValue)));
            accepted[0] = store.db.keys().exists("k");
            if (accepted[0]) {
                StreamUse.exercise(store);
            }
        });
        return accepted[0];
    }

    private boolean acceptsBlob(Blob.Format format, ToIntFunction<Slice> validator, byte[] bytes, String... types) {
        int count = countOf(() -> validator.applyAsInt(Slice.of(bytes)));
        assertThat(countOf(() -> blob.decode(format, Slice.of(bytes)).count())).isEqualTo(count);
        if (count >= 0 && (format == Blob.Format.ZIPLIST || format == Blob.Format.LISTPACK)) {
            List<String> indexed = new ArrayList<>();
            for (int entry = count - 1; entry >= 0; entry--) {
                indexed.add(blob.get(entry, new Element()).toString());
            }
            assertThat(backwards(format, Slice.of(bytes))).isEqualTo(indexed);
        }
        blob.release();
        for (int i = 0; i < types.length && count >= 0; i++) {
            String string =
                    String.format("80%08x%s", bytes.length, HexFormat.of().formatHex(bytes));
            byte[] payload = RdbBytes.payload(11, types[i] + string);
            stores.forEach(store -> withoutLeak(store, () -> restore(store, payload)));
        }
        return count >= 0;
    }

    private static List<String> backwards(Blob.Format format, Slice bytes) {
        List<String> texts = new ArrayList<>();
        if (format == Blob.Format.ZIPLIST) {
            ZiplistReader list = new ZiplistReader().wrap(bytes);
            for (int entry = list.last(); entry != Ziplist.NONE; entry = list.previous(entry)) {
                texts.add(list.read(entry, new Element()).toString());
            }
        } else {
            Listpack list = new Listpack().wrap(bytes);
            for (int entry = list.last(); entry != Listpack.NONE; entry = list.previous(entry)) {
                texts.add(list.read(entry, new Element()).toString());
            }
        }
        return texts;
    }

    private static void restore(TestStore store, byte[] payload) {
        try {
            store.db.keys().restore("k", 0, payload, false);
        } catch (StoreException e) {
            assertThat(e.getMessage()).isEqualTo("ERR Bad data format");
        }
    }

    private static void withoutLeak(TestStore store, Runnable fill) {
        long emptyBytes = store.usedBytes();
        fill.run();
        store.store.verify();
        store.store.flushall();
        store.store.keyspace().reclaimer().freeAll();
        assertThat(store.usedBytes()).as("bytes in use").isEqualTo(emptyBytes);
    }

    private static boolean passes(Runnable read) {
        try {
            read.run();
            return true;
        } catch (RdbException e) {
            return false;
        }
    }

    private static int countOf(IntSupplier validation) {
        try {
            return validation.getAsInt();
        } catch (CorruptStructureException e) {
            return -1;
        }
    }

    private static byte[] afterLength(String notation, int lengthBytes) {
        byte[] string = RdbBytes.of(notation);
        return Arrays.copyOfRange(string, lengthBytes, string.length);
    }
}
