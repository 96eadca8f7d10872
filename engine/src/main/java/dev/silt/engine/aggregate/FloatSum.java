package dev.silt.engine.aggregate;

import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;

/** Sums and averages of REAL and DOUBLE. Their last digits depend on the order in which workers meet the rows. */
final class FloatSum implements Accumulator {
    private final boolean isReal;
    private double[] sums = {};

    FloatSum(boolean isReal) {
        this.isReal = isReal;
    }

    @Override
    public void grow(int capacity) {
        sums = Arrays.copyOf(sums, capacity);
    }

    @Override
    public void update(ValueVector[] arguments, int[] rows, int count, int[] groups) {
        double[] values = ((Float64Vector) arguments[0]).values();
        double[] target = sums;
        for (int i = 0; i < count; i++) {
            target[groups[i]] += values[rows[i]];
        }
    }

    @Override
    public boolean tryUpdateOne(ValueVector[] arguments, int[] rows, int count, int group) {
        double[] values = ((Float64Vector) arguments[0]).values();
        double total = sums[group];
        for (int i = 0; i < count; i++) {
            total += values[rows[i]];
        }
        sums[group] = total;
        return true;
    }

    @Override
    public void merge(Accumulator other, int[] from, int[] to, int count) {
        double[] source = ((FloatSum) other).sums;
        for (int i = 0; i < count; i++) {
            sums[to[i]] += source[from[i]];
        }
    }

    @Override
    public void result(AggregateFunction function, int[] groups, long[] counts, int count, ValueVector target) {
        double[] values = ((Float64Vector) target).values();
        for (int i = 0; i < count; i++) {
            double sum = sums[groups[i]];
            if (function == AggregateFunction.AVG) {
                values[i] = sum / (double) counts[i];
            } else {
                values[i] = isReal ? (float) sum : sum;
            }
        }
    }

    @Override
    public long retainedBytes() {
        return 8L * sums.length;
    }
}
