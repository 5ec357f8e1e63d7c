package dev.inlay.internal.store;

import dev.inlay.api.PairVisitor;
import dev.inlay.api.StreamVisitor;
import dev.inlay.internal.keyspace.Failures;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.text.LentView;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.internal.type.StreamEntryVisitor;
import dev.inlay.internal.type.StreamId;
import dev.inlay.internal.type.StreamNode;
import dev.inlay.internal.type.StreamTrim;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The part of a {@link Frame} that streams need. It does for their visitors what {@link Visitors} does for others. */
final class StreamFrame implements StreamEntryVisitor, StreamVisitor.Fields {
    final StreamId id = new StreamId();
    final StreamId otherId = new StreamId();
    final StreamTrim trim = new StreamTrim();

    private final Keyspace keyspace;
    private final Failures failures;
    private final Visitors fieldVisitors;
    private final LentView idView = new LentView();

    private StreamVisitor entryVisitor = (entryId, fields) -> {};
    private @Nullable StreamNode entry;
    private boolean visiting;
    private boolean holdsVisitor;

    StreamFrame(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.failures = keyspace.failures();
        this.fieldVisitors = new Visitors(keyspace);
    }

    /** As {@link Visitors#forget}. */
    void forget() {
        if (holdsVisitor) {
            holdsVisitor = false;
            entryVisitor = (entryId, fields) -> {};
            fieldVisitors.forget();
        }
    }

    StreamEntryVisitor entries(StreamVisitor visitor) {
        entryVisitor = Objects.requireNonNull(visitor, "visitor");
        holdsVisitor = true;
        keyspace.syncDebt().payBeforeReading();
        return this;
    }

    @Override
    public void visit(StreamNode current) {
        show(current.id(), current);
    }

    @Override
    public void visitDeleted(StreamId gone) {
        show(gone, null);
    }

    @Override
    public int count() {
        if (!visiting) {
            throw new IllegalStateException("an entry's fields can be read only during its visit");
        }
        return entry == null ? 0 : entry.fieldCount();
    }

    @Override
    public void forEach(PairVisitor visitor) {
        if (count() > 0) {
            SliceVisitor.Pairs pairs = fieldVisitors.pairs(visitor);
            Objects.requireNonNull(entry).forEachField(pairs);
        }
    }

    @Override
    public String toString() {
        return visiting ? count() + " fields" : "the fields of an entry whose visit is over";
    }

    @SuppressWarnings("ReferenceEquality")
    private void show(StreamId shownId, @Nullable StreamNode current) {
        if (entry != current) {
            entry = current;
        }
        visiting = true;
        keyspace.countVisitors(1);
        try {
            entryVisitor.visit(idView.lend(shownId.text()), this);
        } catch (Throwable e) {
            failures.thrownByUser = e;
            throw e;
        } finally {
            visiting = false;
            idView.revoke();
            keyspace.countVisitors(-1);
        }
    }
}
