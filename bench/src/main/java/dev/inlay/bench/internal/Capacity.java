package dev.inlay.bench.internal;

import static dev.inlay.bench.internal.Resident.MIB;

import dev.inlay.Inlay;
import dev.inlay.api.Store;
import dev.inlay.api.Strings;
import java.util.Arrays;
import java.util.concurrent.Callable;
import org.agrona.concurrent.UnsafeBuffer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Every word of every value differs, so an address cut to 32 bits could not go unnoticed. */
@Command(name = "capacity", description = "Fills one store past 4 GiB from a 64 MB heap, and reads it all back.")
@SuppressWarnings("NullAway.Init")
final class Capacity implements Callable<Integer> {
    private static final int VALUE_BYTES = 1000;

    @Spec
    private CommandSpec spec;

    @Option(names = "--keys", converter = Count.class, description = "Each has a value of 1,000 bytes.")
    private int keyCount = 5_000_000;

    private final Operands operands = new Operands(Shape.SMALL);
    private final byte[] value = new byte[VALUE_BYTES];

    @Override
    public Integer call() throws Exception {
        return ChildJvm.runWith(ChildJvm.SMALL_FIXED_HEAP, spec, this::run);
    }

    private int run() {
        try (Store store = Inlay.open()) {
            fill(store.db(0).strings());
            check(store.db(0).strings());
            store.verify();
            System.out.printf(
                    "%,d keys with %,.0f MiB of values read back intact; verify() passed%n"
                            + "used %,.0f MiB, RSS %,.0f MiB, Java heap at most %.0f MiB%n",
                    store.stats().keys(),
                    (double) keyCount * VALUE_BYTES / MIB,
                    store.stats().usedBytes() / MIB,
                    Resident.bytes() / MIB,
                    Runtime.getRuntime().maxMemory() / MIB);
        }
        return 0;
    }

    private void fill(Strings strings) {
        UnsafeBuffer key = new UnsafeBuffer(operands.key);
        UnsafeBuffer in = new UnsafeBuffer(value);
        for (int number = 0; number < keyCount; number++) {
            choose(number);
            strings.set(key, in);
        }
    }

    private void check(Strings strings) {
        UnsafeBuffer key = new UnsafeBuffer(operands.key);
        byte[] found = new byte[VALUE_BYTES];
        UnsafeBuffer out = new UnsafeBuffer(found);
        for (int number = 0; number < keyCount; number++) {
            choose(number);
            if (strings.get(key, out) != VALUE_BYTES || !Arrays.equals(found, value)) {
                throw new IllegalStateException("key " + number + " lost its value");
            }
        }
    }

    private void choose(int number) {
        operands.chooseKey(number);
        for (int i = 0; i < VALUE_BYTES / Long.BYTES; i++) {
            Operands.putWordAt(value, i * Long.BYTES, (long) number * VALUE_BYTES + i);
        }
    }
}
