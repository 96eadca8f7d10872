package dev.silt.engine.error;

/** Limits that several modules enforce. docs/guarantees.md lists them all. */
public final class Limits {
    /** The text of a script, with its parameters. */
    public static final int STATEMENT_BYTES = 16 << 20;

    /** A Kafka record after decompression, or a row of an imported file. */
    public static final int RECORD_BYTES = 64 << 20;

    /** What must be decompressed in one piece, such as a page of a Parquet file. */
    public static final int DECOMPRESSED_BYTES = 256 << 20;

    /** How many times its compressed size a stream may grow to, once it is past {@link #DECOMPRESSED_BYTES}. */
    public static final int COMPRESSION_RATIO = 500;

    private Limits() {}
}
