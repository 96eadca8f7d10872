package dev.silt.sql.metadata;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.schema.Column;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.sql.catalog.ArrayText;
import dev.silt.sql.catalog.PostgresType;
import dev.silt.sql.catalog.Relations;
import dev.silt.sql.catalog.Relations.Entry;
import dev.silt.sql.catalog.Relations.Kind;
import dev.silt.sql.catalog.StatementCatalog;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.spi.SystemTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The catalog's tables that describe tables, views, columns, keys and settings. */
public final class PostgresTables {
    private record Attribute(Entry relation, int number, Column column) {
        PostgresType type() {
            return PostgresType.of(column.type());
        }

        @Nullable
        String defaultText() {
            return relation.kind() == Kind.TABLE ? PostgresTables.defaultText(column) : null;
        }
    }

    private final StatementCatalog catalog;
    private final Function<String, List<Column>> columnsOf;

    private PostgresTables(StatementCatalog catalog, Function<String, List<Column>> columnsOf) {
        this.catalog = catalog;
        this.columnsOf = columnsOf;
    }

    /** Defines all of them, and computes none. The function gives the columns of a table or view by its name. */
    public static List<SystemTable> of(
            StatementCatalog catalog,
            Function<String, List<Column>> columnsOf,
            Supplier<Map<String, String>> settings) {
        PostgresTables own = new PostgresTables(catalog, columnsOf);
        List<SystemTable> all = new ArrayList<>(List.of(
                own.classes(),
                own.attributes(),
                own.defaults(),
                own.indexes(),
                own.constraints(),
                own.tables(),
                own.views(),
                own.standardConstraints(),
                own.standardKeyColumns(),
                new TableBuilder<>("pg_settings", () -> settings.get().entrySet().stream())
                        .text("name", Map.Entry::getKey)
                        .text("setting", Map.Entry::getValue)
                        .build()));
        all.addAll(ServerTables.ALL);
        all.addAll(EmptyTables.ALL);
        return all;
    }

    public static @Nullable String defaultText(Column column) {
        return column.defaultValue().isNull(0)
                ? null
                : Expressions.print(Expression.Literal.read(column.type(), column.defaultValue(), 0));
    }

    private SystemTable classes() {
        return new TableBuilder<>("pg_class", () -> relations().all())
                .oid("oid", Entry::oid)
                .text("relname", Entry::name)
                .oid("relnamespace", PostgresTables::namespace)
                .oid("relowner", _ -> Relations.OWNER_OID)
                .oid("relam", entry -> entry.kind() == Kind.INDEX ? ServerTables.BTREE_OID : 0)
                .oid("reltype reloftype reltablespace reltoastrelid", _ -> 0)
                .integer("relpages", _ -> 0)
                .column("reltuples", DataType.REAL, PostgresTables::rowCount)
                .flag("relhasindex", PostgresTables::hasIndex)
                .text("relpersistence", _ -> "p")
                .text("relkind", entry -> entry.kind().letter())
                .small("relchecks", _ -> 0)
                .flag("relisshared relhasrules relhastriggers relhassubclass relispartition", _ -> false)
                .flag("relrowsecurity relforcerowsecurity", _ -> false)
                .flag("relispopulated", _ -> true)
                .text("relreplident", entry -> entry.kind() == Kind.TABLE ? "d" : "n")
                .unsetArrays("relacl reloptions")
                .text("relpartbound", _ -> null)
                .build();
    }

    private SystemTable attributes() {
        return new TableBuilder<>("pg_attribute", () -> relations().all().flatMap(this::attributesOf))
                .oid("attrelid", attribute -> attribute.relation.oid())
                .text("attname", attribute -> attribute.column.name())
                .oid("atttypid", attribute -> attribute.type().oid())
                .integer("attstattarget", _ -> -1)
                .small("attlen", attribute -> attribute.type().length())
                .small("attnum", Attribute::number)
                .integer("attndims attinhcount", _ -> 0)
                .integer("atttypmod", attribute -> PostgresType.modifier(attribute.column.type()))
                .text("attstorage", attribute -> ServerTables.storage(attribute.type()))
                .flag("attnotnull", attribute -> !attribute.column.nullable())
                .flag("atthasdef", attribute -> attribute.defaultText() != null)
                .text("attcompression attidentity attgenerated", _ -> "")
                .flag("attisdropped", _ -> false)
                .flag("attislocal", _ -> true)
                .oid("attcollation", _ -> 0)
                .unsetArrays("attacl attoptions attfdwoptions")
                .build();
    }

    private SystemTable defaults() {
        return new TableBuilder<>(
                        "pg_attrdef",
                        () -> ofKind(Kind.TABLE)
                                .flatMap(this::attributesOf)
                                .filter(attribute -> attribute.defaultText() != null))
                .oid("adrelid", attribute -> attribute.relation.oid())
                .small("adnum", Attribute::number)
                .text("adbin", Attribute::defaultText)
                .build();
    }

    private SystemTable indexes() {
        return new TableBuilder<>("pg_index", () -> ofKind(Kind.INDEX))
                .oid("indexrelid", Entry::oid)
                .oid("indrelid", Entry::tableOid)
                .small("indnatts indnkeyatts", index -> index.key().size())
                .flag("indisunique indisprimary indimmediate indisvalid indisready indislive", _ -> true)
                .flag("indnullsnotdistinct indisexclusion indisclustered indisreplident", _ -> false)
                .column("indkey", ArrayText.VECTOR, index -> String.join(" ", keyNumbers(index)))
                .column(
                        "indoption",
                        ArrayText.VECTOR,
                        index -> "0 ".repeat(index.key().size()).strip())
                .text("indexprs indpred", _ -> null)
                .build();
    }

    private SystemTable constraints() {
        DataType numbers = ArrayText.of(TypeKind.SMALLINT);
        return new TableBuilder<>("pg_constraint", () -> ofKind(Kind.INDEX))
                .oid("oid conindid", Entry::oid)
                .text("conname", Entry::name)
                .oid("connamespace", PostgresTables::namespace)
                .text("contype", _ -> "p")
                .flag("condeferrable condeferred", _ -> false)
                .flag("convalidated conislocal connoinherit", _ -> true)
                .oid("conrelid", Entry::tableOid)
                .oid("contypid conparentid confrelid", _ -> 0)
                .text("confupdtype confdeltype confmatchtype", _ -> " ")
                .column("conkey", numbers, index -> ArrayText.print(keyNumbers(index)))
                .column("confkey", numbers, _ -> null)
                .text("conbin", _ -> null)
                .build();
    }

    private SystemTable tables() {
        return listing("pg_tables", Kind.TABLE, "table")
                .text("tablespace", _ -> null)
                .flag("hasindexes", PostgresTables::hasIndex)
                .flag("hasrules hastriggers rowsecurity", _ -> false)
                .build();
    }

    private SystemTable views() {
        return listing("pg_views", Kind.VIEW, "view")
                .text("definition", Entry::definition)
                .build();
    }

    private TableBuilder<Entry> listing(String name, Kind kind, String noun) {
        return new TableBuilder<>(name, () -> ofKind(kind))
                .text("schemaname", Entry::schema)
                .text(noun + "name", Entry::name)
                .text(noun + "owner", _ -> Relations.OWNER);
    }

    private SystemTable standardConstraints() {
        return standardKeys("table_constraints", () -> ofKind(Kind.INDEX), index -> index)
                .text("constraint_type", _ -> "PRIMARY KEY")
                .text("is_deferrable initially_deferred", _ -> "NO")
                .build();
    }

    private SystemTable standardKeyColumns() {
        return standardKeys(
                        "key_column_usage", () -> ofKind(Kind.INDEX).flatMap(this::attributesOf), Attribute::relation)
                .text("column_name", attribute -> attribute.column.name())
                .integer("ordinal_position", Attribute::number)
                .build();
    }

    private static <T> TableBuilder<T> standardKeys(String name, Supplier<Stream<T>> rows, Function<T, Entry> index) {
        return new TableBuilder<>("information_schema." + name, rows)
                .text("constraint_catalog table_catalog", _ -> TableNames.DATABASE)
                .text("constraint_schema table_schema", row -> index.apply(row).schema())
                .text("constraint_name", row -> index.apply(row).name())
                .text(
                        "table_name",
                        row -> TableNames.withoutSchema(index.apply(row).storedName()));
    }

    private Relations relations() {
        return new Relations(catalog);
    }

    private Stream<Entry> ofKind(Kind kind) {
        return relations().all().filter(entry -> entry.kind() == kind);
    }

    private Stream<Attribute> attributesOf(Entry relation) {
        List<Column> columns = relation.kind() == Kind.INDEX ? relation.key() : columnsOf.apply(relation.storedName());
        return IntStream.range(0, columns.size())
                .mapToObj(index -> new Attribute(relation, index + 1, columns.get(index)));
    }

    private List<String> keyNumbers(Entry index) {
        List<Column> columns = columnsOf.apply(index.storedName());
        return index.key().stream()
                .map(column -> String.valueOf(Column.slotOf(columns, column.id()) + 1))
                .toList();
    }

    private static @Nullable Long namespace(Entry entry) {
        return Relations.SCHEMAS.get(entry.schema());
    }

    private static boolean hasIndex(Entry entry) {
        return entry.kind() == Kind.TABLE && !entry.key().isEmpty();
    }

    private static float rowCount(Entry entry) {
        Table table = entry.table();
        return table == null ? -1 : (float) table.rowCount();
    }
}
