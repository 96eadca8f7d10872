package dev.silt.bench.peer;

import java.util.stream.DoubleStream;

/** The page that Prometheus would scrape. */
public record MetricsPage(String text) {
    /** The sum of all series of a metric. One that has not been used yet has none. */
    public double sum(String name) {
        return series(name).sum();
    }

    public boolean has(String name) {
        return series(name).findAny().isPresent();
    }

    private DoubleStream series(String name) {
        return text.lines()
                .filter(line -> line.startsWith(name + " ") || line.startsWith(name + "{"))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)));
    }
}
