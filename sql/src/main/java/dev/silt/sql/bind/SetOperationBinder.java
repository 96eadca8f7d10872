package dev.silt.sql.bind;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.Forms;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.type.DataType;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.ProjectionBuilder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSetOperator;

/** Binds UNION, and INTERSECT and EXCEPT as semi and anti joins in which NULLs match. */
final class SetOperationBinder {
    private final QueryBinder queries;
    private final Environment environment;

    SetOperationBinder(QueryBinder queries, Environment environment) {
        this.queries = queries;
        this.environment = environment;
    }

    BoundQuery bind(SqlCall call) {
        // A chain of unions is one step, however long it is.
        Deque<SqlNode> operands = new ArrayDeque<>(call.getOperandList());
        while (call.getKind() == SqlKind.UNION
                && operands.getFirst() instanceof SqlCall first
                && first.getOperator().equals(call.getOperator())) {
            operands.removeFirst();
            first.getOperandList().reversed().forEach(operands::addFirst);
        }
        List<BoundQuery> bound = operands.stream()
                .map(operand -> queries.bind(operand, environment))
                .toList();
        List<String> names = bound.getFirst().names();
        if (bound.stream().anyMatch(query -> query.names().size() != names.size())) {
            throw Syntax.invalid(
                    operands.getLast(),
                    "each query of %s must have the same number of columns".formatted(call.getKind()));
        }
        List<RelNode> inputs = withCommonTypes(bound);
        boolean all = ((SqlSetOperator) call.getOperator()).isAll();
        if (call.getKind() == SqlKind.UNION) {
            RelNode union = Algebra.unionAll(inputs);
            return new BoundQuery(all ? union : Algebra.distinct(union), names);
        }
        // With ALL, the nth repeat of a row matches only the other side's nth.
        RelNode left = all ? numberRepeats(inputs.getFirst()) : inputs.getFirst();
        RelNode right = all ? numberRepeats(inputs.getLast()) : inputs.getLast();
        List<Expression> columns = Algebra.columns(left);
        RelNode joined = Algebra.join(
                call.getKind() == SqlKind.INTERSECT ? JoinType.SEMI : JoinType.ANTI,
                left,
                right,
                columns.stream()
                        .map(column -> Conditions.notDistinct(column, Conditions.shift(column, columns.size())))
                        .toList());
        return new BoundQuery(
                all ? Algebra.project(joined, columns.subList(0, names.size())) : Algebra.distinct(joined), names);
    }

    private static List<RelNode> withCommonTypes(List<BoundQuery> queries) {
        List<DataType> types = IntStream.range(0, queries.getFirst().names().size())
                .mapToObj(index -> Coercion.commonTypeOf(queries.stream()
                        .map(query -> query.columns().get(index))
                        .toList()))
                .toList();
        return queries.stream()
                .map(query -> Algebra.project(
                        query.rel(),
                        IntStream.range(0, types.size())
                                .mapToObj(index -> Coercion.cast(
                                        query.columns().get(index), types.get(index), CastMode.ASSIGNMENT))
                                .toList()))
                .toList();
    }

    private static RelNode numberRepeats(RelNode rel) {
        List<Expression> columns = Algebra.columns(rel);
        ProjectionBuilder projection = new ProjectionBuilder(columns);
        List<Integer> keys = columns.stream()
                .map(column -> projection.add(Forms.sortKey(column)))
                .toList();
        RelNode numbered = Algebra.numberRows(Algebra.project(rel, projection.columns()), keys, List.of());
        return Algebra.project(numbered, Conditions.concat(columns, List.of(Algebra.lastColumn(numbered))));
    }
}
