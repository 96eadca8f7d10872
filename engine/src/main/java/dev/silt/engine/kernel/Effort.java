package dev.silt.engine.kernel;

/**
 * Counts the steps of a function whose cost is the product of its arguments' lengths, and so can be hours for one row.
 * It serves one thread.
 */
public final class Effort {
    private static final long STEPS_PER_CHECK = 1 << 22;

    private final Budget budget;
    private long steps;

    Effort(Budget budget) {
        this.budget = budget;
    }

    public void spend(long count) {
        steps += count;
        if (steps > STEPS_PER_CHECK) {
            steps = 0;
            budget.goOn();
        }
    }
}
