package dev.silt.engine.type;

/** How values lie in memory. There are only four, so that each loop is written four times at most. */
public enum Layout {
    INT64,
    FLOAT64,
    INT128,
    BYTES
}
