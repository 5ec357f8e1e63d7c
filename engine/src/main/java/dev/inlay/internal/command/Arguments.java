package dev.inlay.internal.command;

import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.operation.ScanFilter;
import dev.inlay.internal.text.Doubles;
import dev.inlay.internal.text.Integers;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import org.jspecify.annotations.Nullable;

/** A cursor over a command's arguments. Reading past the last is a syntax error. */
public final class Arguments {
    private final Slices all = new Slices();
    private final Slices taken = new Slices();
    private final Slices rest = new Slices();
    private final Slice unmarked = new Slice();
    private final ScanFilter scanFilter = new ScanFilter();
    private @Nullable Doubles doubles;
    private int position;

    void wrap(Slices commandLine, int firstArgument) {
        all.wrap(commandLine, 0, commandLine.count());
        position = firstArgument;
    }

    /** The whole command, its name included. */
    public Slices all() {
        return all;
    }

    public int remaining() {
        return all.count() - position;
    }

    public boolean hasNext() {
        return position < all.count();
    }

    public Slice next() {
        if (!hasNext()) {
            throw Errors.syntax();
        }
        return all.get(position++);
    }

    /** Consumes the next argument if it is this word, in any letter case. The word is given in capitals. */
    public boolean accept(String word) {
        boolean matches = hasNext() && is(all.get(position), word);
        position += matches ? 1 : 0;
        return matches;
    }

    /** The same, only if at least this many arguments follow the word. */
    public boolean accept(String word, int valueCount) {
        return remaining() > valueCount && accept(word);
    }

    /** Valid until the next call of this. */
    public Slices take(int count) {
        if (count > remaining()) {
            throw Errors.syntax();
        }
        position += count;
        return taken.wrap(all, position - count, count);
    }

    public Slices rest() {
        rest.wrap(all, position, remaining());
        position = all.count();
        return rest;
    }

    /** What follows a marker such as {@code #}. Valid until the next call of this. */
    Slice withoutFirstByte(Slice argument) {
        return unmarked.wrap(argument, 1, argument.length() - 1);
    }

    public void end() {
        if (hasNext()) {
            throw Errors.syntax();
        }
    }

    public long nextLong() {
        return toLong(next());
    }

    /** Refuses anything but an integer within the bounds with this text, which follows "ERR ". */
    public long nextLong(long min, long max, String errorText) {
        return toLong(next(), min, max, errorText);
    }

    public int nextInt() {
        long value = nextLong();
        if (value != (int) value) {
            throw Errors.of(
                    "value is out of range, value must between " + Integer.MIN_VALUE + " and " + Integer.MAX_VALUE);
        }
        return (int) value;
    }

    /** The count of a random choice, which must have a negation. */
    public long nextPickCount() {
        long count = nextLong();
        if (count == Long.MIN_VALUE) {
            throw Errors.of("value is out of range, value must between " + -Long.MAX_VALUE + " and " + Long.MAX_VALUE);
        }
        return count;
    }

    /** Reads the optional last word that makes a random choice reply with two values for each of its picks. */
    public boolean endsAskingForPairs(String word, long pickCount) {
        boolean asked = accept(word);
        end();
        if (asked && Math.abs(pickCount) > Long.MAX_VALUE / 2) {
            throw Errors.of("value is out of range");
        }
        return asked;
    }

    public double nextDouble() {
        double value = doubles().parse(next());
        if (Double.isNaN(value)) {
            throw Errors.notFloat();
        }
        return value;
    }

    public long nextCursor() {
        return toCursor(next());
    }

    /** An unsigned 64-bit number, as C's strtoul reads one: with an optional sign, and the empty string as 0. */
    public static long toCursor(Slice text) {
        int sign = text.length() > 1 ? text.getByte(0) : 0;
        long cursor = 0;
        for (int i = sign == '+' || sign == '-' ? 1 : 0; i < text.length(); i++) {
            int digit = text.getByte(i) - '0';
            if (digit < 0 || digit > 9 || Long.compareUnsigned(cursor, Long.divideUnsigned(-1L - digit, 10)) > 0) {
                throw Errors.of("invalid cursor");
            }
            cursor = cursor * 10 + digit;
        }
        return sign == '-' ? -cursor : cursor;
    }

    /** Reads MATCH and COUNT options up to the end. */
    public ScanFilter scanOptions() {
        scanFilter.reset();
        while (acceptScanOption(scanFilter)) {
            // Each option overrides an earlier one.
        }
        end();
        return scanFilter;
    }

    /** The same for a scan of one key, whose options Redis does not read if its object is 0. */
    public ScanFilter scanOptionsFor(long object) {
        return object == 0 ? scanFilter.reset() : scanOptions();
    }

    boolean acceptScanOption(ScanFilter filter) {
        if (accept("MATCH", 1)) {
            filter.match(next());
        } else if (accept("COUNT", 1)) {
            filter.count(nextLong());
        } else {
            return false;
        }
        return true;
    }

    ScanFilter freshScanFilter() {
        return scanFilter.reset();
    }

    public Doubles doubles() {
        if (doubles == null) {
            doubles = new Doubles();
        }
        return doubles;
    }

    public static long toLong(Slice text) {
        long value = Integers.parse(text);
        if (!Integers.isValid(text, value)) {
            throw Errors.notInteger();
        }
        return value;
    }

    public static long toLong(Slice text, long min, long max, String errorText) {
        long value = Integers.parse(text);
        if (!Integers.isValid(text, value) || value < min || value > max) {
            throw Errors.of(errorText);
        }
        return value;
    }

    /** Whether the text is this word, given in capitals, in any letter case. */
    public static boolean is(Slice text, String word) {
        if (text.length() != word.length()) {
            return false;
        }
        for (int i = 0; i < word.length(); i++) {
            if (upperCase(text.getByte(i)) != word.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    static int upperCase(byte b) {
        return b >= 'a' && b <= 'z' ? b - ('a' - 'A') : b;
    }
}
