package dev.silt.engine.schema;

import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column of a table.
 *
 * @param id names the column in files and deltas, so that adding, dropping and renaming rewrite nothing
 * @param defaultValue one row: what an insert without this column stores
 * @param backfill one row: the value in rows that were written before the column was added
 */
public record Column(
        int id, String name, DataType type, boolean nullable, ValueVector defaultValue, ValueVector backfill) {
    /** A nullable column without a default. A schema gives it its id. */
    public static Column of(String name, DataType type) {
        ValueVector none = Values.single(type, null);
        return new Column(0, name, type, true, none, none);
    }

    /** An empty vector for each column. */
    public static ValueVector[] vectorsFor(List<Column> columns) {
        return columns.stream()
                .map(column -> ValueVector.create(column.type.layout(), 0))
                .toArray(ValueVector[]::new);
    }

    /** Where the column with this id stands in a list, or -1. */
    public static int slotOf(List<Column> columns, int id) {
        for (int slot = 0; slot < columns.size(); slot++) {
            if (columns.get(slot).id == id) {
                return slot;
            }
        }
        return -1;
    }

    public Column notNull() {
        return withNullable(false);
    }

    public Column withNullable(boolean allowsNull) {
        return new Column(id, name, type, allowsNull, defaultValue, backfill);
    }

    public Column withName(String newName) {
        return new Column(id, newName, type, nullable, defaultValue, backfill);
    }

    /** Takes a value as {@link Values} boxes it. */
    public Column withDefault(@Nullable Object value) {
        return new Column(id, name, type, nullable, Values.single(type, value), backfill);
    }

    /** This column as it joins a table, whose existing rows take its default. */
    Column addedAs(int newId) {
        return new Column(newId, name, type, nullable, defaultValue, defaultValue);
    }
}
