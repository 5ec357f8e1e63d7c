package dev.inlay.bench.internal;

import static dev.inlay.bench.internal.Resident.MIB;

import dev.inlay.Inlay;
import dev.inlay.api.Keys;
import dev.inlay.api.Store;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.agrona.concurrent.UnsafeBuffer;

/** The rows on how far RSS grows beyond the bytes that a store uses. The ratio is bytes used over that growth. */
final class ResidentCases {
    private static final String PEER = "bytes used";
    private static final int REHEARSALS = 30;
    private static final int REHEARSAL_KEYS = 20_000;

    private ResidentCases() {}

    static void run(int keyCount, Report report) throws IOException {
        String loaded = "rss-loaded/" + Count.format(keyCount);
        String thinned = "rss-defragmented/" + Count.format(keyCount);
        if (report.wants(loaded, PEER) || report.wants(thinned, PEER)) {
            ProcessBuilder command = ChildJvm.command(
                    ChildJvm.SMALL_FIXED_HEAP,
                    ChildJvm.CLASS_PATH,
                    ResidentCases.class,
                    List.of(Integer.toString(keyCount)));
            try (Remote child = new Remote(loaded, command)) {
                report.add(row(loaded, 1 / 1.1, child.receive()));
                report.add(row(thinned, 1 / 1.5, child.receive()));
            }
        }
    }

    private static Row row(String name, double target, String answer) {
        String[] bytes = answer.split(" ", -1);
        return Row.of(name, PEER, target, Long.parseLong(bytes[0]) / MIB, Long.parseLong(bytes[1]) / MIB, "MiB");
    }

    /** The argument is a key count. Small stores come first, so that the compiler's own memory is in the baseline. */
    public static void main(String[] args) {
        for (int i = 0; i < REHEARSALS; i++) {
            loadAndThin(REHEARSAL_KEYS, answer -> {});
        }
        loadAndThin(Integer.parseInt(args[0]), Remote::answer);
    }

    private static void loadAndThin(int keyCount, Consumer<String> answers) {
        long baselineBytes = Resident.bytes();
        try (Store store = Inlay.open()) {
            Operands operands = new Operands(Shape.SMALL);
            Contestant contestant = new InlayContestant(operands, store);
            for (int number = 0; number < keyCount; number++) {
                operands.choose(number);
                contestant.set();
            }
            contestant.settle();
            answers.accept(
                    (Resident.bytes() - baselineBytes) + " " + store.stats().usedBytes());
            deleteNineTenths(store.db(0).keys(), keyCount);
            contestant.settle();
            store.defragment();
            answers.accept(
                    (Resident.bytes() - baselineBytes) + " " + store.stats().usedBytes());
        }
    }

    private static void deleteNineTenths(Keys keys, int keyCount) {
        Operands operands = new Operands(Shape.SMALL);
        UnsafeBuffer key = new UnsafeBuffer(operands.key);
        Dice dice = new Dice(1);
        for (int number = 0; number < keyCount; number++) {
            operands.chooseKey(number);
            if (dice.below(10) != 0) {
                Operands.check(keys.del(key), number);
            }
        }
    }
}
