package dev.silt.engine.kernel;

/** The six comparisons. */
public enum Comparator {
    EQUAL("=", 0b010),
    NOT_EQUAL("<>", 0b101),
    LESS("<", 0b001),
    LESS_OR_EQUAL("<=", 0b011),
    GREATER(">", 0b100),
    GREATER_OR_EQUAL(">=", 0b110);

    private final String symbol;
    // A bit each for less, equal and greater.
    private final int outcomes;

    Comparator(String symbol, int outcomes) {
        this.symbol = symbol;
        this.outcomes = outcomes;
    }

    public String symbol() {
        return symbol;
    }

    /** Whether it holds for two values whose order is negative, zero or positive. */
    public boolean holds(int order) {
        return ((outcomes >> (Integer.signum(order) + 1)) & 1) != 0;
    }

    /** The same test with its sides swapped. */
    public Comparator flip() {
        return switch (this) {
            case EQUAL, NOT_EQUAL -> this;
            case LESS -> GREATER;
            case LESS_OR_EQUAL -> GREATER_OR_EQUAL;
            case GREATER -> LESS;
            case GREATER_OR_EQUAL -> LESS_OR_EQUAL;
        };
    }

    public Comparator negate() {
        return switch (this) {
            case EQUAL -> NOT_EQUAL;
            case NOT_EQUAL -> EQUAL;
            case LESS -> GREATER_OR_EQUAL;
            case LESS_OR_EQUAL -> GREATER;
            case GREATER -> LESS_OR_EQUAL;
            case GREATER_OR_EQUAL -> LESS;
        };
    }
}
