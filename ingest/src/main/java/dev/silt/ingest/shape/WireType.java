package dev.silt.ingest.shape;

/** How a field's values are spelled in an event. */
public enum WireType {
    /** No schema says: the column's type and the source's options decide. */
    UNDECLARED,
    /** As JSON, or as the text of the field's type. */
    PLAIN,
    BASE64,
    /** Binary, one character per byte. */
    LATIN1,
    /** The unscaled value in base64, big-endian, or else a JSON number. */
    DECIMAL_BYTES,
    /** An object with a scale and an unscaled value. */
    VARIABLE_DECIMAL,
    DAYS,
    MILLISECONDS,
    MICROSECONDS,
    NANOSECONDS,
    /** Base64, little-endian. */
    BITS,
    /** The number of a label, from 1. */
    ENUM_INDEX,
    /** A number with a bit for each label. */
    SET_BITS,
    ARRAY,
    STRUCT
}
