package dev.silt.sql.bind;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.Forms;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.WindowCall;
import dev.silt.engine.plan.WindowFrame;
import dev.silt.engine.plan.WindowFunction;
import dev.silt.engine.schema.Names;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Calls;
import dev.silt.sql.algebra.ProjectionBuilder;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.parse.FunctionCall;
import dev.silt.sql.parse.Suggestions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rex.RexWindowExclusion;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlWindow;

/** Binds a query's window calls, with one window step for each distinct partitioning and order. */
final class WindowBinder {
    private record Specification(List<Integer> partition, List<SortKey> order) {}

    private record Bound(SqlNode node, WindowCall call) {}

    private final ExpressionBinder binder;
    private final Map<String, SqlWindow> named = new HashMap<>();

    WindowBinder(ExpressionBinder binder, List<SqlNode> declarations) {
        this.binder = binder;
        for (SqlNode node : declarations) {
            SqlWindow window = (SqlWindow) node;
            String name = requireNonNull(window.getDeclName()).getSimple();
            if (named.put(Names.fold(name), resolve(window)) != null) {
                throw Syntax.invalid(node, "window \"%s\" is defined twice".formatted(name));
            }
        }
    }

    static boolean isWindowCall(SqlNode node) {
        return node instanceof FunctionCall call && call.window() != null;
    }

    void bind(List<SqlNode> nodes) {
        ProjectionBuilder values = new ProjectionBuilder(List.of());
        Map<Specification, List<Bound>> groups = new LinkedHashMap<>();
        for (SqlNode node : nodes) {
            FunctionCall call = (FunctionCall) node;
            SqlWindow window = resolve(requireNonNull(call.window()));
            Specification specification = new Specification(
                    window.getPartitionList().stream()
                            .map(each -> values.add(Forms.sortKey(binder.value(each))))
                            .toList(),
                    OrderItem.ofAll(window.getOrderList()).stream()
                            .map(each -> each.key(values, orderValue(window, each)))
                            .toList());
            WindowCall bound = binder.context.descend(node, () -> call(call, frame(window, values), values));
            groups.computeIfAbsent(specification, _ -> new ArrayList<>()).add(new Bound(node, bound));
        }
        // Subqueries among the values have been joined by now, so the relation's width is final.
        ProjectionBuilder input = new ProjectionBuilder(Algebra.columns(binder.rel()));
        List<Integer> positions = values.columns().stream().map(input::add).toList();
        binder.extend(Algebra.project(binder.rel(), input.columns()));
        groups.forEach((specification, calls) -> {
            int first = Algebra.width(binder.rel());
            binder.extend(Algebra.window(
                    binder.rel(),
                    Calls.remap(specification.partition(), positions::get),
                    Calls.remapKeys(specification.order(), positions::get),
                    calls.stream()
                            .map(each -> Calls.remap(each.call(), positions::get))
                            .toList()));
            for (int index = 0; index < calls.size(); index++) {
                binder.define(calls.get(index).node(), Algebra.column(binder.rel(), first + index));
            }
        });
    }

    private SqlWindow resolve(SqlNode node) {
        if (node instanceof SqlIdentifier name) {
            SqlWindow window = named.get(Names.fold(name.getSimple()));
            if (window == null) {
                throw Syntax.invalid(
                        node,
                        "there is no window \"%s\"%s"
                                .formatted(name.getSimple(), Suggestions.nearest(name.getSimple(), named.keySet())));
            }
            return window;
        }
        SqlWindow window = (SqlWindow) node;
        SqlIdentifier baseName = window.getRefName();
        if (baseName == null) {
            return window;
        }
        SqlWindow base = resolve(baseName);
        if (!window.getPartitionList().isEmpty()
                || base.getLowerBound() != null
                || (!base.getOrderList().isEmpty() && !window.getOrderList().isEmpty())) {
            throw Syntax.invalid(node, "a window can add an order and a frame to a named one, but override nothing");
        }
        SqlWindow merged = (SqlWindow) window.clone(window.getParserPosition());
        merged.setPartitionList(base.getPartitionList());
        merged.setOrderList(window.getOrderList().isEmpty() ? base.getOrderList() : window.getOrderList());
        return merged;
    }

    private WindowCall call(FunctionCall node, WindowFrame frame, ProjectionBuilder values) {
        WindowFunction function = WindowFunction.find(node.name());
        if (function == null) {
            if (AggregateFunction.find(node.name()) == null || node.name().equals("grouping")) {
                throw FunctionCatalog.contains(node.name()) || node.name().equals("grouping")
                        ? Syntax.invalid(
                                node, "%s is neither a window function nor an aggregate".formatted(node.name()))
                        : FunctionBinder.unknown(node);
            }
            return new WindowCall.Aggregate(AggregateBinder.call(binder, node, values), frame);
        } else if (node.isDistinct() || node.filter() != null || !node.order().isEmpty()) {
            throw Syntax.invalid(node, "%s takes no DISTINCT, ORDER BY or FILTER".formatted(node.name()));
        }
        List<Expression> arguments =
                new ArrayList<>(node.getOperandList().stream().map(binder::bind).toList());
        if (arguments.size() == 3) {
            List<Expression> unified = Coercion.unify(List.of(arguments.getFirst(), arguments.getLast()));
            arguments.set(0, unified.getFirst());
            arguments.set(2, unified.getLast());
        }
        arguments.replaceAll(Coercion::resolve);
        function.resultType(arguments.stream().map(Expression::type).toList());
        return new WindowCall.Positional(
                function, arguments.stream().map(values::add).toList(), false, frame);
    }

    private WindowFrame frame(SqlWindow window, ProjectionBuilder values) {
        SqlNode lower = window.getLowerBound();
        SqlNode upper = window.getUpperBound();
        if (lower == null) {
            return WindowFrame.DEFAULT;
        }
        WindowFrame.Bound start = bound(window, lower, values);
        WindowFrame.Bound end = upper == null ? WindowFrame.Bound.CURRENT_ROW : bound(window, upper, values);
        if (start.kind().compareTo(end.kind()) > 0
                || start.kind() == WindowFrame.Kind.UNBOUNDED_FOLLOWING
                || end.kind() == WindowFrame.Kind.UNBOUNDED_PRECEDING) {
            throw Syntax.invalid(lower, "a frame cannot start after its end");
        }
        WindowFrame.Exclusion exclusion = switch (RexWindowExclusion.create(window.getExclude())) {
            case EXCLUDE_NO_OTHER -> WindowFrame.Exclusion.NO_OTHERS;
            case EXCLUDE_CURRENT_ROW -> WindowFrame.Exclusion.CURRENT_ROW;
            case EXCLUDE_GROUP -> WindowFrame.Exclusion.GROUP;
            case EXCLUDE_TIES -> WindowFrame.Exclusion.TIES;
        };
        return new WindowFrame(window.isRows() ? WindowFrame.Unit.ROWS : WindowFrame.Unit.RANGE, start, end, exclusion);
    }

    private WindowFrame.Bound bound(SqlWindow window, SqlNode node, ProjectionBuilder values) {
        if (SqlWindow.isCurrentRow(node)) {
            return WindowFrame.Bound.CURRENT_ROW;
        } else if (SqlWindow.isUnboundedPreceding(node)) {
            return WindowFrame.Bound.UNBOUNDED_PRECEDING;
        } else if (SqlWindow.isUnboundedFollowing(node)) {
            return WindowFrame.Bound.UNBOUNDED_FOLLOWING;
        }
        int column = values.add(
                window.isRows()
                        ? Coercion.cast(offset(node), DataType.BIGINT, CastMode.ASSIGNMENT)
                        : Forms.sortKey(Coercion.cast(
                                rangeBound(window, node),
                                orderValue(
                                                window,
                                                OrderItem.of(
                                                        window.getOrderList().getFirst()))
                                        .type(),
                                CastMode.ASSIGNMENT)));
        return node.getKind() == SqlKind.PRECEDING
                ? WindowFrame.Bound.preceding(column)
                : WindowFrame.Bound.following(column);
    }

    /** The value to order by, in a type that also holds the bounds of a RANGE frame. */
    private Expression orderValue(SqlWindow window, OrderItem ordering) {
        List<Expression> comparable = new ArrayList<>(List.of(binder.value(ordering.value())));
        for (SqlNode bound : Arrays.asList(window.getLowerBound(), window.getUpperBound())) {
            if (!window.isRows() && bound instanceof SqlCall) {
                comparable.add(binder.context.descend(bound, () -> rangeBound(window, bound)));
            }
        }
        return comparable.size() == 1
                ? comparable.getFirst()
                : Coercion.unify(comparable).getFirst();
    }

    private Expression rangeBound(SqlWindow window, SqlNode bound) {
        if (window.getOrderList().size() != 1) {
            throw Syntax.invalid(bound, "RANGE with an offset needs exactly one ORDER BY value");
        }
        OrderItem ordering = OrderItem.of(window.getOrderList().getFirst());
        Expression value = binder.value(ordering.value());
        Expression offset = offset(bound);
        if (value.type().isInteger()) {
            // A bound may lie beyond the range of the value's own type.
            DataType wider = value.type().kind() == TypeKind.BIGINT ? DataType.decimal(20, 0) : DataType.BIGINT;
            value = Coercion.cast(value, wider, CastMode.IMPLICIT);
        } else if (!value.type().isNumeric()) {
            offset = Coercion.cast(offset, DataType.INTERVAL, CastMode.IMPLICIT);
        }
        boolean lower = (bound.getKind() == SqlKind.PRECEDING) != ordering.descending();
        return FunctionCatalog.call(lower ? "-" : "+", List.of(value, offset));
    }

    private Expression offset(SqlNode bound) {
        Expression offset = ExpressionBinder.constant(
                binder.context, binder.environment, Syntax.operands(bound).getFirst());
        if (ConstantFolder.fold(Coercion.resolve(offset)) instanceof Expression.Literal literal
                && (binder.context.isSurelyNull(literal)
                        || (literal.value() instanceof Number number && number.doubleValue() < 0))) {
            throw ErrorPlaces.error(
                    bound, ErrorCode.INVALID_VALUE, "a frame's offset can be neither negative nor NULL");
        }
        return offset;
    }
}
