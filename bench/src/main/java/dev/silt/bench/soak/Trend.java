package dev.silt.bench.soak;

import java.util.ArrayList;
import java.util.List;

/**
 * Samples of one resource, at even intervals. The first quarter is the warm-up. Checkpoints make most resources rise
 * and fall, so the medians of the second and the last quarter are compared.
 */
final class Trend {
    private static final int MIN_SAMPLES = 8;

    private final String name;
    private final double allowedShare;
    private final double allowedAmount;
    private final List<Double> samples = new ArrayList<>();

    /** It may grow by a share of its early level, or by an amount, whichever is more. */
    Trend(String name, double allowedShare, double allowedAmount) {
        this.name = name;
        this.allowedShare = allowedShare;
        this.allowedAmount = allowedAmount;
    }

    String name() {
        return name;
    }

    void add(double sample) {
        samples.add(sample);
    }

    /** The median of a quarter, counted from 0. */
    double quarter(int index) {
        List<Double> part = samples.subList(index * samples.size() / 4, (index + 1) * samples.size() / 4).stream()
                .sorted()
                .toList();
        return part.isEmpty() ? Double.NaN : part.get(part.size() / 2);
    }

    double peak() {
        return samples.stream().mapToDouble(Double::doubleValue).max().orElse(Double.NaN);
    }

    double limit() {
        return quarter(1) + Math.max(allowedShare * quarter(1), allowedAmount);
    }

    /** False too if it could not be measured. */
    boolean isFlat() {
        return samples.size() >= MIN_SAMPLES && quarter(3) <= limit();
    }
}
