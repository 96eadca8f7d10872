package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.table.Table;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** All tables and properties at one commit. Its tables can be read for as long as it is open. */
public abstract sealed class ReadView implements AutoCloseable permits Snapshot, Transaction, FrozenView {
    ReadView() {}

    abstract Catalog catalog();

    public final @Nullable Table findTable(String name) {
        return catalog().find(name);
    }

    public final Table table(String name) {
        Table table = findTable(name);
        if (table == null) {
            throw new SiltException(ErrorCode.UNKNOWN_TABLE, "there is no table \"%s\"".formatted(name));
        }
        return table;
    }

    /** In the order of their names. */
    public final List<Table> tables() {
        return catalog().tables().stream()
                .sorted(Comparator.comparing(table -> table.schema().name()))
                .toList();
    }

    /** Text that other modules keep in step with the tables, such as offsets. In the order of the keys. */
    public final Map<String, String> properties(String namespace) {
        return catalog().properties(namespace);
    }

    /** Equal in two views only if their tables have the same definitions. Properties do not count. */
    public final long schemaVersion() {
        return catalog().schemaVersion();
    }

    @Override
    public abstract void close();
}
