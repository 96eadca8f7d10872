package dev.silt.engine.plan;

/** A column of the left input and one of the right input, each by its own position, with equal layout and scale. */
public record JoinKey(int left, int right, Comparison comparison) {
    /** What a NULL means. */
    public enum Comparison {
        /** It matches nothing. */
        EQUAL,
        /** It matches NULL: IS NOT DISTINCT FROM. */
        NULL_SAFE,
        /** It makes the match unknown, as between the operands of IN. Correlations are never null-aware. */
        NULL_AWARE
    }

    public static JoinKey equal(int left, int right) {
        return new JoinKey(left, right, Comparison.EQUAL);
    }
}
