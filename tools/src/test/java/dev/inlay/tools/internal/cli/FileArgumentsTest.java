package dev.inlay.tools.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.tools.internal.Invocation;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileArgumentsTest {
    @TempDir
    Path folder;

    @BeforeEach
    void writeFiles() throws IOException {
        Files.createDirectory(folder.resolve("data"));
        Invocation.of("run", "--save", folder.resolve("dump.rdb").toString());
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("dump.gz")))) {
            Files.copy(folder.resolve("dump.rdb"), out);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            run          | dump.rdb | is an RDB file, not a script; load it with 'inlay run --load'
            run          | dump.gz  | is gzipped; unpack it if it is a script
            run          | data     | is a folder, not a script
            run --load   | data     | is a folder, not an RDB file
            run --config | data     | is a folder, not a config file
            run --config | dump.rdb | is an RDB file, not a config file
            serve        | data     | is a folder, not a config file
            serve        | dump.rdb | is an RDB file, not a config file; serve it with --dir
            """)
    void aFileOfTheWrongKindIsNamedAndNothingRuns(String command, String name, String problem) {
        String[] words = command.split(" ", -1);
        String[] args = Arrays.copyOf(words, words.length + 1);
        args[words.length] = folder.resolve(name).toString();

        Invocation run = Invocation.of(args);

        assertThat(run.status()).isOne();
        assertThat(run.out()).isEmpty();
        assertThat(run.err())
                .startsWith("inlay: " + folder.resolve(name) + ": " + problem)
                .hasLineCount(1);
    }

    @Test
    void soIsAnRdbFileOnStandardInput() throws IOException {
        assertThat(Invocation.withStdin(Files.readAllBytes(folder.resolve("dump.rdb")), "run")
                        .err())
                .startsWith("inlay: standard input: is an RDB file");
    }
}
