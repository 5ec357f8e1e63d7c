package dev.inlay.tools.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.api.StoreException;
import dev.inlay.internal.platform.MemoryRefusedError;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class FailuresTest {
    private final ByteArrayOutputStream screen = new ByteArrayOutputStream();
    private final Streams streams = new Streams(InputStream.nullInputStream(), screen, screen, Set.of(), Map.of());
    private final Failures failures = new Failures(streams);

    @Test
    void badDataIsOneLineAfterTheResultsSoFar() {
        streams.out().print("OK\n");

        assertThat(failures.report(new BadDataException("a.redis:2: unbalanced quote")))
                .isEqualTo(1);
        assertThat(screen.toString(UTF_8)).isEqualTo("OK\ninlay: a.redis:2: unbalanced quote\n");
    }

    @Test
    void controlCharactersInAMessageStayText() {
        failures.report(new BadDataException("no key a\n\033[2J"));

        assertThat(screen.toString(UTF_8)).isEqualTo("inlay: no key a\\x0a\\x1b[2J\n");
    }

    @Test
    void aMissingFileIsNamed() {
        assertThat(failures.report(new UncheckedIOException(new NoSuchFileException("a.rdb"))))
                .isEqualTo(1);
        assertThat(screen.toString(UTF_8)).isEqualTo("inlay: a.rdb: no such file\n");
    }

    @Test
    void refusedNativeMemoryIsOneLineThatDoesNotBlameTheHeap() {
        MemoryRefusedError refusal = new MemoryRefusedError(4096);
        failures.report(refusal);
        failures.report(new StoreException(refusal.errorText()));

        assertThat(screen.toString(UTF_8).lines())
                .hasSize(2)
                .allMatch(line -> line.startsWith(
                        "inlay: out of memory: the operating system refused 4096 bytes of native memory"));
    }

    @Test
    void aBugKeepsItsStackTrace() {
        failures.report(new IllegalStateException("broken"));

        assertThat(screen.toString(UTF_8)).startsWith("inlay: internal error").contains("\tat ");
    }
}
