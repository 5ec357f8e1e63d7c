package dev.inlay.internal.store;

import dev.inlay.internal.config.Settings;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.operation.ScanFilter;
import dev.inlay.internal.rdb.Dumps;
import dev.inlay.internal.reader.Outputs;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.memory.Slice;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.jspecify.annotations.Nullable;

/** The reusable parts of one typed call, which turn users' buffers into what operations take, and back. */
public final class Frame {
    private static final AtomicReferenceFieldUpdater<Frame, Throwable> FAILURE =
            AtomicReferenceFieldUpdater.newUpdater(Frame.class, Throwable.class, "failure");

    public final Operations ops;
    final Visitors visitors;

    /** 1 for the outermost call. */
    final int depth;
    /** As the call began. */
    int visitorDepth;

    long begunCount;
    /** What the call has failed with, until it is ended: see {@link Gate}. */
    public volatile @Nullable Throwable failure;

    private final Settings settings;
    private final Journal journal;
    private final Inputs inputs = new Inputs();
    private final Slice key = new Slice();
    private final Slice otherKey = new Slice();
    private final Slice field = new Slice();
    private final Slice value = new Slice();
    private final Slices keys = new Slices();
    private final Slices values = new Slices();
    private final ScanFilter scanFilter = new ScanFilter();

    private final Output output = new Output();
    private @Nullable Dumps dumps;
    private @Nullable StreamFrame streams;

    private boolean isJournalled;

    Frame(Keyspace keyspace, int depth) {
        this.depth = depth;
        this.journal = keyspace.journal();
        this.ops = new Operations(keyspace);
        this.visitors = new Visitors(keyspace);
        this.settings = keyspace.heap().settings();
    }

    Frame begin() {
        visitorDepth = ops.keyspace.visitorDepth();
        begunCount = ops.keyspace.writePath().begunCount();
        return this;
    }

    /** From here on, each input takes its room in the journal. */
    void beginWrite() {
        begunCount = ops.keyspace.writePath().begunCount();
        ops.keyspace.writePath().beginChange();
        isJournalled = journal.isAttached();
        journal.expectOperation();
    }

    /** Lets go of the caller's objects, and of large results. */
    void end() {
        isJournalled = false;
        inputs.close();
        visitors.forget();
        output.out = null;
        if (streams != null) {
            streams.forget();
        }
        if (dumps != null) {
            dumps.release();
        }
    }

    boolean claim(Throwable recorded, Throwable mark) {
        return FAILURE.compareAndSet(this, recorded, mark);
    }

    /** Whether it is a write that is being journalled. */
    boolean isWrite() {
        return isJournalled;
    }

    Dumps dumps() {
        if (dumps == null) {
            dumps = new Dumps(ops.keyspace);
        }
        return dumps;
    }

    StreamFrame streams() {
        if (streams == null) {
            streams = new StreamFrame(ops.keyspace);
        }
        return streams;
    }

    Slice key(DirectBuffer buffer) {
        return copy(buffer, key);
    }

    Slice otherKey(DirectBuffer buffer) {
        return copy(buffer, otherKey);
    }

    Slice field(DirectBuffer buffer) {
        return copy(buffer, field);
    }

    /** For bytes that are only stored: they may be the caller's own. */
    Slice value(DirectBuffer buffer) {
        return inputs.copyOrBorrow(buffer, lengthOf(buffer), value);
    }

    /** For a third input that is looked up, or that must outlast a write to the caller's buffer. */
    Slice copyOfValue(DirectBuffer buffer) {
        return copy(buffer, value);
    }

    Slices keys(DirectBuffer one) {
        copy(one, keys.clear().add());
        return keys;
    }

    Slices keys(DirectBuffer[] many) {
        return fill(keys, many, 1);
    }

    Slices values(DirectBuffer one) {
        copy(one, values.clear().add());
        return values;
    }

    Slices values(DirectBuffer first, DirectBuffer second) {
        inputs.copyOrBorrow(second, lengthOf(second), values(first).add());
        return values;
    }

    Slices values(DirectBuffer[] many) {
        return fill(values, many, 1);
    }

    /** A name, then a {@link #value}, and so on. */
    Slices pairs(DirectBuffer[] many) {
        return fill(values, many, 2);
    }

    /** Each is a {@link #value}. */
    Slices elements(DirectBuffer one) {
        inputs.copyOrBorrow(one, lengthOf(one), values.clear().add());
        return values;
    }

    Slices elements(DirectBuffer[] many) {
        return fill(values, many, 0);
    }

    ScanFilter scanFilter(@Nullable DirectBuffer pattern, long count) {
        scanFilter.reset().count(count);
        return pattern == null ? scanFilter : scanFilter.match(otherKey(pattern));
    }

    /** A visitor that copies the one value it may be shown. */
    Output into(MutableDirectBuffer out) {
        return output.reset(out);
    }

    /** Returns the length, or -1 for null. */
    static int copy(@Nullable Slice result, MutableDirectBuffer out) {
        if (result == null) {
            return -1;
        }
        if (result.length() > out.capacity()) {
            Outputs.expand(out, result.length());
        }
        result.copyTo(out);
        return result.length();
    }

    /** Every {@code step}th buffer is a name, and the others are values; for 0, all are. */
    private Slices fill(Slices list, DirectBuffer[] buffers, int step) {
        if (buffers.length == 0) {
            throw Errors.noArguments();
        }
        list.clear();
        for (int i = 0; i < buffers.length; i++) {
            DirectBuffer buffer = buffers[i];
            if (step != 0 && i % step == 0) {
                copy(buffer, list.add());
            } else {
                inputs.copyOrBorrow(buffer, lengthOf(buffer), list.add());
            }
        }
        return list;
    }

    private Slice copy(DirectBuffer buffer, Slice into) {
        return inputs.copy(buffer, lengthOf(buffer), into);
    }

    private int lengthOf(DirectBuffer input) {
        int length = input.capacity();
        if (length > Settings.LEAST_MAX_VALUE_BYTES && length > settings.maxValueBytes) {
            throw Errors.tooLong();
        }
        if (isJournalled) {
            journal.expectArgument(length);
        }
        return length;
    }

    static final class Output implements SliceVisitor.Optional {
        private @Nullable MutableDirectBuffer out;
        private int length;

        /** Of the value that it was shown, or -1. */
        int length() {
            return length;
        }

        @Override
        public void visit(Slice result) {
            length = copy(result, Objects.requireNonNull(out));
        }

        @Override
        public void visitMissing() {
            length = -1;
        }

        private Output reset(MutableDirectBuffer buffer) {
            out = buffer;
            length = -1;
            return this;
        }
    }
}
