package dev.silt.engine.kernel;

import dev.silt.engine.simd.Simd;
import dev.silt.engine.vector.Values;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Set;

/**
 * What an expression may depend on besides its inputs.
 *
 * @param nowMicros when the statement began, as a TIMESTAMPTZ
 */
public record EvaluationContext(ZoneId zone, long nowMicros, Set<Optimization> disabled) {
    public EvaluationContext {
        disabled = Set.copyOf(disabled);
    }

    /** UTC, the present moment, and every optimization. */
    public static EvaluationContext defaults() {
        return new EvaluationContext(ZoneOffset.UTC, Values.toMicros(Instant.now()), Set.of());
    }

    public EvaluationContext withZone(ZoneId newZone) {
        return new EvaluationContext(newZone, nowMicros, disabled);
    }

    public EvaluationContext withDisabled(Set<Optimization> optimizations) {
        return new EvaluationContext(zone, nowMicros, optimizations);
    }

    public boolean isEnabled(Optimization optimization) {
        return !disabled.contains(optimization);
    }

    public boolean usesSimd() {
        return Simd.ENABLED && isEnabled(Optimization.SIMD_FILTERS);
    }
}
