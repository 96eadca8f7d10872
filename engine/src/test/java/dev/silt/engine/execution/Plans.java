package dev.silt.engine.execution;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.plan.JoinKey;
import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.ProjectNode;
import dev.silt.engine.plan.ScanNode;
import dev.silt.engine.plan.SeriesNode;
import dev.silt.engine.type.DataType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Short ways to write plans. */
final class Plans {
    private Plans() {}

    static Expression column(PlanNode node, int index) {
        return new Expression.Input(index, node.types().get(index));
    }

    static Literal bigint(long value) {
        return new Literal(DataType.BIGINT, value);
    }

    static Expression compare(Expression left, Comparator comparator, Expression right) {
        return new Expression.Comparison(comparator, left, right);
    }

    static Expression plus(Expression value, long amount) {
        return FunctionCatalog.call("+", List.of(value, bigint(amount)));
    }

    static ScanNode scanWhere(String table, int index, Comparator comparator, long value) {
        ScanNode scan = SampleTables.scan(table);
        Expression condition = compare(column(scan, index), comparator, bigint(value));
        return new ScanNode(table, scan.columns(), scan.types(), condition, 0);
    }

    static PlanNode series(long from, long to) {
        return new SeriesNode(bigint(from), bigint(to), bigint(1), 0);
    }

    static PlanNode pick(PlanNode input, int... columns) {
        return new ProjectNode(
                input,
                Arrays.stream(columns).mapToObj(index -> column(input, index)).toList());
    }

    static PlanNode extend(PlanNode input, Expression... added) {
        List<Expression> expressions = new ArrayList<>();
        IntStream.range(0, input.types().size()).forEach(index -> expressions.add(column(input, index)));
        expressions.addAll(List.of(added));
        return new ProjectNode(input, expressions);
    }

    static JoinNode join(JoinType type, PlanNode left, int leftKey, PlanNode right, int rightKey) {
        return new JoinNode(type, left, right, List.of(JoinKey.equal(leftKey, rightKey)), null, JoinNode.Side.RIGHT, 0);
    }

    static <T> T oneOf(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
