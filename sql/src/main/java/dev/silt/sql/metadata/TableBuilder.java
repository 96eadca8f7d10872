package dev.silt.sql.metadata;

import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.sql.catalog.ArrayText;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.SystemTable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Defines a table with a row for each of some objects. Wherever names are asked for, spaces separate them. */
final class TableBuilder<T> {
    private final String name;
    private final Supplier<Stream<T>> objects;
    private final List<ResultColumn> columns = new ArrayList<>();
    private final List<Function<T, @Nullable Object>> values = new ArrayList<>();

    TableBuilder(String name, Supplier<Stream<T>> objects) {
        this.name = name.contains(".") ? name : TableNames.POSTGRES_SCHEMA + "." + name;
        this.objects = objects;
    }

    TableBuilder<T> column(String names, DataType type, Function<T, @Nullable Object> value) {
        for (String column : names.split(" ", -1)) {
            columns.add(new ResultColumn(column, type));
            values.add(value);
        }
        return this;
    }

    TableBuilder<T> oid(String names, Function<T, @Nullable Object> value) {
        return column(names, DataType.BIGINT, value);
    }

    TableBuilder<T> text(String names, Function<T, @Nullable Object> value) {
        return column(names, DataType.VARCHAR, value);
    }

    TableBuilder<T> flag(String names, Function<T, @Nullable Object> value) {
        return column(names, DataType.BOOLEAN, value);
    }

    TableBuilder<T> small(String names, Function<T, @Nullable Object> value) {
        return column(names, DataType.SMALLINT, value);
    }

    TableBuilder<T> integer(String names, Function<T, @Nullable Object> value) {
        return column(names, DataType.INTEGER, value);
    }

    /** Arrays of options and privileges, which are never set. */
    TableBuilder<T> unsetArrays(String names) {
        return column(names, ArrayText.of(TypeKind.VARCHAR), _ -> null);
    }

    SystemTable build() {
        return new SystemTable(name, columns, () -> objects.get().map(this::row).toList());
    }

    private List<@Nullable Object> row(T object) {
        List<@Nullable Object> row = new ArrayList<>(values.size());
        values.forEach(value -> row.add(value.apply(object)));
        return row;
    }
}
