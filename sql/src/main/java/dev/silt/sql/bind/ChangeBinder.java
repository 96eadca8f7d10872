package dev.silt.sql.bind;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.Table;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.parse.Statement;
import dev.silt.sql.parse.Statement.Assignment;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** Binds INSERT, UPDATE and DELETE as queries for the rows to write. */
public final class ChangeBinder {
    /** The rows, and what to do with them. */
    public record Bound(RelNode rel, Change change) {}

    private final BindContext context;
    private final Table table;
    private final TableSchema schema;
    private final String alias;
    private final Environment environment;

    private ChangeBinder(BindContext context, Statement.Target target) {
        this.context = context;
        this.table = context.catalog.table(target.table());
        this.schema = table.schema();
        this.alias = target.alias();
        this.environment = new QueryBinder(context).define(target.with(), Environment.EMPTY);
    }

    public static Bound bind(BindContext context, Statement.Insert insert) {
        TableNames.ofUser(insert.target().table());
        return new ChangeBinder(context, insert.target()).insert(insert);
    }

    public static Bound bind(BindContext context, Statement.Update update) {
        TableNames.ofUser(update.target().table());
        return new ChangeBinder(context, update.target()).update(update);
    }

    /** Unlike the other changes, this may touch Silt's own stored tables, such as the dead letters. */
    public static Bound bind(BindContext context, Statement.Delete delete) {
        ChangeBinder binder = new ChangeBinder(context, delete.target());
        List<Column> key = binder.schema.keyColumns();
        RelNode rows = binder.matching(delete.using(), delete.where()).rel();
        return binder.bound(Change.Mode.DELETE, rows, binder.stored(key), key);
    }

    private Bound insert(Statement.Insert insert) {
        RelNode rows = newRows(insert);
        Statement.OnConflict onConflict = insert.onConflict();
        if (onConflict == null) {
            return bound(Change.Mode.INSERT, rows, Algebra.columns(rows), schema.columns());
        }
        if (onConflict.key().isEmpty() && !onConflict.assignments().isEmpty() && schema.isKeyless()) {
            throw Syntax.invalid(insert.target().table(), "ON CONFLICT DO UPDATE needs a table with a primary key");
        } else if (!onConflict.key().isEmpty()
                && !Set.copyOf(Assignments.columns(schema, onConflict.key())).equals(Set.copyOf(schema.keyColumns()))) {
            throw Syntax.invalid(onConflict.key().getFirst(), "ON CONFLICT must name the columns of the primary key");
        } else if (!onConflict.assignments().isEmpty()) {
            return merge(rows, onConflict);
        }
        Change.Mode mode = schema.isKeyless() ? Change.Mode.INSERT : Change.Mode.INSERT_IF_ABSENT;
        return bound(mode, rows, Algebra.columns(rows), schema.columns());
    }

    /** The rows to insert, with a value for each column of the table. */
    private RelNode newRows(Statement.Insert insert) {
        SqlNode query = insert.query();
        List<Column> targets = List.of();
        List<Expression> values = List.of();
        RelNode rel = context.algebra.singleRow();
        if (query instanceof SqlCall rows && rows.getKind() == SqlKind.VALUES) {
            targets = targets(insert, Syntax.operands(rows.operand(0)).size(), query);
            rel = new ValuesBinder(context, environment).bindFor(rows, targets);
            values = Algebra.columns(rel);
        } else if (query != null) {
            BoundQuery bound = new QueryBinder(context).bind(query, environment);
            targets = targets(insert, bound.names().size(), query);
            rel = bound.rel();
            values = bound.columns();
        }
        List<Expression> row = new ArrayList<>();
        for (Column column : schema.columns()) {
            int index = targets.indexOf(column);
            row.add(index < 0 ? Assignments.defaultOf(column) : Assignments.cast(values.get(index), column));
        }
        return Algebra.project(rel, row);
    }

    private List<Column> targets(Statement.Insert insert, int count, SqlNode query) {
        boolean listed = !insert.columns().isEmpty();
        List<Column> columns = listed ? Assignments.columns(schema, insert.columns()) : schema.columns();
        if (count > columns.size() || (listed && count < columns.size())) {
            throw Syntax.invalid(query, "INSERT has %d values for %d columns".formatted(count, columns.size()));
        }
        return columns.subList(0, count);
    }

    private Bound merge(RelNode rows, Statement.OnConflict onConflict) {
        List<Expression> proposed = Algebra.columns(rows);
        List<Integer> key =
                schema.keyColumns().stream().map(schema.columns()::indexOf).toList();
        RelNode numbered = Algebra.numberRows(rows, key, List.of());
        int width = Algebra.width(numbered);
        ScopedRows target = new FromBinder(context).scan(table, alias, Integer.MAX_VALUE);
        List<Expression> existing = Conditions.shift(stored(schema.columns()), width);
        RelNode joined = Algebra.join(
                JoinType.LEFT,
                numbered,
                target.rel(),
                key.stream()
                        .map(index -> FunctionCatalog.call("=", List.of(proposed.get(index), existing.get(index))))
                        .toList());
        List<Scope.Field> excluded =
                Scope.of("excluded", schema.columns().stream().map(Column::name).toList(), proposed).fields().stream()
                        .map(Scope.Field::hidden)
                        .toList();
        Scope scope =
                target.scope().map(value -> Conditions.shift(value, width)).plus(new Scope(excluded));
        ExpressionBinder binder = new ExpressionBinder(context, environment, new ScopedRows(joined, scope));
        Expression absent = new Expression.IsNull(existing.get(key.getFirst()));
        binder.guards.add(new Expression.Not(absent));
        SqlNode where = onConflict.where();
        if (where != null) {
            Expression condition = Expressions.or(List.of(absent, binder.condition(where)));
            binder.extend(Algebra.filter(binder.rel(), List.of(condition)));
        }
        Map<Column, Expression> assigned = assign(binder, onConflict.assignments());
        List<Expression> values = new ArrayList<>(List.of(new Expression.Not(absent), Algebra.lastColumn(numbered)));
        for (int index = 0; index < proposed.size(); index++) {
            Expression updated = assigned.getOrDefault(schema.columns().get(index), existing.get(index));
            if (key.contains(index) && !updated.equals(existing.get(index)) && !updated.equals(proposed.get(index))) {
                throw Syntax.unsupported(
                        onConflict.assignments().getFirst().column(), "changing the key in ON CONFLICT DO UPDATE");
            }
            values.add(new Expression.Case(List.of(new Expression.When(absent, proposed.get(index))), updated));
        }
        return bound(Change.Mode.MERGE, binder.rel(), values, schema.columns());
    }

    private Bound update(Statement.Update update) {
        ExpressionBinder binder = matching(update.from(), update.where());
        Map<Column, Expression> assigned = assign(binder, update.assignments());
        List<Column> key = schema.keyColumns();
        boolean moves = key.stream().anyMatch(assigned::containsKey);
        // Only the assigned columns are written, so that updates of other columns of the row do not conflict.
        List<Column> written = moves ? schema.columns() : List.copyOf(assigned.keySet());
        List<Expression> values = new ArrayList<>(stored(key));
        written.forEach(column ->
                values.add(assigned.getOrDefault(column, stored(List.of(column)).getFirst())));
        RelNode rows = binder.rel();
        if (update.from() != null) {
            // A row that joins with several others is updated once.
            RelNode numbered = Algebra.numberRows(
                    rows, key.stream().map(schema.storedColumns()::indexOf).toList(), List.of());
            rows = Algebra.filter(
                    numbered,
                    List.of(FunctionCatalog.call(
                            "=", List.of(Algebra.lastColumn(numbered), Expression.Literal.of(1)))));
        }
        return moves
                ? bound(Change.Mode.MOVE, rows, values, written)
                : bound(Change.Mode.UPDATE, rows, values, Conditions.concat(key, written));
    }

    private Map<Column, Expression> assign(ExpressionBinder binder, List<Assignment> assignments) {
        List<Column> columns = Assignments.columns(
                schema, assignments.stream().map(Assignment::column).toList());
        Map<Column, Expression> values = new LinkedHashMap<>();
        for (int index = 0; index < columns.size(); index++) {
            values.put(
                    columns.get(index),
                    Assignments.bind(binder, assignments.get(index).value(), columns.get(index)));
        }
        return values;
    }

    /** The table's rows that meet the condition, followed by the columns of the other tables. */
    private ExpressionBinder matching(@Nullable SqlNode others, @Nullable SqlNode where) {
        FromBinder tables = new FromBinder(context);
        ScopedRows relation = tables.scan(table, alias, Integer.MAX_VALUE);
        if (others != null) {
            ScopedRows joined = tables.bind(others, environment);
            int width = Algebra.width(relation.rel());
            relation = new ScopedRows(
                    Algebra.join(JoinType.INNER, relation.rel(), joined.rel(), List.of()),
                    relation.scope().plus(joined.scope().map(value -> Conditions.shift(value, width))));
        }
        ExpressionBinder binder = new ExpressionBinder(context, environment, relation);
        binder.filter(where);
        return binder;
    }

    /** References to these columns in a scan of the table. */
    private List<Expression> stored(List<Column> columns) {
        List<Column> all = schema.storedColumns();
        return columns.stream()
                .<Expression>map(column -> new Expression.Input(all.indexOf(column), column.type()))
                .toList();
    }

    private Bound bound(Change.Mode mode, RelNode rel, List<Expression> values, List<Column> columns) {
        return new Bound(Algebra.project(rel, values), new Change(mode, schema, columns));
    }
}
