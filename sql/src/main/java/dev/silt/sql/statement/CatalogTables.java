package dev.silt.sql.statement;

import dev.silt.engine.database.ReadView;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.bind.BindContext;
import dev.silt.sql.bind.QueryBinder;
import dev.silt.sql.catalog.PostgresType;
import dev.silt.sql.catalog.StatementCatalog;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.catalog.TypeNames;
import dev.silt.sql.catalog.View;
import dev.silt.sql.metadata.PostgresTables;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.SystemTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlIdentifier;
import org.jspecify.annotations.Nullable;

/** The system tables that describe tables and views, as one statement's snapshot has them. */
final class CatalogTables {
    private static final List<ResultColumn> TABLES = Conditions.concat(
            columns(DataType.VARCHAR, "name"),
            columns(DataType.BIGINT, "row_count", "row_groups", "bytes_on_disk", "pending_changes"));
    private static final List<ResultColumn> STANDARD_TABLES =
            columns(DataType.VARCHAR, "table_catalog", "table_schema", "table_name", "table_type");
    private static final List<ResultColumn> STANDARD_VIEWS =
            columns(DataType.VARCHAR, "table_catalog", "table_schema", "table_name", "view_definition");
    private static final List<ResultColumn> STANDARD_COLUMNS = Stream.of(
                    columns(DataType.VARCHAR, "table_catalog", "table_schema", "table_name", "column_name"),
                    columns(DataType.INTEGER, "ordinal_position"),
                    columns(DataType.VARCHAR, "column_default", "is_nullable", "data_type"),
                    columns(
                            DataType.INTEGER,
                            "character_maximum_length",
                            "numeric_precision",
                            "numeric_scale",
                            "datetime_precision"),
                    columns(DataType.VARCHAR, "udt_name"))
            .flatMap(List::stream)
            .toList();
    static final List<ResultColumn> DESCRIPTION = Stream.of(
                    columns(DataType.VARCHAR, "name", "type"),
                    columns(DataType.BOOLEAN, "nullable"),
                    columns(DataType.VARCHAR, "default"),
                    columns(DataType.INTEGER, "key_position", "sort_position"))
            .flatMap(List::stream)
            .toList();
    private static final int MICROSECOND_DIGITS = 6;

    private final StatementCatalog catalog;

    CatalogTables(StatementCatalog catalog) {
        this.catalog = catalog;
    }

    static StatementCatalog catalog(ReadView view, List<SystemTable> others, SessionSettings settings) {
        Map<String, SystemTable> all = new TreeMap<>();
        StatementCatalog catalog = new StatementCatalog(
                view, all, self -> PostgresTables.of(self, new CatalogTables(self)::columnsOf, settings::all));
        CatalogTables own = new CatalogTables(catalog);
        Stream.concat(
                        others.stream(),
                        Stream.of(
                                new SystemTable("system.tables", TABLES, own::tables),
                                new SystemTable("information_schema.tables", STANDARD_TABLES, own::standardTables),
                                new SystemTable("information_schema.views", STANDARD_VIEWS, own::standardViews),
                                new SystemTable("information_schema.columns", STANDARD_COLUMNS, own::standardColumns)))
                .forEach(table -> all.put(Names.fold(table.name()), table));
        return catalog;
    }

    static List<ResultColumn> columns(DataType type, String... names) {
        return Stream.of(names).map(name -> new ResultColumn(name, type)).toList();
    }

    static List<@Nullable Object> row(@Nullable Object... values) {
        return Arrays.asList(values);
    }

    /** The answer to DESCRIBE. */
    SystemTable describe(SqlIdentifier identifier) {
        String name = TableNames.of(identifier);
        Table table = catalog.findTable(name);
        List<Column> columns = columnsOf(name);
        if (columns.isEmpty()) {
            throw catalog.unknown(identifier, List.of());
        }
        List<Column> key = table == null ? List.of() : table.schema().keyColumns();
        List<Column> order = table == null ? List.of() : table.schema().sortColumns();
        return new SystemTable(
                name,
                DESCRIPTION,
                () -> columns.stream()
                        .map(column -> row(
                                column.name(),
                                column.type().toString(),
                                column.nullable(),
                                PostgresTables.defaultText(column),
                                position(key, column),
                                position(order, column)))
                        .toList());
    }

    private List<List<@Nullable Object>> tables() {
        return catalog.tables().stream()
                .filter(table -> TableNames.schema(table.schema().name()).equals(TableNames.USER_SCHEMA))
                .map(table -> row(
                        table.schema().name(),
                        table.rowCount(),
                        table.rowGroupCount(),
                        table.bytesOnDisk(),
                        table.pendingChanges()))
                .toList();
    }

    private List<List<@Nullable Object>> standardTables() {
        return names().map(name -> standardRow(name, catalog.findTable(name) == null ? "VIEW" : "BASE TABLE"))
                .toList();
    }

    private List<List<@Nullable Object>> standardViews() {
        return catalog.views().stream()
                .map(view -> standardRow(view.name(), view.text()))
                .toList();
    }

    private List<List<@Nullable Object>> standardColumns() {
        List<List<@Nullable Object>> rows = new ArrayList<>();
        for (String name : names().toList()) {
            int position = 0;
            for (Column column : columnsOf(name)) {
                DataType type = column.type();
                Integer precision = type.precision() == DataType.UNSPECIFIED ? null : type.precision();
                boolean decimal = type.kind() == TypeKind.DECIMAL;
                boolean time = Set.of(TypeKind.TIME, TypeKind.TIMESTAMP, TypeKind.TIMESTAMPTZ)
                        .contains(type.kind());
                rows.add(standardRow(
                        name,
                        column.name(),
                        ++position,
                        PostgresTables.defaultText(column),
                        column.nullable() ? "YES" : "NO",
                        TypeNames.standard(type),
                        type.kind() == TypeKind.VARCHAR ? precision : null,
                        decimal ? precision : null,
                        decimal ? type.scale() : null,
                        time ? Objects.requireNonNullElse(precision, MICROSECOND_DIGITS) : null,
                        PostgresType.of(type).catalogName()));
            }
        }
        return rows;
    }

    private Stream<String> names() {
        return Stream.of(
                        catalog.tables().stream().map(table -> table.schema().name()),
                        catalog.views().stream().map(View::name),
                        catalog.systemTables().stream().map(SystemTable::name))
                .flatMap(names -> names);
    }

    /** Empty if there is no such table or view. */
    private List<Column> columnsOf(String name) {
        Table table = catalog.findTable(name);
        if (table != null) {
            return table.schema().columns();
        }
        View view = catalog.findView(name);
        SystemTable system = catalog.findSystemTable(name);
        List<ResultColumn> columns = view != null
                ? new QueryBinder(new BindContext(catalog, new SessionSettings()::get, new Cancellation()))
                        .bind(view)
                        .resultColumns()
                : system != null ? system.columns() : List.of();
        return columns.stream()
                .map(column -> Column.of(column.name(), column.type()))
                .toList();
    }

    private static List<@Nullable Object> standardRow(String name, @Nullable Object... rest) {
        List<@Nullable Object> row =
                new ArrayList<>(row(TableNames.DATABASE, TableNames.schema(name), TableNames.withoutSchema(name)));
        row.addAll(row(rest));
        return row;
    }

    private static @Nullable Integer position(List<Column> columns, Column column) {
        return columns.contains(column) ? columns.indexOf(column) + 1 : null;
    }
}
