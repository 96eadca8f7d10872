package dev.silt.engine.execution;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.expression.Filter;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.ColumnFilter;
import dev.silt.engine.vector.Selection;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/**
 * One worker's filtering of a scan: the plan's condition, and the filters of the operators above. Some vectors are
 * timed, to run first whatever drops rows most cheaply, and to rest a runtime filter that drops too few.
 */
final class ScanFilters {
    private static final int VECTORS_PER_SAMPLE = 16;
    private static final int FIRST_SAMPLES = 6;
    private static final double WORTHWHILE_DROP = 0.2;

    private static final class Step {
        final Consumer<Chunk> action;
        final boolean optional;
        double nanos;
        double rowsIn;
        double rowsDropped;
        boolean resting;

        Step(Consumer<Chunk> action, boolean optional) {
            this.action = action;
            this.optional = optional;
        }

        double costPerDrop() {
            return rowsDropped == 0 ? Double.MAX_VALUE : nanos / rowsDropped;
        }
    }

    private final List<Step> steps = new ArrayList<>();
    private final boolean adapts;
    /** A condition that may fail stays first, so that whether it does never depends on timing. */
    private final int pinned;

    private int vectors;
    private int samples;

    ScanFilters(Expression condition, List<ColumnFilter> filters, EvaluationContext context, boolean adapts) {
        this.adapts = adapts && !filters.isEmpty();
        if (!condition.equals(Expression.TRUE)) {
            Filter filter = new Filter(condition, context);
            steps.add(new Step(chunk -> filter.apply(chunk, chunk.selection()), false));
        }
        pinned = Expressions.mayFail(condition) ? steps.size() : 0;
        for (ColumnFilter runtime : filters) {
            steps.add(new Step(
                    chunk -> runtime.filter().narrow(chunk.column(runtime.column()), chunk.selection()), true));
        }
    }

    void apply(Chunk chunk) {
        if (adapts && (vectors++ % VECTORS_PER_SAMPLE == 0 || samples < FIRST_SAMPLES)) {
            sample(chunk);
            return;
        }
        for (int index = 0; index < steps.size() && !chunk.selection().isEmpty(); index++) {
            if (!steps.get(index).resting) {
                steps.get(index).action.accept(chunk);
            }
        }
    }

    /** Each step takes its turn at going first, since only there its cost and effect are its own. */
    private void sample(Chunk chunk) {
        Selection selection = chunk.selection();
        int movable = steps.size() - pinned;
        int first = pinned + samples % movable;
        for (int turn = 0; turn < steps.size() && !selection.isEmpty(); turn++) {
            int index = turn < pinned || turn > first ? turn : turn == pinned ? first : turn - 1;
            Step step = steps.get(index);
            if (index != first) {
                if (!step.resting) {
                    step.action.accept(chunk);
                }
                continue;
            }
            int before = selection.count();
            long start = System.nanoTime();
            step.action.accept(chunk);
            step.nanos = step.nanos / 2 + (double) (System.nanoTime() - start);
            step.rowsIn = step.rowsIn / 2 + before;
            step.rowsDropped = step.rowsDropped / 2 + (before - selection.count());
            step.resting = step.optional && step.rowsDropped < WORTHWHILE_DROP * step.rowsIn;
        }
        if (++samples % movable == 0) {
            steps.subList(pinned, steps.size()).sort(Comparator.comparingDouble(Step::costPerDrop));
        }
    }
}
