package dev.inlay.tools.internal.run;

import dev.inlay.api.LoadResult;
import dev.inlay.api.OnUnsupported;
import dev.inlay.api.Store;
import dev.inlay.api.StoreException;
import dev.inlay.internal.persistence.StorePersistence;
import dev.inlay.internal.rdb.RdbException;
import dev.inlay.internal.rdb.RdbSource;
import dev.inlay.tools.internal.cli.BadDataException;
import dev.inlay.tools.internal.cli.Failures;
import dev.inlay.tools.internal.cli.FileArguments;
import dev.inlay.tools.internal.cli.Progress;
import dev.inlay.tools.internal.cli.Streams;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options that fill a store from an RDB file beforehand and write one afterwards, as a picocli mixin. */
final class SnapshotOptions {
    private static final Path STDIN = Path.of("-");

    @Spec(Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    @Option(names = "--load", paramLabel = "RDB", description = "Start with the keys of this file, gzipped or not.")
    private @Nullable Path source;

    @Option(names = "--skip-unsupported", description = "Leave out, and count, what the store cannot hold.")
    private boolean skipsUnsupported;

    @Option(names = "--save", paramLabel = "RDB", description = "Write the store to this file at the end.")
    private @Nullable Path target;

    /** Refuses at once what would otherwise fail after all the work. */
    void check(boolean scriptIsStdin) {
        require(source != null || !skipsUnsupported, "--skip-unsupported needs --load");
        require(!STDIN.equals(source) || !scriptIsStdin, "--load - needs a SCRIPT, since both would be standard input");
        require(!STDIN.equals(target), "--save needs a file, since the replies go to standard output");
        if (source != null && !source.equals(STDIN)) {
            FileArguments.requireFile(source, "an RDB file");
        }
        try {
            if (target != null) {
                StorePersistence.replaceable(target);
            }
        } catch (StoreException e) {
            throw badData(e);
        }
    }

    void load(Store store, Streams streams) throws IOException {
        if (source == null) {
            return;
        }
        String name = source.equals(STDIN) ? "standard input" : source.toString();
        LoadResult result;
        try (RdbSource bytes = source.equals(STDIN) ? RdbSource.of(streams.in()) : RdbSource.open(source);
                Progress progress = new Progress(streams, "loading", bytes.sizeBytes())) {
            OnUnsupported choice = skipsUnsupported ? OnUnsupported.SKIP : OnUnsupported.REFUSE;
            result = persistenceOf(store).load(bytes.onProgress(progress), choice);
        } catch (RdbException e) {
            boolean skippable = !skipsUnsupported && e.problem().contains("cannot hold");
            throw new BadDataException(
                    name + ", " + e.getMessage() + (skippable ? " (see --skip-unsupported)" : ""), e);
        }
        List<String> omissions = omissions(result);
        if (!omissions.isEmpty()) {
            new Failures(streams).warn(name + ": left out " + String.join(", ", omissions));
        }
    }

    void save(Store store, Streams streams) {
        if (target != null) {
            streams.flush();
            try (Progress progress = new Progress(streams, "saving", RdbSource.UNKNOWN_SIZE)) {
                persistenceOf(store).export(target, progress);
            } catch (StoreException e) {
                throw badData(e);
            }
        }
    }

    private static List<String> omissions(LoadResult result) {
        List<String> counts = new ArrayList<>();
        result.skipped().forEach((kind, count) -> counts.add(count + " " + kind));
        if (result.expiredKeys() > 0) {
            counts.add(result.expiredKeys() + " expired");
        }
        if (result.emptyKeys() > 0) {
            counts.add(result.emptyKeys() + " empty");
        }
        return counts;
    }

    private void require(boolean holds, String problem) {
        if (!holds) {
            throw new ParameterException(Objects.requireNonNull(command).commandLine(), problem);
        }
    }

    private static StorePersistence persistenceOf(Store store) {
        return (StorePersistence) store.persistence();
    }

    private static BadDataException badData(StoreException e) {
        return new BadDataException(String.valueOf(e.getMessage()).replaceFirst("^ERR ", ""), e);
    }
}
