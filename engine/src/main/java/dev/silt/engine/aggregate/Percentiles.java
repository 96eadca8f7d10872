package dev.silt.engine.aggregate;

import dev.silt.engine.hash.Hashes;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;

/** Percentiles of values that fit a word. It keeps each group's words, and selects among them without sorting. */
final class Percentiles implements Accumulator {
    private static final long[] NONE = {};
    private static final int RADIX_BITS = 11;
    private static final int SORTED_ROWS = 128;

    private final List<DataType> types;
    private final long flip;
    private long[][] lists = {};
    private int[] sizes = {};
    private double[] fractions = {};
    private long listBytes;

    Percentiles(List<DataType> types, boolean descending) {
        this.types = types;
        flip = descending ? -1 : 0;
    }

    @Override
    public void grow(int capacity) {
        lists = Arrays.copyOf(lists, capacity);
        Arrays.fill(lists, sizes.length, capacity, NONE);
        sizes = Arrays.copyOf(sizes, capacity);
        fractions = Arrays.copyOf(fractions, capacity);
    }

    @Override
    public void update(ValueVector[] arguments, int[] rows, int count, int[] groups) {
        for (int i = 0; i < count; i++) {
            int group = groups[i];
            if (sizes[group] == lists[group].length) {
                reserve(group, 1);
                fractions[group] = arguments.length == 1
                        ? 0.5
                        : Numbers.toDouble(arguments[1], rows[i], types.get(1).scale());
            }
            long word = arguments[0] instanceof Int64Vector longs
                    ? longs.get(rows[i])
                    : Hashes.orderedBits(((Float64Vector) arguments[0]).get(rows[i]));
            lists[group][sizes[group]++] = word ^ flip;
        }
    }

    private void reserve(int group, int added) {
        int before = lists[group].length;
        int needed = Math.addExact(sizes[group], added);
        if (needed > before) {
            lists[group] = Arrays.copyOf(lists[group], Math.max(needed, 2 * before + 2));
            listBytes += 8L * (lists[group].length - before);
        }
    }

    @Override
    public void merge(Accumulator other, int[] from, int[] to, int count) {
        Percentiles source = (Percentiles) other;
        for (int i = 0; i < count; i++) {
            int added = source.sizes[from[i]];
            if (added > 0) {
                reserve(to[i], added);
                System.arraycopy(source.lists[from[i]], 0, lists[to[i]], sizes[to[i]], added);
                sizes[to[i]] += added;
                fractions[to[i]] = source.fractions[from[i]];
            }
        }
    }

    @Override
    public void result(AggregateFunction function, int[] groups, long[] counts, int count, ValueVector target) {
        for (int i = 0; i < count; i++) {
            int size = sizes[groups[i]];
            if (size == 0) {
                continue;
            }
            long[] words = lists[groups[i]];
            double fraction = Numbers.checkFraction(fractions[groups[i]]);
            if (function != AggregateFunction.PERCENTILE_DISC) {
                double position = fraction * (size - 1);
                long lower = select(words, size, (int) position);
                long upper = position == Math.floor(position) ? lower : select(words, size, (int) position + 1);
                ((Float64Vector) target).values()[i] = Numbers.interpolate(toDouble(lower), toDouble(upper), position);
            } else if (target instanceof Int64Vector longs) {
                longs.values()[i] = select(words, size, Numbers.discretePosition(fraction, size)) ^ flip;
            } else {
                long word = select(words, size, Numbers.discretePosition(fraction, size));
                ((Float64Vector) target).values()[i] = toDouble(word);
            }
        }
    }

    private double toDouble(long word) {
        DataType type = types.getFirst();
        return type.layout() == Layout.FLOAT64
                ? Hashes.fromOrderedBits(word ^ flip)
                : Numbers.toDouble(word ^ flip, type.scale());
    }

    /** The word of this rank. Each round counts words by their leading bits and keeps the bucket that holds it. */
    private static long select(long[] words, int size, int rank) {
        if (size <= SORTED_ROWS) {
            Arrays.sort(words, 0, size);
            return words[rank];
        }
        long least = Long.MAX_VALUE;
        long greatest = Long.MIN_VALUE;
        for (int i = 0; i < size; i++) {
            least = Math.min(least, words[i]);
            greatest = Math.max(greatest, words[i]);
        }
        int shift = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(greatest - least) - RADIX_BITS);
        int[] sizes = new int[(int) ((greatest - least) >>> shift) + 1];
        for (int i = 0; i < size; i++) {
            sizes[(int) ((words[i] - least) >>> shift)]++;
        }
        int bucket = 0;
        int remaining = rank;
        for (; remaining >= sizes[bucket]; bucket++) {
            remaining -= sizes[bucket];
        }
        if (shift == 0) {
            return least + bucket;
        }
        long[] candidates = new long[sizes[bucket]];
        for (int i = 0, next = 0; i < size; i++) {
            if ((words[i] - least) >>> shift == bucket) {
                candidates[next++] = words[i];
            }
        }
        return select(candidates, candidates.length, remaining);
    }

    @Override
    public long retainedBytes() {
        return listBytes + 32L * sizes.length;
    }
}
