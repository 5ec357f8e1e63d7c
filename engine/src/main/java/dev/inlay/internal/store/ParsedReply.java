package dev.inlay.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.api.Reply;
import dev.inlay.api.StoreException;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.Integers;
import dev.inlay.memory.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A reply read back from the RESP2 that a command wrote. */
public final class ParsedReply implements Reply {
    private static final byte[] NO_BYTES = {};

    private final Kind kind;
    private final long integer;
    private final byte[] bytes;
    private final List<Reply> elements;

    private ParsedReply(Kind kind, long integer, byte[] bytes, List<Reply> elements) {
        this.kind = kind;
        this.integer = integer;
        this.bytes = bytes;
        this.elements = elements;
    }

    public static Reply ofInteger(long integer) {
        return new ParsedReply(Kind.INTEGER, integer, NO_BYTES, List.of());
    }

    /** A bulk string, a status or an error. Takes ownership of the bytes. */
    public static Reply ofText(Kind kind, byte[] bytes) {
        return new ParsedReply(kind, 0, bytes, List.of());
    }

    public static Reply ofArray(List<Reply> elements) {
        return new ParsedReply(Kind.ARRAY, 0, NO_BYTES, Collections.unmodifiableList(elements));
    }

    /** The last of the replies that have gathered, which are then cleared. An error is thrown. */
    public static Reply takeLast(ByteSink resp) {
        List<Reply> replies = parseAll(resp);
        resp.release();
        Reply reply = replies.get(replies.size() - 1);
        if (reply.kind() == Kind.ERROR) {
            throw new StoreException(reply.asString());
        }
        return reply;
    }

    /** All the replies that have gathered. */
    static List<Reply> parseAll(ByteSink resp) {
        Parser parser = new Parser(resp.array());
        List<Reply> replies = new ArrayList<>(1);
        while (parser.position < resp.length()) {
            replies.add(parser.next());
        }
        return replies;
    }

    @Override
    public Kind kind() {
        return kind;
    }

    @Override
    public long asLong() {
        require(kind == Kind.INTEGER, "an integer");
        return integer;
    }

    @Override
    public String asString() {
        require(isText(), "a string");
        return new String(bytes, UTF_8);
    }

    @Override
    public byte[] asBytes() {
        require(isText(), "a string");
        return bytes.clone();
    }

    @Override
    public List<Reply> asList() {
        require(kind == Kind.ARRAY, "an array");
        return elements;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ParsedReply reply
                && kind == reply.kind
                && integer == reply.integer
                && Arrays.equals(bytes, reply.bytes)
                && elements.equals(reply.elements);
    }

    @Override
    public int hashCode() {
        return Objects.hash(kind, integer, Arrays.hashCode(bytes), elements);
    }

    @Override
    public String toString() {
        return switch (kind) {
            case STATUS, ERROR, BULK -> asString();
            case INTEGER -> Long.toString(integer);
            case ARRAY -> elements.toString();
            case NIL -> "(nil)";
        };
    }

    private boolean isText() {
        return kind == Kind.BULK || kind == Kind.STATUS || kind == Kind.ERROR;
    }

    private void require(boolean suits, String wanted) {
        if (!suits) {
            throw new IllegalStateException("the reply is " + kind + ", not " + wanted);
        }
    }

    /** Trusts its input, which is our own. */
    private static final class Parser {
        private static final int CRLF_BYTES = 2;

        private final byte[] resp;
        private final Slice line = new Slice();
        private int position;

        Parser(byte[] resp) {
            this.resp = resp;
        }

        Reply next() {
            byte marker = resp[position++];
            int start = position;
            while (resp[position] != '\r') {
                position++;
            }
            line.wrap(resp, start, position - start);
            position += CRLF_BYTES;
            if (marker == '+' || marker == '-') {
                return ofText(marker == '+' ? Kind.STATUS : Kind.ERROR, line.toBytes());
            }
            long number = Integers.parse(line);
            if (marker == ':') {
                return ofInteger(number);
            }
            if (number < 0) {
                return new ParsedReply(Kind.NIL, 0, NO_BYTES, List.of());
            }
            return marker == '$' ? bulk((int) number) : array((int) number);
        }

        private Reply bulk(int length) {
            byte[] content = Arrays.copyOfRange(resp, position, position + length);
            position += length + CRLF_BYTES;
            return ofText(Kind.BULK, content);
        }

        private Reply array(int count) {
            List<Reply> members = new ArrayList<>(count);
            for (int i = 0; i < count; i++) {
                members.add(next());
            }
            return ofArray(members);
        }
    }
}
