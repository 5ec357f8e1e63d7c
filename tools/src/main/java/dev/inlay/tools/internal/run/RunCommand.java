package dev.inlay.tools.internal.run;

import dev.inlay.Inlay;
import dev.inlay.api.Store;
import dev.inlay.tools.internal.cli.FileArguments;
import dev.inlay.tools.internal.cli.Streams;
import dev.inlay.tools.internal.cli.Streams.Channel;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code inlay run}. */
@Command(name = "run", description = "Run Redis commands against a new store, and print the replies as redis-cli does.")
public final class RunCommand implements Callable<Integer> {
    private static final String STDIN = "-";

    private final Streams streams;

    @Parameters(
            arity = "0..1",
            paramLabel = "SCRIPT",
            description = "One command a line. Default: standard input, which on a terminal is a shell.")
    private String script = STDIN;

    @Mixin
    private ConfigOption config = new ConfigOption();

    @Mixin
    private SnapshotOptions snapshots = new SnapshotOptions();

    public RunCommand(Streams streams) {
        this.streams = streams;
    }

    @Override
    public Integer call() throws IOException {
        snapshots.check(script.equals(STDIN));
        if (!script.equals(STDIN)) {
            FileArguments.requireFile(Path.of(script), "a script");
        }
        try (InputStream in = script.equals(STDIN) ? streams.in() : Files.newInputStream(Path.of(script));
                Store store = Inlay.open(config.read(streams).build())) {
            snapshots.load(store, streams);
            int status = run(store, in);
            snapshots.save(store, streams);
            return status;
        }
    }

    private int run(Store store, InputStream in) throws IOException {
        Transcript transcript = new Transcript(streams);
        try (ScriptRunner runner = new ScriptRunner(store, transcript)) {
            if (script.equals(STDIN) && streams.isTerminal(Channel.IN) && streams.isTerminal(Channel.OUT)) {
                new Shell(streams, runner, Vocabulary.of(store)).run();
                return 0;
            }
            runner.run(new FlushingInput(in, streams::flush), script.equals(STDIN) ? "standard input" : script);
            return transcript.exitStatus();
        }
    }
}
