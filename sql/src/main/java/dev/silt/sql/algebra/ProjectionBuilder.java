package dev.silt.sql.algebra;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Collects the columns of a projection, each once. */
public final class ProjectionBuilder {
    private final List<Expression> columns = new ArrayList<>();
    private final Map<Expression, Integer> positions = new HashMap<>();

    public ProjectionBuilder(List<Expression> leading) {
        leading.forEach(this::append);
    }

    /** The position of the value, which is added unless it is there. */
    public int add(Expression value) {
        Integer known = positions.get(value);
        return known == null || Expressions.isVolatile(value) ? append(value) : known;
    }

    public Expression.Input reference(Expression value) {
        return new Expression.Input(add(value), value.type());
    }

    public List<Expression> columns() {
        return columns;
    }

    public int append(Expression value) {
        columns.add(value);
        positions.putIfAbsent(value, columns.size() - 1);
        return columns.size() - 1;
    }
}
