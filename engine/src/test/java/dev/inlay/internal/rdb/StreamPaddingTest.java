package dev.inlay.internal.rdb;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.testing.Node;
import dev.inlay.testing.TestStore;
import java.util.Arrays;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StreamPaddingTest {
    private static final int STRING_HEADER_BYTES = 5;

    @ParameterizedTest
    @CsvSource({"16383, 7fff, 00ffff", "2097151, 7fffff, 00ffffff", "16382, 7ffe, 7ffe", "16383, 00ffff, 00ffff"})
    void aPayloadAndAFileLeaveWithTheBackLengthsOfRedis7(int bodyBytes, String read, String written) {
        byte[] expected = RdbBytes.payload(10, "13" + stream(bodyBytes, written));
        try (TestStore test = new TestStore("rdbcompression", "no")) {
            RdbBytes.load(test, RdbBytes.file("REDIS0011", "13 'loaded'" + stream(bodyBytes, read)), false);
            test.call(RdbBytes.restoreCommand("restored", "0", RdbBytes.payload(11, "13" + stream(bodyBytes, read))));

            assertThat(Arrays.mismatch(test.call("DUMP", "loaded").bytes(), expected))
                    .isEqualTo(-1);
            assertThat(Arrays.mismatch(test.call("DUMP", "restored").bytes(), expected))
                    .isEqualTo(-1);
        }
    }

    @ParameterizedTest
    @CsvSource({"10", "11"})
    void aRedis7ReplicaReadsItFromTheStreamAndFromASnapshot(int version) {
        byte[] payload = RdbBytes.payload(version, "13" + stream(16_383, "7fff"));
        try (Node master = Node.Kind.INLAY.start();
                Node replica = Node.Kind.REDIS.start()) {
            master.client.call(RdbBytes.restoreCommand("before", "0", payload).toArray(byte[][]::new));
            replica.follow(master);
            master.client.call(RdbBytes.restoreCommand("after", "0", payload).toArray(byte[][]::new));

            replica.assertCopyOf(master);
            assertThat(replica.run("DBSIZE").asLong()).isEqualTo(2);
        }
    }

    /** The notation for a stream of the entries 1-0 and 1-1, each with a value whose body has this size. */
    private static String stream(int bodyBytes, String backLength) {
        int textBytes = bodyBytes - STRING_HEADER_BYTES;
        String value = "f0" + littleEndian(textBytes)
                + HexFormat.of().formatHex("x".repeat(textBytes).getBytes(US_ASCII)) + backLength;
        String items =
                "0201 0001 0101 816602 0001" + "0201 0001 0001" + value + "0401" + "0201 0001 0101" + value + "0401";
        int sizeBytes = items.replace(" ", "").length() / 2 + 7;
        String listpack = "80%08x".formatted(sizeBytes) + littleEndian(sizeBytes) + "0f00" + items + "ff";
        return "01 10 0000000000000001 0000000000000000" + listpack + "02 0101 0100 0000 02 00";
    }

    private static String littleEndian(int number) {
        return "%08x".formatted(Integer.reverseBytes(number));
    }
}
