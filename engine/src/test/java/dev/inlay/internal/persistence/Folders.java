package dev.inlay.internal.persistence;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.disk.Worker;
import dev.inlay.testing.Contents;
import dev.inlay.testing.TestStore;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Stores with data folders, and what is in those. */
final class Folders {
    private Folders() {}

    static TestStore open(Path folder, String... settings) {
        return open(new Disk(), folder, settings);
    }

    static TestStore open(Disk disk, Path folder, String... settings) {
        Stream<String> all = Stream.concat(Stream.of("dir", folder.toString()), Stream.of(settings));
        return new TestStore(disk, all.toArray(String[]::new));
    }

    /** With no snapshots, so that the AOF is all there is. */
    static TestStore openLogging(Disk disk, Path folder, String fsync) {
        return open(disk, folder, "appendonly", "yes", "appendfsync", fsync, "save", "");
    }

    static TestStore openLogging(Path folder) {
        return openLogging(new Disk(), folder, "everysec");
    }

    static Map<String, List<String>> replayed(Path folder) {
        try (TestStore test = openLogging(folder)) {
            return Contents.of(test);
        }
    }

    static String info(TestStore test, String field) {
        return test.call("INFO", "persistence")
                .text()
                .lines()
                .filter(line -> line.startsWith(field + ":"))
                .findFirst()
                .orElseThrow()
                .substring(field.length() + 1);
    }

    static void upkeepUntil(TestStore test, BooleanSupplier condition) {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(60);
        for (test.settle(); !condition.getAsBoolean(); test.settle()) {
            assertThat(deadline - System.nanoTime()).as("time left to wait").isPositive();
            Worker.pause();
        }
    }

    static void finishBackgroundWork(TestStore test) {
        upkeepUntil(test, () -> {
            String info = test.call("INFO", "persistence").text();
            return !info.contains("in_progress:1") && !info.contains("scheduled:1");
        });
    }

    /** Each char is one byte. Leaves out the lock, which holds no data. */
    static Map<String, String> files(Path folder) {
        Map<String, String> files = new TreeMap<>();
        try (Stream<Path> paths = Files.walk(folder)) {
            for (Path path : paths.filter(Files::isRegularFile).toList()) {
                if (!path.endsWith("inlay.lock")) {
                    files.put(folder.relativize(path).toString(), Files.readString(path, ISO_8859_1));
                }
            }
            return files;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Path write(Path folder, Map<String, String> files) {
        try {
            for (Map.Entry<String, String> file : files.entrySet()) {
                Path path = folder.resolve(file.getKey());
                Files.createDirectories(path.resolveSibling(""));
                Files.writeString(path, file.getValue(), ISO_8859_1);
            }
            return folder;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Each command's words are apart by spaces. */
    static String resp(String... commands) {
        StringBuilder text = new StringBuilder();
        for (String command : commands) {
            String[] words = command.split(" ", -1);
            text.append("*" + words.length + "\r\n");
            Stream.of(words).forEach(word -> text.append("$" + word.length() + "\r\n" + word + "\r\n"));
        }
        return text.toString();
    }
}
