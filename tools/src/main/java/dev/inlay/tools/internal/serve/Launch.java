package dev.inlay.tools.internal.serve;

import dev.inlay.api.StoreOptions;
import dev.inlay.internal.config.ConfigFile;
import dev.inlay.tools.internal.cli.FileArguments;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A command line as redis-server takes it: perhaps a file, then directives that count as further lines of it. */
final class Launch {
    /** To skip one of these would leave the server more open than its file says. */
    private static final List<String> SAFEGUARDS = List.of("user", "rename-command");

    private final @Nullable Path file;
    private final ConfigFile config;

    /** @throws IllegalArgumentException naming the first thing that is wrong */
    Launch(List<String> arguments) {
        boolean hasFile = !arguments.isEmpty() && !arguments.get(0).startsWith("--");
        file = hasFile ? Path.of(arguments.get(0)).toAbsolutePath() : null;
        if (file != null) {
            FileArguments.requireText(file, "a config file", "serve it with --dir and --dbfilename");
        }
        config = ConfigFile.read(file, directivesOf(arguments.subList(hasFile ? 1 : 0, arguments.size())));
        config.brokenPromise().ifPresent(reason -> {
            throw new IllegalArgumentException(reason);
        });
        for (String name : SAFEGUARDS) {
            if (config.skips(name)) {
                throw new IllegalArgumentException(
                        "Inlay has no ACL and cannot rename commands, so it would not enforce '" + name
                                + "': remove that, and use requirepass");
            }
        }
    }

    @Nullable
    Path file() {
        return file;
    }

    Optional<String> warning() {
        return config.warning();
    }

    /** The defaults are redis-server's, where strangers choose the keys. The server's thread does the upkeep. */
    StoreOptions options() {
        StoreOptions.Builder options =
                StoreOptions.builder().manualUpkeep(true).dir(Path.of("")).set("dict-hash", "siphash");
        config.settings().forEach(setting -> options.set(setting.getKey(), setting.getValue()));
        return options.build();
    }

    /** The word after a name is its value even if it starts with dashes, except that {@code --save} may stand alone. */
    private static List<List<String>> directivesOf(List<String> arguments) {
        List<List<String>> directives = new ArrayList<>();
        List<String> current = List.of();
        for (String argument : arguments) {
            boolean owesValue = current.size() == 1 && !isBareSave(current);
            if (argument.startsWith("--") && !owesValue) {
                current = new ArrayList<>(List.of(argument.substring(2).split("[= ]", 2)));
                directives.add(current);
            } else if (current.isEmpty()) {
                throw new IllegalArgumentException("only one file can be given, and options start with --");
            } else {
                current.add(argument);
            }
        }
        directives.stream().filter(Launch::isBareSave).forEach(save -> save.add(""));
        return directives;
    }

    private static boolean isBareSave(List<String> directive) {
        return directive.equals(List.of("save"));
    }
}
