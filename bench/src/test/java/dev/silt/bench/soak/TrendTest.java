package dev.silt.bench.soak;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TrendTest {
    @Test
    void aWarmUpAndASawtoothAreFlat() {
        assertThat(isFlat(400, sample -> Math.min(100, sample * 2) + sample % 17 * 5))
                .isTrue();
    }

    @Test
    void aLeakUnderASawtoothIsNot() {
        assertThat(isFlat(400, sample -> 100 + sample % 17 * 5 + sample * 0.1)).isFalse();
    }

    @Test
    void whatWasNotMeasuredIsNot() {
        assertThat(isFlat(400, _ -> Double.NaN)).isFalse();
        assertThat(isFlat(5, _ -> 1)).isFalse();
    }

    private static boolean isFlat(int samples, IntToDoubleFunction level) {
        Trend trend = new Trend("heap", 0.1, 4);
        IntStream.range(0, samples).mapToDouble(level).forEach(trend::add);
        return trend.isFlat();
    }
}
