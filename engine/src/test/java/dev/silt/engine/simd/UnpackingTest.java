package dev.silt.engine.simd;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class UnpackingTest {
    private static final int OFFSET = 3;

    private final Random random = new Random(1);

    @Test
    void bothLoopsAgreeWithABitSetAtEveryWidth() {
        IntStream.concat(IntStream.rangeClosed(0, Unpacking.MAX_PARTIAL_WIDTH), IntStream.of(64))
                .forEach(width -> IntStream.of(0, 1, 7, 8, 16, 47, 200).forEach(count -> check(width, count)));
    }

    private void check(int width, int count) {
        byte[] bytes = new byte[OFFSET + (count * width + 7) / 8 + Unpacking.PADDING];
        random.nextBytes(bytes);
        BitSet bits = BitSet.valueOf(bytes);
        long[] codes = new long[count];
        for (int bit = 0; bit < count * width; bit++) {
            codes[bit / width] |= (bits.get(OFFSET * 8 + bit) ? 1L : 0L) << (bit % width);
        }
        long base = random.nextLong();
        for (long step : new long[] {1, 1000, (1L << 32) - 1, 1L << 32, 86_400_000_000L, -7}) {
            long[] vector = new long[count];
            long[] scalar = new long[count];
            Unpacking.unpack(bytes, OFFSET, width, base, step, vector, count);
            ScalarUnpacking.unpack(bytes, OFFSET, width, base, step, scalar, 0, count);
            long[] expected =
                    Arrays.stream(codes).map(code -> base + step * code).toArray();
            assertThat(vector).as("width %d", width).isEqualTo(expected).isEqualTo(scalar);
        }
        if (width <= Unpacking.MAX_INT_WIDTH) {
            int[] vector = new int[count];
            int[] scalar = new int[count];
            Unpacking.unpack(bytes, OFFSET, width, 5, vector, count);
            ScalarUnpacking.unpack(bytes, OFFSET, width, 5, scalar, 0, count);
            int[] expected =
                    Arrays.stream(codes).mapToInt(code -> 5 + (int) code).toArray();
            assertThat(vector).as("width %d", width).isEqualTo(expected).isEqualTo(scalar);
        }
    }
}
