package dev.silt.trino.table;

import io.trino.spi.connector.ColumnHandle;
import io.trino.spi.connector.ColumnMetadata;
import io.trino.spi.type.Type;
import java.util.Locale;

/**
 * A stored or computed column.
 *
 * @param value how Silt computes it from the table, which queries call {@code t}
 */
public record SiltColumn(String name, Sql value, Type type) implements ColumnHandle {
    public static SiltColumn stored(String name, String siltType) {
        String folded = name.toLowerCase(Locale.ROOT);
        Sql value = Sql.format("t.?", Sql.name(folded));
        Type type = Types.toTrino(siltType);
        return new SiltColumn(folded, siltType.equals("JSON") ? Types.cast(value, type) : value, type);
    }

    public static SiltColumn computed(Sql value, Type type) {
        return new SiltColumn(value.toString(), value, type);
    }

    public SiltColumn castTo(Type target) {
        return computed(Types.cast(value, target), target);
    }

    public ColumnMetadata metadata() {
        return new ColumnMetadata(name, type);
    }

    @Override
    public String toString() {
        return name;
    }
}
