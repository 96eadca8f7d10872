package dev.silt.sql.statement;

import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Evaluator;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.Table;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.bind.BindContext;
import dev.silt.sql.bind.Change;
import dev.silt.sql.bind.QueryBinder;
import dev.silt.sql.catalog.StatementCatalog;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.catalog.View;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.parse.Statement;
import dev.silt.sql.spi.ResultColumn;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** Creates, drops and empties tables and views, within one transaction. */
final class Definitions {
    private final Run run;
    private final Transaction transaction;

    Definitions(Run run, Transaction transaction) {
        this.run = run;
        this.transaction = transaction;
    }

    /** Returns how many rows a query put into the table. */
    long createTable(Statement.CreateTable create) {
        String name = TableNames.ofUser(create.name());
        if (!claim(create.name(), create.ifAbsent())) {
            return 0;
        }
        SqlNode query = create.query();
        if (query == null) {
            List<Column> columns = create.columns().stream().map(this::column).toList();
            transaction.createTable(TableSchema.create(name, columns, create.primaryKey(), create.clustering()));
            return 0;
        }
        Plan plan = run.plan(new Statement.Query(query), null, transaction);
        List<String> names = create.columnNames();
        if (names.size() > plan.columns().size()) {
            throw ErrorPlaces.error(
                    create.name(),
                    ErrorCode.INVALID_DEFINITION,
                    "there are more column names than the query has columns");
        }
        List<Column> columns = new ArrayList<>();
        for (ResultColumn column : plan.columns()) {
            columns.add(Column.of(
                    columns.size() < names.size() ? names.get(columns.size()) : column.name(), column.type()));
        }
        TableSchema schema = transaction
                .createTable(TableSchema.create(name, columns, create.primaryKey(), create.clustering()))
                .schema();
        ChangeWriter writer = new ChangeWriter(transaction, new Change(Change.Mode.INSERT, schema, schema.columns()));
        if (create.withData()) {
            writer.write(run, plan, false);
        }
        return writer.finish();
    }

    void createView(Statement.CreateView create) {
        String name = TableNames.ofUser(create.name());
        StatementCatalog catalog = run.catalog(transaction);
        boolean replaces = create.replace() && run.catalog(transaction).findView(name) != null;
        if (!replaces && !claim(create.name(), create.ifAbsent())) {
            return;
        }
        List<String> names = new QueryBinder(
                        new BindContext(catalog, run.settings::get, new PlanningClock().limiting(run.cancellation)))
                .bind(create.query())
                .renamed(create.columnNames())
                .names();
        Set<String> seen = new HashSet<>();
        for (String column : names) {
            if (!seen.add(Names.fold(column))) {
                throw ErrorPlaces.error(
                        create.name(),
                        ErrorCode.INVALID_DEFINITION,
                        "the view would have two columns \"%s\"; give one an alias".formatted(column));
            }
        }
        Map<String, Integer> horizons = new TreeMap<>();
        catalog.tablesRead()
                .forEach((key, table) -> horizons.put(key, table.schema().nextColumnId()));
        transaction.putProperty(
                View.NAMESPACE, Names.fold(name), new View(name, names, create.text(), horizons).encode());
        if (replaces) {
            checkViews(false);
        }
    }

    void drop(Statement.Drop drop) {
        for (SqlIdentifier identifier : drop.names()) {
            String name = TableNames.ofUser(identifier);
            StatementCatalog catalog = run.catalog(transaction);
            boolean isView = catalog.findView(name) != null;
            if (!isView && catalog.findTable(name) == null) {
                if (!drop.ifPresent()) {
                    throw catalog.unknown(identifier, List.of());
                }
            } else if (isView != drop.views()) {
                String kind = isView ? "VIEW" : "TABLE";
                throw ErrorPlaces.error(
                        identifier,
                        ErrorCode.INVALID_QUERY,
                        "\"%s\" is a %s; use DROP %s".formatted(name, Names.fold(kind), kind));
            } else if (isView) {
                transaction.removeProperty(View.NAMESPACE, Names.fold(name));
            } else {
                requireUnfed(name);
                transaction.dropTable(name);
            }
        }
        checkViews(drop.cascade());
    }

    void truncate(Statement.Truncate truncate) {
        truncate.tables()
                .forEach(table -> transaction.truncate(userTable(table).schema().name()));
    }

    Table userTable(SqlIdentifier identifier) {
        TableNames.ofUser(identifier);
        return run.catalog(transaction).table(identifier);
    }

    Column column(Statement.ColumnDefinition definition) {
        return withDefault(
                Column.of(definition.name().getSimple(), definition.type()).withNullable(!definition.notNull()),
                definition.defaultValue());
    }

    Column withDefault(Column column, @Nullable SqlNode node) {
        if (node == null) {
            return column.withDefault(null);
        }
        Expression value = binder().bindConstant(node, column.type());
        if (Conditions.contains(
                ConstantFolder.fold(value),
                part -> part instanceof Expression.Call call
                        && (call.function().has(ScalarFunction.Trait.STABLE)
                                || call.function().has(ScalarFunction.Trait.VOLATILE)))) {
            throw ErrorPlaces.error(
                    node,
                    ErrorCode.UNSUPPORTED,
                    "not supported: a DEFAULT that is not constant; give the value in each INSERT");
        }
        return column.withDefault(Evaluator.constant(value, run.evaluation()).value());
    }

    QueryBinder binder() {
        return new QueryBinder(new BindContext(
                run.catalog(transaction), run.settings::get, new PlanningClock().limiting(run.cancellation)));
    }

    /** Whether the name is free. If it is taken, that is an error unless {@code ifAbsent}. */
    boolean claim(SqlIdentifier identifier, boolean ifAbsent) {
        String name = TableNames.ofUser(identifier);
        StatementCatalog catalog = run.catalog(transaction);
        String holder = catalog.findTable(name) != null ? "table" : catalog.findView(name) != null ? "view" : null;
        if (holder != null && !ifAbsent) {
            throw ErrorPlaces.error(
                    identifier, ErrorCode.ALREADY_EXISTS, "%s \"%s\" already exists".formatted(holder, name));
        }
        return holder == null;
    }

    void requireUnfed(String table) {
        List<String> sources = run.services.sources().feeding(table);
        if (!sources.isEmpty()) {
            throw new SiltException(
                    ErrorCode.IN_USE,
                    "source \"%s\" feeds table \"%s\"; drop the source first".formatted(sources.getFirst(), table));
        }
    }

    /** Refuses a change that broke a view, or with {@code cascade} drops the broken views. */
    void checkViews(boolean cascade) {
        for (View view : run.catalog(transaction).views()) {
            try {
                binder().bind(view);
            } catch (SiltException e) {
                // A view whose binding was cut short is not broken.
                run.cancellation.check();
                if (!cascade) {
                    throw new SiltException(
                            ErrorCode.IN_USE,
                            "this would break view \"%s\"; drop or replace the view first (%s)"
                                    .formatted(view.name(), e.getMessage()),
                            e);
                }
                transaction.removeProperty(View.NAMESPACE, Names.fold(view.name()));
            }
        }
    }
}
