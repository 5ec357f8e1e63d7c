package dev.inlay.differential;

import java.util.Random;

/** The random words of templates: few enough to collide often, and crowded around the edges of every encoding. */
final class Vocabulary {
    private static final String[] KEY_KINDS = {"str", "list", "set", "hash", "zset"};
    private static final int KEYS_PER_KIND = 3;
    private static final int[] LENGTHS = {0, 1, 7, 8, 9, 20, 21, 31, 32, 44, 45, 63, 64, 65, 250, 253, 254, 256, 700};
    private static final String[] INTEGERS = ("0 1 -1 12 13 127 128 -128 -129 9999 10000 32767 32768 -32769 8388607"
                    + " -8388609 2147483647 -2147483649 9223372036854775807 -9223372036854775808 4611686018427387904")
            .split(" ");
    private static final String[] NEARLY_INTEGERS = {"+1", "01", "-0", " 1", "1 ", "1e3", "9223372036854775808"};
    private static final String[] FLOATS =
            "0.1 -0.7 1.5 3.0e3 .5 1e-7 123456789.125 4503599627370496 1e17 1.7976931348623157e308 inf -inf +inf 0x10"
                    .split(" ");
    private static final String[] PATTERNS = "* m* *1 ?? m[0-3] m[^1]* *s* \\m1 [a-z]*[12] -* *0*".split(" ");

    private final Random random;
    private String lastKey = "str0";
    private String keyPrefix = "";
    private long streamMillis = 1;

    Vocabulary(long seed) {
        this.random = new Random(seed);
    }

    Random random() {
        return random;
    }

    void prefixKeysWith(String prefix) {
        keyPrefix = prefix;
    }

    String draw(String name) {
        return switch (name) {
            case "str", "list", "set", "hash", "zset" -> key(random.nextInt(12) == 0 ? pick(KEY_KINDS) : name);
            case "" -> "$";
            case "stream" -> key(random.nextInt(25) == 0 ? pick(KEY_KINDS) : name);
            case "group" -> pick("g", "g", "g", "g2", "\377");
            case "consumer" -> pick("c", "ca", "cab", "d", "", "12");
            case "newid" -> newStreamId();
            case "id" -> Math.max(0, streamMillis - random.nextInt(30)) + pick("", "-0", "-0", "-1");
            case "idbound" -> random.nextInt(3) == 0 ? pick("-", "+") : pick("", "", "(") + draw("id");
            case "junkid" -> pick("-", "+", "1-", "1-2-3", "01-+1", " 1- 1", "1--0", "1--1", "18446744073709551616");
            case "key" -> key(pick(KEY_KINDS));
            case "same" -> lastKey;
            case "value" -> value();
            case "member" -> random.nextInt(12) == 0 ? value() : random.nextBoolean() ? draw("small") : draw("word");
            case "word" -> "m" + random.nextInt(16);
            case "small" -> between(-4, 24);
            case "int" -> random.nextInt(3) == 0 ? pick(INTEGERS) : draw("small");
            case "index" -> random.nextInt(25) == 0 ? pick(INTEGERS) : between(-12, 12);
            case "count" -> between(-2, 8);
            case "offset" -> between(0, random.nextInt(5) == 0 ? 600 : 40);
            case "bit" -> between(0, 1);
            case "float" -> random.nextInt(3) == 0 ? pick(FLOATS) : Double.toString(random.nextInt(-500, 500) / 40.0);
            case "score" -> random.nextBoolean() ? between(-3, 6) : draw("float");
            case "scorebound" -> random.nextInt(4) == 0 ? pick("-inf", "+inf") : pick("", "", "(") + draw("score");
            case "lexbound" -> random.nextInt(4) == 0 ? pick("-", "+") : pick("[", "(") + draw("member");
            case "longitude" -> degrees(180);
            case "latitude" -> degrees(85.05112878);
            case "distance" ->
                random.nextInt(12) == 0 ? draw("score") : Double.toString(Math.pow(2, random.nextDouble(16)));
            case "pattern" -> pick(PATTERNS);
            case "db" -> random.nextInt(12) == 0 ? "16" : between(0, 1);
            // No key expires by itself during a run, and no two TTLs are so close that the clocks could order them.
            case "ttl" -> Long.toString(random.nextLong(1, 100_000) * 10_000_000L);
            case "unixseconds" -> Long.toString(4_000_000_000L + random.nextInt(5) * 1000L);
            case "unixmillis" -> draw("unixseconds") + pick("000", "499", "500");
            default -> throw new IllegalArgumentException("no such word: $" + name);
        };
    }

    private String key(String kind) {
        lastKey = keyPrefix + kind + random.nextInt(KEYS_PER_KIND);
        return lastKey;
    }

    private String newStreamId() {
        streamMillis += random.nextInt(300) == 0 ? 1L << random.nextInt(8, 34) : random.nextInt(3) / 2;
        return streamMillis + pick("-*", "-*", "-*", "-*", "", "-1", "-200", "-9223372036854775809");
    }

    private String value() {
        return switch (random.nextInt(8)) {
            case 0, 1 -> draw("int");
            case 2 -> random.nextBoolean() ? pick(NEARLY_INTEGERS) : draw("float");
            case 3 -> pick("a", "b").repeat(LENGTHS[random.nextInt(LENGTHS.length)]);
            case 4 -> "b" + (char) random.nextInt(256) + pick("\0", "\r\n", "\377", "");
            default -> draw("word");
        };
    }

    /** Anywhere, or crowded about the middle or either end. */
    private String degrees(double limit) {
        double near = limit * Math.pow(2, -random.nextDouble(14));
        return Double.toString((random.nextBoolean() ? near : limit - near) * (random.nextBoolean() ? 1 : -1));
    }

    private String between(int min, int max) {
        return Integer.toString(random.nextInt(min, max + 1));
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
