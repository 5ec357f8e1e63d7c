package dev.inlay.internal.command;

import dev.inlay.internal.config.Option;
import dev.inlay.internal.config.Options;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.util.function.IntPredicate;

/** Keeps passwords out of what MONITOR and SLOWLOG show, even those of a command that is malformed. */
final class Redaction {
    private static final int FIRST_MIGRATE_OPTION = 6;

    private Redaction() {}

    static Slices of(Command command, Slices words) {
        return switch (command.name()) {
            case "auth" -> hide(words, index -> true);
            case "acl|setuser" -> hide(words, index -> index > 1);
            case "acl|dryrun" -> hide(words, index -> index > 3);
            case "hello" -> hide(words, index -> follows(words, index, "AUTH", 2, 1));
            case "migrate" ->
                hide(
                        words,
                        index -> follows(words, index, "AUTH", 1, FIRST_MIGRATE_OPTION)
                                || follows(words, index, "AUTH2", 2, FIRST_MIGRATE_OPTION));
            case "config|set" -> hide(words, index -> isSecretOption(words.get(index - 1)));
            default -> words;
        };
    }

    /** Whether the word is one of the values of this option, which comes no earlier than {@code firstIndex}. */
    private static boolean follows(Slices words, int index, String option, int valueCount, int firstIndex) {
        for (int i = Math.max(firstIndex, index - valueCount); i < index; i++) {
            if (Arguments.is(words.get(i), option)) {
                return true;
            }
        }
        return false;
    }

    private static boolean isSecretOption(Slice name) {
        Option<?> option = Options.find(name.toString());
        return option != null && option.isSecret();
    }

    private static Slices hide(Slices words, IntPredicate isSecret) {
        Slices shown = new Slices();
        for (int i = 0; i < words.count(); i++) {
            shown.add().wrap(i > 0 && isSecret.test(i) ? Slice.of("(redacted)") : words.get(i));
        }
        return shown;
    }
}
