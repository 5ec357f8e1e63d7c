package dev.inlay.internal.store;

import dev.inlay.api.GeoVisitor;
import dev.inlay.api.IndexedVisitor;
import dev.inlay.api.MatchVisitor;
import dev.inlay.api.PairVisitor;
import dev.inlay.api.ScoreVisitor;
import dev.inlay.api.ValueVisitor;
import dev.inlay.internal.format.Geohash;
import dev.inlay.internal.keyspace.Failures;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.operation.GeoOperations;
import dev.inlay.internal.text.LentView;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.memory.Slice;
import java.util.Objects;
import java.util.function.LongConsumer;

/** Stands between an operation and a user's visitor: lends it views, and has the store refuse writes meanwhile. */
final class Visitors implements SliceVisitor, SliceVisitor.Pairs, SliceVisitor.Scored, MatchVisitor {
    private final Keyspace keyspace;
    private final Failures failures;
    private final LentView first = new LentView();
    private final LentView second = new LentView();
    private final Indexed indexed = new Indexed();
    private final LongConsumer integers = this::visitInteger;
    private final GeoOperations.Visitor places = this::visitPlace;
    private GeoVisitor placeVisitor = (member, distance, longitude, latitude) -> {};
    private ValueVisitor valueVisitor = value -> {};
    private PairVisitor pairVisitor = (name, value) -> {};
    private ScoreVisitor scoreVisitor = (member, score) -> {};
    private LongConsumer integerVisitor = integer -> {};
    private MatchVisitor matchVisitor = (start, otherStart, length) -> {};
    private boolean holdsVisitor;

    Visitors(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.failures = keyspace.failures();
    }

    /** Lets go of the user's visitors, and so of what they gathered. */
    void forget() {
        if (holdsVisitor) {
            holdsVisitor = false;
            placeVisitor = (member, distance, longitude, latitude) -> {};
            valueVisitor = value -> {};
            pairVisitor = (name, value) -> {};
            scoreVisitor = (member, score) -> {};
            integerVisitor = integer -> {};
            matchVisitor = (start, otherStart, length) -> {};
            indexed.visitor = (place, value) -> {};
        }
    }

    SliceVisitor values(ValueVisitor visitor) {
        valueVisitor = Objects.requireNonNull(visitor, "visitor");
        expectVisits();
        return this;
    }

    SliceVisitor.Pairs pairs(PairVisitor visitor) {
        pairVisitor = Objects.requireNonNull(visitor, "visitor");
        expectVisits();
        return this;
    }

    SliceVisitor.Scored scored(ScoreVisitor visitor) {
        scoreVisitor = Objects.requireNonNull(visitor, "visitor");
        expectVisits();
        return this;
    }

    LongConsumer integers(LongConsumer visitor) {
        integerVisitor = Objects.requireNonNull(visitor, "visitor");
        expectVisits();
        return integers;
    }

    GeoOperations.Visitor places(GeoVisitor visitor) {
        placeVisitor = Objects.requireNonNull(visitor, "visitor");
        expectVisits();
        return places;
    }

    MatchVisitor matches(MatchVisitor visitor) {
        matchVisitor = Objects.requireNonNull(visitor, "visitor");
        expectVisits();
        return this;
    }

    SliceVisitor.Optional indexed(IndexedVisitor visitor) {
        indexed.visitor = Objects.requireNonNull(visitor, "visitor");
        expectVisits();
        indexed.index = 0;
        return indexed;
    }

    @Override
    public void visit(Slice value) {
        keyspace.countVisitors(1);
        try {
            valueVisitor.visit(first.lend(value));
        } catch (Throwable e) {
            failures.thrownByUser = e;
            throw e;
        } finally {
            leave();
        }
    }

    @Override
    public void visit(Slice name, Slice value) {
        keyspace.countVisitors(1);
        try {
            pairVisitor.visit(first.lend(name), second.lend(value));
        } catch (Throwable e) {
            failures.thrownByUser = e;
            throw e;
        } finally {
            second.revoke();
            leave();
        }
    }

    @Override
    public void visit(Slice member, double score) {
        keyspace.countVisitors(1);
        try {
            scoreVisitor.visit(first.lend(member), score);
        } catch (Throwable e) {
            failures.thrownByUser = e;
            throw e;
        } finally {
            leave();
        }
    }

    private void visitPlace(Slice member, double distance, double score) {
        long hash = Geohash.ofScore(score);
        keyspace.countVisitors(1);
        try {
            placeVisitor.visit(first.lend(member), distance, Geohash.longitude(hash), Geohash.latitude(hash));
        } catch (Throwable e) {
            failures.thrownByUser = e;
            throw e;
        } finally {
            leave();
        }
    }

    private void visitInteger(long integer) {
        keyspace.countVisitors(1);
        try {
            integerVisitor.accept(integer);
        } catch (Throwable e) {
            failures.thrownByUser = e;
            throw e;
        } finally {
            leave();
        }
    }

    @Override
    public void visit(int start, int otherStart, int length) {
        keyspace.countVisitors(1);
        try {
            matchVisitor.visit(start, otherStart, length);
        } catch (Throwable e) {
            failures.thrownByUser = e;
            throw e;
        } finally {
            leave();
        }
    }

    private void expectVisits() {
        holdsVisitor = true;
        keyspace.syncDebt().payBeforeReading();
    }

    private void leave() {
        first.revoke();
        keyspace.countVisitors(-1);
    }

    private final class Indexed implements SliceVisitor.Optional {
        private IndexedVisitor visitor = (place, value) -> {};
        private int index;

        @Override
        public void visit(Slice value) {
            keyspace.countVisitors(1);
            try {
                visitor.visit(index++, first.lend(value));
            } catch (Throwable e) {
                failures.thrownByUser = e;
                throw e;
            } finally {
                leave();
            }
        }

        @Override
        public void visitMissing() {
            index++;
        }
    }
}
