package dev.silt.sql.bind;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Evaluator;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.sql.catalog.StatementCatalog;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.parse.Term;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;

/** Values on their way into a table's columns. */
final class Assignments {
    private Assignments() {}

    static Expression bind(ExpressionBinder binder, SqlNode node, Column column) {
        if (Syntax.is(node, Term.Form.DEFAULT)) {
            return defaultOf(column);
        }
        try {
            return cast(binder.bind(node), column);
        } catch (SiltException e) {
            throw ErrorPlaces.place(e, node);
        }
    }

    static Expression cast(Expression value, Column column) {
        try {
            Expression cast = Coercion.cast(value, column.type(), CastMode.ASSIGNMENT);
            // Evaluating a literal's cast now lets the error name the column.
            return value instanceof Expression.Literal
                            && value.type().isNumeric()
                            && !(cast instanceof Expression.Literal)
                    ? Evaluator.constant(cast, EvaluationContext.defaults())
                    : cast;
        } catch (SiltException e) {
            throw e.in("column \"%s\"".formatted(column.name()));
        }
    }

    static Expression defaultOf(Column column) {
        return Expression.Literal.read(column.type(), column.defaultValue(), 0);
    }

    /** The named columns, each at most once. */
    static List<Column> columns(TableSchema schema, List<SqlIdentifier> names) {
        List<Column> columns = new ArrayList<>();
        for (SqlIdentifier name : names) {
            Column column = StatementCatalog.column(schema, name);
            if (columns.contains(column)) {
                throw Syntax.invalid(name, "column \"%s\" is listed twice".formatted(column.name()));
            }
            columns.add(column);
        }
        return columns;
    }
}
