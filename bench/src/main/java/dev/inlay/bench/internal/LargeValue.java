package dev.inlay.bench.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One very large value of each type: the commands that build it, and those that then change it all over. */
enum LargeValue {
    STRING,
    LIST,
    HASH,
    SET,
    ZSET,
    STREAM;

    /** A string has this many bytes for each element of the others. */
    private static final int STRING_BYTES_PER_ELEMENT = 40;

    private static final String KEY = "large";
    private static final int BATCH = 1000;
    private static final int WRITES_PER_LSET = 65;

    /** For an empty store. */
    Stream<List<String>> loading(int elementCount) {
        Dice dice = new Dice(1);
        if (this == STREAM) {
            return Stream.concat(
                    IntStream.range(0, elementCount)
                            .mapToObj(number -> command("XADD", number + "-1", "field", element(number))),
                    Stream.of(List.of("XGROUP", "CREATE", KEY, "group", "0")));
        }
        // The last batch comes first, so that a string has its full length at once.
        return IntStream.iterate((elementCount - 1) / BATCH * BATCH, first -> first >= 0, first -> first - BATCH)
                .mapToObj(first -> batch(first, Math.min(BATCH, elementCount - first), dice));
    }

    /** The write of this number, counted from 0. The value keeps about its size. */
    List<String> write(int index, int elementCount, Dice dice) {
        int number = dice.below(elementCount);
        return switch (this) {
            case STRING -> command("SETRANGE", (long) number * STRING_BYTES_PER_ELEMENT, letters(1, dice));
            case LIST -> listWrite(index, number);
            case HASH -> command("HSET", element(number), element(dice.below(elementCount)));
            case SET ->
                index % 2 == 0 ? command("SREM", element(number)) : command("SADD", element(elementCount + index));
            case ZSET -> command("ZADD", dice.below(elementCount), element(number));
            case STREAM -> streamWrite(index, number);
        };
    }

    private List<String> batch(int first, int count, Dice dice) {
        Stream<String> elements = IntStream.range(first, first + count).mapToObj(LargeValue::element);
        return switch (this) {
            case STRING -> command("SETRANGE", (long) first * STRING_BYTES_PER_ELEMENT, letters(count, dice));
            case LIST -> command("RPUSH", elements.toArray());
            case HASH ->
                command(
                        "HSET",
                        elements.flatMap(field -> Stream.of(field, field)).toArray());
            case SET -> command("SADD", elements.toArray());
            case ZSET ->
                command(
                        "ZADD",
                        elements.flatMap(member -> Stream.of("" + (first + dice.below(count)), member))
                                .toArray());
            case STREAM -> throw new IllegalStateException("XADD takes one entry");
        };
    }

    /** An LSET walks the list's nodes, so more of them would fall behind with no snapshot at all. */
    private static List<String> listWrite(int index, int number) {
        int step = index % WRITES_PER_LSET;
        if (step == 0) {
            return command("LSET", number, element(index));
        }
        return step % 2 == 1 ? command("LPUSH", element(index)) : command("RPOP");
    }

    private static List<String> streamWrite(int index, int number) {
        return switch (index % 4) {
            case 0 -> command("XADD", "*", "field", element(index));
            case 1 -> command("XDEL", number + "-1");
            case 2 -> List.of("XREADGROUP", "GROUP", "group", "consumer", "COUNT", "1", "STREAMS", KEY, ">");
            default -> command("XACK", "group", index / 4 + "-1");
        };
    }

    private static List<String> command(String name, Object... arguments) {
        return Stream.concat(Stream.of(name, KEY), Stream.of(arguments).map(String::valueOf))
                .toList();
    }

    private static String element(int number) {
        return "element:" + number;
    }

    private static String letters(int elementCount, Dice dice) {
        byte[] text = new byte[elementCount * STRING_BYTES_PER_ELEMENT];
        for (int i = 0; i < text.length; i++) {
            text[i] = (byte) ('a' + dice.below(26));
        }
        return new String(text, US_ASCII);
    }
}
