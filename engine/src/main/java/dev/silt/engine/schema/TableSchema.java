package dev.silt.engine.schema;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The definition of a table.
 *
 * @param columns the columns that users see, in their order
 * @param primaryKey column ids; empty for a keyless table, whose rows are told apart by {@link #ROW_KEY}
 * @param clustering ids of the columns that rows are sorted on before their key
 * @param nextColumnId ids are never used twice, so that a dropped column's values cannot come back
 */
public record TableSchema(
        String name, List<Column> columns, List<Integer> primaryKey, List<Integer> clustering, int nextColumnId) {
    /** The hidden, rising key of a keyless table. */
    public static final Column ROW_KEY = Column.of("$row", DataType.BIGINT).notNull();

    public static final int MAX_COLUMNS = 1600;

    /** Pending changes have arrays that are indexed by id. */
    public static final int MAX_COLUMN_ID = 1_000_000;

    public TableSchema {
        columns = List.copyOf(columns);
        primaryKey = List.copyOf(primaryKey);
        clustering = List.copyOf(clustering);
        if (columns.isEmpty() || columns.size() > MAX_COLUMNS) {
            throw invalid("table \"%s\" must have from 1 to %d columns".formatted(name, MAX_COLUMNS));
        }
        if (nextColumnId > MAX_COLUMN_ID + 1) {
            throw invalid(
                    "table \"%s\" has had %d columns in its life: copy it to a new one".formatted(name, MAX_COLUMN_ID));
        }
        Set<String> names = new HashSet<>();
        for (Column column : columns) {
            if (!names.add(Names.fold(column.name()))) {
                throw new SiltException(
                        ErrorCode.ALREADY_EXISTS,
                        "table \"%s\" already has a column \"%s\"".formatted(name, column.name()));
            }
            if (column.type().kind() == TypeKind.INTERVAL) {
                throw new SiltException(
                        ErrorCode.UNSUPPORTED,
                        "column \"%s\": INTERVAL cannot be stored; store a number of seconds".formatted(column.name()));
            }
        }
    }

    /** A new table. The columns get their ids, and those of the key become NOT NULL. */
    public static TableSchema create(
            String name, List<Column> columns, List<String> primaryKey, List<String> clustering) {
        List<Column> numbered = new ArrayList<>();
        for (Column column : columns) {
            boolean inKey = primaryKey.stream().anyMatch(key -> Names.match(key, column.name()));
            numbered.add((inKey ? column.notNull() : column).addedAs(numbered.size() + 1));
        }
        TableSchema plain = new TableSchema(name, numbered, List.of(), List.of(), numbered.size() + 1);
        return new TableSchema(name, numbered, plain.idsOf(primaryKey), plain.idsOf(clustering), plain.nextColumnId);
    }

    public boolean isKeyless() {
        return primaryKey.isEmpty();
    }

    /** The columns that identify a row: the primary key, or else the hidden key. */
    public List<Column> keyColumns() {
        return isKeyless()
                ? List.of(ROW_KEY)
                : primaryKey.stream().map(this::column).toList();
    }

    /** The unique order of the rows: the clustering, then the rest of the key. Ascending, with NULLs last. */
    public List<Column> sortColumns() {
        return Stream.concat(clustering.stream().map(this::column), keyColumns().stream())
                .distinct()
                .toList();
    }

    /** The visible columns, followed by the hidden key if there is one. */
    public List<Column> storedColumns() {
        return isKeyless() ? Stream.concat(columns.stream(), Stream.of(ROW_KEY)).toList() : columns;
    }

    public Column column(int id) {
        for (Column column : storedColumns()) {
            if (column.id() == id) {
                return column;
            }
        }
        throw new IllegalArgumentException("table " + name + " has no column with id " + id);
    }

    public @Nullable Column findColumn(String columnName) {
        return columns.stream()
                .filter(column -> Names.match(column.name(), columnName))
                .findFirst()
                .orElse(null);
    }

    public Column column(String columnName) {
        Column column = findColumn(columnName);
        if (column == null) {
            throw new SiltException(
                    ErrorCode.UNKNOWN_COLUMN, "table \"%s\" has no column \"%s\"".formatted(name, columnName));
        }
        return column;
    }

    public TableSchema withName(String newName) {
        return new TableSchema(newName, columns, primaryKey, clustering, nextColumnId);
    }

    /** Adds a column at the end. Existing rows take its default. */
    public TableSchema withColumnAdded(Column column) {
        List<Column> extended = new ArrayList<>(columns);
        extended.add(column.addedAs(nextColumnId));
        return new TableSchema(name, extended, primaryKey, clustering, nextColumnId + 1);
    }

    public TableSchema withColumnDropped(Column column) {
        if (primaryKey.contains(column.id()) || clustering.contains(column.id())) {
            throw invalid("column \"%s\" is part of the key or the clustering of table \"%s\", and cannot be dropped"
                    .formatted(column.name(), name));
        }
        List<Column> rest =
                columns.stream().filter(kept -> kept.id() != column.id()).toList();
        return new TableSchema(name, rest, primaryKey, clustering, nextColumnId);
    }

    /** Replaces the column with the same id: its name, its default or whether it is nullable. */
    public TableSchema withColumnChanged(Column changed) {
        if (changed.nullable() && primaryKey.contains(changed.id())) {
            throw invalid("column \"%s\" is part of the primary key, and must stay NOT NULL".formatted(changed.name()));
        }
        List<Column> replaced = columns.stream()
                .map(column -> column.id() == changed.id() ? changed : column)
                .toList();
        return new TableSchema(name, replaced, primaryKey, clustering, nextColumnId);
    }

    private List<Integer> idsOf(List<String> columnNames) {
        List<Integer> ids = new ArrayList<>();
        for (String columnName : columnNames) {
            int id = column(columnName).id();
            if (ids.contains(id)) {
                throw invalid("column \"%s\" is listed twice".formatted(columnName));
            }
            ids.add(id);
        }
        return ids;
    }

    private static SiltException invalid(String message) {
        return new SiltException(ErrorCode.INVALID_DEFINITION, message);
    }
}
