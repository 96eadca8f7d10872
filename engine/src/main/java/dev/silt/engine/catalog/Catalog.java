package dev.silt.engine.catalog;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.Table;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Every table and every property at one moment. It is immutable, so a snapshot is a reference to one. */
public final class Catalog {
    public static final Catalog EMPTY = new Catalog(Map.of(), Map.of(), Map.of(), 0);

    private static final AtomicLong SCHEMA_VERSIONS = new AtomicLong();

    private final Map<Long, Table> tables;
    private final Map<String, Long> idsByName;
    private final Map<String, Map<String, String>> properties;
    private final long schemaVersion;

    private Catalog(
            Map<Long, Table> tables,
            Map<String, Long> idsByName,
            Map<String, Map<String, String>> properties,
            long schemaVersion) {
        this.tables = tables;
        this.idsByName = idsByName;
        this.properties = properties;
        this.schemaVersion = schemaVersion;
    }

    public Collection<Table> tables() {
        return Collections.unmodifiableCollection(tables.values());
    }

    public @Nullable Table find(long id) {
        return tables.get(id);
    }

    public @Nullable Table find(String name) {
        Long id = idsByName.get(Names.fold(name));
        return id == null ? null : tables.get(id);
    }

    public Map<String, String> properties(String namespace) {
        return properties.getOrDefault(namespace, Map.of());
    }

    /** Two catalogs with one schema version have the same definitions, also where one is uncommitted. */
    public long schemaVersion() {
        return schemaVersion;
    }

    public long deltaBytes() {
        long bytes = 0;
        for (Table table : tables.values()) {
            for (LayeredRows part : table.parts()) {
                bytes += part.deltaBytes();
            }
        }
        return bytes;
    }

    /** Tells each file its table's name, for reports of damage. */
    public void labelFiles() {
        for (Table table : tables.values()) {
            table.files().forEach(file -> file.belongTo(table.schema().name()));
        }
    }

    /** Adds a table, or replaces the one with its id. Fails if another table has its name. */
    public Catalog with(Table table) {
        Map<Long, Table> changed = new HashMap<>(tables);
        Table old = changed.put(table.id(), table);
        if (old != null && old.schema().equals(table.schema())) {
            return new Catalog(changed, idsByName, properties, schemaVersion);
        }
        Map<String, Long> names = new HashMap<>(idsByName);
        names.values().remove(table.id());
        if (names.put(Names.fold(table.schema().name()), table.id()) != null) {
            throw new SiltException(
                    ErrorCode.ALREADY_EXISTS,
                    "table \"%s\" already exists".formatted(table.schema().name()));
        }
        return new Catalog(changed, names, properties, SCHEMA_VERSIONS.incrementAndGet());
    }

    public Catalog without(long id) {
        Map<Long, Table> changed = new HashMap<>(tables);
        changed.remove(id);
        Map<String, Long> names = new HashMap<>(idsByName);
        names.values().remove(id);
        return new Catalog(changed, names, properties, SCHEMA_VERSIONS.incrementAndGet());
    }

    public Catalog with(List<Commit.Property> changes) {
        Map<String, Map<String, String>> edited = new HashMap<>();
        for (Commit.Property change : changes) {
            Map<String, String> values =
                    edited.computeIfAbsent(change.namespace(), namespace -> new TreeMap<>(properties(namespace)));
            values.compute(change.key(), (_, _) -> change.value());
        }
        Map<String, Map<String, String>> all = new HashMap<>(properties);
        edited.forEach((namespace, values) ->
                all.compute(namespace, (_, _) -> values.isEmpty() ? null : Collections.unmodifiableMap(values)));
        return new Catalog(tables, idsByName, all, schemaVersion);
    }

    /** The catalog after a commit whose positions refer to this one. Recovery and live commits both come here. */
    public Catalog after(Commit commit) {
        Catalog result = commit.properties().isEmpty() ? this : with(commit.properties());
        // Old names go first, since tables may have swapped them.
        for (TableChange change : commit.tables()) {
            result = change.isStructural() ? result.without(change.tableId()) : result;
        }
        for (TableChange change : commit.tables()) {
            if (change instanceof TableChange.Write write) {
                result = result.with(written(tables.get(write.tableId()), write));
            }
        }
        return result;
    }

    List<Commit.Property> allProperties() {
        return properties.entrySet().stream()
                .flatMap(namespace -> namespace.getValue().entrySet().stream()
                        .map(entry -> new Commit.Property(namespace.getKey(), entry.getKey(), entry.getValue())))
                .toList();
    }

    private static Table written(@Nullable Table old, TableChange.Write write) {
        TableSchema schema = write.schema();
        Table table;
        if (old == null) {
            table = Table.empty(write.tableId(), Objects.requireNonNull(schema));
        } else if (write.groups() != null) {
            table = old.emptied(schema == null ? old.schema() : schema);
        } else {
            table = schema == null ? old : old.withSchema(schema);
        }
        for (int part = 0; part < table.parts().size(); part++) {
            LayeredRows rows = table.parts().get(part);
            if (write.groups() != null) {
                rows = rows.withOnly(rows.cleanSegments(write.groups().get(part)));
            }
            table = table.withPart(
                    part, rows.withCommit(write.deltas().get(part).requireWithin(rows.rowCount(), rows.sortColumns())));
        }
        table.skipRowKeysBelow(write.nextRowKey());
        return table;
    }
}
