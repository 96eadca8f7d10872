package dev.silt.engine.aggregate;

import dev.silt.engine.hash.Hashes;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;

/** The least or the greatest of values that fit a word. The greatest is the least of the inverted words. */
final class Extreme implements Accumulator {
    private final long flip;
    private long[] least = {};

    Extreme(boolean greatest) {
        flip = greatest ? -1 : 0;
    }

    @Override
    public void grow(int capacity) {
        int before = least.length;
        least = Arrays.copyOf(least, capacity);
        Arrays.fill(least, before, capacity, Long.MAX_VALUE);
    }

    @Override
    public void update(ValueVector[] arguments, int[] rows, int count, int[] groups) {
        long[] target = least;
        if (arguments[0] instanceof Int64Vector longs) {
            long[] values = longs.values();
            for (int i = 0; i < count; i++) {
                target[groups[i]] = Math.min(target[groups[i]], values[rows[i]] ^ flip);
            }
        } else {
            double[] values = ((Float64Vector) arguments[0]).values();
            for (int i = 0; i < count; i++) {
                target[groups[i]] = Math.min(target[groups[i]], Hashes.orderedBits(values[rows[i]]) ^ flip);
            }
        }
    }

    @Override
    public boolean tryUpdateOne(ValueVector[] arguments, int[] rows, int count, int group) {
        if (!(arguments[0] instanceof Int64Vector longs)) {
            return false;
        }
        long[] values = longs.values();
        long best = least[group];
        if (((flip == 0 ? longs.lowerBound() : longs.upperBound()) ^ flip) < best) {
            for (int i = 0; i < count; i++) {
                best = Math.min(best, values[rows[i]] ^ flip);
            }
            least[group] = best;
        }
        return true;
    }

    void add(int group, long value) {
        least[group] = Math.min(least[group], value ^ flip);
    }

    @Override
    public void merge(Accumulator other, int[] from, int[] to, int count) {
        long[] source = ((Extreme) other).least;
        for (int i = 0; i < count; i++) {
            least[to[i]] = Math.min(least[to[i]], source[from[i]]);
        }
    }

    @Override
    public void result(AggregateFunction function, int[] groups, long[] counts, int count, ValueVector target) {
        for (int i = 0; i < count; i++) {
            long word = counts[i] == 0 ? 0 : least[groups[i]] ^ flip;
            if (target instanceof Int64Vector longs) {
                longs.values()[i] = word;
            } else {
                ((Float64Vector) target).values()[i] = Hashes.fromOrderedBits(word);
            }
        }
    }

    @Override
    public long retainedBytes() {
        return 8L * least.length;
    }
}
