package dev.silt.engine.simd;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SetBitsTest {
    @Test
    void bothLoopsListWhatABitSetHolds() {
        Random random = new Random(1);
        for (int round = 0; round < 300; round++) {
            int words = random.nextInt(33);
            double density = random.nextDouble(1.1);
            BitSet bits = new BitSet();
            for (int bit = 0; bit < words * Long.SIZE; bit++) {
                bits.set(bit, random.nextDouble() < density);
            }
            for (boolean simd : new boolean[] {false, Simd.ENABLED}) {
                int[] listed = new int[bits.cardinality() + Long.SIZE];
                SetBits.list(Arrays.copyOf(bits.toLongArray(), words), words, bits.cardinality(), listed, simd);
                assertThat(Arrays.copyOf(listed, bits.cardinality()))
                        .isEqualTo(bits.stream().toArray());
            }
        }
    }
}
