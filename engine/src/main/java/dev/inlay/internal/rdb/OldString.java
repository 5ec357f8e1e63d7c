package dev.inlay.internal.rdb;

import dev.inlay.memory.Allocator;
import dev.inlay.memory.Memory;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Sds;

/**
 * A string, by the page. The cursor is the index of the next byte, and what is left is counted in bytes, so that
 * whatever has been appended is left out.
 */
final class OldString implements OldForm {
    private final Allocator allocator;
    private final DraftWriter out;
    private final int pageBytes;

    /** By the record and the index of the page's first byte. */
    private final LongMap pages;

    private final Slice bytes = new Slice();

    OldString(Allocator allocator, DraftWriter out, int pageBytes) {
        this.allocator = allocator;
        this.out = out;
        this.pageBytes = pageBytes;
        this.pages = new LongMap(allocator);
    }

    @Override
    public void track(long value) {
        OwedValue.leftCount(value, Sds.length(OwedValue.contents(value)));
    }

    void keep(long value, long fromIndex, long count) {
        long cursor = OwedValue.cursor(value);
        long oldLength = cursor + OwedValue.leftCount(value);
        long endIndex = Math.min(fromIndex + count, oldLength);
        long firstIndex = Math.max(cursor, fromIndex - fromIndex % pageBytes);
        for (long index = firstIndex; index < endIndex && fromIndex < oldLength; index += pageBytes) {
            if (pages.get(value, index) == 0) {
                long lengthBytes = Math.min(pageBytes, oldLength - index);
                long page = allocator.allocate(lengthBytes);
                Memory.copy(OwedValue.contents(value) + index, page, lengthBytes);
                pages.add(value, index, page);
            }
        }
    }

    @Override
    public void begin(long value) {
        out.beginString((int) OwedValue.leftCount(value));
    }

    @Override
    public boolean writePart(long value) {
        long index = OwedValue.cursor(value);
        int lengthBytes = (int) Math.min(pageBytes, OwedValue.leftCount(value));
        long page = pages.remove(value, index);
        out.putContents(bytes.wrap(page != 0 ? page : OwedValue.contents(value) + index, lengthBytes));
        allocator.free(page);
        OwedValue.cursor(value, index + lengthBytes);
        return OwedValue.countDown(value, lengthBytes);
    }
}
