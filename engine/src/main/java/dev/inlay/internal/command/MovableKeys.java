package dev.inlay.internal.command;

import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;

/** Finds the keys that a command names after a keyword, which its row's {@code KeyPositions} cannot describe. */
public final class MovableKeys {
    private static final Map<String, BiConsumer<Slices, IntConsumer>> FINDERS = Map.of(
            "sort",
            (words, found) -> afterStore(words, 2, found),
            "georadius",
            (words, found) -> afterStore(words, 6, found),
            "georadiusbymember",
            (words, found) -> afterStore(words, 5, found),
            "xread",
            MovableKeys::afterStreams,
            "xreadgroup",
            MovableKeys::afterStreams,
            "migrate",
            MovableKeys::afterKeys);

    /** The options of those commands that take values, which must not be mistaken for keywords. */
    private static final String[] WITH_ONE_VALUE = {"BY", "GET", "COUNT", "BLOCK", "AUTH", "STORE", "STOREDIST"};

    private static final String[] WITH_TWO_VALUES = {"LIMIT", "GROUP", "AUTH2"};

    private MovableKeys() {}

    public static boolean existFor(Command command) {
        return FINDERS.containsKey(command.name());
    }

    /** Gives the index of each such key. Malformed words have none. */
    public static void find(Command command, Slices words, IntConsumer found) {
        FINDERS.getOrDefault(command.name(), (none, ignored) -> {}).accept(words, found);
    }

    /** The last destination is the one that counts. */
    private static void afterStore(Slices words, int firstOption, IntConsumer found) {
        int destination = 0;
        for (int i = firstOption; i < words.count() - 1; i = nextOption(words, i)) {
            if (Arguments.is(words.get(i), "STORE") || Arguments.is(words.get(i), "STOREDIST")) {
                destination = i + 1;
            }
        }
        if (destination > 0) {
            found.accept(destination);
        }
    }

    private static void afterStreams(Slices words, IntConsumer found) {
        int first = indexAfter("STREAMS", words, 1);
        int wordCount = words.count() - first;
        for (int i = 0; wordCount % 2 == 0 && i < wordCount / 2; i++) {
            found.accept(first + i);
        }
    }

    private static void afterKeys(Slices words, IntConsumer found) {
        for (int i = indexAfter("KEYS", words, 6); i < words.count(); i++) {
            found.accept(i);
        }
    }

    private static int indexAfter(String keyword, Slices words, int firstOption) {
        int index = firstOption;
        while (index < words.count() && !Arguments.is(words.get(index), keyword)) {
            index = nextOption(words, index);
        }
        return Math.min(index + 1, words.count());
    }

    private static int nextOption(Slices words, int index) {
        Slice word = words.get(index);
        return index + (isAmong(word, WITH_TWO_VALUES) ? 3 : isAmong(word, WITH_ONE_VALUE) ? 2 : 1);
    }

    private static boolean isAmong(Slice word, String[] options) {
        for (String option : options) {
            if (Arguments.is(word, option)) {
                return true;
            }
        }
        return false;
    }
}
