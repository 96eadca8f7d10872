package dev.silt.engine.type;

/** The families of SQL types. Stored files hold these names, so none may change. */
public enum TypeKind {
    /** 0 or 1. */
    BOOLEAN,
    SMALLINT,
    INTEGER,
    BIGINT,
    /** A double that is exactly a float. */
    REAL,
    DOUBLE,
    /** The unscaled value: 64 bits up to 18 digits, 128 bits above. */
    DECIMAL,
    /** Valid UTF-8, ordered by bytes. */
    VARCHAR,
    VARBINARY,
    /** Days from 1970-01-01. */
    DATE,
    /** Microseconds from midnight. */
    TIME,
    /** Microseconds from 1970-01-01 on a wall clock. The least and greatest long are the infinities. */
    TIMESTAMP,
    /** Microseconds from 1970-01-01 in UTC. The least and greatest long are the infinities. */
    TIMESTAMPTZ,
    /** 128 bits with the top one flipped, so that signed order is the order of the text. */
    UUID,
    /** JSON text in UTF-8. */
    JSON,
    /** Months and days in the halves of the high word, microseconds in the low one. Never a table's column. */
    INTERVAL
}
