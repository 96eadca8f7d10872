package dev.silt.engine.kernel;

/** Who asks for a cast. Each mode allows all that the ones before it do. */
public enum CastMode {
    /** An operator or function that needs another type. */
    IMPLICIT,
    /** Storing into a column: numbers are rounded, and text that is too long is an error. */
    ASSIGNMENT,
    /** CAST or {@code ::}: text that is too long is cut. */
    EXPLICIT
}
