package dev.silt.bench.measure;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/** Repeated measurements of one thing. */
public final class Samples {
    private final List<Double> values = new ArrayList<>();

    public static double millisSince(long startNanos) {
        return (System.nanoTime() - startNanos) / 1e6;
    }

    /** The geometric mean of the values that are not NaN, or NaN if there are none. */
    public static double geometricMean(DoubleStream values) {
        return Math.exp(values.filter(value -> !Double.isNaN(value))
                .map(Math::log)
                .average()
                .orElse(Double.NaN));
    }

    public void add(double value) {
        values.add(value);
    }

    public void addAll(Samples other) {
        values.addAll(other.values);
    }

    public int count() {
        return values.size();
    }

    public double sum() {
        return values.stream().mapToDouble(Double::doubleValue).sum();
    }

    /** The least value that this share of all values does not exceed, or NaN if there are none. */
    public double quantile(double share) {
        long rank = Math.max(1, (long) Math.ceil(share * values.size()));
        return values.stream().sorted().skip(rank - 1).findFirst().orElse(Double.NaN);
    }

    /** NaN if nothing was measured. */
    public double median() {
        List<Double> sorted = values.stream().sorted().toList();
        int count = sorted.size();
        return count == 0 ? Double.NaN : (sorted.get((count - 1) / 2) + sorted.get(count / 2)) / 2;
    }
}
