package dev.silt.sql.spi;

import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A small table that is computed whenever a query reads it.
 *
 * @param name with its schema, such as {@code system.sources}
 * @param rows values as {@link dev.silt.engine.vector.Values} boxes them, as far as the identity may see them
 */
public record SystemTable(
        String name, List<ResultColumn> columns, Function<Identity, List<List<@Nullable Object>>> rows) {
    /** A table that is the same for everyone. */
    public SystemTable(String name, List<ResultColumn> columns, Supplier<List<List<@Nullable Object>>> rows) {
        this(name, columns, _ -> rows.get());
    }
}
