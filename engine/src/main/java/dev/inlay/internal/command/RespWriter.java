package dev.inlay.internal.command;

import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.Doubles;
import dev.inlay.internal.text.Integers;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Element;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes replies in RESP2 or RESP3. A command says what it means, such as a map or a double, and this picks the form.
 *
 * <p>It is itself a visitor, so an operation can show it values directly. When their number is not known beforehand:
 *
 * <pre>
 * long start = reply.open();
 * operation(db, key, reply);
 * reply.closeArray(start);
 * </pre>
 */
public final class RespWriter implements SliceVisitor.Optional {
    private final ByteSink out = new ByteSink();
    private final Element digits = new Element();
    private @Nullable Doubles doubles;
    private boolean resp3;

    /** Replies that are complete or begun at the current depth; what {@link #open} counts by. */
    private int replyCount;

    /** Writes a name and its value as two replies, to be closed as a map or as a flat array. */
    public final SliceVisitor.Pairs flatPairs = (name, value) -> bulk(name).bulk(value);

    /** Writes a name and its value as two replies in RESP2, and as one array of two in RESP3. */
    public final SliceVisitor.Pairs pairs =
            (name, value) -> pairInResp3().bulk(name).bulk(value);

    /** The same for a member and its score. */
    public final SliceVisitor.Scored scoredMembers =
            (member, score) -> pairInResp3().bulk(member).real(score);

    public final SliceVisitor.Scored members = (member, score) -> bulk(member);

    /** A member and its score as two replies, whatever the protocol. */
    public final SliceVisitor.Scored flatScores =
            (member, score) -> bulk(member).real(score);

    /** A member and its score as one array of two, whatever the protocol. */
    public final SliceVisitor.Scored nestedScores =
            (member, score) -> array(2).bulk(member).real(score);

    public final LongConsumer integers = this::integer;

    public ByteSink bytes() {
        return out;
    }

    public boolean isResp3() {
        return resp3;
    }

    public void resp3(boolean on) {
        resp3 = on;
    }

    @Override
    public void visit(Slice value) {
        bulk(value);
    }

    @Override
    public void visitMissing() {
        nil();
    }

    public RespWriter ok() {
        return status("OK");
    }

    /** For our own words only: it is not escaped. */
    public RespWriter status(String asciiText) {
        begin('+').putAscii(asciiText);
        return endLine();
    }

    /** Line breaks become spaces, so that users' text in a message cannot forge a reply. */
    public RespWriter error(Slice text) {
        begin('-');
        for (int i = 0; i < text.length(); i++) {
            byte b = text.getByte(i);
            out.putByte(b == '\r' || b == '\n' ? ' ' : b);
        }
        return endLine();
    }

    public RespWriter integer(long value) {
        begin(':').putDecimal(value);
        return endLine();
    }

    /** As the integer 1 or 0. */
    public RespWriter flag(boolean value) {
        return integer(value ? 1 : 0);
    }

    /** As a boolean where the protocol has one, which Redis's own commands never use. */
    public RespWriter bool(boolean value) {
        if (!resp3) {
            return flag(value);
        }
        begin('#').putByte(value ? 't' : 'f');
        return endLine();
    }

    /** The digits are not escaped. */
    public RespWriter bigNumber(Slice digitText) {
        if (!resp3) {
            return bulk(digitText);
        }
        begin('(').put(digitText);
        return endLine();
    }

    /** Nil for null. */
    public RespWriter bulk(@Nullable Slice value) {
        if (value == null) {
            return nil();
        }
        begin('$').putDecimal(value.length());
        endLine().out.put(value);
        return endLine();
    }

    /** Makes garbage: not for hot commands. */
    public RespWriter bulk(String text) {
        return bulk(Slice.of(text));
    }

    public RespWriter bulk(long value) {
        return bulk(digits.set(value).text());
    }

    public RespWriter real(double value) {
        if (doubles == null) {
            doubles = new Doubles();
        }
        return real(doubles.format(value));
    }

    /** A double that is text already. */
    RespWriter real(Slice number) {
        if (!resp3) {
            return bulk(number);
        }
        begin(',').put(number);
        return endLine();
    }

    /** Text for people, such as INFO's. */
    public RespWriter verbatim(String text) {
        if (!resp3) {
            return bulk(text);
        }
        int start = out.length();
        bulk("txt:" + text);
        out.array()[start] = '=';
        return this;
    }

    /** Takes over the one reply that another writer has, in the same protocol, and leaves that one empty. */
    public void takeReplyOf(RespWriter other) {
        try {
            out.put(other.out.slice());
            replyCount++;
        } finally {
            other.out.truncate(0);
            other.out.clear();
        }
    }

    public RespWriter nil() {
        return nothing('$');
    }

    public RespWriter nilArray() {
        return nothing('*');
    }

    public RespWriter array(long count) {
        return aggregate('*', count, count);
    }

    public RespWriter set(long count) {
        return aggregate(resp3 ? '~' : '*', count, count);
    }

    public RespWriter push(long count) {
        return aggregate(resp3 ? '>' : '*', count, count);
    }

    public RespWriter map(long pairCount) {
        return aggregate(resp3 ? '%' : '*', resp3 ? pairCount : 2 * pairCount, 2 * pairCount);
    }

    /** Marks where an aggregate of unknown length starts, or a place to {@link #rewind} to. */
    public long open() {
        return (long) replyCount << Integer.SIZE | out.length();
    }

    /** How many replies have been written since the mark, an aggregate counting as one. */
    public int countSince(long mark) {
        return replyCount - (int) (mark >> Integer.SIZE);
    }

    public RespWriter closeArray(long mark) {
        return close(mark, '*', countSince(mark));
    }

    public RespWriter closeSet(long mark) {
        return close(mark, resp3 ? '~' : '*', countSince(mark));
    }

    public RespWriter closeMap(long mark) {
        return resp3 ? close(mark, '%', countSince(mark) / 2) : closeArray(mark);
    }

    /** Closes what a scan has written since the mark as its cursor and an array. */
    public RespWriter closeScan(long mark, long cursor) {
        closeArray(mark);
        // A cursor has no more bits than a table has buckets, so it is never negative.
        int at = insertLine((int) mark, '$', Integers.length(cursor));
        insertLine(at, 0, cursor);
        insertLine((int) mark, '*', 2);
        return this;
    }

    /** Takes back everything written since the mark. */
    public RespWriter rewind(long mark) {
        out.truncate((int) mark);
        replyCount = (int) (mark >> Integer.SIZE);
        return this;
    }

    private RespWriter close(long mark, char marker, int count) {
        insertLine((int) mark, marker, count);
        replyCount = (int) (mark >> Integer.SIZE) + 1;
        return this;
    }

    /** Inserts a marker (unless 0), a number and a line break, and returns the index after them. */
    private int insertLine(int index, int marker, long number) {
        int lineBytes = (marker == 0 ? 0 : 1) + Integers.length(number) + 2;
        int oldLength = out.extend(lineBytes);
        byte[] bytes = out.array();
        System.arraycopy(bytes, index, bytes, index + lineBytes, oldLength - index);
        bytes[index] = (byte) marker;
        int end = Integers.format(number, bytes, marker == 0 ? index : index + 1);
        bytes[end] = '\r';
        bytes[end + 1] = '\n';
        return end + 2;
    }

    private RespWriter aggregate(char marker, long count, long replies) {
        begin(marker).putDecimal(count);
        // Its members will each count themselves, and must not count at this depth.
        replyCount -= (int) replies;
        return endLine();
    }

    private RespWriter pairInResp3() {
        return resp3 ? array(2) : this;
    }

    private RespWriter nothing(char resp2Marker) {
        if (resp3) {
            begin('_');
        } else {
            begin(resp2Marker).putDecimal(-1);
        }
        return endLine();
    }

    private ByteSink begin(char marker) {
        replyCount++;
        return out.putByte(marker);
    }

    private RespWriter endLine() {
        out.putByte('\r').putByte('\n');
        return this;
    }
}
