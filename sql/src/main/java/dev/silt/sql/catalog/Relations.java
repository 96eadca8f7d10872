package dev.silt.sql.catalog;

import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.table.Table;
import dev.silt.sql.parse.Identifiers;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tables, views and primary keys under the numbers (OIDs) by which PostgreSQL's catalog refers to them. */
public final class Relations {
    /** Silt has one role, which owns everything. */
    public static final long OWNER_OID = 10;

    public static final String OWNER = "silt";

    /** By name. */
    public static final Map<String, Long> SCHEMAS = Map.of(
            TableNames.POSTGRES_SCHEMA,
            11L,
            TableNames.USER_SCHEMA,
            2200L,
            "information_schema",
            13_000L,
            "system",
            13_001L);

    /** PostgreSQL keeps the lower ones for itself. */
    private static final long FIRST_USER_OID = 16_384;

    /** A view has no id, so its OID comes from its name, and lies above those of the tables. */
    private static final long NAMED_OIDS = 1 << 30;

    /** With their letters in {@code pg_class}. */
    public enum Kind {
        TABLE("r"),
        VIEW("v"),
        /** A primary key, which is also a constraint of the same OID. */
        INDEX("i");

        private final String letter;

        Kind(String letter) {
            this.letter = letter;
        }

        public String letter() {
            return letter;
        }
    }

    /**
     * A row of {@code pg_class}.
     *
     * @param storedName as {@link StatementCatalog} finds it
     * @param table for an index, the table that it belongs to
     * @param definition the query of a user's view
     */
    public record Entry(
            long oid,
            Kind kind,
            String storedName,
            @Nullable Table table,
            @Nullable String definition) {
        public String schema() {
            return TableNames.schema(storedName);
        }

        public String name() {
            return TableNames.withoutSchema(storedName) + (kind == Kind.INDEX ? "_pkey" : "");
        }

        /** Whether its name finds it without a schema. */
        public boolean isVisible() {
            return schema().equals(TableNames.USER_SCHEMA) || schema().equals(TableNames.POSTGRES_SCHEMA);
        }

        /** Of an index, that of its table. */
        public long tableOid() {
            return kind == Kind.INDEX ? oid - 1 : oid;
        }

        public List<Column> key() {
            return table == null || table.schema().primaryKey().isEmpty()
                    ? List.of()
                    : table.schema().keyColumns();
        }
    }

    private final Map<Long, Entry> entries = new LinkedHashMap<>();

    public Relations(StatementCatalog catalog) {
        for (Table table : catalog.tables()) {
            long oid = FIRST_USER_OID + 2 * table.id();
            Entry entry = new Entry(oid, Kind.TABLE, table.schema().name(), table, null);
            entries.put(oid, entry);
            if (!entry.key().isEmpty()) {
                entries.put(oid + 1, new Entry(oid + 1, Kind.INDEX, entry.storedName(), table, null));
            }
        }
        catalog.systemTables().forEach(table -> addView(table.name(), null));
        catalog.postgresTables().forEach(table -> addView(table.name(), null));
        catalog.views().forEach(view -> addView(view.name(), view.text()));
    }

    public Stream<Entry> all() {
        return entries.values().stream();
    }

    public @Nullable Entry find(long oid) {
        return entries.get(oid);
    }

    /** By a name as SQL writes it, with or without its schema. */
    public @Nullable Entry find(String qualified) {
        List<String> parts = Identifiers.split(qualified);
        return all().filter(entry -> Names.match(entry.name(), parts.getLast()))
                .filter(entry -> parts.size() == 1
                        ? entry.isVisible()
                        : Names.match(entry.schema(), parts.get(parts.size() - 2)))
                .min(Comparator.comparing(entry -> !entry.schema().equals(TableNames.USER_SCHEMA)))
                .orElse(null);
    }

    private void addView(String name, @Nullable String definition) {
        long oid = NAMED_OIDS + Math.floorMod(Names.fold(name).hashCode(), NAMED_OIDS / 2);
        while (entries.containsKey(oid)) {
            oid++;
        }
        entries.put(oid, new Entry(oid, Kind.VIEW, name, null, definition));
    }
}
