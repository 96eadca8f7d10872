package dev.silt.engine.pipeline;

/**
 * One worker's share of a step of a pipeline. For each morsel it gets {@link #beginMorsel} and any number of pushes,
 * and at the end {@link #finish}, unless the pipeline fails. Between calls it holds nothing that needs closing.
 */
public interface Operator {
    /** Morsels have rising numbers, and the order of the numbers is the order of the rows. */
    default void beginMorsel(int morsel) {}

    /** Takes at least one selected row. The chunk is valid until this returns. */
    void push(Chunk chunk);

    default void finish() {}
}
