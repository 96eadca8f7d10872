package dev.silt.engine.simd;

import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** Sums for very few groups, each in a register of its own. Callers keep a scalar way to the same result. */
public final class GroupSums {
    /** Groups that one pass over the rows serves. */
    public static final int GROUPS_PER_PASS = 4;

    /** Sizes must be multiples of this. */
    public static final int ROWS_PER_STEP = 32;

    /** With narrower registers, the scalar way is faster. */
    public static final boolean AVAILABLE = Simd.ENABLED && Loop.LONGS.length() >= 4;

    private GroupSums() {}

    /** Adds {@code values[row]} to {@code sums[groups[row]]}, unless the group is negative. Sums wrap around. */
    public static void add(long[] values, long[] groups, int size, int groupCount, long[] sums) {
        for (int first = 0; first < groupCount; first += GROUPS_PER_PASS) {
            Loop.add(values, groups, size, first, sums);
        }
    }

    /** Apart, so that it is loaded only with the Vector API. */
    private static final class Loop {
        static final VectorSpecies<Long> LONGS = LongVector.SPECIES_PREFERRED;
        static final boolean HAS_MASK_REGISTERS = LONGS.length() >= 8;

        static void add(long[] values, long[] groups, int size, int firstGroup, long[] sums) {
            LongVector first = LongVector.zero(LONGS);
            LongVector second = first;
            LongVector third = first;
            LongVector fourth = first;
            for (int row = 0; row < size; row += LONGS.length()) {
                LongVector lanes = LongVector.fromArray(LONGS, values, row);
                LongVector group = LongVector.fromArray(LONGS, groups, row);
                first = addWhere(first, lanes, group.eq(firstGroup));
                second = addWhere(second, lanes, group.eq(firstGroup + 1L));
                third = addWhere(third, lanes, group.eq(firstGroup + 2L));
                fourth = addWhere(fourth, lanes, group.eq(firstGroup + 3L));
            }
            sums[firstGroup] += first.reduceLanes(VectorOperators.ADD);
            sums[firstGroup + 1] += second.reduceLanes(VectorOperators.ADD);
            sums[firstGroup + 2] += third.reduceLanes(VectorOperators.ADD);
            sums[firstGroup + 3] += fourth.reduceLanes(VectorOperators.ADD);
        }

        /** Without mask registers a masked add blends after adding, and the next step must wait for both. */
        private static LongVector addWhere(LongVector sum, LongVector lanes, VectorMask<Long> mask) {
            return HAS_MASK_REGISTERS
                    ? sum.add(lanes, mask)
                    : sum.add(LongVector.zero(LONGS).blend(lanes, mask));
        }
    }
}
