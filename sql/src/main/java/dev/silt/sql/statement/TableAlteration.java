package dev.silt.sql.statement;

import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Evaluator;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.ScanNode;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.ValueVector;
import dev.silt.sql.catalog.StatementCatalog;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.parse.Statement;
import java.util.List;

/** Carries out ALTER TABLE, within one transaction. */
final class TableAlteration {
    private final Run run;
    private final Transaction transaction;
    private final Definitions definitions;

    TableAlteration(Run run, Transaction transaction) {
        this.run = run;
        this.transaction = transaction;
        this.definitions = new Definitions(run, transaction);
    }

    void apply(Statement.AlterTable alter) {
        if (alter.ifPresent() && run.catalog(transaction).findTable(TableNames.ofUser(alter.table())) == null) {
            return;
        }
        for (Statement.Alteration alteration : alter.alterations()) {
            Table table = definitions.userTable(alter.table());
            if (alteration instanceof Statement.ChangeType change) {
                changeType(table.schema(), change);
            } else {
                transaction.alterTable(table.schema().name(), altered(table, alteration));
            }
        }
        definitions.checkViews(false);
    }

    private TableSchema altered(Table table, Statement.Alteration alteration) {
        TableSchema schema = table.schema();
        return switch (alteration) {
            case Statement.AddColumn add -> {
                Column column = definitions.column(add.column());
                if (add.ifAbsent() && schema.findColumn(column.name()) != null) {
                    yield schema;
                } else if (!column.nullable() && column.defaultValue().isNull(0) && table.rowCount() > 0) {
                    throw ErrorPlaces.error(
                            add.column().name(),
                            ErrorCode.NOT_NULL_VIOLATION,
                            "column \"%s\" is NOT NULL, so it needs a DEFAULT for the existing rows"
                                    .formatted(column.name()));
                }
                yield schema.withColumnAdded(column);
            }
            case Statement.DropColumn drop ->
                drop.ifPresent() && schema.findColumn(drop.column().getSimple()) == null
                        ? schema
                        : schema.withColumnDropped(StatementCatalog.column(schema, drop.column()));
            case Statement.RenameColumn rename ->
                schema.withColumnChanged(
                        StatementCatalog.column(schema, rename.column()).withName(rename.newName()));
            case Statement.RenameTable rename -> {
                String name = TableNames.ofUser(rename.newName());
                if (!Names.match(name, schema.name())) {
                    definitions.claim(rename.newName(), false);
                    definitions.requireUnfed(schema.name());
                }
                yield schema.withName(name);
            }
            case Statement.ChangeDefault change ->
                schema.withColumnChanged(
                        definitions.withDefault(StatementCatalog.column(schema, change.column()), change.value()));
            case Statement.ChangeNullable change -> {
                Column column = StatementCatalog.column(schema, change.column());
                if (column.nullable() && !change.nullable()) {
                    requireNoNulls(schema, column);
                }
                yield schema.withColumnChanged(column.withNullable(change.nullable()));
            }
            case Statement.ChangeType _ -> throw new IllegalArgumentException("a change of type needs the transaction");
        };
    }

    private void requireNoNulls(TableSchema schema, Column column) {
        Expression isNull = new Expression.IsNull(new Expression.Input(0, column.type()));
        PlanNode scan = new ScanNode(schema.name(), List.of(column.name()), List.of(column.type()), isNull, 1);
        run.execute(new Plan(scan, List.of(), null), transaction, false, nulls -> {
            if (!nulls.selection().isEmpty()) {
                throw new SiltException(
                        ErrorCode.NOT_NULL_VIOLATION, "column \"%s\" holds NULLs".formatted(column.name()));
            }
        });
    }

    private void changeType(TableSchema schema, Statement.ChangeType change) {
        Column column = StatementCatalog.column(schema, change.column());
        if (change.using() != null && Table.storesAlike(column.type(), change.type())) {
            throw ErrorPlaces.error(
                    change.column(),
                    ErrorCode.UNSUPPORTED,
                    "not supported: USING where the values already fit the new type; use UPDATE");
        }
        Expression conversion = definitions.binder().bindConversion(column, change.type(), change.using());
        Evaluator evaluator = new Evaluator(List.of(conversion), run.evaluation());
        try {
            transaction.changeColumnType(
                    schema.name(), column, change.type(), values -> convert(evaluator, values, change.type()));
        } catch (SiltException e) {
            throw e.in("column \"%s\"".formatted(column.name()));
        }
    }

    private ValueVector convert(Evaluator evaluator, ValueVector values, DataType type) {
        ValueVector converted = ValueVector.create(type.layout(), values.size());
        for (int start = 0; start < values.size(); start += Batch.CAPACITY) {
            run.cancellation.check();
            int count = Math.min(Batch.CAPACITY, values.size() - start);
            ValueVector part = ValueVector.create(values.layout(), count);
            part.appendRange(values, start, start + count);
            Batch batch = Batch.of(count, part);
            converted.appendRange(evaluator.evaluate(batch::column, batch.selection())[0], 0, count);
        }
        return converted;
    }
}
