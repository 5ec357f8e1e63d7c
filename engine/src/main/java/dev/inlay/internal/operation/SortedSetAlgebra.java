package dev.inlay.internal.operation;

import dev.inlay.api.Aggregate;
import dev.inlay.internal.keyspace.Database;
import dev.inlay.internal.keyspace.Event;
import dev.inlay.internal.keyspace.Journal;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.text.Slices;
import dev.inlay.internal.type.Heap;
import dev.inlay.internal.type.SliceVisitor;
import dev.inlay.internal.type.SortedSetValue;
import dev.inlay.memory.Slice;
import java.util.Arrays;
import java.util.Objects;

/**
 * Union, intersection and difference. A use starts with {@link #of}, may set weights and an aggregate, and ends with
 * {@link #visit}, {@link #store} or {@link #countCommon}.
 *
 * <p>Floating-point sums depend on their order, so inputs are combined as Redis combines them: smallest first, and equal
 * sizes as given.
 */
public final class SortedSetAlgebra {
    /** How the inputs are combined. */
    public enum Operator {
        UNION("ZUNIONSTORE", Event.ZUNIONSTORE),
        INTERSECTION("ZINTERSTORE", Event.ZINTERSTORE),
        DIFFERENCE("ZDIFFSTORE", Event.ZDIFFSTORE);

        private final String storeCommand;
        private final Event event;

        Operator(String storeCommand, Event event) {
            this.storeCommand = storeCommand;
            this.event = event;
        }
    }

    private final KeyOperations keys;
    private final ScoredInput walked;
    private final ScoredInput probed;
    private final SortedSetValue result;
    private final Slices inputKeys = new Slices();
    private final SliceVisitor.Scored unite = this::unite;
    private final SliceVisitor.Scored keepIfCommon = this::keepIfCommon;
    private final SliceVisitor.Scored countIfCommon = this::countIfCommon;
    private final SliceVisitor.Scored keepIfOnlyInFirst = this::keepIfOnlyInFirst;

    private long[] objects = {};
    private double[] weights = {};

    /** The inputs' places, from the smallest to the largest. */
    private int[] bySize = {};

    private Aggregate aggregate = Aggregate.SUM;
    private int walkedInput;
    private long commonCount;

    SortedSetAlgebra(Heap heap, KeyOperations keys) {
        this.keys = keys;
        this.walked = new ScoredInput(heap);
        this.probed = new ScoredInput(heap);
        this.result = new SortedSetValue(heap);
    }

    /** Looks up the inputs, which may be plain sets too, and gives each a weight of 1. There must be at least one. */
    public SortedSetAlgebra of(Database db, Slices keyList) {
        int count = inputKeys.wrap(keyList, 0, keyList.count()).count();
        if (objects.length < count) {
            objects = new long[count];
            weights = new double[count];
            bySize = new int[count];
        }
        for (int i = 0; i < count; i++) {
            objects[i] = ScoredInput.read(db, keyList.get(i));
        }
        Arrays.fill(weights, 0, count, 1);
        return aggregate(Aggregate.SUM);
    }

    public void weigh(int input, double weight) {
        if (Double.isNaN(weight)) {
            throw Errors.of("weight value is not a float");
        }
        weights[input] = weight;
    }

    public SortedSetAlgebra aggregate(Aggregate function) {
        aggregate = Objects.requireNonNull(function, "aggregate");
        return this;
    }

    /** Shows the result in ascending order. */
    public void visit(Operator operator, SliceVisitor.Scored visitor) {
        result.createLarge(0);
        try {
            compute(operator);
            result.forEach(false, visitor);
        } finally {
            result.free();
        }
    }

    /** Returns the size of the destination, which is deleted if the result is empty. */
    public long store(Operator operator, Database db, Slice destination) {
        long object = result.createLarge(0);
        long size;
        try {
            compute(operator);
            size = result.size();
            if (size > 0) {
                result.compactIfSmall();
            }
        } catch (RuntimeException | MemoryRefusedError e) {
            result.free();
            throw e;
        }
        if (size == 0) {
            result.free();
            keys.del(db, destination);
        } else {
            db.put(destination, object);
            db.changed(destination, operator.event, 1);
            describe(operator, db.journal(operator.storeCommand, destination));
        }
        return size;
    }

    /** The size of the intersection, up to a limit at which it stops looking; 0 is none. */
    public long countCommon(long limit) {
        if (limit < 0) {
            throw Errors.of("LIMIT can't be negative");
        }
        long enough = limit == 0 ? Long.MAX_VALUE : limit;
        sortBySize();
        commonCount = 0;
        long cursor = 0;
        do {
            cursor = walked.scan(objects[bySize[0]], cursor, countIfCommon);
        } while (cursor != 0 && commonCount < enough);
        return Math.min(commonCount, enough);
    }

    private void compute(Operator operator) {
        switch (operator) {
            case UNION -> {
                sortBySize();
                for (int i = 0; i < inputKeys.count(); i++) {
                    walkedInput = bySize[i];
                    walked.forEach(objects[walkedInput], unite);
                }
            }
            case INTERSECTION -> {
                sortBySize();
                walked.forEach(objects[bySize[0]], keepIfCommon);
            }
            case DIFFERENCE -> walked.forEach(objects[0], keepIfOnlyInFirst);
        }
    }

    private void unite(Slice member, double score) {
        double weighted = zeroIfNaN(weights[walkedInput] * score);
        double soFar = result.score(member);
        result.setLookedUp(member, Double.isNaN(soFar) ? weighted : combine(soFar, weighted));
    }

    private void keepIfCommon(Slice member, double score) {
        double combined = commonScore(member, score);
        if (!Double.isNaN(combined)) {
            result.add(member, combined);
        }
    }

    private void countIfCommon(Slice member, double score) {
        commonCount += Double.isNaN(commonScore(member, score)) ? 0 : 1;
    }

    /** For a member of the smallest input; NaN if another lacks it. */
    private double commonScore(Slice member, double score) {
        double combined = zeroIfNaN(weights[bySize[0]] * score);
        for (int i = 1; i < inputKeys.count(); i++) {
            int input = bySize[i];
            double other = scoreIn(input, bySize[0], member, score);
            if (Double.isNaN(other)) {
                return Double.NaN;
            }
            combined = combine(combined, weights[input] * other);
        }
        return combined;
    }

    private void keepIfOnlyInFirst(Slice member, double score) {
        for (int input = 1; input < inputKeys.count(); input++) {
            if (!Double.isNaN(scoreIn(input, 0, member, score))) {
                return;
            }
        }
        result.add(member, score);
    }

    /** A key that is given twice is not searched while it is walked: a search can move a dict's entries. */
    private double scoreIn(int input, int beingWalked, Slice member, double walkedScore) {
        return objects[input] == objects[beingWalked] ? walkedScore : probed.score(objects[input], member);
    }

    /** The next may be NaN, as an infinite score with a weight of 0 is: it zeroes a sum, and is no extreme. */
    private double combine(double soFar, double next) {
        return switch (aggregate) {
            case SUM -> zeroIfNaN(soFar + next);
            case MIN -> next < soFar ? next : soFar;
            case MAX -> next > soFar ? next : soFar;
        };
    }

    /** By binary insertion, which is stable, and unlike the library's sorts makes no garbage. */
    private void sortBySize() {
        for (int input = 0; input < inputKeys.count(); input++) {
            int place = placeAmong(input, probed.size(objects[input]));
            System.arraycopy(bySize, place, bySize, place + 1, input - place);
            bySize[place] = input;
        }
    }

    private int placeAmong(int sortedCount, long size) {
        int low = 0;
        int high = sortedCount;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (probed.size(objects[bySize[middle]]) <= size) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private void describe(Operator operator, Journal journal) {
        journal.add(inputKeys.count()).add(inputKeys);
        if (operator != Operator.DIFFERENCE) {
            journal.add("AGGREGATE").add(aggregate.name()).add("WEIGHTS");
            for (int i = 0; i < inputKeys.count(); i++) {
                journal.addScore(weights[i]);
            }
        }
    }

    private static double zeroIfNaN(double value) {
        return Double.isNaN(value) ? 0 : value;
    }
}
