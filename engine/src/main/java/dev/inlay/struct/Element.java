package dev.inlay.struct;

import dev.inlay.internal.text.Integers;
import dev.inlay.memory.Slice;

/**
 * A reusable holder for a value that a structure may keep either as bytes or as an integer. Bytes are not copied: they
 * are valid until their structure changes.
 */
public final class Element {
    private final Slice bytes = new Slice();
    private final Slice formatted = new Slice();
    private final byte[] digits = new byte[Integers.MAX_LENGTH];
    private boolean isInteger;
    private long integer;

    public Element set(long value) {
        isInteger = true;
        integer = value;
        return this;
    }

    Element set(long address, int lengthBytes) {
        isInteger = false;
        bytes.wrap(address, lengthBytes);
        return this;
    }

    public Element set(Slice text) {
        isInteger = false;
        bytes.wrap(text);
        return this;
    }

    /** Whether it was stored as an integer; bytes may still spell one. */
    public boolean isInteger() {
        return isInteger;
    }

    /** Meaningful only if {@link #isInteger()}. */
    public long integer() {
        return integer;
    }

    /** The bytes, or the integer in decimal. Valid until this element is set again. */
    public Slice text() {
        return isInteger ? formatted.wrap(digits, 0, Integers.format(integer, digits, 0)) : bytes;
    }

    @Override
    public String toString() {
        return text().toString();
    }
}
