package dev.silt.engine.kernel;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;

/** The arithmetic operators. */
public enum Operation {
    ADD("+"),
    SUBTRACT("-"),
    MULTIPLY("*"),
    DIVIDE("/"),
    MODULO("%");

    private final String symbol;

    Operation(String symbol) {
        this.symbol = symbol;
    }

    public String symbol() {
        return symbol;
    }

    public static SiltException divisionByZero() {
        return new SiltException(ErrorCode.DIVISION_BY_ZERO, "division by zero");
    }
}
