package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.Forms;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.plan.JoinType;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.ProjectionBuilder;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rel.RelNode;

/** The columns that USING or NATURAL compares, and then shows once. */
final class UsingColumns {
    private final Scope scope;
    private final List<List<Scope.Field>> pairs = new ArrayList<>();

    /** The scope has the left side's fields first. */
    UsingColumns(Scope scope, int leftFields, List<String> names) {
        this.scope = scope;
        Scope left = new Scope(scope.fields().subList(0, leftFields));
        Scope right =
                new Scope(scope.fields().subList(leftFields, scope.fields().size()));
        for (String name : names) {
            pairs.add(List.of(field(left, name, "left"), field(right, name, "right")));
        }
    }

    List<Expression> conditions() {
        return pairs.stream()
                .map(pair -> FunctionCatalog.call("=", values(pair)))
                .toList();
    }

    /** The joined relation, with each pair of columns merged into one that comes first. */
    ScopedRows over(RelNode joined, JoinType type) {
        if (pairs.isEmpty()) {
            return new ScopedRows(joined, scope);
        }
        ProjectionBuilder projection = new ProjectionBuilder(Algebra.columns(joined));
        List<Scope.Field> fields = new ArrayList<>();
        for (List<Scope.Field> pair : pairs) {
            List<Expression> values = Coercion.unify(values(pair));
            Expression value = type == JoinType.FULL
                    ? Forms.coalesce(values)
                    : type == JoinType.RIGHT ? values.getLast() : values.getFirst();
            fields.add(new Scope.Field("", pair.getFirst().name(), projection.reference(value), false, 0));
        }
        for (Scope.Field field : scope.fields()) {
            fields.add(pairs.stream().anyMatch(pair -> pair.contains(field)) ? field.hidden() : field);
        }
        return new ScopedRows(Algebra.project(joined, projection.columns()), new Scope(fields));
    }

    private static List<Expression> values(List<Scope.Field> pair) {
        return pair.stream().map(Scope.Field::value).toList();
    }

    private static Scope.Field field(Scope side, String name, String sideName) {
        Scope.Field field = side.find(null, name);
        if (field == null) {
            throw new SiltException(
                    ErrorCode.UNKNOWN_COLUMN, "the %s side of the join has no column \"%s\"".formatted(sideName, name));
        }
        return field;
    }
}
