package dev.silt.sql.bind;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.Forms;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.plan.SortKey;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.ProjectionBuilder;
import dev.silt.sql.catalog.ArrayText;
import dev.silt.sql.parse.Select;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.jspecify.annotations.Nullable;

/** Binds one SELECT, clause by clause in the order in which they take effect. */
final class SelectBinder {
    /** ORDER BY, OFFSET and LIMIT. */
    record Tail(
            List<SqlNode> order,
            @Nullable Expression offset,
            @Nullable Expression limit) {
        static final Tail NONE = new Tail(List.of(), null, null);
    }

    private final ExpressionBinder binder;
    private final SelectList items;

    private SelectBinder(ExpressionBinder binder, SelectList items) {
        this.binder = binder;
        this.items = items;
    }

    static BoundQuery bind(BindContext context, Environment environment, Select select, Tail tail) {
        SqlNode from = select.getFrom();
        ExpressionBinder binder;
        if (from == null) {
            binder = ExpressionBinder.withoutColumns(context, environment);
        } else {
            FromBinder tables = new FromBinder(context);
            ScopedRows relation = tables.bind(from, environment);
            boolean rowless = tables.isAlwaysEmpty(from, environment) && !mayGroup(select, tail);
            binder = new ExpressionBinder(context, rowless ? environment.withoutRows() : environment, relation);
        }
        binder.filter(select.getWhere());
        SelectBinder steps = new SelectBinder(binder, SelectList.of(select.getSelectList(), binder));
        steps.groupAndWindow(select, tail);
        return steps.output(select.distinctRows(), select.distinctOn(), tail);
    }

    /** Orders and limits the rows of a query that is no SELECT, such as a UNION. */
    static BoundQuery order(BindContext context, Environment environment, BoundQuery query, Tail tail) {
        Scope scope = Scope.of("", query.names(), Algebra.columns(query.rel()));
        ExpressionBinder binder = new ExpressionBinder(context, environment, new ScopedRows(query.rel(), scope));
        SelectList items = SelectList.of(List.of(SqlIdentifier.STAR), binder);
        return new SelectBinder(binder, items).output(false, List.of(), tail);
    }

    /** Grouping can make a row out of none. */
    private static boolean mayGroup(Select select, Tail tail) {
        List<@Nullable SqlNode> outputs = new ArrayList<>(select.getSelectList());
        outputs.addAll(tail.order());
        outputs.addAll(select.distinctOn());
        outputs.add(select.getWindowList());
        return select.getGroup() != null
                || select.getHaving() != null
                || !Syntax.find(outputs, AggregateBinder::isAggregate).isEmpty();
    }

    private void groupAndWindow(Select select, Tail tail) {
        List<@Nullable SqlNode> outputs = new ArrayList<>(select.getSelectList());
        outputs.addAll(tail.order());
        outputs.addAll(select.distinctOn());
        List<SqlNode> windowCalls = Syntax.find(outputs, WindowBinder::isWindowCall);
        List<SqlNode> series = Syntax.find(outputs, SeriesBinder::isCall);
        if (series.size() > 1) {
            throw Syntax.unsupported(series.getLast(), "more than one generate_series in a select list");
        }
        outputs.add(select.getHaving());
        outputs.add(select.getWindowList());
        List<SqlNode> aggregates = Syntax.find(outputs, AggregateBinder::isAggregate);
        SqlNodeList groupBy = select.getGroup();
        if (groupBy != null || !aggregates.isEmpty() || select.getHaving() != null) {
            new AggregateBinder(binder, items).group(groupBy == null ? List.of() : groupBy, aggregates);
            binder.filter(select.getHaving());
        }
        if (!windowCalls.isEmpty()) {
            new WindowBinder(binder, select.getWindowList()).bind(windowCalls);
        }
    }

    private BoundQuery output(boolean distinct, List<SqlNode> distinctOn, Tail tail) {
        List<Expression> values =
                items.items().stream().map(item -> item.bind(binder)).toList();
        List<Expression> typed = values.stream().map(Coercion::resolve).toList();
        ProjectionBuilder projection = new ProjectionBuilder(typed);
        List<SortKey> keys = new ArrayList<>();
        for (OrderItem ordering : OrderItem.ofAll(tail.order())) {
            Expression value = valueOf(ordering.value(), "ORDER BY", typed);
            if (ArrayText.isArray(value.type())) {
                throw ArrayBinder.notAValue(ordering.value());
            } else if (distinct && !typed.contains(value)) {
                throw Syntax.invalid(
                        ordering.value(), "with SELECT DISTINCT, ORDER BY can use only the selected values");
            }
            keys.add(new SortKey(keyColumn(projection, value), ordering.descending(), ordering.nullsFirst()));
        }
        List<Integer> partition = distinctOn.stream()
                .map(node -> keyColumn(projection, valueOf(node, "DISTINCT ON", typed)))
                .distinct()
                .toList();
        RelNode rel = Algebra.project(binder.rel(), projection.columns());
        if (distinct) {
            rel = Algebra.distinct(rel);
        } else if (!partition.isEmpty()) {
            rel = firstOfEach(rel, partition, keys, distinctOn.getFirst());
        }
        rel = Algebra.sort(rel, keys, tail.offset(), tail.limit());
        List<Expression> columns = Algebra.columns(rel).subList(0, values.size());
        return new BoundQuery(
                Algebra.project(rel, columns),
                items.names(),
                IntStream.range(0, values.size())
                        .mapToObj(index ->
                                values.get(index) instanceof Expression.Untyped untyped ? untyped : columns.get(index))
                        .toList());
    }

    /** Even a volatile output is sorted by the very values that it shows. */
    private static int keyColumn(ProjectionBuilder projection, Expression value) {
        Expression key = Forms.sortKey(value);
        int known = projection.columns().indexOf(key);
        return known >= 0 ? known : projection.add(key);
    }

    private Expression valueOf(SqlNode node, String clause, List<Expression> outputs) {
        SelectList.Item item = items.referencedBy(node, clause);
        return item == null ? binder.value(node) : outputs.get(items.items().indexOf(item));
    }

    private static RelNode firstOfEach(RelNode rel, List<Integer> partition, List<SortKey> keys, SqlNode place) {
        List<Integer> leading = keys.stream()
                .map(SortKey::column)
                .distinct()
                .limit(partition.size())
                .toList();
        if (!partition.containsAll(leading)) {
            throw Syntax.invalid(place, "the expressions of DISTINCT ON must come first in ORDER BY");
        }
        RelNode numbered = Algebra.numberRows(
                rel,
                partition,
                keys.stream().filter(key -> !partition.contains(key.column())).toList());
        Expression first = FunctionCatalog.call("=", List.of(Algebra.lastColumn(numbered), Expression.Literal.of(1)));
        return Algebra.filter(numbered, List.of(first));
    }
}
