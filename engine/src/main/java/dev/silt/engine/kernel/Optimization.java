package dev.silt.engine.kernel;

/** A technique of scalar evaluation that can be turned off, to compare answers and times. */
public enum Optimization {
    /** Evaluates once per dictionary entry. */
    DICTIONARY,
    /** Evaluates once per constant vector. */
    CONSTANT,
    /** Skips overflow checks and comparisons that a vector's bounds decide. */
    BOUNDS,
    /** Compares and searches with the Vector API. */
    SIMD_FILTERS
}
