package dev.silt.sql.bind;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.plan.ExternalNode;
import dev.silt.engine.plan.ScanNode;
import dev.silt.engine.plan.ValuesNode;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.catalog.StatementCatalog;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.catalog.View;
import dev.silt.sql.parse.FunctionCall;
import dev.silt.sql.parse.Identifiers;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.SystemTable;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;

/** Binds the tables, subqueries and joins of a FROM clause. */
final class FromBinder {
    private static final double SYSTEM_TABLE_ROWS = 100;

    private final BindContext context;

    FromBinder(BindContext context) {
        this.context = context;
    }

    ScopedRows bind(SqlNode node, Environment environment) {
        return context.descend(node, () -> switch (node) {
            case SqlJoin join -> new JoinBinder(context, environment).bind(join);
            case SqlIdentifier name -> named(name, environment);
            case FunctionCall call -> of(call.name(), function(call, environment));
            case SqlCall call when call.getKind() == SqlKind.AS -> aliased(call, environment);
            case SqlCall call when call.getKind() == SqlKind.LATERAL -> bind(call.operand(0), environment);
            default -> of("", new QueryBinder(context).bind(node, environment));
        });
    }

    /** A stored table. The relation holds all stored columns, of which the scope names the visible ones. */
    ScopedRows scan(Table table, String alias, int horizon) {
        TableSchema schema = table.schema();
        List<Column> stored = schema.storedColumns();
        RelNode rel = context.algebra.leaf(new ScanNode(
                schema.name(),
                stored.stream().map(Column::name).toList(),
                stored.stream().map(Column::type).toList(),
                null,
                table.rowCount()));
        List<Scope.Field> fields = new ArrayList<>();
        for (int index = 0; index < schema.columns().size(); index++) {
            Column column = stored.get(index);
            int keySize = schema.primaryKey().contains(column.id())
                    ? schema.primaryKey().size()
                    : 0;
            if (column.id() < horizon) {
                fields.add(new Scope.Field(alias, column.name(), Algebra.column(rel, index), false, keySize));
            }
        }
        return new ScopedRows(rel, new Scope(fields));
    }

    /** Whether a FROM clause, which has been bound, needs a row of a table that can never have one. */
    boolean isAlwaysEmpty(SqlNode node, Environment environment) {
        if (node instanceof SqlJoin join) {
            boolean left = isAlwaysEmpty(join.getLeft(), environment);
            boolean right = isAlwaysEmpty(join.getRight(), environment);
            return switch (join.getJoinType()) {
                case LEFT -> left;
                case RIGHT -> right;
                case FULL -> left && right;
                default -> left || right;
            };
        } else if (node instanceof SqlIdentifier identifier
                && identifier.names.getLast().startsWith("pg_")) {
            String name = TableNames.of(identifier);
            boolean users = environment.withQueries().containsKey(Names.fold(name))
                    || context.catalog.findTable(name) != null
                    || context.catalog.findView(name) != null;
            SystemTable system = users ? null : context.findSystemTable(identifier);
            return system != null && system.rows().equals(StatementCatalog.NO_ROWS);
        }
        return node.getKind() == SqlKind.AS
                && isAlwaysEmpty(Syntax.operands(node).getFirst(), environment);
    }

    private BoundQuery function(FunctionCall call, Environment environment) {
        ExpressionBinder binder = ExpressionBinder.withoutColumns(context, environment);
        RelNode rel = switch (call.name()) {
            case "unnest" -> {
                RowCalls.requireArguments(call, 1, 1);
                yield new ArrayBinder(binder).unnest(call.getOperandList().getFirst());
            }
            case "string_to_array" -> {
                Expression array = binder.arrayOrValue(call);
                yield Algebra.project(binder.rel(), List.of(array));
            }
            case "pg_get_keywords" ->
                context.algebra.leaf(new ValuesNode(
                        List.of(DataType.VARCHAR),
                        Identifiers.reservedWords().stream()
                                .map(word -> List.<Expression>of(Expression.Literal.of(word)))
                                .toList()));
            default -> SeriesBinder.bind(context, environment, call);
        };
        return new BoundQuery(rel, List.of(call.name().equals("pg_get_keywords") ? "word" : call.name()));
    }

    private ScopedRows named(SqlIdentifier identifier, Environment environment) {
        String name = TableNames.of(identifier);
        String alias = identifier.names.getLast();
        if (identifier.isSimple() && environment.recursive().contains(Names.fold(name))) {
            throw Syntax.unsupported(identifier, "recursive WITH queries");
        }
        BoundQuery with = identifier.isSimple() ? environment.withQueries().get(Names.fold(name)) : null;
        if (with != null) {
            return of(alias, with);
        }
        Table table = context.catalog.findTable(name);
        if (table != null) {
            return scan(table, alias, environment.horizons().getOrDefault(Names.fold(name), Integer.MAX_VALUE));
        }
        View view = context.catalog.findView(name);
        if (view != null) {
            return of(alias, new QueryBinder(context).bind(view));
        }
        SystemTable system = context.findSystemTable(identifier);
        if (system == null) {
            throw context.catalog.unknown(identifier, environment.withQueries().keySet());
        }
        List<ResultColumn> columns = system.columns();
        RelNode rel = context.algebra.leaf(new ExternalNode(
                system.name(), columns.stream().map(ResultColumn::type).toList(), SYSTEM_TABLE_ROWS));
        return of(
                alias,
                new BoundQuery(rel, columns.stream().map(ResultColumn::name).toList()));
    }

    private ScopedRows aliased(SqlCall call, Environment environment) {
        SqlNode source = call.operand(0);
        ScopedRows relation = bind(source, environment);
        List<String> names = Syntax.names(call.getOperandList().subList(1, call.operandCount()));
        String alias = names.getFirst();
        boolean function =
                (source.getKind() == SqlKind.LATERAL ? Syntax.operands(source).getFirst() : source)
                        instanceof FunctionCall;
        List<String> columns = function && names.size() == 1 ? names : names.subList(1, names.size());
        List<Scope.Field> old = relation.scope().columnsOf(null);
        if (columns.size() > old.size()) {
            throw Syntax.invalid(
                    call.operand(1),
                    "\"%s\" has %d columns, but %d were named".formatted(alias, old.size(), columns.size()));
        }
        List<Scope.Field> fields = new ArrayList<>();
        for (Scope.Field field : old) {
            String name = fields.size() < columns.size() ? columns.get(fields.size()) : field.name();
            fields.add(new Scope.Field(
                    alias, name, field.value(), false, source instanceof SqlIdentifier ? field.keySize() : 0));
        }
        return new ScopedRows(relation.rel(), new Scope(fields));
    }

    private static ScopedRows of(String alias, BoundQuery query) {
        return new ScopedRows(query.rel(), Scope.of(alias, query.names(), Algebra.columns(query.rel())));
    }
}
