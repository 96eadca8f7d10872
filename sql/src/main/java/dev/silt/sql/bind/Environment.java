package dev.silt.sql.bind;

import dev.silt.engine.schema.Names;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a query inherits from those around it.
 *
 * @param withQueries by folded name
 * @param outer resolves the columns that the query itself lacks
 * @param horizons inside a view: see {@link View}
 * @param recursive the names that WITH RECURSIVE is defining
 * @param rowless inside the expressions of a query that reads an always empty table, which are never evaluated
 */
record Environment(
        Map<String, BoundQuery> withQueries,
        @Nullable Correlation outer,
        Map<String, Integer> horizons,
        Set<String> recursive,
        boolean rowless) {
    static final Environment EMPTY = new Environment(Map.of(), null, Map.of(), Set.of(), false);

    Environment with(String name, BoundQuery query) {
        Map<String, BoundQuery> extended = new HashMap<>(withQueries);
        extended.put(Names.fold(name), query);
        return new Environment(extended, outer, horizons, recursive, rowless);
    }

    Environment inside(Correlation correlation) {
        return new Environment(withQueries, correlation, horizons, recursive, rowless);
    }

    Environment withoutOuter() {
        return new Environment(withQueries, null, horizons, recursive, rowless);
    }

    Environment defining(String name) {
        return new Environment(withQueries, outer, horizons, Set.of(Names.fold(name)), rowless);
    }

    Environment withoutRows() {
        return new Environment(withQueries, outer, horizons, recursive, true);
    }
}
