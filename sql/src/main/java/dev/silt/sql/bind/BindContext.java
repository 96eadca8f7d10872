package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.catalog.Catalog;
import dev.silt.sql.parse.Positions;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.calcite.sql.SqlNode;

/** What all parts of one statement's binding share. */
public final class BindContext {
    private static final int MAX_DEPTH = 1000;

    final Algebra algebra = new Algebra();
    final Catalog catalog;

    /** Each view is bound once, so that a statement that uses it twice can compute it once. */
    final Map<String, BoundQuery> views = new HashMap<>();

    final Set<String> viewsBeingBound = new HashSet<>();

    private final List<Expression> parameters;
    private final UnaryOperator<String> settings;
    private int correlations;
    private int depth;
    private boolean readsSettings;

    public BindContext(Catalog catalog, List<Expression> parameters, UnaryOperator<String> settings) {
        this.catalog = catalog;
        this.parameters = parameters;
        this.settings = settings;
    }

    /** Whether the plan holds a session's setting, and so serves no other session. */
    public boolean readsSettings() {
        return readsSettings;
    }

    String setting(String name) {
        readsSettings = true;
        return settings.apply(name);
    }

    Expression parameter(String number) {
        int index = number.length() > 9 ? -1 : Integer.parseInt(number.replace("_", "")) - 1;
        if (index < 0 || index >= parameters.size()) {
            throw new SiltException(ErrorCode.INVALID_REQUEST, "no value was given for parameter $" + number);
        }
        return parameters.get(index);
    }

    int nextCorrelation() {
        return correlations++;
    }

    /** Runs a step of a recursion, limits its depth, and gives its errors the node's position. */
    <T> T descend(SqlNode node, Supplier<T> step) {
        try {
            if (++depth > MAX_DEPTH) {
                throw new SiltException(
                        ErrorCode.LIMIT_EXCEEDED,
                        "the statement chains or nests more than %d operations".formatted(MAX_DEPTH));
            }
            return step.get();
        } catch (SiltException e) {
            throw Positions.place(e, node);
        } finally {
            depth--;
        }
    }
}
