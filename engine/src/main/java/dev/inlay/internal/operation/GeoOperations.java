package dev.inlay.internal.operation;

import static dev.inlay.struct.RedisObject.TYPE_ZSET;

import dev.inlay.api.GeoSearch;
import dev.inlay.api.GeoUnit;
import dev.inlay.internal.format.Geohash;
import dev.inlay.internal.format.Geohash.Axis;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.FixedDecimals;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.internal.type.SortedSetValue;
import dev.inlay.memory.Slice;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The geo commands, but for GEOADD, which is a ZADD of {@link #scoreOf}. They take the sorted set that {@link #find}
 * gave, or 0, because Redis reads some arguments only once it has found one.
 */
public final class GeoOperations {
    /** Is shown a member, its distance in the search's unit, and its score. */
    @FunctionalInterface
    public interface Visitor {
        void visit(Slice member, double distance, double score);
    }

    private static final int ECHOED_DECIMALS = 6;

    private final SortedSetValue zset;
    private final SortedSetValue result;
    private final KeyOperations keys;
    private final Journal journal;
    private final GeoFinder finder;
    private final Visitor keepPlace;
    private final Visitor keepDistance;
    private final SliceVisitor.Scored journalMember;
    private final SliceVisitor.Scored expectInJournal;
    private final Slice center = new Slice();
    private final byte[] text = new byte[Geohash.TEXT_BYTES];
    private final Slice textSlice = Slice.of(text);

    GeoOperations(Keyspace keyspace, SortedSetValue zset, KeyOperations keys) {
        this.zset = zset;
        this.keys = keys;
        result = new SortedSetValue(keyspace.heap());
        journal = keyspace.journal();
        finder = new GeoFinder(keyspace.heap().allocator());
        keepPlace = (member, distance, score) -> result.add(member, score);
        keepDistance = (member, distance, score) -> result.add(member, distance);
        expectInJournal = (member, score) -> journal.expectArgument(member.length());
        journalMember = (member, score) -> journal.addScore(score).add(member);
    }

    public static double scoreOf(double longitude, double latitude) {
        requireOnMap(longitude, latitude);
        return (double) Geohash.of(longitude, latitude);
    }

    public static void requireOnMap(double longitude, double latitude) {
        if (!Axis.LONGITUDE.holds(longitude) || !Axis.LATITUDE.holds(latitude)) {
            throw Errors.of("invalid longitude,latitude pair " + FixedDecimals.ofAnySize(longitude, ECHOED_DECIMALS)
                    + "," + FixedDecimals.ofAnySize(latitude, ECHOED_DECIMALS));
        }
    }

    /** A circle's width and height are both its radius. */
    public static void requireSize(boolean isBox, double width, double height) {
        if (Double.isNaN(width) || Double.isNaN(height)) {
            throw Errors.of("need numeric " + (!isBox ? "radius" : Double.isNaN(width) ? "width" : "height"));
        }
        if (width < 0 || height < 0) {
            throw Errors.of((isBox ? "height or width" : "radius") + " cannot be negative");
        }
    }

    public static long requireCount(long count) {
        if (count <= 0) {
            throw Errors.of("COUNT must be > 0");
        }
        return count;
    }

    public long find(Database db, Slice key) {
        return db.read(key, TYPE_ZSET);
    }

    /** NaN for a stranger. */
    public double score(long object, Slice member) {
        return object == 0 ? Double.NaN : zset.wrap(object).score(member);
    }

    /** The geohash of a member that must be there. */
    public long centerOf(long object, Slice member) {
        double score = score(object, member);
        if (Double.isNaN(score)) {
            throw Errors.of("could not decode requested zset member");
        }
        return Geohash.ofScore(score);
    }

    public @Nullable Slice text(long object, Slice member) {
        double score = score(object, member);
        if (Double.isNaN(score)) {
            return null;
        }
        Geohash.toText(Geohash.ofScore(score), text);
        return textSlice;
    }

    /** NaN if either is a stranger. */
    public double distance(long object, Slice member, Slice otherMember, GeoUnit unit) {
        double score = score(object, member);
        double otherScore = score(object, otherMember);
        if (Double.isNaN(score) || Double.isNaN(otherScore)) {
            return Double.NaN;
        }
        long from = Geohash.ofScore(score);
        long to = Geohash.ofScore(otherScore);
        return Sphere.meters(
                        Geohash.longitude(from), Geohash.latitude(from), Geohash.longitude(to), Geohash.latitude(to))
                / unit.meters();
    }

    /** Returns how many it showed. */
    public long search(long object, GeoSearch search, Visitor visitor) {
        DirectBuffer member = search.member();
        double longitude = search.longitude();
        double latitude = search.latitude();
        if (member == null) {
            requireOnMap(longitude, latitude);
        } else if (object != 0) {
            long hash = centerOf(object, center.wrap(member));
            longitude = Geohash.longitude(hash);
            latitude = Geohash.latitude(hash);
        }
        boolean box = search.isBox();
        requireSize(box, box ? search.width() : search.radius(), box ? search.height() : search.radius());
        requireCount(search.count());
        return object == 0 ? 0 : finder.find(zset.wrap(object), longitude, latitude, search, visitor);
    }

    /** Returns the size of the destination, which is deleted if nothing is found. */
    public long store(Database db, Slice destination, long object, GeoSearch search, boolean distances, Event event) {
        long stored = result.createLarge(0);
        long count;
        try {
            count = search(object, search, distances ? keepDistance : keepPlace);
            if (count > 0) {
                result.compactIfSmall();
            }
            if (journal.isAttached()) {
                db.expectInJournal(destination.length());
                result.forEach(false, expectInJournal);
            }
        } catch (RuntimeException | MemoryRefusedError e) {
            result.free();
            throw e;
        }
        if (count == 0) {
            result.free();
            keys.del(db, destination);
            return 0;
        }
        stored = db.put(destination, stored);
        db.changed(destination, event, count);
        // By its members, since another machine's trigonometry may differ in the last digit.
        if (journal.isAttached()) {
            db.journal("DEL", destination);
            db.journal("ZADD", destination);
            result.wrap(stored).forEach(false, journalMember);
        }
        return count;
    }
}
