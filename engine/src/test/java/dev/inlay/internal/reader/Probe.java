package dev.inlay.internal.reader;

import static dev.inlay.testing.TestStore.buffer;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inlay.api.IndexedVisitor;
import dev.inlay.testing.TestStore;
import java.util.Arrays;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.ToLongBiFunction;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** One read that never takes the lock, and all that its caller gets, as text. */
record Probe(String name, Function<KeyReads, String> read) {
    static final String DECLINED = "declined";

    private static final int OUT_BYTES = 700;

    static Probe of(Query query, String key) {
        return of(
                query + " " + key,
                (reads, out) -> query == Query.GET ? reads.get(buffer(key), out) : reads.read(query, buffer(key)));
    }

    static Probe of(Query query, String key, long number) {
        return of(query + " " + key + " " + number, (reads, out) -> reads.read(query, buffer(key), number));
    }

    static Probe of(Query query, String key, String member) {
        return of(
                query + " " + key + " " + member,
                (reads, out) -> query == Query.HGET
                        ? reads.hget(buffer(key), buffer(member), out)
                        : reads.read(query, buffer(key), buffer(member)));
    }

    /** What a write does before it takes the lock. It has no answer, but must not go astray. */
    static Probe fetch(String key, String member, double score) {
        return of("fetch " + key + " " + member, (reads, out) -> {
            reads.fetch(buffer(key), buffer(member), score);
            return 0;
        });
    }

    static Probe mget(String... keys) {
        return ofBatch("MGET", (reads, visitor) -> BatchReads.mget(reads, index -> 0, buffers(keys), visitor));
    }

    static Probe hmget(String key, String... fields) {
        return ofBatch("HMGET", (reads, visitor) -> BatchReads.hmget(reads, buffer(key), buffers(fields), visitor));
    }

    /** The text has every byte of the caller's buffer that was written, by a failed try too. */
    private static Probe of(String name, ToLongBiFunction<KeyReads, UnsafeBuffer> read) {
        return new Probe(name, reads -> {
            byte[] out = new byte[OUT_BYTES];
            Arrays.fill(out, (byte) '#');
            long answer = read.applyAsLong(reads, new UnsafeBuffer(out));
            int end = out.length;
            while (end > 0 && out[end - 1] == '#') {
                end--;
            }
            return (answer == KeyReads.DECLINED ? DECLINED : answer + " ") + new String(out, 0, end, ISO_8859_1);
        });
    }

    private static Probe ofBatch(String name, BiPredicate<KeyReads[], IndexedVisitor> read) {
        return new Probe(name, reads -> {
            StringBuilder shown = new StringBuilder();
            boolean answered = read.test(
                    new KeyReads[] {reads},
                    (index, value) ->
                            shown.append(" " + index + "=" + value.getStringWithoutLengthAscii(0, value.capacity())));
            return (answered ? "shown" : DECLINED) + shown;
        });
    }

    private static DirectBuffer[] buffers(String[] texts) {
        return Arrays.stream(texts).map(TestStore::buffer).toArray(DirectBuffer[]::new);
    }
}
