package dev.silt.sql.spi;

/** What a {@link ResultConsumer} throws to stop a query without failing it. */
public final class EnoughRows extends RuntimeException {
    public EnoughRows() {
        super("the client wants no more rows", null, false, false);
    }
}
