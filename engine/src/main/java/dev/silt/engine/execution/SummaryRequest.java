package dev.silt.engine.execution;

import dev.silt.engine.aggregate.Aggregation;
import dev.silt.engine.aggregate.Summary;
import dev.silt.engine.codec.BlockStatistics;
import dev.silt.engine.pipeline.Worker;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueRange;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An aggregation's offer to take blocks by their statistics.
 *
 * @param sources for each column that the aggregation reads, the column of the node at hand that it is
 */
record SummaryRequest(Aggregation aggregation, Map<Integer, Integer> sources) {
    static SummaryRequest of(Aggregation aggregation) {
        Map<Integer, Integer> sources = new HashMap<>();
        aggregation.inputColumns().stream().forEach(column -> sources.put(column, column));
        return new SummaryRequest(aggregation, sources);
    }

    /** The same offer one node further down, unless some column maps to -1. */
    @Nullable
    SummaryRequest through(IntUnaryOperator inputColumn) {
        Map<Integer, Integer> mapped = new HashMap<>(sources);
        mapped.replaceAll((_, source) -> inputColumn.applyAsInt(source));
        return mapped.containsValue(-1) ? null : new SummaryRequest(aggregation, mapped);
    }

    /** Hands a block over, if every column has statistics. */
    boolean offer(Worker worker, int rows, IntFunction<@Nullable BlockStatistics> statisticsOfColumn) {
        Map<Integer, Summary.Column> columns = new HashMap<>();
        for (Map.Entry<Integer, Integer> source : sources.entrySet()) {
            BlockStatistics statistics = statisticsOfColumn.apply(source.getValue());
            if (statistics == null) {
                return false;
            }
            columns.put(source.getKey(), figuresOf(statistics));
        }
        aggregation.add(worker, new Summary(rows, columns));
        return true;
    }

    private static Summary.Column figuresOf(BlockStatistics statistics) {
        if (!(statistics.range().bounds() instanceof Int64Vector bounds)) {
            return new Summary.Column(statistics.nullCount(), 0, 0, 0, 0);
        }
        BigInteger sum = Objects.requireNonNull(statistics.sum());
        return new Summary.Column(
                statistics.nullCount(),
                bounds.get(ValueRange.MINIMUM),
                bounds.get(ValueRange.MAXIMUM),
                sum.shiftRight(Long.SIZE).longValue(),
                sum.longValue());
    }
}
