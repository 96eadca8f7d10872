package dev.silt.ingest.row;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.ingest.definition.DecodingOptions;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.shape.Field;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds the table for an event. If it must first be created or altered, the record is decoded again. */
public final class Tables {
    private final Workspace workspace;
    private final DecodingOptions options;
    private final Supplier<List<String>> sourceKey;
    private final boolean readOnly;

    /**
     * @param sourceKey the columns of the current record's key at its source; none if it has no key
     * @param readOnly whether to take the tables as they are
     */
    public Tables(Workspace workspace, DecodingOptions options, Supplier<List<String>> sourceKey, boolean readOnly) {
        this.workspace = workspace;
        this.options = options;
        this.sourceKey = sourceKey;
        this.readOnly = readOnly;
    }

    /** A source never writes to Silt's own tables, whatever an event calls its table. */
    public static void requireUserTable(String table) {
        if (table.isEmpty() || Names.fold(table).startsWith("system.")) {
            throw new SiltException(
                    ErrorCode.INVALID_DEFINITION, "a source cannot feed a table named \"%s\"".formatted(table));
        }
    }

    public static SiltException missing(String table) {
        return new SiltException(
                ErrorCode.UNKNOWN_TABLE,
                "table \"%s\" does not exist, and this record does not show its columns: declare it with CREATE TABLE"
                        .formatted(table));
    }

    public @Nullable TableWriter find(String table) {
        return workspace.find(table);
    }

    /**
     * The table, fit for rows of this shape.
     *
     * @param row stands at a whole row, from which to infer a missing table's columns; null if the event has none
     */
    public TableWriter open(String table, @Nullable Field shape, @Nullable JsonReader row) {
        TableWriter writer = workspace.find(table);
        if (writer == null) {
            throw create(table, shape, row);
        }
        if (shape != null && !readOnly && !writer.readers(shape).fits) {
            evolve(writer, shape);
        }
        return writer;
    }

    public void truncate(String table) {
        if (!readOnly && workspace.find(table) != null) {
            workspace.truncate(table);
        }
    }

    private Workspace.DecodeAgain create(String table, @Nullable Field shape, @Nullable JsonReader row) {
        List<Column> columns = List.of();
        if (shape != null) {
            columns = SchemaEvolution.declaredColumns(shape, options);
        } else if (row != null) {
            columns = SchemaEvolution.inferredColumns(table, List.of(), row, options);
        }
        if (readOnly || columns.isEmpty()) {
            throw missing(table);
        }
        TableSchema schema = TableSchema.create(table, columns, keyAtSource(), List.of());
        workspace.settle().createTable(schema);
        return workspace.decodeAgain();
    }

    private void evolve(TableWriter writer, Field shape) {
        TableSchema schema = writer.schema();
        refuseLongerKey(schema);
        SchemaEvolution.Plan plan = SchemaEvolution.plan(schema, shape, options);
        if (plan.changes(schema)) {
            plan.apply(workspace.settle());
            throw workspace.decodeAgain();
        }
        writer.readers(shape).fits = true;
    }

    /** Rows that the source tells apart would overwrite each other. */
    private void refuseLongerKey(TableSchema schema) {
        List<String> key;
        try {
            key = keyAtSource();
        } catch (SiltException e) {
            if (e.code().category() != ErrorCode.Category.REQUEST) {
                throw e;
            }
            // A key that names no columns says nothing against the declared one.
            return;
        }
        boolean contained = schema.keyColumns().stream()
                .allMatch(column -> key.stream().anyMatch(name -> Names.match(name, column.name())));
        if (contained && key.size() > schema.primaryKey().size()) {
            throw new SiltException(
                    ErrorCode.INVALID_DEFINITION,
                    "the source's key is (%s), of which table \"%s\" has only a part: create the table again with that key, and reset the source"
                            .formatted(String.join(", ", key), schema.name()));
        }
    }

    private List<String> keyAtSource() {
        return sourceKey.get().stream().filter(name -> !name.startsWith("__")).toList();
    }
}
