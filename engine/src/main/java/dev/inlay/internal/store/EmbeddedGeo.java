package dev.inlay.internal.store;

import dev.inlay.api.AddIf;
import dev.inlay.api.Geo;
import dev.inlay.api.GeoSearch;
import dev.inlay.api.GeoUnit;
import dev.inlay.api.GeoVisitor;
import dev.inlay.api.When;
import dev.inlay.internal.format.Geohash;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.operation.GeoOperations;
import java.util.Objects;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;

final class EmbeddedGeo implements Geo {
    private final Gate gate;
    private final Database db;

    EmbeddedGeo(Gate gate, Database db) {
        this.gate = gate;
        this.db = db;
    }

    @Override
    public boolean geoadd(DirectBuffer key, double longitude, double latitude, DirectBuffer member) {
        return add(key, GeoOperations.scoreOf(longitude, latitude), member, AddIf.ALWAYS, false);
    }

    @Override
    public boolean geoadd(DirectBuffer key, double longitude, double latitude, DirectBuffer member, When when) {
        AddIf condition =
                switch (when) {
                    case ALWAYS -> AddIf.ALWAYS;
                    case ABSENT -> AddIf.ABSENT;
                    case PRESENT -> AddIf.PRESENT;
                };
        return add(key, GeoOperations.scoreOf(longitude, latitude), member, condition, true);
    }

    @Override
    public long geosearchstore(DirectBuffer destination, DirectBuffer key, GeoSearch search) {
        return store(destination, key, search, false);
    }

    @Override
    public long geosearchstoreDistances(DirectBuffer destination, DirectBuffer key, GeoSearch search) {
        return store(destination, key, search, true);
    }

    @Override
    public boolean geopos(DirectBuffer key, DirectBuffer member, double[] out) {
        Frame frame = gate.enterToRead();
        try {
            if (out.length < 2) {
                throw new IllegalArgumentException("out needs room for a longitude and a latitude");
            }
            double score = frame.ops.sortedSets.score(db, frame.key(key), frame.field(member));
            if (Double.isNaN(score)) {
                return gate.exit(frame, false);
            }
            long hash = Geohash.ofScore(score);
            out[0] = Geohash.longitude(hash);
            out[1] = Geohash.latitude(hash);
            return gate.exit(frame, true);
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public double geodist(DirectBuffer key, DirectBuffer member, DirectBuffer otherMember, GeoUnit unit) {
        Frame frame = gate.enterToRead();
        try {
            Objects.requireNonNull(unit, "unit");
            return gate.exit(
                    frame,
                    frame.ops.geo.distance(find(frame, key), frame.field(member), frame.value(otherMember), unit));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public int geohash(DirectBuffer key, DirectBuffer member, MutableDirectBuffer out) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, Frame.copy(frame.ops.geo.text(find(frame, key), frame.field(member)), out));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    @Override
    public long geosearch(DirectBuffer key, GeoSearch search, GeoVisitor visitor) {
        Frame frame = gate.enterToRead();
        try {
            return gate.exit(frame, frame.ops.geo.search(find(frame, key), search, frame.visitors.places(visitor)));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    private boolean add(DirectBuffer key, double score, DirectBuffer member, AddIf condition, boolean countChanged) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(
                    frame,
                    frame.ops.sortedSets.add(db, frame.key(key), score, frame.field(member), condition, countChanged));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    private long store(DirectBuffer destination, DirectBuffer key, GeoSearch search, boolean distances) {
        Frame frame = gate.enterToGrow();
        try {
            return gate.exit(
                    frame,
                    frame.ops.geo.store(
                            db,
                            frame.otherKey(destination),
                            find(frame, key),
                            search,
                            distances,
                            Event.GEOSEARCHSTORE));
        } catch (Throwable e) {
            frame.failure = e;
            throw gate.abort(frame, e);
        }
    }

    private long find(Frame frame, DirectBuffer key) {
        return frame.ops.geo.find(db, frame.key(key));
    }
}
