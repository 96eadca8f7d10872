package dev.silt.sql.bind;

import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.plan.ValuesNode;
import dev.silt.engine.schema.Column;
import dev.silt.engine.type.DataType;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.LeafRel;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** Binds VALUES. Rows of constants bypass Calcite, so that thousands of them cost little. */
final class ValuesBinder {
    /** A row that needs a relation of its own has a binder: it holds a subquery or reads an outer query. */
    private record Row(List<Expression> values, @Nullable ExpressionBinder binder) {}

    private final BindContext context;
    private final Environment environment;

    ValuesBinder(BindContext context, Environment environment) {
        this.context = context;
        this.environment = environment;
    }

    BoundQuery bind(SqlCall values) {
        int width = Syntax.operands(values.operand(0)).size();
        List<Row> rows = rows(values, width, (binder, node, _) -> binder.bind(node));
        List<DataType> types = IntStream.range(0, width)
                .mapToObj(index -> Coercion.commonTypeOf(
                        rows.stream().map(row -> row.values().get(index)).toList()))
                .toList();
        for (Row row : rows) {
            for (int index = 0; index < width; index++) {
                row.values().set(index, Coercion.cast(row.values().get(index), types.get(index), CastMode.ASSIGNMENT));
            }
        }
        return new BoundQuery(
                relation(rows, types),
                IntStream.rangeClosed(1, width)
                        .mapToObj(number -> "column" + number)
                        .toList());
    }

    /** Rows for these columns of a table, in which DEFAULT may stand. */
    RelNode bindFor(SqlCall values, List<Column> columns) {
        return relation(
                rows(
                        values,
                        columns.size(),
                        (binder, node, index) -> Assignments.bind(binder, node, columns.get(index))),
                columns.stream().map(Column::type).toList());
    }

    private interface ValueBinder {
        Expression bind(ExpressionBinder binder, SqlNode node, int index);
    }

    private List<Row> rows(SqlCall values, int width, ValueBinder valueBinder) {
        List<Row> rows = new ArrayList<>();
        ExpressionBinder binder = ExpressionBinder.withoutColumns(context, environment);
        for (SqlNode row : values.getOperandList()) {
            List<SqlNode> nodes = Syntax.operands(row);
            if (nodes.size() != width) {
                throw Syntax.invalid(row, "this row has %d values, but must have %d".formatted(nodes.size(), width));
            }
            List<Expression> bound = new ArrayList<>(width);
            boolean constant = true;
            for (int index = 0; index < width; index++) {
                bound.add(valueBinder.bind(binder, nodes.get(index), index));
                constant &= !Conditions.contains(bound.getLast(), Expression.Parameter.class::isInstance);
            }
            if (constant && binder.rel() instanceof LeafRel) {
                rows.add(new Row(bound, null));
            } else {
                rows.add(new Row(bound, binder));
                binder = ExpressionBinder.withoutColumns(context, environment);
            }
        }
        return rows;
    }

    private RelNode relation(List<Row> rows, List<DataType> types) {
        List<List<Expression>> constants = new ArrayList<>();
        List<RelNode> parts = new ArrayList<>();
        for (Row row : rows) {
            ExpressionBinder binder = row.binder();
            if (binder == null) {
                constants.add(row.values().stream().map(ConstantFolder::fold).toList());
            } else {
                parts.add(Algebra.project(binder.rel(), row.values()));
            }
        }
        if (!constants.isEmpty()) {
            parts.addFirst(context.algebra.leaf(new ValuesNode(types, constants)));
        }
        return Algebra.unionAll(parts);
    }
}
