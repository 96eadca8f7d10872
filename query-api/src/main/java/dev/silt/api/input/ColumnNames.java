package dev.silt.api.input;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds the column that a name in a file means. */
public final class ColumnNames {
    private final TableSchema schema;
    private final Map<String, Column> columnsByName = new HashMap<>();

    public ColumnNames(TableSchema schema) {
        this.schema = schema;
        schema.columns().forEach(column -> columnsByName.put(looseName(column.name()), column));
        schema.columns().forEach(column -> columnsByName.put(Names.fold(column.name()), column));
    }

    /** Names for a new table: an empty one becomes {@code column_3}, and a repeated one {@code name_2}. */
    public static List<String> distinct(List<String> names) {
        Set<String> written = names.stream().map(Names::fold).collect(Collectors.toSet());
        Set<String> taken = new HashSet<>();
        List<String> distinct = new ArrayList<>();
        for (String given : names) {
            String stem = given.isEmpty() ? "column_" + (distinct.size() + 1) : given;
            String name = stem;
            for (int repeat = 2;
                    (!name.equals(given) && written.contains(Names.fold(name))) || !taken.add(Names.fold(name));
                    repeat++) {
                name = stem + "_" + repeat;
            }
            distinct.add(name);
        }
        return distinct;
    }

    public @Nullable Column find(String name) {
        Column exact = columnsByName.get(Names.fold(name));
        return exact != null ? exact : columnsByName.get(looseName(name));
    }

    /** The failure for a name that {@link #find} does not know. */
    public SiltException unknown(String name, String otherCure) {
        String known = schema.columns().stream().map(Column::name).collect(Collectors.joining(", "));
        return new SiltException(
                ErrorCode.UNKNOWN_COLUMN,
                "table \"%s\" has no column \"%.100s\": use %s, or %s"
                        .formatted(schema.name(), name, known, otherCure));
    }

    /** The failure if some column of the primary key is not among those that {@code holder} has. */
    public @Nullable SiltException missingKey(Collection<@Nullable Column> present, String holder) {
        for (int id : schema.primaryKey()) {
            Column column = schema.column(id);
            if (!present.contains(column)) {
                return new SiltException(
                        ErrorCode.NOT_NULL_VIOLATION,
                        "%s lacks \"%s\", which is part of the primary key".formatted(holder, column.name()));
            }
        }
        return null;
    }

    /** {@code Order ID}, {@code order-id} and {@code orderId} all mean {@code order_id}. */
    private static String looseName(String name) {
        String letters =
                Names.fold(Normalizer.normalize(name, Normalizer.Form.NFC)).replaceAll("[\\s_-]", "");
        return letters.isEmpty() ? name : letters;
    }
}
