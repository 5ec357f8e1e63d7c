package dev.inlay.internal.type;

import static dev.inlay.struct.Ziplist.NONE;

import dev.inlay.internal.bridge.Bridge;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.memory.Allocator;
import dev.inlay.memory.Slice;
import dev.inlay.struct.Element;
import dev.inlay.struct.Ziplist;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;

/** A hash as one ziplist of field, value, field, value, in insertion order. A handle is a field's offset. */
final class ZiplistHash implements HashEncoding {
    private static final int ENTRIES_PER_PAIR = 2;

    private final Allocator allocator;
    private final Ziplist ziplist;
    private final Element fieldElement = new Element();
    private final Element valueElement = new Element();
    private final Slice blob = new Slice();

    ZiplistHash(Allocator allocator) {
        this.allocator = allocator;
        this.ziplist = new Ziplist(allocator);
    }

    long create() {
        return ziplist.create().address();
    }

    long copyOf(Slice validatedZiplist) {
        return ziplist.copyOf(validatedZiplist).address();
    }

    ZiplistHash wrap(long address) {
        ziplist.wrap(address);
        return this;
    }

    int sizeBytes() {
        return ziplist.sizeBytes();
    }

    boolean isPaired() {
        return ziplist.count() % ENTRIES_PER_PAIR == 0;
    }

    /** Takes quadratic time. */
    boolean repeatsAField() {
        for (int entry = ziplist.first(); entry != NONE; entry = nextField(entry)) {
            if (ziplist.find(nextField(entry), field(entry), 1) != NONE) {
                return true;
            }
        }
        return false;
    }

    @Override
    public long find(Slice field) {
        int entry = ziplist.find(ziplist.first(), field, 1);
        return entry == NONE ? ABSENT : entry;
    }

    @Override
    public Slice field(long handle) {
        return ziplist.read((int) handle, fieldElement).text();
    }

    @Override
    public Slice value(long handle) {
        return ziplist.read(ziplist.next((int) handle), valueElement).text();
    }

    @Override
    public boolean put(Slice field, Slice value) {
        long handle = find(field);
        if (handle == ABSENT) {
            ziplist.pushTail(field);
            try {
                ziplist.pushTail(value);
            } catch (MemoryRefusedError e) {
                ziplist.delete(ziplist.last(), 1);
                throw e;
            }
        } else {
            ziplist.replace(ziplist.next((int) handle), value);
        }
        return handle == ABSENT;
    }

    @Override
    public boolean remove(Slice field) {
        long handle = find(field);
        if (handle != ABSENT) {
            Bridge.holdRoomForPair(ziplist, (int) handle, null);
            // One entry at a time, as Redis 5.0 does: a prevlen that the first step widens can stay wide.
            ziplist.delete(ziplist.delete((int) handle, 1), 1);
            Bridge.releaseRoom(ziplist);
        }
        return handle != ABSENT;
    }

    @Override
    public long address() {
        return ziplist.address();
    }

    @Override
    public long size() {
        return ziplist.count() / ENTRIES_PER_PAIR;
    }

    @Override
    public boolean drawsQuickly() {
        return false;
    }

    @Override
    public long randomHandle(RandomGenerator random) {
        return ziplist.index(random.nextInt((int) size()) * ENTRIES_PER_PAIR);
    }

    @Override
    public void forEachHandle(LongConsumer visitor) {
        for (int entry = ziplist.first(); entry != NONE; entry = nextField(entry)) {
            visitor.accept(entry);
        }
    }

    @Override
    public long usedBytes() {
        return allocator.usableBytes(address());
    }

    @Override
    public long copy() {
        return copyOf(ziplist.bytes(blob));
    }

    @Override
    public boolean freeSome(int blockCount) {
        ziplist.free();
        return true;
    }

    @Override
    public void verify() {
        ziplist.verify();
        if (!isPaired()) {
            throw new IllegalStateException("a hash's ziplist ends with a field that has no value");
        }
    }

    private int nextField(int entry) {
        return ziplist.next(ziplist.next(entry));
    }
}
