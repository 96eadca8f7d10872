package dev.silt.engine.execution;

import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.kernel.HeapBudget;
import dev.silt.engine.kernel.Optimization;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Values;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * What differs between two runs of a plan.
 *
 * @param nowMicros when the statement began, as a TIMESTAMPTZ
 * @param profiling whether to count rows and time for each operator
 * @param externalRows gives the rows of an external node, by its name
 */
public record QueryOptions(
        ZoneId zone,
        long nowMicros,
        Cancellation cancellation,
        Set<Technique> disabled,
        boolean profiling,
        Function<String, List<Batch>> externalRows) {
    public QueryOptions {

        disabled = Set.copyOf(disabled);
    }

    /** UTC, the present moment, no deadline and every technique. */
    public static QueryOptions defaults() {
        return new QueryOptions(
                ZoneOffset.UTC, Values.toMicros(Instant.now()), new Cancellation(), Set.of(), false, name -> {
                    throw new IllegalArgumentException("no rows were supplied for " + name);
                });
    }

    public QueryOptions withZone(ZoneId newZone) {
        return new QueryOptions(newZone, nowMicros, cancellation, disabled, profiling, externalRows);
    }

    public QueryOptions withNowMicros(long micros) {
        return new QueryOptions(zone, micros, cancellation, disabled, profiling, externalRows);
    }

    public QueryOptions withCancellation(Cancellation token) {
        return new QueryOptions(zone, nowMicros, token, disabled, profiling, externalRows);
    }

    public QueryOptions withDisabled(Set<Technique> techniques) {
        return new QueryOptions(zone, nowMicros, cancellation, techniques, profiling, externalRows);
    }

    public QueryOptions withProfiling(boolean enabled) {
        return new QueryOptions(zone, nowMicros, cancellation, disabled, enabled, externalRows);
    }

    public QueryOptions withExternalRows(Function<String, List<Batch>> supplier) {
        return new QueryOptions(zone, nowMicros, cancellation, disabled, profiling, supplier);
    }

    /** The part of these options that expressions depend on. */
    public EvaluationContext evaluationContext() {
        Set<Optimization> off = EnumSet.noneOf(Optimization.class);
        for (Optimization optimization : Optimization.values()) {
            Technique technique = switch (optimization) {
                case DICTIONARY -> Technique.DICTIONARY_EXPRESSIONS;
                case CONSTANT -> Technique.CONSTANT_VECTORS;
                case BOUNDS -> Technique.BOUNDS_HINTS;
                case SIMD_FILTERS -> Technique.SIMD_FILTERS;
            };
            if (disabled.contains(technique)) {
                off.add(optimization);
            }
        }
        return new EvaluationContext(zone, nowMicros, off, new HeapBudget(cancellation::check));
    }
}
