package dev.silt.engine.simd;

import static jdk.incubator.vector.VectorOperators.LSHR;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The loops of {@link Unpacking} with the Vector API. Each returns how many rows it did.
 *
 * <p>A group of 8 or 16 codes ends on a byte boundary, so every group has the same pattern: one byte shuffle moves each
 * code into its lane, and one shift aligns it. A register narrower than a group takes several passes, each with the
 * pattern of its part of the group.
 */
final class VectorUnpacking {
    private static final VectorSpecies<Long> LONGS =
            LongVector.SPECIES_PREFERRED.length() > 8 ? LongVector.SPECIES_512 : LongVector.SPECIES_PREFERRED;
    private static final VectorSpecies<Integer> INTS = LONGS.withLanes(int.class);
    private static final VectorSpecies<Byte> BYTES = LONGS.withLanes(byte.class);
    private static final int GROUP_BYTES = 64;
    private static final int LONG_GROUP = GROUP_BYTES / Long.BYTES;
    private static final int INT_GROUP = GROUP_BYTES / Integer.BYTES;
    private static final long LOW_HALF = 0xFFFF_FFFFL;

    private static final byte[] LONG_SHUFFLES = shuffles(Long.SIZE, Long.BYTES);
    private static final byte[] INT_SHUFFLES = shuffles(Unpacking.MAX_INT_WIDTH, Integer.BYTES);
    private static final long[] LONG_SHIFTS = new long[(Long.SIZE + 1) * LONG_GROUP];
    private static final int[] INT_SHIFTS = new int[(Unpacking.MAX_INT_WIDTH + 1) * INT_GROUP];

    static {
        for (int i = 0; i < LONG_SHIFTS.length; i++) {
            LONG_SHIFTS[i] = ((long) (i / LONG_GROUP) * (i % LONG_GROUP)) & 7;
        }
        for (int i = 0; i < INT_SHIFTS.length; i++) {
            INT_SHIFTS[i] = (i / INT_GROUP) * (i % INT_GROUP) & 7;
        }
    }

    private VectorUnpacking() {}

    static int unpack(byte[] bytes, int offset, int width, long base, long step, long[] out, int count) {
        int end = count & -LONG_GROUP;
        boolean factorsFitHalves = width <= Integer.SIZE && (step & ~LOW_HALF) == 0;
        for (int lane = 0; lane < LONG_GROUP; lane += LONGS.length()) {
            if (step == 1) {
                unpackPart(bytes, offset, width, base, out, lane, end);
            } else if (factorsFitHalves) {
                unpackScaledPart(bytes, offset, width, base, step, out, lane, end);
            } else {
                unpackPart(bytes, offset, width, 0L, out, lane, end);
            }
        }
        if (step != 1 && !factorsFitHalves) {
            for (int i = 0; i < end; i++) {
                out[i] = base + step * out[i];
            }
        }
        return end;
    }

    static int unpack(byte[] bytes, int offset, int width, int base, int[] out, int count) {
        int end = count & -INT_GROUP;
        for (int lane = 0; lane < INT_GROUP; lane += INTS.length()) {
            unpackPart(bytes, offset, width, base, out, lane, end);
        }
        return end;
    }

    private static void unpackPart(byte[] bytes, int offset, int width, long base, long[] out, int lane, int end) {
        ByteVector shuffle = ByteVector.fromArray(BYTES, LONG_SHUFFLES, width * GROUP_BYTES + lane * Long.BYTES);
        LongVector shifts = LongVector.fromArray(LONGS, LONG_SHIFTS, width * LONG_GROUP + lane);
        long mask = Unpacking.mask(width);
        int position = offset + ((lane * width) >>> 3);
        for (int i = lane; i < end; i += LONG_GROUP, position += width) {
            shuffle.selectFrom(ByteVector.fromArray(BYTES, bytes, position))
                    .reinterpretAsLongs()
                    .lanewise(LSHR, shifts)
                    .and(mask)
                    .add(base)
                    .intoArray(out, i);
        }
    }

    /** Where constant masks show that both factors have 32 bits, the JVM multiplies in one instruction even with AVX2. */
    private static void unpackScaledPart(
            byte[] bytes, int offset, int width, long base, long step, long[] out, int lane, int end) {
        ByteVector shuffle = ByteVector.fromArray(BYTES, LONG_SHUFFLES, width * GROUP_BYTES + lane * Long.BYTES);
        LongVector shifts = LongVector.fromArray(LONGS, LONG_SHIFTS, width * LONG_GROUP + lane);
        LongVector steps = LongVector.broadcast(LONGS, step).and(LOW_HALF);
        long mask = Unpacking.mask(width);
        int position = offset + ((lane * width) >>> 3);
        for (int i = lane; i < end; i += LONG_GROUP, position += width) {
            shuffle.selectFrom(ByteVector.fromArray(BYTES, bytes, position))
                    .reinterpretAsLongs()
                    .lanewise(LSHR, shifts)
                    .and(mask)
                    .and(LOW_HALF)
                    .mul(steps)
                    .add(base)
                    .intoArray(out, i);
        }
    }

    private static void unpackPart(byte[] bytes, int offset, int width, int base, int[] out, int lane, int end) {
        ByteVector shuffle = ByteVector.fromArray(BYTES, INT_SHUFFLES, width * GROUP_BYTES + lane * Integer.BYTES);
        IntVector shifts = IntVector.fromArray(INTS, INT_SHIFTS, width * INT_GROUP + lane);
        int mask = (1 << width) - 1;
        int position = offset + ((lane * width) >>> 3);
        for (int i = lane; i < end; i += INT_GROUP, position += 2 * width) {
            shuffle.selectFrom(ByteVector.fromArray(BYTES, bytes, position))
                    .reinterpretAsInts()
                    .lanewise(LSHR, shifts)
                    .and(mask)
                    .add(base)
                    .intoArray(out, i);
        }
    }

    /** Per width, the source of each output byte, counted from the first byte that its register loads. */
    private static byte[] shuffles(int maxWidth, int laneBytes) {
        int lanes = BYTES.length() / laneBytes;
        byte[] table = new byte[(maxWidth + 1) * GROUP_BYTES];
        for (int i = 0; i < table.length; i++) {
            int width = i / GROUP_BYTES;
            int lane = i % GROUP_BYTES / laneBytes;
            int firstLane = lane - lane % lanes;
            table[i] = (byte) (((lane * width) >>> 3) - ((firstLane * width) >>> 3) + i % laneBytes);
        }
        return table;
    }
}
