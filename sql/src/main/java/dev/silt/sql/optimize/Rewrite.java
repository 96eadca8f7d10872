package dev.silt.sql.optimize;

import java.util.Locale;

/** The planner's optimizations. Each can be switched off, and none changes an answer. */
public enum Rewrite {
    /** Moves conditions towards the tables, and turns outer joins whose NULLs they reject into inner ones. */
    PREDICATE_PUSHDOWN,
    /** Carries conditions across equalities, and derives conditions on single tables from an OR over several. */
    PREDICATE_INFERENCE,
    /** Orders joins by cost. Without it, they run as written. */
    JOIN_ORDER,
    /** Drops the group keys that the others determine. */
    GROUP_KEY_REDUCTION,
    /** Computes only those groups of a joined aggregate that the join can use. */
    AGGREGATE_RESTRICTION,
    /** Aggregates before a join where that shrinks its input. */
    EAGER_AGGREGATION,
    /** Groups by a few plain values first, and only then by functions of them. */
    STAGED_AGGREGATION,
    /** Computes a WITH query or view once, however often it is used. */
    SHARED_SUBPLANS,
    /** Keeps plans for statements that come again. */
    PLAN_CACHE;

    public String publicName() {
        return name().toLowerCase(Locale.ROOT);
    }
}
