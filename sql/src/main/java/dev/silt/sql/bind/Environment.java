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
 */
record Environment(
        Map<String, BoundQuery> withQueries,
        @Nullable Correlation outer,
        Map<String, Integer> horizons,
        Set<String> recursive) {
    static final Environment EMPTY = new Environment(Map.of(), null, Map.of(), Set.of());

    Environment with(String name, BoundQuery query) {
        Map<String, BoundQuery> extended = new HashMap<>(withQueries);
        extended.put(Names.fold(name), query);
        return new Environment(extended, outer, horizons, recursive);
    }

    Environment inside(Correlation correlation) {
        return new Environment(withQueries, correlation, horizons, recursive);
    }

    Environment withoutOuter() {
        return new Environment(withQueries, null, horizons, recursive);
    }

    Environment defining(String name) {
        return new Environment(withQueries, outer, horizons, Set.of(Names.fold(name)));
    }
}
