package dev.inlay.internal.text;

import dev.inlay.memory.Slice;
import java.nio.ByteBuffer;
import org.agrona.AbstractMutableDirectBuffer;
import org.agrona.BufferUtil;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The buffer that a visitor is shown. Once revoked it fails every bounds check, so one that is kept cannot reach memory
 * that has been freed. It extends Agrona's mutable base for its readers, and refuses its writers.
 */
public final class LentView extends AbstractMutableDirectBuffer {
    private static final int REVOKED = -1;

    /** Somewhere harmless to point, for a JVM that runs with Agrona's bounds checks off. */
    private static final ByteBuffer NOWHERE = ByteBuffer.allocateDirect(4096);

    private static final long NOWHERE_ADDRESS = BufferUtil.address(NOWHERE);

    private boolean lending;

    public LentView() {
        revoke();
    }

    public DirectBuffer lend(Slice bytes) {
        lending = true;
        bytes.lendTo(this);
        lending = false;
        return this;
    }

    public void revoke() {
        point(null, NOWHERE_ADDRESS, REVOKED);
    }

    @Override
    public int capacity() {
        requireLent();
        return capacity;
    }

    @Override
    public long addressOffset() {
        requireLent();
        return addressOffset;
    }

    @Override
    public @Nullable ByteBuffer byteBuffer() {
        return null;
    }

    @Override
    public int wrapAdjustment() {
        return byteArray == null ? 0 : (int) (addressOffset - BufferUtil.ARRAY_BASE_OFFSET);
    }

    @Override
    public boolean isExpandable() {
        return false;
    }

    @Override
    public void wrap(long address, int length) {
        requireLending();
        point(null, address, length);
    }

    @Override
    public void wrap(byte[] array, int offset, int length) {
        requireLending();
        point(array, BufferUtil.ARRAY_BASE_OFFSET + offset, length);
    }

    @Override
    public void wrap(byte[] array) {
        throw readOnly();
    }

    @Override
    public void wrap(ByteBuffer buffer) {
        throw readOnly();
    }

    @Override
    public void wrap(ByteBuffer buffer, int offset, int length) {
        throw readOnly();
    }

    @Override
    public void wrap(DirectBuffer buffer) {
        throw readOnly();
    }

    @Override
    public void wrap(DirectBuffer buffer, int offset, int length) {
        throw readOnly();
    }

    @Override
    protected void ensureCapacity(int index, int length) {
        throw readOnly();
    }

    /** By content, where Agrona's buffers equal only their own class. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DirectBuffer buffer && capacity() == buffer.capacity() && compareTo(buffer) == 0;
    }

    @Override
    public int hashCode() {
        requireLent();
        return super.hashCode();
    }

    @SuppressWarnings({"NullAway", "ReferenceEquality"}) // Agrona's field is null for native memory.
    private void point(byte @Nullable [] array, long offset, int length) {
        if (byteArray != array) {
            byteArray = array;
        }
        addressOffset = offset;
        capacity = length;
    }

    private void requireLent() {
        if (capacity == REVOKED) {
            throw new IllegalStateException("this view ended when its visitor returned; copy the bytes that you keep");
        }
    }

    private void requireLending() {
        if (!lending) {
            throw readOnly();
        }
    }

    private static UnsupportedOperationException readOnly() {
        return new UnsupportedOperationException("a visitor's view is read-only");
    }
}
