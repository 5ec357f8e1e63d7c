package dev.inlay.internal.partition;

import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.Command.Access;
import dev.inlay.internal.command.Command.KeyPositions;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.command.MovableKeys;
import dev.inlay.internal.text.Slices;
import java.util.Arrays;
import java.util.Locale;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A command's words, and what routing needs to know of them.
 *
 * @param command null if the words name no command, or are too many or too few for it
 * @param name as {@link #nameOf}, or empty
 * @param slot as {@link KeySlots#of}
 */
@SuppressWarnings("ArrayRecordComponent") // The words are only passed on.
record Request(@Nullable Command command, String name, int slot, byte[][] words) {
    static final int NO_SLOT = -1;

    static Request of(CommandTable table, byte[][] words) {
        Slices slices = slicesOf(words);
        Command command = words.length == 0 ? null : table.find(slices);
        return command == null || !command.accepts(words.length)
                ? new Request(null, "", NO_SLOT, words)
                : new Request(command, nameOf(command, slices), new KeySlots().of(command, slices), words);
    }

    /** With its own copy of the words. */
    static Request copyOf(Command command, Slices words, int slot) {
        byte[][] copy = new byte[words.count()][];
        Arrays.setAll(copy, i -> words.get(i).toBytes());
        return new Request(command, nameOf(command, words), slot, copy);
    }

    /** The command's own, except that DEBUG, which is one row of the table, is told apart by its subcommand. */
    static String nameOf(Command command, Slices words) {
        return command.name().equals("debug")
                ? "debug|" + words.get(1).toString().toLowerCase(Locale.ROOT)
                : command.name();
    }

    /** Whether the command does, though some words of it may name none. */
    static boolean takesKeys(Command command) {
        return command.keys().first() > 0 || command.keys().countAt() > 0 || MovableKeys.existFor(command);
    }

    /** The slot that two sets of keys have in common, either of which may be empty. */
    static int join(int slot, int otherSlot) {
        return slot == NO_SLOT || otherSlot == NO_SLOT ? Math.max(slot, otherSlot) : Slots.same(slot, otherSlot);
    }

    static Slices slicesOf(byte[][] words) {
        Slices slices = new Slices();
        for (byte[] word : words) {
            slices.add().wrap(word, 0, word.length);
        }
        return slices;
    }

    Access access() {
        return command == null ? Access.NONE : command.access();
    }

    KeyPositions keys() {
        return command == null ? KeyPositions.NO_KEYS : command.keys();
    }

    DirectBuffer[] arguments() {
        return Arrays.stream(words, 1, words.length).map(UnsafeBuffer::new).toArray(DirectBuffer[]::new);
    }
}
