package dev.silt.engine.simd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Compares the Vector API loops with their scalar twins. */
class MaskLoopsTest {
    private interface Loop {
        void run(long[] mask, boolean simd);
    }

    private final Random random = new Random(3);

    @Test
    void masksAgree() {
        for (int round = 0; round < 300; round++) {
            int size = random.nextInt(400);
            boolean invert = random.nextBoolean();
            long[] left = random.longs(size, -4, 4).map(value -> value << 61).toArray();
            long[] right = random.longs(size, -4, 4).map(value -> value << 61).toArray();
            double[] doubles = random.ints(size, -3, 4).mapToDouble(Math::sqrt).toArray();
            long low = random.nextLong(-4, 1) << 61;
            long high = random.nextLong(0, 4) << 61;
            assertAgree((mask, simd) -> MaskLoops.between(left, low, high, invert, mask, size, simd));
            assertAgree((mask, simd) -> MaskLoops.between(doubles, 1, 1.5, invert, mask, size, simd));
            assertAgree((mask, simd) -> MaskLoops.less(left, right, invert, mask, size, simd));
            assertAgree((mask, simd) -> MaskLoops.equal(left, right, invert, mask, size, simd));
        }
    }

    @Test
    void searchesMatchIndexOf() {
        for (int round = 0; round < 3000; round++) {
            String text = letters("abAB@`", 300);
            String needle = letters("ab@", random.nextInt(5));
            boolean ignoreCase = random.nextBoolean();
            int from = random.nextInt(50);
            int to = random.nextInt(from, 300 - 64);
            int expected = (ignoreCase ? text.toLowerCase(Locale.ROOT) : text).indexOf(needle, from, to);
            for (boolean simd : new boolean[] {false, Simd.ENABLED}) {
                ByteSearch search = new ByteSearch(needle.getBytes(UTF_8), ignoreCase, simd);
                assertThat(search.indexIn(Arrays.copyOf(text.getBytes(UTF_8), to + 64), from, to))
                        .isEqualTo(expected);
            }
        }
    }

    private String letters(String alphabet, int length) {
        return random.ints(length, 0, alphabet.length())
                .mapToObj(at -> alphabet.substring(at, at + 1))
                .collect(Collectors.joining());
    }

    private void assertAgree(Loop loop) {
        long[] scalar = random.longs(7).toArray();
        long[] vectorized = scalar.clone();
        loop.run(scalar, false);
        loop.run(vectorized, Simd.ENABLED);
        assertThat(vectorized).isEqualTo(scalar);
    }
}
