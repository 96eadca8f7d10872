package dev.silt.engine.plan;

/** A column to order by. */
public record SortKey(int column, boolean descending, boolean nullsFirst) {
    /** Ascending, with NULLs last. */
    public static SortKey ascending(int column) {
        return new SortKey(column, false, false);
    }

    /** Descending, with NULLs first. */
    public static SortKey descending(int column) {
        return new SortKey(column, true, true);
    }

    public SortKey on(int otherColumn) {
        return new SortKey(otherColumn, descending, nullsFirst);
    }

    @Override
    public String toString() {
        String nulls = nullsFirst ? " NULLS FIRST" : " NULLS LAST";
        return "#" + column + (descending ? " DESC" : "") + (nullsFirst == descending ? "" : nulls);
    }
}
