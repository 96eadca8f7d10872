package dev.silt.api.spelling;

/** What a single value looks like. */
public enum ValueKind {
    BOOLEAN,
    NUMBER,
    DATE,
    TIME,
    TIMESTAMP,
    TIMESTAMPTZ,
    UUID,
    /** A JSON object or array. */
    NESTED,
    TEXT
}
