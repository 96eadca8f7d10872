package dev.silt.sql.catalog;

import dev.silt.engine.database.ReadView;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.Table;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.parse.Suggestions;
import dev.silt.sql.spi.Identity;
import dev.silt.sql.spi.SystemTable;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.apache.calcite.sql.SqlIdentifier;
import org.jspecify.annotations.Nullable;

/** The tables and views that one statement sees. It notes what was looked up, which is what a plan depends on. */
public final class StatementCatalog {
    /** The rows of a system table that can never have any. */
    public static final Function<Identity, List<List<@Nullable Object>>> NO_ROWS = _ -> List.of();

    private final ReadView view;
    private final Map<String, SystemTable> systemTables;
    private final Function<StatementCatalog, List<SystemTable>> definePostgresTables;
    private final Map<String, Table> tablesRead = new HashMap<>();
    private final Map<String, String> viewsRead = new HashMap<>();
    private @Nullable List<SystemTable> postgresTables;

    /** The system tables are given by their folded names. Those for PostgreSQL's clients are defined only on demand. */
    public StatementCatalog(
            ReadView view,
            Map<String, SystemTable> systemTables,
            Function<StatementCatalog, List<SystemTable>> definePostgresTables) {
        this.definePostgresTables = definePostgresTables;
        this.view = view;
        this.systemTables = systemTables;
    }

    public @Nullable Table findTable(String name) {
        Table table = TableNames.isHidden(name) ? null : view.findTable(name);
        if (table != null) {
            tablesRead.put(Names.fold(name), table);
        }
        return table;
    }

    public @Nullable View findView(String name) {
        String stored = view.properties(View.NAMESPACE).get(Names.fold(name));
        if (stored == null) {
            return null;
        }
        viewsRead.put(Names.fold(name), stored);
        return View.decode(stored);
    }

    public @Nullable SystemTable findSystemTable(String name) {
        SystemTable table = systemTables.get(Names.fold(name));
        if (table != null || TableNames.schema(name).equals(TableNames.USER_SCHEMA)) {
            return table;
        }
        return postgresTables().stream()
                .filter(each -> Names.match(each.name(), name))
                .findFirst()
                .orElse(null);
    }

    public List<SystemTable> postgresTables() {
        if (postgresTables == null) {
            postgresTables = definePostgresTables.apply(this);
        }
        return postgresTables;
    }

    /** A stored table, for a statement that needs one. */
    public Table table(SqlIdentifier identifier) {
        String name = TableNames.of(identifier);
        Table table = findTable(name);
        if (table != null) {
            return table;
        } else if (findView(name) != null || findSystemTable(name) != null) {
            throw ErrorPlaces.error(
                    identifier, ErrorCode.INVALID_QUERY, "\"%s\" is a view, not a table".formatted(name));
        }
        throw unknown(identifier, List.of());
    }

    public static Column column(TableSchema schema, SqlIdentifier name) {
        Column column = schema.findColumn(name.getSimple());
        if (column == null) {
            String hint = Suggestions.nearest(
                    name.getSimple(),
                    schema.columns().stream().map(Column::name).toList());
            throw ErrorPlaces.error(
                    name,
                    ErrorCode.UNKNOWN_COLUMN,
                    "table \"%s\" has no column \"%s\"%s".formatted(schema.name(), name.getSimple(), hint));
        }
        return column;
    }

    public SiltException unknown(SqlIdentifier identifier, Collection<String> otherNames) {
        String name = TableNames.of(identifier);
        Set<String> known = new TreeSet<>(otherNames);
        tables().forEach(table -> known.add(table.schema().name()));
        known.addAll(view.properties(View.NAMESPACE).keySet());
        known.addAll(systemTables.keySet());
        return ErrorPlaces.error(
                identifier,
                ErrorCode.UNKNOWN_TABLE,
                "there is no table \"%s\"%s".formatted(name, Suggestions.nearest(name, known)));
    }

    public List<Table> tables() {
        return view.tables().stream()
                .filter(table -> !TableNames.isHidden(table.schema().name()))
                .toList();
    }

    public List<View> views() {
        return new TreeMap<>(view.properties(View.NAMESPACE))
                .values().stream().map(View::decode).toList();
    }

    public Collection<SystemTable> systemTables() {
        return systemTables.values();
    }

    /** By folded name. */
    public Map<String, Table> tablesRead() {
        return tablesRead;
    }

    /** The stored form of each, by folded name. */
    public Map<String, String> viewsRead() {
        return viewsRead;
    }
}
