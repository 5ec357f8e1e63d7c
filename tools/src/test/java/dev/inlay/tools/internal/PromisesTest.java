package dev.inlay.tools.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.Inlay;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.config.Options;
import dev.inlay.testing.TestStore;
import dev.inlay.tools.internal.cli.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine.Model.CommandSpec;

/** What a release has offered, every later one offers. The lists only grow: updating never takes a line out. */
class PromisesTest {
    private static final Path LISTS = Path.of("src/test/resources/promises");
    private static final String UPDATE = "mvn test -pl tools -am -Dtest=PromisesTest -Dinlay.updatePromises=true";

    @Test
    void everySignatureOutsideInternalIsKept() throws Exception {
        assertKept("signatures.txt", Signatures.beside(Inlay.class));
    }

    @Test
    void everyCommandIsKept() throws IOException {
        try (TestStore test = new TestStore()) {
            assertKept(
                    "commands.txt",
                    test.store.locked(frame -> test.store.commands().all()).stream()
                            .map(Command::name)
                            .toList());
        }
    }

    @Test
    void everySettingIsKept() throws IOException {
        assertKept(
                "settings.txt",
                Options.all().stream()
                        .flatMap(option -> option.names().stream())
                        .toList());
    }

    @Test
    void everyFlagOfTheCommandLineIsKept() throws IOException {
        assertKept(
                "flags.txt",
                flagsOf(Main.commandLine(Streams.system(), "--help").getCommandSpec())
                        .toList());
    }

    @Test
    void everyNameInJsonAndCsvIsKept(@TempDir Path folder) throws IOException {
        assertKept("outputs.txt", OutputNames.gather(folder));
    }

    private static Stream<String> flagsOf(CommandSpec command) {
        return Stream.concat(
                command.options().stream()
                        .flatMap(option -> Stream.of(option.names()))
                        .map(flag -> command.qualifiedName() + " " + flag),
                command.subcommands().values().stream().flatMap(each -> flagsOf(each.getCommandSpec())));
    }

    private static void assertKept(String name, Collection<String> offered) throws IOException {
        Path list = LISTS.resolve(name);
        SortedSet<String> promised = new TreeSet<>(Files.readAllLines(list));
        if (Boolean.getBoolean("inlay.updatePromises")) {
            promised.addAll(offered);
            Files.writeString(list, String.join("\n", promised) + "\n");
        }

        List<String> gone = without(promised, offered);
        assertThat(gone)
                .withFailMessage(
                        "These are gone or have changed, which would break whoever uses them:%n%s%n"
                                + "Put them back, and add any new form beside the old. A line may leave %s only if no"
                                + " release has had it.",
                        String.join("\n", gone), list)
                .isEmpty();
        List<String> added = without(offered, promised);
        assertThat(added)
                .withFailMessage(
                        "These are new, and once released can never change:%n%s%n"
                                + "If users need them under these names, list them with: %s",
                        String.join("\n", added), UPDATE)
                .isEmpty();
    }

    private static List<String> without(Collection<String> lines, Collection<String> others) {
        return lines.stream().filter(line -> !others.contains(line)).sorted().toList();
    }
}
