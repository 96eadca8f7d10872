package dev.silt.engine.kernel;

/** A function written for one row. {@link RowKernels} gives it a loop. */
@FunctionalInterface
public interface RowFunction {
    void apply(Row row);
}
