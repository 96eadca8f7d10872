package dev.silt.engine.pipeline;

/** A runtime filter, and the column of some node that it applies to. */
public record ColumnFilter(int column, RuntimeFilter filter) {
    public ColumnFilter on(int otherColumn) {
        return new ColumnFilter(otherColumn, filter);
    }
}
