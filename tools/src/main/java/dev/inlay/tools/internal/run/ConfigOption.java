package dev.inlay.tools.internal.run;

import dev.inlay.api.StoreOptions;
import dev.inlay.internal.config.ConfigFile;
import dev.inlay.internal.config.ReplicationSettings;
import dev.inlay.tools.internal.cli.BadDataException;
import dev.inlay.tools.internal.cli.Failures;
import dev.inlay.tools.internal.cli.FileArguments;
import dev.inlay.tools.internal.cli.Streams;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --config} option, as a picocli mixin for commands whose store lives only in memory. */
public final class ConfigOption {
    @Option(names = "--config", paramLabel = "FILE", description = "Take the store's settings from a redis.conf.")
    private @Nullable Path path;

    /** Reads the file, if there is one, and warns on stderr of what it skipped. */
    public StoreOptions.Builder read(Streams streams) {
        StoreOptions.Builder options = StoreOptions.builder();
        if (path != null) {
            ConfigFile file = read(path);
            file.settings().forEach(setting -> options.set(setting.getKey(), setting.getValue()));
            file.warning().ifPresent(new Failures(streams)::warn);
        }
        return options;
    }

    private static ConfigFile read(Path file) {
        FileArguments.requireText(file, "a config file", "--config takes a redis.conf");
        try {
            return ConfigFile.read(
                    file,
                    ReplicationSettings.roleOptionsAnd("dir", "save", "appendonly"),
                    "this command never reads or writes a data folder, and never replicates");
        } catch (IllegalArgumentException e) {
            throw new BadDataException(String.valueOf(e.getMessage()), e);
        }
    }
}
