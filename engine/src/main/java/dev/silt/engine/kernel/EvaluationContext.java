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
public record EvaluationContext(ZoneId zone, long nowMicros, Set<Optimization> disabled, Budget budget) {
    public EvaluationContext {
        disabled = Set.copyOf(disabled);
    }

    /** One that nothing cancels. */
    public EvaluationContext(ZoneId zone, long nowMicros, Set<Optimization> disabled) {
        this(zone, nowMicros, disabled, new HeapBudget(() -> {}));
    }

    /** UTC, the present moment, and every optimization. */
    public static EvaluationContext defaults() {
        return new EvaluationContext(ZoneOffset.UTC, Values.toMicros(Instant.now()), Set.of());
    }

    public EvaluationContext withZone(ZoneId newZone) {
        return new EvaluationContext(newZone, nowMicros, disabled, budget);
    }

    public EvaluationContext withDisabled(Set<Optimization> optimizations) {
        return new EvaluationContext(zone, nowMicros, optimizations, budget);
    }

    public EvaluationContext withBudget(Budget newBudget) {
        return new EvaluationContext(zone, nowMicros, disabled, newBudget);
    }

    public boolean isEnabled(Optimization optimization) {
        return !disabled.contains(optimization);
    }

    public boolean usesSimd() {
        return Simd.ENABLED && isEnabled(Optimization.SIMD_FILTERS);
    }
}
