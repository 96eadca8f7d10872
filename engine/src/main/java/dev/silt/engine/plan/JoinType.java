package dev.silt.engine.plan;

/** What a join returns. */
public enum JoinType {
    INNER,
    LEFT,
    RIGHT,
    FULL,
    /** The left rows that have a match. */
    SEMI,
    /** The left rows that have no match: NOT EXISTS, or with null-aware keys NOT IN. */
    ANTI,
    /** Each left row, and a BOOLEAN for whether it has a match: EXISTS, or with null-aware keys IN. */
    MARK,
    /** A left join that fails when a row has two matches: a scalar subquery. */
    SINGLE;

    /** Whether the right columns follow the left ones in the output. */
    public boolean hasRightColumns() {
        return this != SEMI && this != ANTI && this != MARK;
    }
}
