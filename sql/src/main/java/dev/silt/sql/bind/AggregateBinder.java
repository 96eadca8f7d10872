package dev.silt.sql.bind;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.Forms;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.ProjectionBuilder;
import dev.silt.sql.parse.FunctionCall;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.jspecify.annotations.Nullable;

/** Binds GROUP BY and a query's aggregate calls. */
final class AggregateBinder {
    private static final int MAX_GROUPING_SETS = 4096;
    private static final int MAX_GROUPING_ARGUMENTS = 31;

    private final ExpressionBinder binder;
    private final SelectList items;
    private final ProjectionBuilder input = new ProjectionBuilder(List.of());
    private final IdentityHashMap<SqlNode, Integer> keyNodes = new IdentityHashMap<>();

    AggregateBinder(ExpressionBinder binder, SelectList items) {
        this.binder = binder;
        this.items = items;
    }

    static boolean isAggregate(SqlNode node) {
        return node instanceof FunctionCall call
                && call.window() == null
                && AggregateFunction.find(call.name()) != null;
    }

    /** Groups the binder's relation, after which it binds expressions over the groups. */
    void group(List<SqlNode> groupBy, List<SqlNode> callNodes) {
        List<List<Integer>> sets = tellRepeatsApart(groupingSets(groupBy));
        List<Expression> keys = List.copyOf(input.columns());
        List<AggregateCall> calls = new ArrayList<>();
        IdentityHashMap<SqlNode, Integer> callColumns = new IdentityHashMap<>(keyNodes);
        for (SqlNode node : callNodes) {
            AggregateCall call = binder.context.descend(node, () -> groupedCall((FunctionCall) node, keys));
            callColumns.put(node, keys.size() + indexIn(calls, call));
        }
        Map<Expression, Integer> keyColumns = new HashMap<>();
        Algebra.range(keys.size()).forEach(column -> keyColumns.putIfAbsent(keys.get(column), column));
        if (sets.size() == 1) {
            for (Expression value : determinedBy(keys)) {
                AggregateCall any = AggregateCall.of(AggregateFunction.ANY_VALUE, input.add(value));
                keyColumns.put(value, keys.size() + indexIn(calls, any));
            }
        }
        RelNode grouped = aggregate(Algebra.project(binder.rel(), input.columns()), keys.size(), sets, calls);
        Map<Expression, Expression> replacements = new HashMap<>();
        keyColumns.forEach((value, column) -> replacements.put(value, Algebra.column(grouped, column)));
        binder.group(grouped, replacements);
        callColumns.forEach((node, column) -> binder.define(node, Algebra.column(grouped, column)));
    }

    private static RelNode aggregate(RelNode rel, int keyCount, List<List<Integer>> sets, List<AggregateCall> calls) {
        return sets.size() == 1
                ? Algebra.aggregate(rel, keyCount, calls)
                : Algebra.aggregate(rel, keyCount, sets, calls);
    }

    /** Calcite's sets must differ, so each repeat of one gets a constant key of its own. */
    private List<List<Integer>> tellRepeatsApart(List<List<Integer>> sets) {
        Set<List<Integer>> distinct = new LinkedHashSet<>();
        for (List<Integer> set : sets) {
            if (!distinct.add(set)) {
                distinct.add(Conditions.concat(set, List.of(input.append(Expression.TRUE))));
            }
        }
        return List.copyOf(distinct);
    }

    private static int indexIn(List<AggregateCall> calls, AggregateCall call) {
        if (!calls.contains(call)) {
            calls.add(call);
        }
        return calls.indexOf(call);
    }

    /** The other columns of each table whose whole primary key is grouped, which a query may use as if they were too. */
    private List<Expression> determinedBy(List<Expression> keys) {
        Map<String, List<Scope.Field>> keyFields = binder.scope.fields().stream()
                .filter(field -> field.keySize() > 0 && keys.contains(field.value()))
                .collect(Collectors.groupingBy(Scope.Field::table));
        return binder.scope.fields().stream()
                .filter(field -> {
                    List<Scope.Field> grouped = keyFields.get(field.table());
                    return grouped != null
                            && grouped.size() == grouped.getFirst().keySize();
                })
                .map(Scope.Field::value)
                .filter(value -> !keys.contains(value))
                .toList();
    }

    private List<List<Integer>> groupingSets(List<SqlNode> elements) {
        if (elements.size() == 1 && elements.getFirst().getKind() == SqlKind.GROUP_BY_DISTINCT) {
            return groupingSets(Syntax.operands(elements.getFirst())).stream()
                    .distinct()
                    .toList();
        }
        List<List<Integer>> sets = List.of(List.of());
        for (SqlNode element : elements) {
            sets = product(sets, alternatives(element));
        }
        return sets;
    }

    private List<List<Integer>> alternatives(SqlNode element) {
        return switch (element.getKind()) {
            case GROUPING_SETS ->
                Syntax.operands(element).stream()
                        .flatMap(each -> alternatives(each).stream())
                        .toList();
            case ROLLUP -> {
                List<List<Integer>> sets = new ArrayList<>(List.of(List.of()));
                Syntax.operands(element).forEach(each -> sets.add(Conditions.concat(sets.getLast(), keys(each))));
                yield sets;
            }
            case CUBE -> {
                List<List<Integer>> sets = List.of(List.of());
                for (SqlNode each : Syntax.operands(element)) {
                    sets = product(sets, List.of(keys(each), List.of()));
                }
                yield sets;
            }
            default -> List.of(element instanceof SqlNodeList ? List.of() : keys(element));
        };
    }

    private static List<List<Integer>> product(List<List<Integer>> left, List<List<Integer>> right) {
        if ((long) left.size() * right.size() > MAX_GROUPING_SETS) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED, "a query can have at most %d grouping sets".formatted(MAX_GROUPING_SETS));
        }
        return left.stream()
                .flatMap(first -> right.stream()
                        .map(second -> Stream.concat(first.stream(), second.stream())
                                .distinct()
                                .sorted()
                                .toList()))
                .toList();
    }

    private List<Integer> keys(SqlNode element) {
        return Syntax.fields(element).stream().map(this::key).toList();
    }

    /** A name is first a column of the input, and only then one of the output. */
    private int key(SqlNode node) {
        boolean isInput = node instanceof SqlIdentifier name
                && name.isSimple()
                && binder.context.descend(name, () -> binder.scope.find(null, name.names.getLast()) != null);
        SelectList.Item item = isInput ? null : items.referencedBy(node, "GROUP BY");
        SqlNode source = item == null ? node : item.node();
        Integer known = keyNodes.get(source);
        if (known != null) {
            return known;
        }
        Expression value = Coercion.resolve(item == null ? binder.bind(node) : item.bind(binder));
        int column = input.columns().contains(value) ? input.columns().indexOf(value) : input.add(value);
        if (item == null || item.field() == null) {
            keyNodes.put(source, column);
        }
        return column;
    }

    private AggregateCall groupedCall(FunctionCall node, List<Expression> keys) {
        if (!node.name().equals("grouping")) {
            return call(binder, node, input);
        }
        List<Integer> columns = node.getOperandList().stream()
                .map(each -> keys.indexOf(binder.value(each)))
                .toList();
        if (columns.isEmpty() || columns.size() > MAX_GROUPING_ARGUMENTS || columns.contains(-1)) {
            throw Syntax.invalid(node, "GROUPING takes from 1 to 31 expressions that are in GROUP BY");
        }
        return new AggregateCall(AggregateFunction.GROUPING, columns, false, AggregateCall.NO_FILTER, List.of());
    }

    /** Binds a call, plain or over a window, and adds the values that it reads to {@code input}. */
    static AggregateCall call(ExpressionBinder binder, FunctionCall node, ProjectionBuilder input) {
        SqlNode filterNode = node.filter();
        if (filterNode == null) {
            return call(binder, node, null, input);
        }
        Expression filter = binder.guards.pinned(binder.lift(binder.condition(filterNode)));
        int depth = binder.guards.depth();
        binder.guards.add(filter);
        AggregateCall call = call(binder, node, binder.finish(filter), input);
        binder.guards.cutTo(depth);
        return call;
    }

    private static AggregateCall call(
            ExpressionBinder binder, FunctionCall node, @Nullable Expression filter, ProjectionBuilder input) {
        AggregateFunction function = requireNonNull(AggregateFunction.find(node.name()));
        List<OrderItem> order = OrderItem.ofAll(node.order());
        boolean percentile =
                function == AggregateFunction.PERCENTILE_CONT || function == AggregateFunction.PERCENTILE_DISC;
        boolean ranksValue = node.isWithinGroup() && (percentile || function == AggregateFunction.MODE);
        List<Expression> arguments = new ArrayList<>();
        if (ranksValue) {
            order.forEach(ordering -> arguments.add(binder.value(ordering.value())));
        }
        for (SqlNode operand : node.getOperandList()) {
            Expression argument = binder.bind(operand);
            arguments.add(
                    percentile && arguments.size() == 1
                            ? Coercion.cast(argument, DataType.DOUBLE, CastMode.IMPLICIT)
                            : Coercion.resolve(argument));
        }
        if (node.window() == null
                && arguments.stream().noneMatch(Conditions::readsColumns)
                && arguments.stream()
                        .anyMatch(each -> Conditions.contains(each, Expression.Parameter.class::isInstance))) {
            throw Syntax.unsupported(node, "an aggregate of only an outer query's columns inside a subquery");
        } else if (function == AggregateFunction.COUNT
                && arguments.size() == 1
                && !node.isDistinct()
                && arguments.getFirst() instanceof Expression.Literal literal
                && !literal.isNull()) {
            arguments.clear();
        }
        function.resultType(arguments.stream().map(Expression::type).toList());
        if (arguments.stream().noneMatch(each -> each.type().layout() == Layout.FLOAT64)) {
            binder.noteExact(node);
        }
        UnaryOperator<Expression> guarded =
                value -> filter != null && Expressions.mayFail(value) ? Conditions.onlyIf(filter, value) : value;
        boolean counts = function == AggregateFunction.COUNT || function == AggregateFunction.APPROX_COUNT_DISTINCT;
        return new AggregateCall(
                function,
                arguments.stream()
                        .map(each -> input.add(guarded.apply(counts ? Forms.sortKey(each) : each)))
                        .toList(),
                node.isDistinct(),
                filter == null ? AggregateCall.NO_FILTER : input.add(filter),
                ranksValue && !order.getFirst().descending()
                        ? List.of()
                        : order.stream()
                                .map(each -> each.key(input, guarded.apply(binder.value(each.value()))))
                                .toList());
    }
}
