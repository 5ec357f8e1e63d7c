package dev.inlay.tools.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.rdb.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What a program that reads the tools' output relies on, gathered from real runs: each JSON member as {@code command
 * owner.member: type}, the words that tell kinds apart, and the CSV's columns and sections.
 */
final class OutputNames {
    private static final Set<String> MEMBERS_OF_FIXED_WORDS = Set.of("kind", "type", "method");

    private static final String SCRIPT = """
            CONFIG SET zset-max-ziplist-entries 0
            SET "\\xff" "\\xfe" PX 100000000
            APPEND "\\xff" xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx
            RPUSH list a b
            SADD set 1 2
            SADD set 65535
            HSET hash a 1 b 2 c 3
            ZADD zset 1 a 2 b
            XADD stream 1-1 f v
            """;

    /** An RDB of a key that has expired and a set with no member. */
    private static final byte[] NOTHING_TO_COUNT = HexFormat.of()
            .parseHex("524544495330303039" + "fc010000000000000000016b0176" + "02016500" + "ff0000000000000000");

    private final Set<String> names = new TreeSet<>();

    private OutputNames() {}

    static Set<String> gather(Path folder) throws IOException {
        OutputNames outputs = new OutputNames();
        String saved = folder.resolve("saved.rdb").toString();
        output(0, SCRIPT.getBytes(UTF_8), "run - --save", saved);
        outputs.inspect();
        outputs.footprint();
        Stream.concat(Samples.ALL.stream(), Stream.of(Files.readAllBytes(Path.of(saved))))
                .forEach(outputs::export);
        return outputs.names;
    }

    private void inspect() {
        byte[] script = SCRIPT.getBytes(UTF_8);
        for (String options : List.of("", " --trace", " --limit 1")) {
            add("inspect", "", Json.parse(output(0, script, "inspect - --format json" + options)));
        }
        String damaged = "120000000d000000020000016103c50004ff";
        add("inspect", "", Json.parse(output(1, new byte[0], "inspect --format json --as ziplist --hex", damaged)));
    }

    private void footprint() {
        byte[] script = (SCRIPT + "INCR list\n").getBytes(UTF_8);
        String sweep = "footprint - --sweep hash-max-ziplist-entries=1";
        add("footprint", "", Json.parse(output(0, script, sweep + " --format json")));
        add("footprint", "", Json.parse(output(0, NOTHING_TO_COUNT, sweep + " --format json")));
        for (byte[] file : Samples.ALL) {
            add("footprint", "", Json.parse(output(0, file, "footprint - --as redis-3.0 --format json")));
        }

        List<String> rows = output(0, script, sweep + " --format csv").lines().toList();
        String[] columns = rows.get(0).split(",", -1);
        for (int i = 0; i < columns.length; i++) {
            names.add("footprint csv column %02d: %s".formatted(i + 1, columns[i]));
        }
        rows.stream().skip(1).forEach(row -> names.add("footprint csv section: " + row.split(",", -1)[0]));
    }

    /** A record's members depend on its type, which so stands as their owner. */
    private void export(byte[] file) {
        for (Object record : (List<?>) Json.parse(output(0, file, "export - --format json"))) {
            add("export", Json.at(record, "type").toString(), record);
        }
    }

    private void add(String command, String owner, Object value) {
        if (value instanceof List<?> items) {
            items.forEach(item -> add(command, owner, item));
        } else if (value instanceof Map<?, ?> members) {
            members.forEach((name, member) -> {
                String place = command + " " + owner + "." + name;
                typesOf(member).forEach(type -> names.add(place + ": " + type));
                if (MEMBERS_OF_FIXED_WORDS.contains(name)) {
                    names.add(place + " = " + member);
                }
                add(command, name.toString(), member);
            });
        }
    }

    private static Stream<String> typesOf(Object value) {
        if (value instanceof List<?> items) {
            return items.stream().flatMap(OutputNames::typesOf).map(type -> "array of " + type);
        }
        if (value instanceof Map) {
            return Stream.of("object");
        }
        if (value instanceof Number) {
            return Stream.of("number");
        }
        return Stream.of(value instanceof String ? "string" : value instanceof Boolean ? "boolean" : "null");
    }

    private static String output(int status, byte[] stdin, String words, String... more) {
        Invocation run = Invocation.withStdin(
                stdin,
                Stream.concat(Stream.of(words.split(" ")), Stream.of(more)).toArray(String[]::new));
        assertThat(run.status()).as("%s: %s", words, run.err()).isEqualTo(status);
        return run.out();
    }
}
