package dev.silt.engine.aggregate;

import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;

/** Bitwise AND, OR and XOR. AND is the inverse of the OR of the inverses, so that all three start from zero. */
final class BitFold implements Accumulator {
    private final boolean exclusive;
    private final long flip;
    private long[] bits = {};

    BitFold(AggregateFunction function) {
        exclusive = function == AggregateFunction.BIT_XOR;
        flip = function == AggregateFunction.BIT_AND ? -1 : 0;
    }

    @Override
    public void grow(int capacity) {
        bits = Arrays.copyOf(bits, capacity);
    }

    @Override
    public void update(ValueVector[] arguments, int[] rows, int count, int[] groups) {
        long[] values = ((Int64Vector) arguments[0]).values();
        for (int i = 0; i < count; i++) {
            fold(groups[i], values[rows[i]] ^ flip);
        }
    }

    @Override
    public void merge(Accumulator other, int[] from, int[] to, int count) {
        for (int i = 0; i < count; i++) {
            fold(to[i], ((BitFold) other).bits[from[i]]);
        }
    }

    private void fold(int group, long value) {
        bits[group] = exclusive ? bits[group] ^ value : bits[group] | value;
    }

    @Override
    public void result(AggregateFunction function, int[] groups, long[] counts, int count, ValueVector target) {
        for (int i = 0; i < count; i++) {
            ((Int64Vector) target).values()[i] = bits[groups[i]] ^ flip;
        }
    }

    @Override
    public long retainedBytes() {
        return 8L * bits.length;
    }
}
