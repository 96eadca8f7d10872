package dev.silt.server.node;

import dev.silt.engine.type.DataType;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.SystemTable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A column of a system table that has a row for each item of a list. */
record SystemColumn<T>(String name, DataType type, Function<T, @Nullable Object> value) {
    static <T> SystemTable table(String name, List<SystemColumn<T>> fields, Supplier<List<T>> items) {
        List<ResultColumn> columns = fields.stream()
                .map(field -> new ResultColumn(field.name, field.type))
                .toList();
        return new SystemTable(name, columns, () -> rows(fields, items.get()));
    }

    private static <T> List<List<@Nullable Object>> rows(List<SystemColumn<T>> fields, List<T> items) {
        List<List<@Nullable Object>> rows = new ArrayList<>();
        for (T item : items) {
            List<@Nullable Object> row = new ArrayList<>();
            fields.forEach(field -> row.add(field.value.apply(item)));
            rows.add(row);
        }
        return rows;
    }
}
