package dev.inlay.bench.internal;

import dev.inlay.api.SortedSets;
import dev.inlay.api.Store;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * ZSCORE and ZADD on one sorted set, whose member is the key operand. A score's high bits are random, so a write moves
 * its member anywhere in the order. Its low bits are the value's number, so a read can be checked.
 */
final class ScoreContestants {
    private ScoreContestants() {}

    static final class InStore extends StoreContestant {
        private final Scores scores;
        private final SortedSets sets;
        private final UnsafeBuffer name;

        InStore(Operands operands, Store store) {
            super(operands, store);
            this.scores = new Scores(operands);
            this.sets = store.db(0).sortedSets();
            this.name = new UnsafeBuffer(nameOfSet(operands));
        }

        @Override
        public boolean get() {
            return scores.copyOut(sets.zscore(name, key));
        }

        @Override
        public void set() {
            sets.zadd(name, scores.next(), key);
        }

        @Override
        public Contestant sharedWith(Operands others) {
            return new InStore(others, store);
        }
    }

    /** It keeps no order, which makes its writes cheaper than a sorted set's. */
    static final class OnHeap implements Contestant {
        private final Operands operands;
        private final Scores scores;
        private final NestedMaps<Double> maps;
        private final byte[] name;
        private final HeapKey key;
        private final HeapKey member;

        OnHeap(Operands operands, NestedMaps<Double> maps) {
            this.operands = operands;
            this.scores = new Scores(operands);
            this.maps = maps;
            this.name = nameOfSet(operands);
            this.key = HeapKey.forLengthOf(name);
            this.member = HeapKey.forLengthOf(operands.key);
        }

        @Override
        public boolean get() {
            Double score = maps.get(key.read(name), member.read(operands.key));
            return score != null && scores.copyOut(score);
        }

        @Override
        public void set() {
            Double score = scores.next();
            if (!maps.replace(key.read(name), member.read(operands.key), score)) {
                maps.add(name, HeapKey.forLengthOf(operands.key).read(operands.key), score);
            }
        }

        @Override
        public Contestant sharedWith(Operands others) {
            return new OnHeap(others, maps);
        }

        @Override
        public void close() {
            maps.clear();
        }
    }

    private static byte[] nameOfSet(Operands like) {
        Operands name = new Operands(like.shape);
        name.chooseKey(0);
        return name.key;
    }

    private static final class Scores {
        private static final int HIGH_PARTS = 1 << 20;

        private final Operands operands;
        private final Dice dice = new Dice(System.nanoTime());

        Scores(Operands operands) {
            this.operands = operands;
        }

        double next() {
            return (double) ((long) dice.below(HIGH_PARTS) << Integer.SIZE | operands.valueNumber());
        }

        boolean copyOut(double score) {
            operands.markValue((int) (long) score);
            return !Double.isNaN(score);
        }
    }
}
