package dev.silt.engine.vector;

/** Up to {@link #CAPACITY} rows on their way between two stages. It is valid until its producer's next call. */
public final class Batch {
    /** Small enough for a few columns to stay in the CPU's nearest caches. */
    public static final int CAPACITY = 2048;

    private final ValueVector[] columns;
    private final Selection selection;

    public Batch(ValueVector[] columns, Selection selection) {
        this.columns = columns;
        this.selection = selection;
    }

    /** A batch in which all of the first {@code rows} rows are selected. */
    public static Batch of(int rows, ValueVector... columns) {
        Selection selection = new Selection();
        selection.selectAll(rows);
        return new Batch(columns, selection);
    }

    public int columnCount() {
        return columns.length;
    }

    public ValueVector column(int index) {
        return columns[index];
    }

    /** The array itself, whose elements the producer may replace between batches. */
    public ValueVector[] columns() {
        return columns;
    }

    public Selection selection() {
        return selection;
    }
}
