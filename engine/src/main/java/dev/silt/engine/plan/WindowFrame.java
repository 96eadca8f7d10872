package dev.silt.engine.plan;

/** The rows of its partition that a window call sees from a row. */
public record WindowFrame(Unit unit, Bound start, Bound end, Exclusion exclusion) {
    /** SQL's default: from the partition's start to the row's last peer. */
    public static final WindowFrame DEFAULT =
            new WindowFrame(Unit.RANGE, Bound.UNBOUNDED_PRECEDING, Bound.CURRENT_ROW, Exclusion.NO_OTHERS);

    /** What an offset counts. */
    public enum Unit {
        ROWS,
        RANGE,
        GROUPS
    }

    /** Rows that are left out of the frame. */
    public enum Exclusion {
        NO_OTHERS,
        CURRENT_ROW,
        GROUP,
        TIES
    }

    /** Where a bound lies. */
    public enum Kind {
        UNBOUNDED_PRECEDING,
        PRECEDING,
        CURRENT_ROW,
        FOLLOWING,
        UNBOUNDED_FOLLOWING
    }

    /**
     * An end of a frame.
     *
     * @param column for PRECEDING and FOLLOWING, a column of the input. With ROWS and GROUPS it holds the offset, an
     *     integer. With RANGE it holds the bound itself: the ordering value minus or plus the offset (the reverse when
     *     descending), in that value's layout and scale.
     */
    public record Bound(Kind kind, int column) {
        public static final Bound UNBOUNDED_PRECEDING = new Bound(Kind.UNBOUNDED_PRECEDING, -1);
        public static final Bound CURRENT_ROW = new Bound(Kind.CURRENT_ROW, -1);
        public static final Bound UNBOUNDED_FOLLOWING = new Bound(Kind.UNBOUNDED_FOLLOWING, -1);

        public static Bound preceding(int column) {
            return new Bound(Kind.PRECEDING, column);
        }

        public static Bound following(int column) {
            return new Bound(Kind.FOLLOWING, column);
        }

        public boolean hasOffset() {
            return kind == Kind.PRECEDING || kind == Kind.FOLLOWING;
        }

        @Override
        public String toString() {
            return (hasOffset() ? "#" + column + " " : "") + kind.name().replace('_', ' ');
        }
    }

    @Override
    public String toString() {
        String excluded = " EXCLUDE " + exclusion.name().replace('_', ' ');
        return unit + " BETWEEN " + start + " AND " + end + (exclusion == Exclusion.NO_OTHERS ? "" : excluded);
    }
}
