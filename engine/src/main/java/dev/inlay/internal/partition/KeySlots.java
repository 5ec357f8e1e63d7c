package dev.inlay.internal.partition;

import static dev.inlay.internal.partition.Request.NO_SLOT;

import dev.inlay.internal.command.Arguments;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.Command.KeyPositions;
import dev.inlay.internal.command.MovableKeys;
import dev.inlay.internal.text.Integers;
import dev.inlay.internal.text.Slices;
import java.util.function.IntConsumer;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** Finds the slot of a command's keys among its words, without garbage. For one thread at a time. */
final class KeySlots {
    private static final byte[] NOTHING = {};

    private final Slices words = new Slices();
    private final DirectBuffer view = new UnsafeBuffer(NOTHING);
    private final IntConsumer addMovableKey = this::addKey;
    private int slot;

    /** Of all the keys that it can touch: a slot, {@link Slots#SEVERAL} or {@link Request#NO_SLOT}. */
    int of(Command command, Slices commandWords) {
        words.wrap(commandWords, 0, commandWords.count());
        slot = NO_SLOT;
        switch (command.name()) {
            case "sort", "sort_ro" -> addSortOptions();
            case "debug" -> addDebugKeys();
            default -> MovableKeys.find(command, words, addMovableKey);
        }
        // With KEYS, the empty word in the place of MIGRATE's key is no key.
        if (slot == NO_SLOT || !command.name().equals("migrate")) {
            addKeysAt(command.keys());
        }
        // Or it would keep a huge request alive.
        view.wrap(NOTHING);
        return slot;
    }

    private void addKeysAt(KeyPositions keys) {
        if (keys.first() > 0) {
            addKeys(keys.first(), keys.last() < 0 ? words.count() + keys.last() : keys.last(), keys.step());
        }
        if (keys.countAt() > 0) {
            addKeys(keys.countAt() + 1, keys.countAt() + keyCount(keys.countAt()), 1);
        }
    }

    /** A bad count names no key, and the command itself will say what is wrong with it. */
    private int keyCount(int countAt) {
        long count = Integers.parse(words.get(countAt));
        return count > 0 && count < words.count() - countAt ? (int) count : 0;
    }

    private void addSortOptions() {
        addKey(1);
        int index = 2;
        while (index < words.count() - 1) {
            int option = index++;
            if (is(option, "BY") || is(option, "GET")) {
                slot = Slots.withPattern(slot, viewOf(index++));
            } else if (is(option, "STORE")) {
                addKey(index++);
            }
        }
    }

    private void addDebugKeys() {
        if (is(1, "DIGEST-VALUE")) {
            addKeys(2, words.count() - 1, 1);
        } else if (is(1, "OBJECT") || is(1, "SDSLEN")) {
            addKeys(2, 2, 1);
        }
    }

    private void addKeys(int first, int last, int step) {
        for (int i = first; i <= last && i < words.count(); i += step) {
            addKey(i);
        }
    }

    private void addKey(int index) {
        slot = Request.join(slot, Slots.of(viewOf(index)));
    }

    private boolean is(int index, String capitals) {
        return Arguments.is(words.get(index), capitals);
    }

    private DirectBuffer viewOf(int index) {
        words.get(index).lendTo(view);
        return view;
    }
}
