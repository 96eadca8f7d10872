package dev.silt.engine.simd;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The Vector API half of {@link MaskLoops}. Each loop does the whole words, and returns how many rows they hold. */
final class VectorMaskLoops {
    private static final VectorSpecies<Long> LONGS = LongVector.SPECIES_PREFERRED;
    private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED;

    private VectorMaskLoops() {}

    static int between(long[] values, long low, long high, long flip, long[] mask, int size) {
        // Shifting the range to start at the least long makes it one signed comparison.
        long shift = Long.MIN_VALUE - low;
        long limit = high + shift;
        for (int word = 0; word < size >> 6; word++) {
            long bits = 0;
            for (int bit = 0; bit < Long.SIZE; bit += LONGS.length()) {
                LongVector shifted =
                        LongVector.fromArray(LONGS, values, (word << 6) + bit).add(shift);
                bits |= shifted.compare(VectorOperators.LE, limit).toLong() << bit;
            }
            mask[word] &= bits ^ flip;
        }
        return size & -Long.SIZE;
    }

    static int between(double[] values, double low, double high, long flip, long[] mask, int size) {
        for (int word = 0; word < size >> 6; word++) {
            long bits = 0;
            for (int bit = 0; bit < Long.SIZE; bit += DOUBLES.length()) {
                DoubleVector lanes = DoubleVector.fromArray(DOUBLES, values, (word << 6) + bit);
                long above = lanes.compare(VectorOperators.GE, low).toLong();
                bits |= (above & lanes.compare(VectorOperators.LE, high).toLong()) << bit;
            }
            mask[word] &= bits ^ flip;
        }
        return size & -Long.SIZE;
    }

    static int less(long[] left, long[] right, long flip, long[] mask, int size) {
        for (int word = 0; word < size >> 6; word++) {
            long bits = 0;
            for (int bit = 0; bit < Long.SIZE; bit += LONGS.length()) {
                int row = (word << 6) + bit;
                LongVector lanes = LongVector.fromArray(LONGS, left, row);
                bits |= lanes.lt(LongVector.fromArray(LONGS, right, row)).toLong() << bit;
            }
            mask[word] &= bits ^ flip;
        }
        return size & -Long.SIZE;
    }

    static int equal(long[] left, long[] right, long flip, long[] mask, int size) {
        for (int word = 0; word < size >> 6; word++) {
            long bits = 0;
            for (int bit = 0; bit < Long.SIZE; bit += LONGS.length()) {
                int row = (word << 6) + bit;
                LongVector lanes = LongVector.fromArray(LONGS, left, row);
                bits |= lanes.eq(LongVector.fromArray(LONGS, right, row)).toLong() << bit;
            }
            mask[word] &= bits ^ flip;
        }
        return size & -Long.SIZE;
    }
}
