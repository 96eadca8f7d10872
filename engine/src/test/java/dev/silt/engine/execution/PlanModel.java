package dev.silt.engine.execution;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.AggregateNode;
import dev.silt.engine.plan.FilterNode;
import dev.silt.engine.plan.JoinKey;
import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.plan.LimitNode;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.ProjectNode;
import dev.silt.engine.plan.ScanNode;
import dev.silt.engine.plan.SharedNode;
import dev.silt.engine.plan.SortNode;
import dev.silt.engine.plan.TopNNode;
import dev.silt.engine.plan.UnionAllNode;
import dev.silt.engine.plan.WindowNode;
import dev.silt.engine.type.DataType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Runs a plan row by row on lists, in the plainest way. */
record PlanModel(SampleTables tables) {
    List<List<Object>> run(PlanNode plan) {
        return switch (plan) {
            case ScanNode node -> filter(tables.rows(node.table()), node.filter());
            case FilterNode node -> filter(run(node.input()), node.condition());
            case ProjectNode node ->
                run(node.input()).stream()
                        .map(row -> node.expressions().stream()
                                .map(expression -> RowModel.evaluate(expression, row))
                                .toList())
                        .toList();
            case JoinNode node -> join(node);
            case AggregateNode node -> aggregate(node);
            case WindowNode node ->
                group(run(node.input()), node.partitionBy()).values().stream()
                        .flatMap(partition -> new WindowModel(node, partition).output().stream())
                        .toList();
            case SortNode node ->
                run(node.input()).stream().sorted(RowModel.order(node.keys())).toList();
            case TopNNode node ->
                run(new LimitNode(new SortNode(node.input(), node.keys()), node.offset(), node.limit(), 0));
            case LimitNode node ->
                run(node.input()).stream()
                        .skip(count(node.offset(), 0))
                        .limit(count(node.limit(), Long.MAX_VALUE))
                        .toList();
            case UnionAllNode node ->
                node.inputs().stream().flatMap(input -> run(input).stream()).toList();
            case SharedNode node -> run(node.input());
            default -> throw new IllegalArgumentException("the model lacks " + plan);
        };
    }

    private static long count(Expression expression, long absent) {
        return expression == null ? absent : (Long) RowModel.evaluate(expression, List.of());
    }

    private static List<List<Object>> filter(List<List<Object>> rows, Expression condition) {
        return rows.stream().filter(row -> RowModel.holds(condition, row)).toList();
    }

    private static Map<List<Object>, List<List<Object>>> group(List<List<Object>> rows, List<Integer> columns) {
        Map<List<Object>, List<List<Object>>> groups = new HashMap<>();
        rows.forEach(row -> groups.computeIfAbsent(RowModel.key(row, columns), _ -> new ArrayList<>())
                .add(row));
        return groups;
    }

    private List<List<Object>> join(JoinNode node) {
        List<JoinKey> strict = node.keys().stream()
                .filter(key -> key.comparison() != JoinKey.Comparison.NULL_AWARE)
                .toList();
        // Copies, so that a row that comes twice is two rows to the identity set.
        List<List<Object>> rightRows =
                run(node.right()).stream().<List<Object>>map(ArrayList::new).toList();
        var candidates = group(rightRows, strict.stream().map(JoinKey::right).toList());
        List<Integer> leftKeys = strict.stream().map(JoinKey::left).toList();
        Set<List<Object>> matchedRight = Collections.newSetFromMap(new IdentityHashMap<>());
        List<Object> noRight = Collections.nCopies(node.right().types().size(), null);
        List<List<Object>> output = new ArrayList<>();
        JoinType type = node.type();
        for (List<Object> left : run(node.left())) {
            boolean matched = false;
            boolean unknown = false;
            for (List<Object> right : candidates.getOrDefault(RowModel.key(left, leftKeys), List.of())) {
                Boolean match = match(node, left, right);
                unknown |= match == null;
                if (Boolean.TRUE.equals(match)) {
                    matched = true;
                    matchedRight.add(right);
                    if (type.hasRightColumns()) {
                        output.add(RowModel.concat(left, right));
                    }
                }
            }
            if (type == JoinType.MARK) {
                output.add(RowModel.concat(left, Collections.singletonList((!matched && unknown) ? null : matched)));
            } else if ((type == JoinType.SEMI && matched) || (type == JoinType.ANTI && !matched && !unknown)) {
                output.add(left);
            } else if (!matched
                    && Set.of(JoinType.LEFT, JoinType.FULL, JoinType.SINGLE).contains(type)) {
                output.add(RowModel.concat(left, noRight));
            }
        }
        for (List<Object> right : rightRows) {
            if ((type == JoinType.RIGHT || type == JoinType.FULL) && !matchedRight.contains(right)) {
                output.add(
                        RowModel.concat(Collections.nCopies(node.left().types().size(), null), right));
            }
        }
        return output;
    }

    private static Boolean match(JoinNode node, List<Object> left, List<Object> right) {
        boolean unknown = false;
        for (JoinKey key : node.keys()) {
            Object leftValue = left.get(key.left());
            Object rightValue = right.get(key.right());
            if (leftValue == null || rightValue == null) {
                if (key.comparison() == JoinKey.Comparison.EQUAL) {
                    return false;
                }
                unknown |= key.comparison() == JoinKey.Comparison.NULL_AWARE;
            } else if (RowModel.compare(leftValue, rightValue) != 0) {
                return false;
            }
        }
        if (node.residual() != null && !RowModel.holds(node.residual(), RowModel.concat(left, right))) {
            return false;
        }
        return unknown ? null : true;
    }

    private List<List<Object>> aggregate(AggregateNode node) {
        List<List<Object>> input = run(node.input());
        List<DataType> types = node.types();
        List<List<Object>> output = new ArrayList<>();
        for (List<Integer> set : node.groupingSets()) {
            var groups = set.isEmpty() ? Map.of(List.<Object>of(), input) : group(input, set);
            groups.forEach((key, rows) -> {
                List<Object> row = new ArrayList<>();
                node.keys().forEach(column -> row.add(set.contains(column) ? key.get(set.indexOf(column)) : null));
                for (AggregateCall call : node.calls()) {
                    row.add(
                            call.function() == AggregateFunction.GROUPING
                                    ? call.arguments().stream()
                                            .mapToLong(column -> set.contains(column) ? 0 : 1)
                                            .reduce(0, (bits, bit) -> 2 * bits + bit)
                                    : AggregateModel.apply(call, types.get(row.size()), rows));
                }
                output.add(row);
            });
        }
        return output;
    }
}
